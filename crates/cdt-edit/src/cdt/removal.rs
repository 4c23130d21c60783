//! Removal of a vertex: its star gives way to [ears](super::ears).

use planar_map::{GHOST, HalfEdge, VertexId};

use super::Cdt;
use super::insertion::Cavity;
use super::line::Lexical;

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
        match ghost_wall {
            None => self.fill_hole(vertex, cavity),
            Some(at) => {
                // The walls to and from the ghost come last.
                cavity.walls.rotate_left(at + 1);
                if self.is_all_that_is_left(&cavity.walls[..cavity.walls.len() - 2]) {
                    return self.flatten(vertex);
                }
                self.fill_bay(cavity);
            }
        }
        for &face in &cavity.faces {
            self.map.free_face(face);
        }
        self.restore_ears(cavity, u64::MAX);
    }

    /// Whether `walls`, in a row, are straight and have nothing behind them.
    fn is_all_that_is_left(&self, walls: &[HalfEdge]) -> bool {
        let is_straight = |pair: &[HalfEdge]| {
            self.turn(self.map.ends(pair[0]), self.place(self.map.origin(pair[1])))
                .is_zero()
        };
        walls.iter().all(|&wall| self.map.apex(wall) == GHOST) && walls.windows(2).all(is_straight)
    }

    /// Fills the hole of a vertex that is not on the hull. Some ear can be cut for as long as there
    /// are four walls.
    #[inline]
    fn fill_hole(&mut self, vertex: VertexId, cavity: &mut Cavity) {
        let centre = Some(self.place(vertex));
        self.thin_walls(centre, cavity);
        while cavity.walls.len() > 3 {
            self.cut_ears(centre, cavity, 3);
            // The corner between the last wall and the first has not been tried.
            cavity.walls.rotate_right(1);
        }
        self.close([cavity.walls[0], cavity.walls[1], cavity.walls[2]], cavity);
    }

    /// Fills the bay that a vertex of the hull leaves until it is convex, and joins the ghost to
    /// what remains.
    fn fill_bay(&mut self, cavity: &mut Cavity) {
        let [into_ghost, mut out_of_ghost] =
            *cavity.walls.last_chunk().expect("the ghost has two walls");
        cavity.walls.truncate(cavity.walls.len() - 2);
        self.thin_walls(None, cavity);
        self.cut_ears(None, cavity, 1);
        let last = cavity.walls.len() - 1;
        for at in 0..last {
            out_of_ghost = self.cut_ear([out_of_ghost, cavity.walls[at]], cavity);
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
