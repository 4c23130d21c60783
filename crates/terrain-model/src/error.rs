//! Why a job on terrain has no result.

use mesh_query::QueryError;
use simplex_mesh::BuildError;

/// Input that is no terrain, a result that would be too large, or work that was ended.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TerrainError {
    /// A corner of a triangle has no finite height.
    #[error("point {index} has no height")]
    NoHeight {
        /// Its index.
        index: usize,
    },
    /// There are several polygons, each with triangles of its own.
    #[error("a terrain is one surface, so its polygons must be welded")]
    NotWelded,
    /// A length is negative, or otherwise makes no sense.
    #[error("the {option} cannot be {value}")]
    Option {
        /// Its name.
        option: &'static str,
        /// What it is.
        value: f64,
    },
    /// The raster is over the limit.
    #[error("the raster would have {columns} by {rows} pixels, and the limit is {limit} in all")]
    RasterSize {
        /// From west to east.
        columns: f64,
        /// From north to south.
        rows: f64,
        /// The most pixels.
        limit: u64,
    },
    /// The isolines are over the limit.
    #[error("the isolines would have {count} {what}, and the limit is {limit}")]
    IsolineSize {
        /// Levels or segments.
        what: &'static str,
        /// How many there would be.
        count: f64,
        /// The most.
        limit: u64,
    },
    /// The arrays of a [`Tin`](crate::Tin) were changed, and are no mesh.
    #[error(transparent)]
    Mesh(QueryError),
    /// The control ended the work, or the memory is full.
    #[error(transparent)]
    Ended(#[from] BuildError),
}

impl From<QueryError> for TerrainError {
    fn from(error: QueryError) -> Self {
        match error {
            QueryError::Ended(ending) => Self::Ended(ending),
            other => Self::Mesh(other),
        }
    }
}

/// Checks that the length called `option` is finite and above zero.
pub(crate) fn check_length(option: &'static str, value: f64) -> Result<(), TerrainError> {
    if value > 0.0 && value.is_finite() {
        Ok(())
    } else {
        Err(TerrainError::Option { option, value })
    }
}
