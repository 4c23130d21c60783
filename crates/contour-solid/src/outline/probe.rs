//! The nearest point of the rings, in floating point. It guides the shape of a solid, never its
//! validity.
//!
//! A query walks through the Delaunay triangulation from where the last one ended, and then spreads
//! from its triangle, nearest side first, until it meets a ring. So queries that follow a curve are
//! cheap, however the rings nest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use geom_predicates::vector::{closest_on, square_distance};
use geom_predicates::{Point2, Point3, orient2d};
use planar_map::{FaceId, HalfEdge};

use super::Outline;

/// After this many triangles, a query tries to get nearer by up to [`HOPS`] edges.
const SHORT_WALK: usize = 64;
const HOPS: usize = 6;

/// Finds nearest points on one outline. It remembers its last answer, and starts from there.
pub(crate) struct RingProbe<'a> {
    outline: &'a Outline,
    /// The point that the last query found, where the next walk starts.
    start_point: Point3,
    /// A half-edge that `start_point` is on, with a triangle to its left.
    start_edge: HalfEdge,
    /// For each edge of the triangulation, the last query that reached it.
    visits: Vec<u32>,
    queries: u32,
    /// The edges that the search has reached and not yet crossed, nearest first.
    frontier: BinaryHeap<Reverse<FrontierEdge>>,
}

/// A half-edge that is to be crossed from left to right. Candidates are ordered by distance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct FrontierEdge {
    /// The bits of its squared distance from the query. Floats that are not negative have the same
    /// order as their bits.
    square_bits: u64,
    half_edge: u32,
}

/// The point of the rings that is nearest to the foot of a query.
#[derive(Clone, Copy)]
pub(crate) struct NearestRingPoint {
    pub(crate) point: Point3,
    /// Its distance from that foot: positive inside the region.
    pub(crate) depth: f64,
    /// The first point of its edge.
    pub(crate) edge: u32,
}

impl<'a> RingProbe<'a> {
    /// A probe of `outline`, which must have a ring.
    pub(crate) fn new(outline: &'a Outline) -> Self {
        let visits = vec![0; outline.delaunay.map().capacity() / 2];
        let side = outline.delaunay.faces().first_edge(FaceId::new(0));
        let start_point = outline.delaunay.point(outline.delaunay.map().origin(side));
        Self {
            outline,
            start_point,
            start_edge: side,
            visits,
            queries: 0,
            frontier: BinaryHeap::new(),
        }
    }

