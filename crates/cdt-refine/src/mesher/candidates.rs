//! Working space for the search for the points that would mend one skinny triangle.

use geom_predicates::Point2;
use planar_map::HalfEdge;

/// The state of one search. Its memory is reused by the next.
#[derive(Default)]
pub(super) struct PetalSearch {
    /// Once the search is done, the best is the last.
    pub(super) candidates: Vec<Candidate>,
    /// The edges of the Voronoi diagram that are still to be followed.
    pub(super) pending: Vec<VoronoiEdge>,
}

/// A point that would mend the triangle.
pub(super) struct Candidate {
    /// The square of its distance from the nearest vertex.
    pub(super) clearance: f64,
    pub(super) point: Point2,
}

/// The edge of the Voronoi diagram that is dual to `side`.
pub(super) struct VoronoiEdge {
    pub(super) side: HalfEdge,
    /// The circumcentre of the triangle of `side`.
    pub(super) from: Point2,
}

impl PetalSearch {
    /// Takes the best candidate that is left.
    pub(super) fn next_best(&mut self) -> Option<Point2> {
        self.candidates.pop().map(|candidate| candidate.point)
    }
}
