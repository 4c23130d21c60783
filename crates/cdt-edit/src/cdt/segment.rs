//! Forcing an edge into the triangulation.
//!
//! The edge removes the triangles that it crosses. The polygon on each side is then filled with
//! [ears](super::ears).
//!
//! ```text
//!         left
//!       /  ^  \
//!     a - -|- - -> b
//!       \  |  /  a crossed edge
//!        right
//! ```

use planar_map::{FaceId, HalfEdge, VertexId};

use super::cavity::Cavity;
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

/// The triangles that a new edge from a to b crosses, and the sides of theirs that it does not.
struct Corridor {
    faces: Vec<FaceId>,
    /// The sides on the right of the edge, from a to b.
    right: Vec<HalfEdge>,
    /// The sides on its left, from b back to a.
    left: Vec<HalfEdge>,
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
        let crossed = self.crossed_edges([a, b])?;
        self.work += crossed.len() as u64;
        let corridor = self.corridor(&crossed);

        // The new triangles get rows of their own, since an edge that juts into the cavity has both
        // halves in the old ones.
        let mut cavity = std::mem::take(&mut self.cavity);
        cavity.clear();
        for _ in &corridor.faces {
            cavity.faces.push(self.map.take_row());
        }
        let ba = self.fill_side(&corridor.right, &mut cavity);
        let ab = self.fill_side(&corridor.left, &mut cavity);
        self.map.link(ab, ba);
        self.map.set_mark(ab, FIXED);
        for face in corridor.faces {
            self.map.free_face(face);
        }

        let is_restored = self.restore_ears(&cavity, budget);
        self.cavity = cavity;
        if !is_restored {
            return Err(Obstacle::Budget);
        }
        // The flips have renamed the edge.
        self.map.edge_between(a, b).ok_or(Obstacle::Budget)
    }

    /// The triangles on both sides of the `crossed` edges.
    fn corridor(&self, crossed: &[HalfEdge]) -> Corridor {
        let first = crossed[0];
        let mut faces = vec![first.face()];
        let mut right = vec![first.prev()];
        let mut left = vec![first.next()];
        for (i, &edge) in crossed.iter().enumerate() {
            // Of the other two sides of the next triangle, one is crossed, unless it is the last.
            let entry = self.map.twin(edge);
            let exit = crossed.get(i + 1).copied();
            faces.push(entry.face());
            if exit != Some(entry.next()) {
                right.push(entry.next());
            }
            if exit != Some(entry.prev()) {
                left.push(entry.prev());
            }
        }
        left.reverse();
        Corridor { faces, right, left }
    }

    /// The edges that the segment between two vertices crosses, each from its right to its left.
    fn crossed_edges(&self, [a, b]: [VertexId; 2]) -> Result<Vec<HalfEdge>, Obstacle> {
        let mut crossed = Vec::new();
        let walk = self.walk(Place::Vertex(a), self.place(a), self.place(b));
        // The first passage is the vertex a itself.
        for passage in walk.skip(1) {
            match passage {
                Passage::Vertex(vertex) if vertex != b => return Err(Obstacle::Vertex(vertex)),
                Passage::Across(edge) if self.is_fixed(edge) => return Err(Obstacle::Edge(edge)),
                Passage::Across(edge) => crossed.push(edge),
                _ => {}
            }
        }
        Ok(crossed)
    }

    /// Cuts the polygon of the old `sides`, given counterclockwise, into ears, and returns the
    /// half-edge that closes it.
    fn fill_side(&mut self, sides: &[HalfEdge], cavity: &mut Cavity) -> HalfEdge {
        let walls: Vec<_> = sides.iter().map(|&side| self.map.twin(side)).collect();
        cavity.walls.clone_from(&walls);
        self.cut_alternate_ears(None, cavity);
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
