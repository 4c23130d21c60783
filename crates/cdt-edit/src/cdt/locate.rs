//! Where a point is, from a start near to it.

use geom_predicates::{Point2, Sign, orient2d};
use planar_map::{FaceId, GHOST, HalfEdge, VertexId};
use smallvec::{SmallVec, smallvec};

use super::{Cdt, Place};

/// How many steps each start is given in the first round of [`Cdt::locate_from_any`].
const FIRST_STEP_LIMIT: usize = 32;

impl<const D: usize> Cdt<D> {
    /// Where `p` is, by a straight walk from the attached vertex `start`.
    pub fn locate(&self, start: VertexId, p: Point2) -> Place {
        let (place, _) = self.locate_counting(start, p);
        place
    }

    /// [`Cdt::locate`], and the length of the walk.
    pub(super) fn locate_counting(&self, start: VertexId, p: Point2) -> (Place, u64) {
        if !self.has_triangles() {
            return (self.locate_on_line(p), 0);
        }
        let walk = self.walk(Place::Vertex(start), self.place(start), p);
        let (last, length) = walk
            .zip(1..)
            .last()
            .expect("a walk from a vertex has that vertex");
        (last.into(), length)
    }

    /// Where `p` is, by whichever walk from the attached vertices `starts` is the shortest, to
    /// within a small factor.
    pub(crate) fn locate_from_any(&self, starts: &[VertexId], p: Point2) -> Place {
        if !self.has_triangles() {
            return self.locate_on_line(p);
        }
        let fallback = starts.first().copied().or(self.some_vertex());
        let fallback = fallback.expect("triangles have corners");

        // Each round gives every start four times the steps of the round before. A walk that is
        // longer than there are triangles has gone in a circle, and only the straight walk will
        // end.
        let mut most_steps = FIRST_STEP_LIMIT;
        while most_steps < 8 * self.attached {
            for start in starts.iter().filter_map(|&vertex| self.face_at(vertex)) {
                if let Some(place) = self.locate_nearby(start, p, most_steps) {
                    return place;
                }
            }
            most_steps *= 4;
        }
        self.locate(fallback, p)
    }

    /// The vertices around `p`, which is at `place`: those of its triangle or edge, or of the edge
    /// that it lies beyond, or its neighbours in the order of the line.
    pub(crate) fn vertices_at(&self, place: Place, p: Point2) -> SmallVec<[VertexId; 3]> {
        match place {
            Place::Vertex(vertex) => smallvec![vertex],
            Place::Edge(edge) | Place::Outside(edge) => self.map.ends(edge).into_iter().collect(),
            Place::Face(face) => self.map.corners(face).into(),
            Place::Between(_) | Place::Apart => {
                self.beside_on_line(p).into_iter().flatten().collect()
            }
        }
    }

    /// Some triangle at `vertex`, if there are any.
    #[inline]
    pub(crate) fn face_at(&self, vertex: VertexId) -> Option<FaceId> {
        let mut edge = self.map.outgoing(vertex)?;
        while !self.map.is_finite(edge.face()) {
            edge = self.map.turn_left(edge);
        }
        Some(edge.face())
    }

    /// Where `p` is, if `vertex` has just joined the hull and `p` is beyond one of its two edges
    /// there.
    ///
    /// That is mostly so when points come in rows, and a walk would have to cross a whole fan of
    /// slivers to find it out.
    #[inline]
    pub(crate) fn locate_beyond(&self, vertex: VertexId, p: Point2) -> Option<Place> {
        // The ghost's outgoing half-edge is in one of its newest triangles.
        let spoke = self.map.outgoing(GHOST)?;
        if self.map.apex(spoke) != vertex {
            return None;
        }
        for hull_edge in [spoke.next(), self.map.turn_left(spoke).next()] {
            if self.turn(self.map.ends(hull_edge), p).is_positive() {
                return Some(Place::Outside(hull_edge));
            }
        }
        None
    }

    /// Where `p` is, if that is at most `most_steps` from the finite triangle `start`.
    ///
    /// Each step crosses some side that has `p` beyond it. That takes half the tests of a straight
    /// walk, but among fixed edges it may go in circles.
    #[inline]
    pub(crate) fn locate_nearby(
        &self,
        start: FaceId,
        p: Point2,
        most_steps: usize,
    ) -> Option<Place> {
        //        c
        //      /   \
        //     a --> b    p is not to the right of ab
        let mut ab = start.sides()[0];
        let mut a = self.place(self.map.origin(ab));
        let mut b = self.place(self.map.head(ab));
        let mut at_ab = orient2d([a, b, p]);
        if at_ab.is_negative() {
            ab = self.map.twin(ab);
            at_ab = Sign::Positive;
            std::mem::swap(&mut a, &mut b);
        }

        for _ in 0..most_steps {
            let apex = self.map.apex(ab);
            if apex == GHOST {
                return Some(Place::Outside(ab));
            }
            let c = self.place(apex);
            let at_bc = orient2d([b, c, p]);
            if at_bc.is_negative() {
                ab = self.map.twin(ab.next());
                a = c;
            } else {
                let at_ca = orient2d([c, a, p]);
                if !at_ca.is_negative() {
                    return Some(self.place_in_face(ab, [at_ab, at_bc, at_ca]));
                }
                ab = self.map.twin(ab.prev());
                b = c;
            }
            // The side just crossed has p strictly on its new left, and needs no test.
            at_ab = Sign::Positive;
        }
        None
    }

    /// Where a point is in the closed triangle on the left of `ab`. `turns` are its orientations
    /// with respect to the sides ab, bc and ca, and none is negative.
    #[inline]
    pub(super) fn place_in_face(&self, ab: HalfEdge, turns: [Sign; 3]) -> Place {
        match turns.map(Sign::is_zero) {
            [false, false, false] => Place::Face(ab.face()),
            [true, false, false] => Place::Edge(ab),
            [false, true, false] => Place::Edge(ab.next()),
            [false, false, true] => Place::Edge(ab.prev()),
            [true, true, _] => Place::Vertex(self.map.head(ab)),
            [false, true, true] => Place::Vertex(self.map.apex(ab)),
            [true, false, true] => Place::Vertex(self.map.origin(ab)),
        }
    }
}
