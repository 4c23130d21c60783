//! Why a mesh was not refined.

use cdt_hier::RegionError;
use geom_predicates::Point2;
use simplex_mesh::BuildError;

/// A refinement that gave no mesh.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RefineError {
    /// No triangle can have this least angle.
    #[error("the least angle must be from 0 to 60 degrees, and is {0}")]
    Angle(f64),
    /// A bound on the area is not above zero.
    #[error("the greatest area must be above zero, and is {0}")]
    Area(f64),
    /// The size function gave a length that is not above zero.
    #[error("the size at {at:?} is {size}, and must be above zero")]
    Size {
        /// Where it was asked.
        at: Point2,
        /// What it gave.
        size: f64,
    },
    /// The triangles are not those of the points.
    #[error("the mesh was not built from these points")]
    Mismatch,
    /// The triangles are too many for the control or the memory, or the control said to stop.
    #[error(transparent)]
    Ended(#[from] BuildError),
}

impl RefineError {
    /// The error for a failure to triangulate the edges of a mesh again. If the mesh is sound, they
    /// cannot cross.
    pub(crate) fn of_region(error: RegionError) -> Self {
        error.into_ending().map_or(Self::Mismatch, Self::Ended)
    }
}
