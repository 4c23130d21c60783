//! The straight walk along a segment. It ends in any triangulation, and takes two exact tests for
//! each triangle.
//!
//! The walk is a state machine. Its state is the [`Passage`] that the segment is in, and each kind
//! of passage has one method that finds the next.

use geom_predicates::{Point2, Sign, orient2d, ties};
use planar_map::{FaceId, GHOST, HalfEdge, VertexId};

use super::{Cdt, Passage, Place};

impl<const D: usize> Cdt<D> {
    /// What the segment meets, in order, from `from`, which is at `start`, to `to`. There must be
    /// triangles.
    ///
    /// If it starts outside the hull, the list starts where it enters, and is empty if it never
    /// does.
    pub fn walk(&self, start: Place, from: Point2, to: Point2) -> impl Iterator<Item = Passage> {
        let mut walk = Walk {
            cdt: self,
            from,
            to,
            coming: None,
            last: None,
        };
        walk.coming = walk.first(start);
        walk
    }
}

struct Walk<'a, const D: usize> {
    cdt: &'a Cdt<D>,
    from: Point2,
    to: Point2,
    /// The passage that the iterator yields next.
    coming: Option<Passage>,
    /// The passage that it yielded last, which tells where a triangle was entered.
    last: Option<Passage>,
}

impl<const D: usize> Iterator for Walk<'_, D> {
    type Item = Passage;

    #[inline]
    fn next(&mut self) -> Option<Passage> {
        let passage = self.coming?;
        self.coming = match passage {
            Passage::Vertex(vertex) => self.leave_vertex(vertex),
            Passage::Face(face) => self.leave_face(face),
            Passage::Across(edge) => self.cross(edge),
            Passage::Along(edge) => self.reach(self.cdt.map.head(edge)),
            Passage::Outside(_) => None,
        };
        self.last = Some(passage);
        Some(passage)
    }
}

