//! A label map from a file: where its voxels are, which of its segments are meant, and their
//! contours.

use std::path::Path;

use delamina_io::{Declared, Error, LabelFile, Selection, read_labels};
use section_field::Grid;

use crate::choice::StructureChoice;
use crate::{Contents, Subject, UniqueStems};

/// Gives `file`, which is from `path`, the voxels of `affine` unless it places its own.
pub(crate) fn apply_affine(
    file: &mut LabelFile,
    affine: Option<[[f64; 4]; 3]>,
    path: &Path,
) -> Result<(), Error> {
    if !file.has_spacing
        && let Some(affine) = affine
    {
        let size = file.map.grid.size().map(|side| side as u64);
        file.map.grid =
            Grid::from_affine(size, affine).map_err(|error| Error::about(path, error))?;
    }
    Ok(())
}

/// A warning if neither `file` nor the affine `voxels` gives the size of a voxel, or if both do.
pub(crate) fn spacing_warning(
    file: &LabelFile,
    voxels: Option<[[f64; 4]; 3]>,
) -> Option<&'static str> {
    match (file.has_spacing, voxels) {
        (false, None) => Some("it does not give the size of a voxel, which is taken to be 1"),
        (true, Some(_)) => Some("it gives the size of its voxels, so no other is used"),
        _ => None,
    }
}

/// Keeps the segments that any of `names` means, or all if there are no names. Returns each name
/// that chose nothing, and why.
pub fn keep_chosen(file: &mut LabelFile, names: &[String], path: &Path) -> Vec<(String, Error)> {
    let choose = |name: &str| file.choose(name).map_err(|error| Error::about(path, error));
    let StructureChoice { ranks, unmatched } =
        StructureChoice::among(file.map.segments.len(), names, choose);
    let segments = std::mem::take(&mut file.map.segments);
    for (segment, rank) in segments.into_iter().zip(ranks) {
        if rank.is_some() {
            file.map.segments.push(segment);
        }
    }
    unmatched
}

impl Contents {
    pub(crate) fn read_traced(
        path: &Path,
        selection: &Selection,
        names: &[String],
    ) -> Result<Self, Error> {
        let mut file = read_labels(path, selection)?;
        apply_affine(&mut file, selection.voxels, path)?;
        if let Some(warning) = spacing_warning(&file, selection.voxels) {
            file.warnings.push(format!("{}: {warning}", path.display()));
        }
        Ok(Self::traced(file, names, path))
    }

    /// The segments of `file` that `names` choose, each as the contours of its slices. Errors call
    /// it `path`.
    pub fn traced(mut file: LabelFile, names: &[String], path: &Path) -> Self {
        let unmatched = keep_chosen(&mut file, names, path);
        let grid = file.map.grid;
        let axis = grid.slice_axis();
        let declared = Declared {
            frame: file.frame.reference,
            unit: file.frame.unit,
            spacing: Some(grid.thickness(axis)),
            space: file.frame.space,
            ..Declared::default()
        };
        let mut stems = UniqueStems::default();
        let mut subjects = Vec::new();
        for segment in file.map.segments {
            let rings = segment.mask.contours(&grid, axis);
            let mut subject =
                Subject::of_rings(&segment.name, segment.colour, &rings, declared.clone());
            subject.stem = stems.of(&segment.name);
            subjects.push(subject);
        }
        Self {
            subjects,
            malformed: Vec::new(),
            unmatched,
            warnings: file.warnings,
        }
    }
}