    pub(crate) fn outline(&self) -> &'a Outline {
        self.outline
    }

    /// The point of the rings that is nearest to the foot of `p` on the plane.
    pub(crate) fn nearest(&mut self, p: Point3) -> NearestRingPoint {
        let outline = self.outline;
        let delaunay = &outline.delaunay;
        let map = delaunay.map();
        let foot = outline.foot(p);

        let first = self.walk(foot, SHORT_WALK).unwrap_or_else(|| {
            self.hop_toward(foot);
            self.walk(foot, usize::MAX)
                .expect("a walk in a Delaunay triangulation ends")
        });
        let face = delaunay.faces().left_of(first);
        let is_inside = face.is_some_and(|face| outline.inside[face.index()]);

        self.queries += 1;
        self.frontier.clear();
        for side in [first, map.next(first), map.prev(first)] {
            self.queue(side, foot);
        }
        loop {
            let Reverse(candidate) = self.frontier.pop().expect("the outline has a ring");
            let side = HalfEdge::new(candidate.half_edge);
            let beyond = map.twin(side);
            let is_from_outside = delaunay.faces().left_of(side).is_none();

            // From outside the hull, a nearer edge of the hull may still be ahead. If so, this one
            // waits for its turn again.
            if is_from_outside {
                let next_bits = self.queue(map.next(side), foot);
                let previous_bits = self.queue(map.prev(side), foot);
                if next_bits.min(previous_bits) < candidate.square_bits {
                    self.frontier.push(Reverse(candidate));
                    continue;
                }
            }

            // Edges come up nearest first, so the first that is on a ring is the answer.
            let [v, w] = [map.origin(side), map.head(side)].map(|end| delaunay.input_index(end));
            if let Some(edge) = outline.edge_between(v, w) {
                let distance = f64::from_bits(candidate.square_bits).sqrt();
                let depth = if is_inside { distance } else { -distance };
                let point = self.closest(side, foot);
                self.start_point = point;
                self.start_edge = if is_from_outside { beyond } else { side };
                return NearestRingPoint { point, depth, edge };
            }

            if delaunay.faces().left_of(beyond).is_some() {
                self.queue(map.next(beyond), foot);
                self.queue(map.prev(beyond), foot);
            }
        }
    }

    /// Moves the start along a few edges, if that brings it much nearer to `p`. Long edges lead
    /// around a nest of rings, where a walk would cross it.
    fn hop_toward(&mut self, p: Point3) {
        let delaunay = &self.outline.delaunay;
        let map = delaunay.map();
        let square = |edge: &HalfEdge| square_distance(delaunay.point(map.origin(*edge)), p);

        // Each hop goes to the neighbouring vertex that is nearest to `p`, or stays.
        let mut edge = self.start_edge;
        for _ in 0..HOPS {
            let back = map.star(map.origin(edge)).map(|spoke| map.twin(spoke));
            edge = back
                .chain([edge])
                .min_by(|a, b| square(a).total_cmp(&square(b)))
                .unwrap_or(edge);
        }
        if 64.0 * square(&edge) < square_distance(self.start_point, p) {
            let side = if delaunay.faces().left_of(edge).is_some() {
                edge
            } else {
                map.twin(edge)
            };
            self.start_point = delaunay.point(map.origin(edge));
            self.start_edge = side;
        }
    }

    /// A side of the triangle that holds `p`, or a half-edge of the outer face that `p` sees,
    /// unless that takes more than `most_steps`.
    fn walk(&self, p: Point3, mut most_steps: usize) -> Option<HalfEdge> {
        let delaunay = &self.outline.delaunay;
        let map = delaunay.map();
        let axis = delaunay.axis();
        let corner = |side: HalfEdge| axis.project(delaunay.point(map.origin(side)));
        let from = axis.project(self.start_point);
        let to = axis.project(p);
        let is_right = |a: Point2, b: Point2, c: Point2| orient2d([a, b, c]).is_negative();

        let mut side = self.start_edge;
        if is_right(corner(side), corner(map.next(side)), to) {
            side = map.twin(side);
        }
        //        c
        //      /   \
        //     a --> b    `side` runs from a to b
        while delaunay.faces().left_of(side).is_some() {
            most_steps = most_steps.checked_sub(1)?;
            let bc = map.next(side);
            let ca = map.prev(side);
            let [a, b, c] = [side, bc, ca].map(corner);
            // Any side that has `p` beyond it will do. Of two, the one on the straight way is
            // taken, since the other could lead across a whole nest of rings and back.
            let exit = match (is_right(b, c, to), is_right(c, a, to)) {
                (false, false) => break,
                (true, true) if is_right(from, to, c) => ca,
                (true, _) => bc,
                (false, true) => ca,
            };
            side = map.twin(exit);
        }
        Some(side)
    }

    /// Queues `half_edge`, unless this query has reached its edge before. Returns the bits of its
    /// squared distance from `p`, or `u64::MAX` if it was not queued.
    fn queue(&mut self, half_edge: HalfEdge, p: Point3) -> u64 {
        let edge = half_edge.min(self.outline.delaunay.map().twin(half_edge));
        if self.visits[edge.index()] == self.queries {
            return u64::MAX;
        }
        self.visits[edge.index()] = self.queries;

        let square_bits = square_distance(self.closest(half_edge, p), p).to_bits();
        let half_edge = half_edge.into();
        self.frontier.push(Reverse(FrontierEdge {
            square_bits,
            half_edge,
        }));
        square_bits
    }

    /// The point of `edge` that is nearest to `p`.
    #[inline(always)]
    fn closest(&self, edge: HalfEdge, p: Point3) -> Point3 {
        let delaunay = &self.outline.delaunay;
        let origin = delaunay.point(delaunay.map().origin(edge));
        let head = delaunay.point(delaunay.map().head(edge));
        closest_on([origin, head], p)
    }
}
