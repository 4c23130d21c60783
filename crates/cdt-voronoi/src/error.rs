//! Why an area was not shared out.

use cdt_hier::LayerError;
use simplex_mesh::BuildError;

/// Why there are no cells.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PartitionError {
    /// The triangles are not those of the points.
    #[error("the mesh was not built from these points")]
    Mismatch,
    /// The area's width or height is more than a float can hold.
    #[error("the polygons are wider than 64-bit floats can measure; scale them down")]
    TooWide,
    /// A site is not finite, the sites are too many for the control or the memory, or the control
    /// said to stop.
    #[error(transparent)]
    Build(#[from] BuildError),
}

impl PartitionError {
    /// The error for a failure to triangulate the area again, with its crossings split.
    pub(crate) fn of_layer(failure: LayerError) -> Self {
        failure
            .error
            .into_ending()
            .map_or(Self::Mismatch, Self::Build)
    }
}
