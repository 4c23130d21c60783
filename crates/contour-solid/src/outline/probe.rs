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

pub(crate) struct Probe<'a> {
    outline: &'a Outline,
    /// The point that the last query found, and a half-edge that it is on, with a triangle to its
    /// left.
    start: (Point3, HalfEdge),
    /// For each edge of the triangulation, the last query that reached it.
    visits: Vec<u32>,
    queries: u32,
    /// Half-edges to be crossed from left to right, after the bits of their squared distances.
    doors: BinaryHeap<Reverse<(u64, u32)>>,
}

/// The point of the rings that is nearest to the foot of a query.
#[derive(Clone, Copy)]
pub(crate) struct Nearest {
    pub(crate) point: Point3,
    /// Its distance from that foot: positive inside the region.
    pub(crate) depth: f64,
    /// The first point of its edge.
    pub(crate) edge: u32,
}

impl<'a> Probe<'a> {
    /// `outline` has a ring.
    pub(crate) fn new(outline: &'a Outline) -> Self {
        let visits = vec![0; outline.delaunay.map().capacity() / 2];
        let side = outline.delaunay.faces().first_edge(FaceId::new(0));
        let start = (
            outline.delaunay.point(outline.delaunay.map().origin(side)),
            side,
        );
        Self {
            outline,
            start,
            visits,
            queries: 0,
            doors: BinaryHeap::new(),
        }
    }

    pub(crate) fn outline(&self) -> &'a Outline {
        self.outline
    }

    pub(crate) fn nearest(&mut self, p: Point3) -> Nearest {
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
        self.doors.clear();
        for side in [first, map.next(first), map.prev(first)] {
            self.queue(side, foot);
        }
        loop {
            let Reverse((square, door)) = self.doors.pop().expect("the outline has a ring");
            let door = HalfEdge::new(door);
            let [v, w] = [map.origin(door), map.head(door)].map(|end| delaunay.input_index(end));
            let beyond = map.twin(door);
            // From outside, a nearer edge of the hull may still be ahead.
            if delaunay.faces().left_of(door).is_none()
                && [map.next(door), map.prev(door)]
                    .map(|side| self.queue(side, foot) < square)
                    .contains(&true)
            {
                self.doors.push(Reverse((square, door.into())));
            } else if let Some(edge) = outline.edge_between(v, w) {
                let distance = f64::from_bits(square).sqrt();
                let depth = if is_inside { distance } else { -distance };
                let point = self.closest(door, foot);
                self.start = (
                    point,
                    if delaunay.faces().left_of(door).is_some() {
                        door
                    } else {
                        beyond
                    },
                );
                return Nearest { point, depth, edge };
            } else if delaunay.faces().left_of(beyond).is_some() {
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
        let mut edge = self.start.1;
        for _ in 0..HOPS {
            let back = map.star(map.origin(edge)).map(|spoke| map.twin(spoke));
            edge = back
                .chain([edge])
                .min_by(|a, b| square(a).total_cmp(&square(b)))
                .unwrap_or(edge);
        }
        if 64.0 * square(&edge) < square_distance(self.start.0, p) {
            let side = if delaunay.faces().left_of(edge).is_some() {
                edge
            } else {
                map.twin(edge)
            };
            self.start = (delaunay.point(map.origin(edge)), side);
        }
    }

    /// A side of the triangle that holds `p`, or a half-edge of the outer face that `p` sees,
    /// unless that takes more than `most_steps`.
    fn walk(&self, p: Point3, mut most_steps: usize) -> Option<HalfEdge> {
        let delaunay = &self.outline.delaunay;
        let map = delaunay.map();
        let axis = delaunay.axis();
        let corner = |side: HalfEdge| axis.project(delaunay.point(map.origin(side)));
        let from = axis.project(self.start.0);
        let to = axis.project(p);
        let is_right = |a: Point2, b: Point2, c: Point2| orient2d([a, b, c]).is_negative();

        let mut door = self.start.1;
        if is_right(corner(door), corner(map.next(door)), to) {
            door = map.twin(door);
        }
        //        c
        //      /   \
        //     a --> b    door
        while delaunay.faces().left_of(door).is_some() {
            most_steps = most_steps.checked_sub(1)?;
            let bc = map.next(door);
            let ca = map.prev(door);
            let [a, b, c] = [door, bc, ca].map(corner);
            // Any side that has `p` beyond it will do. Of two, the one on the straight way is
            // taken, since the other could lead across a whole nest of rings and back.
            let exit = match (is_right(b, c, to), is_right(c, a, to)) {
                (false, false) => break,
                (true, true) if is_right(from, to, c) => ca,
                (true, _) => bc,
                (false, true) => ca,
            };
            door = map.twin(exit);
        }
        Some(door)
    }

    /// Queues `door` unless its edge has been. Returns the bits of its squared distance, or the
    /// most if it had been.
    fn queue(&mut self, door: HalfEdge, p: Point3) -> u64 {
        let edge = door.min(self.outline.delaunay.map().twin(door));
        if std::mem::replace(&mut self.visits[edge.index()], self.queries) == self.queries {
            return u64::MAX;
        }
        let square = square_distance(self.closest(door, p), p).to_bits();
        self.doors.push(Reverse((square, door.into())));
        square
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
