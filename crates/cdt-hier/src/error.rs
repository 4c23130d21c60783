//! Why a region has no triangles.

use geom_predicates::Point2;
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
    /// Two regions that must conform cross each other, under [`Crossings::Reject`](crate::Crossings::Reject).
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
}
