//! Why tiles gave no triangulation.

use std::io;

use simplex_mesh::BuildError;

/// Bad input, a border that does not shrink, or work that was ended.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TileError {
    /// A coordinate is NaN or infinite.
    #[error("point {index} has the coordinate {value}, which is not finite")]
    NotFinite {
        /// The point's index.
        index: u64,
        /// The coordinate.
        value: f64,
    },
    /// The spheres of the cells that are left are larger than any tile, as when points in space are
    /// all on a thin surface.
    #[error(
        "no progress can be made: {points} points are left whose cells reach across every cut \
         that was tried, and they do not fit in memory together"
    )]
    Stuck {
        /// How many points would have to be triangulated at once.
        points: u64,
    },
    /// The control ended the work, or a tile does not fit in memory.
    #[error(transparent)]
    Ended(#[from] BuildError),
    /// The source, the scratch space or the sink failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}
