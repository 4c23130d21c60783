//! Forcing an edge into the triangulation.
//!
//! The edge removes the triangles that it crosses. The polygon on each side is then filled with
//! [ears](super::ears).

use planar_map::{HalfEdge, VertexId};

use super::insertion::Cavity;
use super::{Cdt, FIXED, Passage, Place};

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
    /// The half-edge from `a` to `b`, which is made if it is not there. It is then fixed, and keeps
    /// any other marks.
    ///
    /// # Errors
    /// The first obstacle on the way, or the [work](Cdt::work) has passed `budget`.
    pub fn connect(&mut self, [a, b]: [VertexId; 2], budget: u64) -> Result<HalfEdge, Obstacle> {
        if let Some(edge) = self.map.edge_between(a, b) {
            self.map.set_mark(edge, self.map.mark(edge) | FIXED);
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

        // The new triangles get rows of their own, since an edge that juts into the cavity has both
        // halves in the old ones.
        let mut cavity = std::mem::take(&mut self.cavity);
        cavity.clear();
        cavity
            .faces
            .extend(faces.iter().map(|_| self.map.take_row()));
        let ba = self.fill_side(&right, &mut cavity);
        let ab = self.fill_side(&left, &mut cavity);
        self.map.link(ab, ba);
        self.map.set_mark(ab, FIXED);
        for face in faces {
            self.map.free_face(face);
        }
        let is_restored = self.restore_ears(&cavity, budget);
        self.cavity = cavity;
        // The flips have renamed the edge.
        self.map
            .edge_between(a, b)
            .filter(|_| is_restored)
            .ok_or(Obstacle::Budget)
    }

    /// The edges that the segment between two vertices crosses, each from its right to its left.
    fn crossed_edges(&self, [a, b]: [VertexId; 2]) -> Result<Vec<HalfEdge>, Obstacle> {
        let mut doors = Vec::new();
        for passage in self
            .walk(Place::Vertex(a), self.place(a), self.place(b))
            .skip(1)
        {
            match passage {
                Passage::Vertex(vertex) if vertex != b => return Err(Obstacle::Vertex(vertex)),
                Passage::Across(edge) if self.is_fixed(edge) => return Err(Obstacle::Edge(edge)),
                Passage::Across(edge) => doors.push(edge),
                _ => {}
            }
        }
        Ok(doors)
    }

    /// Cuts the polygon of the old `sides`, given counterclockwise, into ears, and returns the
    /// half-edge that closes it.
    fn fill_side(&mut self, sides: &[HalfEdge], cavity: &mut Cavity) -> HalfEdge {
        let walls: Vec<_> = sides.iter().map(|&side| self.map.twin(side)).collect();
        cavity.walls.clone_from(&walls);
        self.thin_walls(None, cavity);
        self.cut_ears(None, cavity, 1);
        for (&side, &wall) in sides.iter().zip(&walls) {
            // An old side that has a new twin was itself a wall, so its edge juts in. The two new
            // halves must meet.
            if self.map.twin(side) != wall {
                self.map.link(self.map.twin(side), self.map.twin(wall));
            }
        }
        cavity
            .stack
            .pop()
            .expect("the last ear has the new edge for its base")
    }
}
