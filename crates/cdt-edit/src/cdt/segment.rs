//! Forcing an edge into the triangulation.
//!
//! The edge removes the triangles that it crosses. The polygon on each side is then filled again, from the new edge
//! outward, by the corner whose circle is empty (Anglada, 1997). For k corners that takes up to k² steps.

use planar_map::{HalfEdge, NO_SIDE, VertexId};
use smallvec::{SmallVec, smallvec};

use super::{Cdt, Passage, Place};

/// Why an edge was not made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// It would pass through this vertex. Nothing has changed.
    Vertex(VertexId),
    /// It would cross this fixed edge. Nothing has changed.
    Edge(HalfEdge),
    /// The work has passed its limit. The triangulation is left in pieces, and must be dropped.
    Budget,
}

impl<const D: usize> Cdt<D> {
    /// The half-edge from `a` to `b`, which is made if it is not there. The caller must then mark it as fixed.
    ///
    /// # Errors
    /// The first obstacle on the way, or the [work](Cdt::work) has passed `budget`.
    pub fn connect(&mut self, [a, b]: [VertexId; 2], budget: u64) -> Result<HalfEdge, Obstacle> {
        if let Some(edge) = self.map.edge_between(a, b) {
            return Ok(edge);
        }
        let doors = self.crossed_edges([a, b])?;
        self.work += doors.len() as u64;

        //         left
        //       /  ^  \
        //     a - -|- - -> b
        //       \  |  /  door
        //        right
        let first = doors[0];
        let mut right = vec![first.prev()];
        let mut left = vec![first.next()];
        let mut faces = vec![first.face()];
        for (at, &door) in doors.iter().enumerate() {
            let back = self.map.twin(door);
            let next_door = doors.get(at + 1).copied();
            faces.push(back.face());
            if next_door != Some(back.next()) {
                right.push(back.next());
            }
            if next_door != Some(back.prev()) {
                left.push(back.prev());
            }
        }
        left.reverse();

        // The old rows are freed last. An edge that juts into the cavity has both halves in them, and its first new half
        // is found through the second old one.
        let ba = self.fill_polygon(&right, budget)?;
        let ab = self.fill_polygon(&left, budget)?;
        self.map.link(ab, ba);
        for face in faces {
            self.map.free_face(face);
        }
        Ok(ab)
    }

    /// The edges that the segment between two vertices crosses, each from its right to its left.
    fn crossed_edges(&self, [a, b]: [VertexId; 2]) -> Result<Vec<HalfEdge>, Obstacle> {
        let mut doors = Vec::new();
        for passage in self.walk(Place::Vertex(a), self.place(a), self.place(b)).skip(1) {
            match passage {
                Passage::Vertex(vertex) if vertex != b => return Err(Obstacle::Vertex(vertex)),
                Passage::Across(edge) if self.is_fixed(edge) => return Err(Obstacle::Edge(edge)),
                Passage::Across(edge) => doors.push(edge),
                _ => {}
            }
        }
        Ok(doors)
    }

    /// Triangulates the polygon of the old `sides`, given counterclockwise, and returns the half-edge that closes it.
    fn fill_polygon(&mut self, sides: &[HalfEdge], budget: u64) -> Result<HalfEdge, Obstacle> {
        let mut base = NO_SIDE;
        // Runs of the sides, each with the new half-edge that has it on its right.
        let mut tasks: SmallVec<[_; 8]> = smallvec![(sides, NO_SIDE)];
        while let Some((sides, chord)) = tasks.pop() {
            if let &[side] = sides {
                self.map.link(chord, self.map.twin(side));
                continue;
            }
            self.work += sides.len() as u64;
            if self.work > budget {
                return Err(Obstacle::Budget);
            }
            let first = self.map.origin(sides[0]);
            let last = self.map.head(sides[sides.len() - 1]);
            let corner = |at: usize| self.map.origin(sides[at]);
            let mut best = 1;
            for at in 2..sides.len() {
                // The foot of an edge that juts in is a corner twice.
                if corner(at) != corner(best)
                    && self.is_in_circle([last, first, corner(best)], self.point(corner(at)))
                {
                    best = at;
                }
            }
            let corners = [last, first, corner(best)];
            let face = self.map.take_row();
            let [closing, before, after] = self.map.set_face(face, corners);
            if chord == NO_SIDE {
                base = closing;
            } else {
                self.map.link(closing, chord);
            }
            tasks.extend([(&sides[..best], before), (&sides[best..], after)]);
        }
        Ok(base)
    }
}
