//! Why there is no field.

use contour_solid::{BuildError, ContourError};
use label_map::LabelError;

/// Why there is no field.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FieldError {
    /// The contours or an option are at fault, or the work was stopped.
    #[error(transparent)]
    Contours(#[from] ContourError),
    /// The structure needs a grid that is past the limits of one.
    #[error(transparent)]
    Grid(#[from] LabelError),
}

impl From<BuildError> for FieldError {
    fn from(error: BuildError) -> Self {
        Self::Contours(error.into())
    }
}
