//! The structures that a label map or a mesh is made of, and why nothing may come of them.

use std::path::Path;

use contour_solid::{BuildError, ContourError};
use delamina_io::{Error, LabelFile, Selection, is_label_map, read_labels};
use section_field::FieldError;

use crate::choice::fail_if_none_matched;
use crate::labels::apply_affine;
use crate::{Contents, keep_chosen};

/// The chosen structures of an input.
pub enum Source {
    /// As contours.
    Contours(Contents),
    /// As voxels.
    Labels {
        /// With only the chosen segments.
        file: Box<LabelFile>,
        /// Each name that chose nothing, and why.
        unmatched: Vec<(String, Error)>,
    },
}

impl Source {
    /// Reads the structures that `names` choose, or all.
    ///
    /// # Errors
    /// The file cannot be read, or none of the names chooses anything.
    pub fn read(path: &Path, selection: &Selection, names: &[String]) -> Result<Self, Error> {
        if is_label_map(path, selection) {
            return Self::of_labels(read_labels(path, selection)?, selection.voxels, names, path);
        }
        Contents::read(path, selection, names).map(Self::Contours)
    }

    /// The segments of `file` that `names` choose, or all. It has these `voxels` unless it places
    /// its own. Errors call it `path`.
    ///
    /// # Errors
    /// None of the names chooses anything.
    pub fn of_labels(
        mut file: LabelFile,
        voxels: Option<[[f64; 4]; 3]>,
        names: &[String],
        path: &Path,
    ) -> Result<Self, Error> {
        apply_affine(&mut file, voxels, path)?;
        let unmatched = fail_if_none_matched(keep_chosen(&mut file, names, path), names)?;
        Ok(Self::Labels {
            file: Box::new(file),
            unmatched,
        })
    }

    /// A sentence for each name that chose nothing.
    pub(crate) fn unmatched(&self) -> Vec<String> {
        let unmatched = match self {
            Self::Contours(contents) => &contents.unmatched,
            Self::Labels { unmatched, .. } => unmatched,
        };
        unmatched
            .iter()
            .map(|(_, error)| error.to_string())
            .collect()
    }
}

/// Why there is no result at all.
#[derive(Debug, thiserror::Error)]
pub enum StructureError {
    /// The options do not suit the input, or every structure failed.
    #[error("{0}")]
    Refused(String),
    /// The work was stopped.
    #[error(transparent)]
    Stopped(#[from] BuildError),
}

impl From<FieldError> for StructureError {
    fn from(error: FieldError) -> Self {
        match error {
            FieldError::Contours(ContourError::Build(error)) => Self::Stopped(error),
            error => Self::Refused(error.to_string()),
        }
    }
}

/// The affine of voxels of this size along x, y and z.
pub fn diagonal([x, y, z]: [f64; 3]) -> [[f64; 4]; 3] {
    [[x, 0.0, 0.0, 0.0], [0.0, y, 0.0, 0.0], [0.0, 0.0, z, 0.0]]
}
