//! The regions of interest of a structure set, and their contours.

use std::collections::BTreeMap;

use super::charset::shortened;
use super::data_set::{DataSet, decimal};
use super::{charset, tags};
use crate::base::error::{Problem, Result, refuse};
use crate::bytes::array::exactly;
use crate::{Declared, PointFile, Space, Structure};

/// The values of Contour Geometric Type.
const CLOSED: [&[u8]; 2] = [b"CLOSED_PLANAR", b"CLOSEDPLANAR_XOR"];
const OPEN: [&[u8]; 3] = [b"POINT", b"OPEN_PLANAR", b"OPEN_NONPLANAR"];

/// A region of interest.
pub(super) struct Roi<'a> {
    pub(super) name: String,
    /// Its item of the Structure Set ROI Sequence.
    entry: Option<&'a DataSet<'a>>,
    /// Its items of the ROI Contour Sequence. There should be one at most, but some writers add
    /// another.
    pub(super) contour_items: Vec<&'a DataSet<'a>>,
}

/// The structures in the order of their contours, and then those that are only named.
///
/// One sequence has an entry with the name of each structure, and another has an item with its
/// contours. The number of the structure links the two.
pub(super) fn structures<'a>(root: &'a DataSet<'a>) -> Vec<Roi<'a>> {
    let entries = root.items(tags::ROIS).unwrap_or_default();
    let contour_items = root.items(tags::ROI_CONTOURS).unwrap_or_default();

    // Of entries with one number, the first counts.
    let mut entry_of = BTreeMap::new();
    for (at, entry) in entries.iter().enumerate() {
        entry_of
            .entry(whole(entry.value(tags::ROI_NUMBER)))
            .or_insert(at);
    }

    let mut rois: Vec<Roi<'a>> = Vec::new();
    let mut roi_of: BTreeMap<i64, usize> = BTreeMap::new();
    let mut has_contours = vec![false; entries.len()];
    for (at, item) in contour_items.iter().enumerate() {
        let number = whole(item.value(tags::REFERENCED_ROI));
        if let Some(number) = number {
            if let Some(&earlier) = roi_of.get(&number) {
                rois[earlier].contour_items.push(item);
                continue;
            }
            roi_of.insert(number, rois.len());
        }

        // The number follows the contours, so a file that ends among them has lost it. The entry
        // at the same position is taken instead.
        let entry = if item.is_whole {
            entry_of.get(&number).copied()
        } else {
            (at < entries.len()).then_some(at)
        };

        let mut roi = match entry {
            Some(entry) => {
                has_contours[entry] = true;
                Roi::named(&entries[entry], root)
            }
            None => Roi {
                name: format!("ROI {}", number.unwrap_or(0)),
                entry: None,
                contour_items: Vec::new(),
            },
        };
        roi.contour_items.push(item);
        rois.push(roi);
    }

    for (entry, has_contours) in entries.iter().zip(has_contours) {
        if !has_contours {
            rois.push(Roi::named(entry, root));
        }
    }
    rois
}

impl<'a> Roi<'a> {
    /// The structure that `entry` of the data set `root` names, as yet without contours.
    fn named(entry: &'a DataSet<'a>, root: &DataSet<'_>) -> Self {
        let character_set = match entry.value(tags::CHARACTER_SET) {
            [] => root.value(tags::CHARACTER_SET),
            own => own,
        };
        let name = shortened(entry.value(tags::ROI_NAME));
        Self {
            name: charset::decode(name, shortened(character_set)),
            entry: Some(entry),
            contour_items: Vec::new(),
        }
    }

    pub(super) fn contours(&self) -> impl Iterator<Item = &'a DataSet<'a>> {
        self.contour_items
            .iter()
            .flat_map(|item| item.items(tags::CONTOURS).unwrap_or_default())
    }

    /// Adds this structure, and the points of its contours, to `file`.
    pub(super) fn add_to(&self, file: &mut PointFile) -> Result<()> {
        let colour = self.contour_items.iter().copied().find_map(colour);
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
            let (points, _) = coordinates.as_chunks();
            file.add_contour(&mut structure, points, CLOSED.contains(&kind));
        }
        file.structures.push(structure);
        file.warnings.extend(self.untyped());
        Ok(())
    }

    /// Fails if the structure would seem to have no closed contours only because their type is not
    /// known.
    pub(super) fn check_types(&self) -> Result<()> {
        let has_rings = self
            .contours()
            .any(|contour| CLOSED.contains(&contour.value(tags::CONTOUR_TYPE)));
        match self.untyped() {
            Some(problem) if !has_rings => Err(problem.into()),
            _ => Ok(()),
        }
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
            "structure {:?}, contour {number}: the tag Contour Geometric Type (3006,0042) \
             {fault}, so it is not known to be closed",
            self.name
        ))
    }

    /// What the data set `root` says of it. A length that is no positive number says nothing.
    pub(super) fn declared(&self, root: &DataSet<'_>) -> Declared {
        let length = |set: &DataSet<'_>, tag| {
            decimal(set.value(tag)).filter(|&length| length > 0.0 && length < 1e6)
        };
        let thickness = self
            .contours()
            .filter_map(|contour| length(contour, tags::SLAB_THICKNESS))
            .reduce(f64::max);
        let sources = self
            .contour_items
            .iter()
            .flat_map(|item| item.items(tags::SOURCE_PLANES).unwrap_or_default());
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

fn offset(contour: &DataSet<'_>) -> Option<[f64; 3]> {
    exactly(contour.words(tags::SLAB_OFFSET).map(decimal))
}

fn colour(item: &DataSet<'_>) -> Option<[u8; 3]> {
    let level = |word| whole(word)?.try_into().ok();
    exactly(item.words(tags::ROI_COLOUR).map(level))
}

fn coordinates(contour: &DataSet<'_>) -> Result<Vec<f64>> {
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
