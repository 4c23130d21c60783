//! The regions of interest of a structure set, and their contours.

use std::collections::BTreeMap;

use super::elements::{Set, decimal};
use super::{charset, tags};
use crate::base::error::{Problem, Result, refuse};
use crate::{Declared, PointFile, Space, Structure};

/// The most bytes of a name that are read. The standard allows 64 letters.
pub(super) const LONGEST_NAME: usize = 1024;
/// The values of Contour Geometric Type.
const CLOSED: [&[u8]; 2] = [b"CLOSED_PLANAR", b"CLOSEDPLANAR_XOR"];
const OPEN: [&[u8]; 3] = [b"POINT", b"OPEN_PLANAR", b"OPEN_NONPLANAR"];

/// A region of interest.
pub(super) struct Roi<'a> {
    pub(super) name: String,
    /// Its item of the Structure Set ROI Sequence.
    entry: Option<&'a Set<'a>>,
    /// Its items of the ROI Contour Sequence. There should be one at most, but some writers add
    /// another.
    pub(super) drawings: Vec<&'a Set<'a>>,
}

/// The structures in the order of their contours, and then those that are only named.
pub(super) fn structures<'a>(root: &'a Set<'a>) -> Vec<Roi<'a>> {
    let [entries, drawings] =
        [tags::ROIS, tags::ROI_CONTOURS].map(|tag| root.items(tag).unwrap_or_default());
    let named = |entry: &'a Set<'a>| {
        let sets = [entry, root].map(|set| set.value(tags::CHARACTER_SET));
        let [name, set] = [
            entry.value(tags::ROI_NAME),
            sets[usize::from(sets[0].is_empty())],
        ]
        .map(|text| &text[..text.len().min(LONGEST_NAME)]);
        Roi {
            name: charset::decode(name, set),
            entry: Some(entry),
            drawings: Vec::new(),
        }
    };
    // Of entries with one number, the first counts.
    let numbers = entries
        .iter()
        .map(|entry| whole(entry.value(tags::ROI_NUMBER)));
    let entry_of: BTreeMap<_, _> = numbers
        .enumerate()
        .rev()
        .map(|(at, number)| (number, at))
        .collect();

    let mut rois: Vec<Roi<'a>> = Vec::new();
    let mut roi_of = BTreeMap::new();
    let mut is_drawn = vec![false; entries.len()];
    for (at, drawing) in drawings.iter().enumerate() {
        let number = whole(drawing.value(tags::REFERENCED_ROI));
        let place = number.map_or(rois.len(), |number| {
            *roi_of.entry(number).or_insert(rois.len())
        });
        if place == rois.len() {
            // The number follows the contours, so a file that ends among them has lost it.
            let entry = if drawing.is_whole {
                entry_of.get(&number).copied()
            } else {
                (at < entries.len()).then_some(at)
            };
            rois.push(match entry {
                Some(entry) => {
                    is_drawn[entry] = true;
                    named(&entries[entry])
                }
                None => Roi {
                    name: format!("ROI {}", number.unwrap_or(0)),
                    entry: None,
                    drawings: Vec::new(),
                },
            });
        }
        rois[place].drawings.push(drawing);
    }
    let undrawn = entries
        .iter()
        .zip(is_drawn)
        .filter(|&(_, is_drawn)| !is_drawn);
    rois.extend(undrawn.map(|(entry, _)| named(entry)));
    rois
}

impl<'a> Roi<'a> {
    pub(super) fn contours(&self) -> impl Iterator<Item = &'a Set<'a>> {
        self.drawings
            .iter()
            .flat_map(|drawing| drawing.items(tags::CONTOURS).unwrap_or_default())
    }

    pub(super) fn add_to(&self, file: &mut PointFile) -> Result<()> {
        let colour = self.drawings.iter().copied().find_map(colour);
        let mut structure = Structure {
            name: self.name.clone(),
            colour,
            ..Structure::default()
        };
        for (number, contour) in (1..).zip(self.contours()) {
            let place = |problem: Problem| {
                problem.at(format!("structure {:?}, contour {number}", self.name))
            };
            let coordinates = coordinates(contour).map_err(place)?;
            let kind = contour.value(tags::CONTOUR_TYPE);
            if kind == b"OPEN_NONPLANAR" {
                file.planes = None;
            }
            file.add_contour(
                &mut structure,
                coordinates.as_chunks().0,
                CLOSED.contains(&kind),
            );
        }
        file.structures.push(structure);
        file.warnings.extend(self.untyped());
        Ok(())
    }

