//! The chosen structures of one file.

use std::collections::BTreeMap;
use std::path::Path;

use contour_solid::Slices;
use delamina_io::{Error, Selection, StructureSet, is_label_map};

use crate::choice::{StructureChoice, fail_if_none_matched};
use crate::{Subject, UniqueStems};

/// The chosen structures of one file.
#[derive(Default)]
pub struct Contents {
    /// In the file's order, with those that have no closed contours.
    pub subjects: Vec<Subject>,
    /// The name of each chosen structure that is malformed, and what is wrong with it.
    pub malformed: Vec<(String, Error)>,
    /// Each name that chose nothing, and why.
    pub unmatched: Vec<(String, Error)>,
    /// The warnings about the structures together.
    pub warnings: Vec<String>,
}

impl Contents {
    /// Reads the structures that any of `names` means, as [`Selection::structure`] does, or all if
    /// there are no names. Those of a label map are traced.
    ///
    /// # Errors
    /// The file cannot be read or holds no contours, or none of the names chooses anything.
    pub fn read(path: &Path, selection: &Selection, names: &[String]) -> Result<Self, Error> {
        Self::read_any(path, selection, names)?.if_any_matched(names)
    }

    /// The same contents, unless there are `names` and none chose anything.
    ///
    /// # Errors
    /// Why the first name chose nothing.
    pub fn if_any_matched(mut self, names: &[String]) -> Result<Self, Error> {
        self.unmatched = fail_if_none_matched(self.unmatched, names)?;
        Ok(self)
    }

    /// [`read`](Self::read) for a file of a batch, which need not have any of the structures.
    ///
    /// # Errors
    /// The file cannot be read or holds no contours.
    pub fn read_any(path: &Path, selection: &Selection, names: &[String]) -> Result<Self, Error> {
        if is_label_map(path, selection) {
            return Self::read_traced(path, selection, names);
        }
        let set = StructureSet::read(path, selection)?;
        let StructureChoice { ranks, unmatched } =
            StructureChoice::among(set.structures.len(), names, |name| set.choose(name));
        let mut contents = Self {
            unmatched,
            ..Self::default()
        };

        // A structure shows where the slices are whether or not it is chosen, but only within its
        // frame of reference.
        let mut slices: BTreeMap<Option<String>, Slices> = BTreeMap::new();
        let mut stems = UniqueStems::default();
        for ((name, file), rank) in set.structures.into_iter().zip(ranks) {
            let mut subject = match file.and_then(|file| Subject::new(file, path, selection)) {
                Ok(subject) => subject,
                Err(error) => {
                    if rank.is_some() {
                        contents.malformed.push((name, error));
                    }
                    continue;
                }
            };
            let known = slices.entry(subject.declared().frame.clone()).or_default();
            *known = std::mem::take(known).structure(&subject.rings());
            if let Some(rank) = rank {
                subject.rank = rank;
                subject.stem = stems.of(&name);
                contents.subjects.push(subject);
            }
        }
        for subject in &mut contents.subjects {
            subject.slices = slices[&subject.declared().frame].clone();
        }
        contents.warnings.extend(mixed_frames(&contents.subjects));
        Ok(contents)
    }
}

/// A warning if `subjects` have coordinates in different frames of reference.
fn mixed_frames(subjects: &[Subject]) -> Option<String> {
    let has_frame = |subject: &&Subject| subject.has_rings() && subject.declared().frame.is_some();
    let mut framed = subjects.iter().filter(has_frame);
    let first = framed.next()?;
    let other = framed.find(|other| other.declared().frame != first.declared().frame)?;
    let [first, other] = [first, other].map(Subject::name);
    Some(format!(
        "structures {first:?} and {other:?} are in different frames of reference, so their solids \
         may not line up"
    ))
}
