//! The chosen structures of one file.

use std::collections::BTreeMap;
use std::path::Path;

use contour_solid::Slices;
use delamina_io::{Error, Selection, StructureSet};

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
    /// What is to be said of the structures together.
    pub warnings: Vec<String>,
}

impl Contents {
    /// Reads the structures that any of `names` means, as [`Selection::structure`] does, or all if there are no names.
    ///
    /// # Errors
    /// The file cannot be read or holds no contours, or none of the names chooses anything.
    pub fn read(path: &Path, selection: &Selection, names: &[String]) -> Result<Self, Error> {
        let mut contents = Self::read_any(path, selection, names)?;
        if !names.is_empty() && contents.unmatched.len() == names.len() {
            return Err(contents.unmatched.swap_remove(0).1);
        }
        Ok(contents)
    }

    /// [`read`](Self::read) for a file of a batch, which need not have any of the structures.
    ///
    /// # Errors
    /// The file cannot be read or holds no contours.
    pub fn read_any(path: &Path, selection: &Selection, names: &[String]) -> Result<Self, Error> {
        let set = StructureSet::read(path, selection)?;
        let mut contents = Self::default();
        let mut is_chosen = vec![names.is_empty(); set.structures.len()];
        for name in names {
            match set.choose(name) {
                Ok(places) => {
                    for at in places {
                        is_chosen[at] = true;
                    }
                }
                Err(error) => contents.unmatched.push((name.clone(), error)),
            }
        }

        // A structure shows where the slices are whether or not it is chosen, but only within its frame of reference.
        let mut slices: BTreeMap<Option<String>, Slices> = BTreeMap::new();
        let mut stems = UniqueStems::default();
        for ((name, file), is_chosen) in set.structures.into_iter().zip(is_chosen) {
            let mut subject = match file.and_then(|file| Subject::new(file, path)) {
                Ok(subject) => subject,
                Err(error) => {
                    if is_chosen {
                        contents.malformed.push((name, error));
                    }
                    continue;
                }
            };
            let known = slices.entry(subject.declared().frame.clone()).or_default();
            *known = std::mem::take(known).structure(&subject.rings());
            if is_chosen {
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
    let drawn = subjects.iter().filter(|subject| subject.has_rings());
    let mut framed = drawn.filter_map(|subject| Some((subject.name(), subject.declared().frame.as_ref()?)));
    let (first, frame) = framed.next()?;
    let (other, _) = framed.find(|(_, other)| *other != frame)?;
    Some(format!(
        "structures {first:?} and {other:?} are in different frames of reference, so their solids may not line up"
    ))
}