    /// Fails if it would seem to have no closed contours only because their type is not known.
    pub(super) fn check_types(&self) -> Result<()> {
        let has_rings = self
            .contours()
            .any(|contour| CLOSED.contains(&contour.value(tags::CONTOUR_TYPE)));
        self.untyped()
            .filter(|_| !has_rings)
            .map_or(Ok(()), |problem| Err(problem.into()))
    }

    /// The first contour whose type is missing or is none of the standard's, in words.
    fn untyped(&self) -> Option<String> {
        let kinds = self
            .contours()
            .map(|contour| contour.value(tags::CONTOUR_TYPE));
        let (number, kind) = (1..)
            .zip(kinds)
            .find(|(_, kind)| !CLOSED.contains(kind) && !OPEN.contains(kind))?;
        let fault = if kind.is_empty() {
            "is missing".into()
        } else {
            format!("is {:?}", String::from_utf8_lossy(kind))
        };
        Some(format!(
            "structure {:?}, contour {number}: the tag Contour Geometric Type (3006,0042) {fault}, so it is not known to \
            be closed",
            self.name
        ))
    }

    /// What the data set `root` says of it. A length that is no positive number says nothing.
    pub(super) fn declared(&self, root: &Set<'_>) -> Declared {
        let length = |set: &Set<'_>, tag| {
            decimal(set.value(tag)).filter(|&length| length > 0.0 && length < 1e6)
        };
        let thickness = self
            .contours()
            .filter_map(|contour| length(contour, tags::SLAB_THICKNESS))
            .reduce(f64::max);
        let sources = self
            .drawings
            .iter()
            .flat_map(|drawing| drawing.items(tags::SOURCE_PLANES).unwrap_or_default());
        let spacing = sources
            .chain([root])
            .find_map(|set| length(set, tags::SLICE_SPACING));

        let mut offsets: Vec<_> = self
            .contours()
            .map(|contour| offset(contour).unwrap_or_default())
            .collect();
        if offsets.iter().all(|offset| *offset == [0.0; 3]) {
            offsets.clear();
        }
        let frame = self
            .entry
            .map(|entry| entry.value(tags::FRAME))
            .filter(|frame| !frame.is_empty());
        Declared {
            frame: frame.map(|frame| String::from_utf8_lossy(frame).into_owned()),
            unit: Some(1.0),
            spacing: thickness.or(spacing),
            offsets,
            space: Some(Space::Lps),
            is_in_voxels: false,
            is_xor: self
                .contours()
                .any(|contour| contour.value(tags::CONTOUR_TYPE) == b"CLOSEDPLANAR_XOR"),
        }
    }
}

fn offset(contour: &Set<'_>) -> Option<[f64; 3]> {
    let words = contour
        .value(tags::SLAB_OFFSET)
        .split(|&byte| byte == b'\\');
    words
        .map(decimal)
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()
}

fn colour(drawing: &Set<'_>) -> Option<[u8; 3]> {
    let levels = drawing.value(tags::ROI_COLOUR).split(|&byte| byte == b'\\');
    levels
        .map(|level| whole(level)?.try_into().ok())
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()
}

fn coordinates(contour: &Set<'_>) -> Result<Vec<f64>> {
    let text = String::from_utf8_lossy(contour.value(tags::CONTOUR_DATA));
    let words = text
        .split_terminator('\\')
        .map(|word| word.trim_matches([' ', '\0']));
    let numbers = words
        .map(|word| {
            word.parse()
                .or_else(|_| refuse!("{word:?} is not a number"))
        })
        .collect::<Result<Vec<f64>>>()?;
    if numbers.len() % 3 != 0 {
        refuse!(
            "its {} coordinates are not three for each point",
            numbers.len()
        );
    }
    let held = numbers.len() / 3;
    match whole(contour.value(tags::CONTOUR_POINTS)) {
        Some(declared) if declared > held as i64 => {
            refuse!("it declares {declared} points, and holds {held}")
        }
        _ => Ok(numbers),
    }
}

/// The value of an integer string. Some writers give it a fraction of zero.
fn whole(text: &[u8]) -> Option<i64> {
    decimal(text)
        .filter(|number| number.fract() == 0.0)
        .map(|number| number as i64)
}
