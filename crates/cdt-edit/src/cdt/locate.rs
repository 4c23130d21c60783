//! Where a point is, from a start near to it.

use geom_predicates::{Point2, Sign, orient2d};
use planar_map::{FaceId, GHOST, HalfEdge, VertexId};
use smallvec::{SmallVec, smallvec};

use super::{Cdt, Passage};

/// Where a point is. Any edit outdates it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// On a vertex.
    Vertex(VertexId),
    /// Inside an edge.
    Edge(HalfEdge),
    /// Inside a triangle.
    Face(FaceId),
    /// Strictly to the left of this half-edge of the hull, whose apex is the ghost.
    Outside(HalfEdge),
    /// There are no triangles, and it is between these neighbours on the line.
    Between([VertexId; 2]),
    /// There are no triangles, and it is on no vertex or edge.
    Apart,
}

/// Where a walk ends, from the last thing that it meets.
impl From<Passage> for Place {
    fn from(last: Passage) -> Self {
        match last {
            Passage::Vertex(vertex) => Self::Vertex(vertex),
            Passage::Across(edge) | Passage::Along(edge) => Self::Edge(edge),
            Passage::Face(face) => Self::Face(face),
            Passage::Outside(edge) => Self::Outside(edge),
        }
    }
}

impl<const D: usize> Cdt<D> {
    /// Where `p` is, by a straight walk from the attached vertex `start`.
    pub fn locate(&self, start: VertexId, p: Point2) -> Place {
        self.locate_counting(start, p).0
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
        let fallback = starts
            .first()
            .copied()
            .or(self.some_vertex())
            .expect("triangles have corners");
        let mut most_steps = 32;
        // A walk that is longer than there are triangles has gone in a circle.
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

    /// The vertices of what `p`, which is at `place`, is in or beside.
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
    /// Points that come in rows mostly are, and a walk would have to cross a whole fan of slivers
    /// to find that out.
    #[inline]
    pub(crate) fn locate_beyond(&self, vertex: VertexId, p: Point2) -> Option<Place> {
        let spoke = self
            .map
            .outgoing(GHOST)
            .filter(|&spoke| self.map.apex(spoke) == vertex)?;
        let on_hull = [spoke.next(), self.map.turn_left(spoke).next()];
        on_hull
            .into_iter()
            .find(|&edge| self.turn(self.map.ends(edge), p).is_positive())
            .map(Place::Outside)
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
            at_ab = Sign::Positive;
        }
        None
    }

    /// Where a point is that has these `turns`, none negative, from the sides of a triangle, of
    /// which `ab` is the first.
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
