//! Why an edit or a query was refused.

use std::fmt;

use geom_predicates::Point2;

use crate::{ConstraintKey, VertexKey};

/// An edit that was not made, or a query that has no answer. Nothing has changed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum EditError {
    /// A coordinate of this point is NaN or infinite.
    NotFinite(Point2),
    /// This vertex has been removed.
    StaleVertex(VertexKey),
    /// This constraint has been removed.
    StaleConstraint(ConstraintKey),
    /// A vertex was to move to where this one is.
    Occupied(VertexKey),
    /// A constraint was to start and end at this vertex.
    SameEnds(VertexKey),
    /// A constraint would cross this one, under [`Crossings::Reject`](crate::Crossings::Reject).
    Crosses(ConstraintKey),
    /// Constraints cross at this vertex, and it must stay for as long as they do.
    AtCrossing(VertexKey),
    /// There is no room for another vertex: the memory is full, or there are 250 million.
    Full,
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotFinite(point) => write!(f, "the point {point:?} is not finite"),
            Self::StaleVertex(vertex) => write!(f, "{vertex:?} has been removed"),
            Self::StaleConstraint(constraint) => write!(f, "{constraint:?} has been removed"),
            Self::Occupied(vertex) => write!(f, "{vertex:?} is there already"),
            Self::SameEnds(vertex) => {
                write!(f, "a constraint cannot both start and end at {vertex:?}")
            }
            Self::Crosses(constraint) => write!(f, "a constraint would cross {constraint:?}"),
            Self::AtCrossing(vertex) => {
                write!(f, "{vertex:?} must stay, since constraints cross there")
            }
            Self::Full => f.write_str("there is no room for another vertex"),
        }
    }
}

impl std::error::Error for EditError {}

/// `point`, if it is finite.
#[inline]
pub(crate) fn finite(point: Point2) -> Result<Point2, EditError> {
    if point[0].is_finite() && point[1].is_finite() {
        Ok(point)
    } else {
        Err(EditError::NotFinite(point))
    }
}