impl<const D: usize> Walk<'_, D> {
    /// The first passage of a segment that starts at `start`.
    fn first(&self, start: Place) -> Option<Passage> {
        let map = &self.cdt.map;
        match start {
            Place::Vertex(vertex) => Some(Passage::Vertex(vertex)),
            Place::Face(face) => Some(Passage::Face(face)),
            Place::Edge(edge) => Some(match self.cdt.turn(map.ends(edge), self.to) {
                Sign::Negative => Passage::Across(edge),
                Sign::Positive => Passage::Across(map.twin(edge)),
                Sign::Zero if self.is_ahead(self.from, map.head(edge)) => Passage::Along(edge),
                Sign::Zero => Passage::Along(map.twin(edge)),
            }),
            Place::Outside(edge) => self.enter_hull(edge),
            Place::Between(_) | Place::Apart => unreachable!("a walk needs triangles"),
        }
    }

    /// Where a segment that starts outside the hull enters it. Searches the hull's edges that the
    /// start sees, beginning with `seen`.
    fn enter_hull(&self, seen: HalfEdge) -> Option<Passage> {
        let map = &self.cdt.map;
        let mut edge = seen;
        while self.cdt.turn(map.ends(edge), self.from).is_positive() {
            let [origin, head] = map.ends(edge);
            if self.cdt.turn([origin, head], self.to).is_positive() {
                // Both ends of the segment are beyond one edge of the hull, which is convex.
                return None;
            }
            // Seen from the start, the edge runs from right to left.
            edge = match [self.side(origin), self.side(head)] {
                [Sign::Zero, _] => return Some(Passage::Vertex(origin)),
                [_, Sign::Zero] => return Some(Passage::Vertex(head)),
                [Sign::Negative, Sign::Positive] => return Some(Passage::Across(edge)),
                // The segment passes the edge on one side, so try the next edge on that side.
                [Sign::Positive, _] => map.turn_left(edge).prev(),
                [_, Sign::Negative] => map.twin(edge.next()).next(),
            };
        }
        None
    }

    /// The edge or the triangle at `vertex` that the segment goes on in.
    fn leave_vertex(&self, vertex: VertexId) -> Option<Passage> {
        let map = &self.cdt.map;
        let here = self.cdt.place(vertex);
        if here == self.to {
            return None;
        }
        for spoke in map.star(vertex).filter(|&spoke| map.head(spoke) != GHOST) {
            let apex = map.apex(spoke);
            match self.side(map.head(spoke)) {
                Sign::Zero if self.is_ahead(here, map.head(spoke)) => {
                    return Some(Passage::Along(spoke));
                }
                Sign::Negative if apex != GHOST && self.side(apex).is_positive() => {
                    return Some(Passage::Face(spoke.face()));
                }
                _ => {}
            }
        }
        // No triangle holds the direction, so it leads beyond one of the hull's two edges here.
        let sides = map.star(vertex).flat_map(|spoke| [spoke, spoke.prev()]);
        let mut on_hull = sides.filter(|&side| map.apex(side) == GHOST);
        on_hull
            .find(|&side| self.cdt.turn(map.ends(side), self.to).is_positive())
            .map(Passage::Outside)
    }

    /// The side or the corner by which the segment leaves `face`, unless it ends inside.
    ///
    /// ```text
    ///      left
    ///       | \
    ///     - | - apex - -> to
    ///       v /
    ///      right
    /// ```
    #[inline]
    fn leave_face(&self, face: FaceId) -> Option<Passage> {
        let map = &self.cdt.map;
        let exit = if let Some(Passage::Across(entry)) = self.last {
            // The ends of the entry are known to be left and right, so the apex alone decides.
            let left_to_right = map.twin(entry);
            match self.side(map.apex(left_to_right)) {
                Sign::Zero => return self.reach(map.apex(left_to_right)),
                Sign::Positive => left_to_right.next(),
                Sign::Negative => left_to_right.prev(),
            }
        } else {
            // The way out is the side that runs from the right of the segment to its left. If that
            // side ends on the segment's line, the way out is the corner there.
            let leads_out = |&side: &HalfEdge| {
                self.side(map.origin(side)).is_negative()
                    && !self.side(map.head(side)).is_negative()
            };
            // A segment of no length has no left or right, and so no way out.
            let exit = face.sides().into_iter().find(leads_out)?;
            if self.side(map.head(exit)).is_zero() {
                return self.reach(map.head(exit));
            }
            exit
        };
        let ends_inside = self.cdt.turn(map.ends(exit), self.to).is_positive();
        (!ends_inside).then_some(Passage::Across(exit))
    }

    /// What lies beyond `edge`, unless the segment ends on it.
    #[inline]
    fn cross(&self, edge: HalfEdge) -> Option<Passage> {
        let map = &self.cdt.map;
        if self.cdt.turn(map.ends(edge), self.to).is_zero() {
            return None;
        }
        let back = map.twin(edge);
        Some(if map.apex(back) == GHOST {
            Passage::Outside(back)
        } else {
            Passage::Face(back.face())
        })
    }

    /// Goes on to `vertex`, which is on the line of the segment, unless the segment ends before it.
    fn reach(&self, vertex: VertexId) -> Option<Passage> {
        let ends_before = self.from == self.to || self.is_ahead(self.to, vertex);
        (!ends_before).then_some(Passage::Vertex(vertex))
    }

    /// Whether `vertex` comes strictly after `here` in the direction of the segment. Both are on
    /// its line.
    fn is_ahead(&self, here: Point2, vertex: VertexId) -> bool {
        let there = self.cdt.place(vertex);
        if ties::outranks(&self.to, &self.from) {
            ties::outranks(&there, &here)
        } else {
            ties::outranks(&here, &there)
        }
    }

    /// Positive if `vertex` is to the left of the segment's line.
    #[inline]
    fn side(&self, vertex: VertexId) -> Sign {
        orient2d([self.from, self.to, self.cdt.place(vertex)])
    }
}
