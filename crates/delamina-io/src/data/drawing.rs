//! Gathering the contours of a file into structures, as its reader finds them.

use super::choice::choose_or_all;
use crate::base::error::Result;
use crate::{Declared, PointFile, Structure};

/// One structure that is being read, and its points so far.
pub(crate) struct Drawing {
    pub(crate) structure: Structure,
    pub(crate) file: PointFile,
}

impl Drawing {
    pub(crate) fn new(name: String, colour: Option<[u8; 3]>, declared: Declared) -> Self {
        let structure = Structure {
            name,
            colour,
            ..Structure::default()
        };
        Self {
            structure,
            file: PointFile {
                declared,
                ..PointFile::for_contours()
            },
        }
    }

    /// Adds a contour, unless it has no points.
    pub(crate) fn add(&mut self, points: &[[f64; 3]], is_closed: bool) {
        let Some(first) = points.first() else { return };
        // A ring is on one plane, but a line or a set of points may go from slice to slice.
        if !is_closed && points.iter().any(|point| point[2] != first[2]) {
            self.file.planes = None;
        }
        self.file
            .add_contour(&mut self.structure, points, is_closed);
    }

    pub(crate) fn finish(self) -> PointFile {
        PointFile {
            structures: vec![self.structure],
            ..self.file
        }
    }
}

/// The points of the `structures` that `wanted` means, or of all. Each is a file of one structure,
/// and `stem` means them all.
pub(crate) fn joined(
    structures: Vec<PointFile>,
    wanted: Option<&str>,
    stem: &str,
) -> Result<PointFile> {
    let names: Vec<_> = structures
        .iter()
        .map(|file| file.structures[0].name.as_str())
        .collect();
    let chosen = match wanted {
        Some(wanted) => choose_or_all(&names, wanted, Some(stem))?,
        None => (0..names.len()).collect(),
    };

    let mut all = PointFile::for_contours();
    for at in chosen {
        let file = &structures[at];

        // The label of a plane is the index of its first point, so it shifts with the points.
        let before = all.count() as u32;
        match (&mut all.planes, &file.planes) {
            (Some(labels), Some(own)) => labels.extend(own.iter().map(|label| label + before)),
            _ => all.planes = None,
        }

        all.coordinates.extend(&file.coordinates);
        all.structures.extend_from_slice(&file.structures);
        all.warnings.extend_from_slice(&file.warnings);
        all.crs.clone_from(&file.crs);
        all.declared.clone_from(&file.declared);
    }
    Ok(all)
}
