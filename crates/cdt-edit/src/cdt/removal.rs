//! Removal of a vertex. The triangles at the vertex are a [cavity](super::cavity), which is filled
//! with [ears](super::ears). There are three cases:
//!
//! - The vertex is inside the hull. Its cavity is a closed polygon.
//! - The vertex is on the hull. It leaves a *pocket*, which is open toward the ghost and is filled
//!   only as far as the new hull.
//! - The other vertices are collinear, so no triangle remains.

use planar_map::{GHOST, HalfEdge, VertexId};

use super::Cdt;
use super::cavity::Cavity;
use super::lexical::Lexical;

impl<const D: usize> Cdt<D> {
    /// Detaches `vertex`, which has no fixed edge.
    pub fn detach(&mut self, vertex: VertexId) {
        if self.has_triangles() {
            let mut cavity = std::mem::take(&mut self.cavity);
            self.remove_star(vertex, &mut cavity);
            self.cavity = cavity;
            self.map.isolate(vertex);
        } else {
            self.line.remove(&Lexical::new(self.place(vertex)));
        }
        self.attached -= 1;
    }

    #[inline]
    fn remove_star(&mut self, vertex: VertexId, cavity: &mut Cavity) {
        cavity.clear();
        let mut ghost_wall = None;
        for spoke in self.map.star(vertex) {
            if self.map.head(spoke) == GHOST {
                ghost_wall = Some(cavity.walls.len());
            }
            cavity.faces.push(spoke.face());
            cavity.walls.push(self.map.twin(spoke.next()));
        }
        self.work += cavity.faces.len() as u64;

        if let Some(ghost_wall) = ghost_wall {
            // Put the walls to and from the ghost last.
            cavity.walls.rotate_left(ghost_wall + 1);
            let finite_walls = &cavity.walls[..cavity.walls.len() - 2];
            if self.is_all_that_is_left(finite_walls) {
                self.flatten(vertex);
                return;
            }
            self.fill_pocket(cavity);
        } else {
            self.fill_hole(vertex, cavity);
        }

        // There are fewer new triangles than old ones, so rows are left over.
        for &face in &cavity.faces {
            self.map.free_face(face);
        }
        self.restore_ears(cavity, u64::MAX);
    }

    /// Whether consecutive `walls` lie on one line, and have only the ghost behind them.
    fn is_all_that_is_left(&self, walls: &[HalfEdge]) -> bool {
        let is_straight = |&[first, second]: &[HalfEdge; 2]| {
            let next_corner = self.place(self.map.origin(second));
            self.turn(self.map.ends(first), next_corner).is_zero()
        };
        walls.iter().all(|&wall| self.map.apex(wall) == GHOST)
            && walls.array_windows().all(is_straight)
    }

    /// Fills the hole of a vertex that is not on the hull. Some ear can be cut for as long as there
    /// are four walls.
    #[inline]
    fn fill_hole(&mut self, vertex: VertexId, cavity: &mut Cavity) {
        let centre = Some(self.place(vertex));
        self.cut_alternate_ears(centre, cavity);
        while cavity.walls.len() > 3 {
            self.cut_ears(centre, cavity, 3);
            // The corner between the last wall and the first has not been tried.
            cavity.walls.rotate_right(1);
        }
        self.close([cavity.walls[0], cavity.walls[1], cavity.walls[2]], cavity);
    }

    /// Fills the pocket that a vertex of the hull leaves until it is convex, and joins the ghost to
    /// what remains.
    fn fill_pocket(&mut self, cavity: &mut Cavity) {
        let [into_ghost, mut out_of_ghost] =
            *cavity.walls.last_chunk().expect("the ghost has two walls");
        cavity.walls.truncate(cavity.walls.len() - 2);
        self.cut_alternate_ears(None, cavity);
        self.cut_ears(None, cavity, 1);

        // The walls that remain are edges of the new hull. Each gets a triangle of the ghost.
        let last = cavity.walls.len() - 1;
        for i in 0..last {
            out_of_ghost = self.cut_ear([out_of_ghost, cavity.walls[i]], cavity);
        }
        self.close([out_of_ghost, cavity.walls[last], into_ghost], cavity);
    }

    /// Makes the triangle between the last three walls.
    #[inline]
    fn close(&mut self, [ba, cb, ac]: [HalfEdge; 3], cavity: &mut Cavity) {
        let ca = self.cut_ear([ba, cb], cavity);
        self.map.link(ca, ac);
    }
}
