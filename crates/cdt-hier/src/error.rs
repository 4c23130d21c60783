//! Why a region has no triangles.

use geom_predicates::Point2;
use simplex_mesh::BuildError;
use site_order::InputError;

/// A region that cannot be triangulated as it was asked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RegionError {
    /// An x or a y is not finite, or the points are too many.
    #[error(transparent)]
    Input(#[from] InputError),
    /// An edge or a range refers to a point that is not there.
    #[error("there is no point {index}")]
    NoSuchPoint {
        /// The number that was given.
        index: usize,
    },
    /// Two edges cross, under [`Crossings::Reject`](crate::Crossings::Reject).
    #[error("the edges {:?} and {:?} cross at {at:?}", edges[0], edges[1])]
    Crossing {
        /// The points at the ends of each.
        edges: [[u32; 2]; 2],
        /// Where they cross, rounded.
        at: Point2,
    },
    /// Two regions that must conform cross each other, under
    /// [`Crossings::Reject`](crate::Crossings::Reject).
    #[error("it crosses another region at {at:?}")]
    Overlap {
        /// Where they cross, rounded.
        at: Point2,
    },
    /// The result would be larger than is allowed.
    #[error("there are more than {limit} triangles or crossings")]
    TooManyCells {
        /// The limit.
        limit: u64,
    },
    /// The triangles or the crossings do not fit in memory.
    #[error("the triangles do not fit in memory")]
    OutOfMemory,
    /// The progress callback said to stop.
    #[error("the build was stopped")]
    Stopped,
}

impl RegionError {
    /// The error for a build that the control or a lack of memory has ended.
    pub(crate) fn ended(error: BuildError) -> Self {
        match error {
            BuildError::Input(error) => Self::Input(error),
            BuildError::TooManyCells { limit } => Self::TooManyCells { limit },
            BuildError::OutOfMemory => Self::OutOfMemory,
            _ => Self::Stopped,
        }
    }

    /// The reverse of `ended`: the error of the build, unless the region's edges are at fault.
    #[doc(hidden)]
    pub fn into_ending(self) -> Option<BuildError> {
        match self {
            Self::Input(error) => Some(BuildError::Input(error)),
            Self::TooManyCells { limit } => Some(BuildError::TooManyCells { limit }),
            Self::OutOfMemory => Some(BuildError::OutOfMemory),
            Self::Stopped => Some(BuildError::Stopped),
            _ => None,
        }
    }

    /// Whether the build was ended from outside, so that another attempt at the region is of no
    /// use.
    pub(crate) fn is_ending(&self) -> bool {
        matches!(self, Self::OutOfMemory | Self::Stopped)
    }
}
