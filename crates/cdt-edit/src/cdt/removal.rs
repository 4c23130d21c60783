//! Removal of a vertex, after Chew (1990): ears are cut off its hole, and then put back in the opposite order, each with
//! the flips that its tip calls for.
//!
//! Unlike a search for empty circles among the hole's corners, that is also right where fixed edges hide some of them.

use geom_predicates::Point2;
use planar_map::{GHOST, HalfEdge, VertexId};

use super::insertion::Cavity;
use super::line::Lexical;
use super::{Cdt, FIXED};

/// From so many walls on, ears are first cut evenly. Below it, a fan costs no more flips.
const MANY_WALLS: usize = 16;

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
        self.restore_ears(cavity);
    }

    /// Makes the triangles of the hole Delaunay, from the last ear to the first. Each is shut off until its turn.
    ///
    /// ```text
    ///    tip          tip
    ///    / \          /|\
    ///   a-->b   =>   a | b
    ///    \ /          \|/
    ///     q            q
    /// ```
    #[inline]
    fn restore_ears(&mut self, cavity: &Cavity) {
        for &base in &cavity.stack {
            self.map.set_mark(base, FIXED);
        }
        for &base in cavity.stack.iter().rev() {
            self.map.set_mark(base, 0);
            self.suspects.push(base);
            while let Some(ab) = self.suspects.pop() {
                self.work += 1;
                // The walls are edges of the result, so one with an older triangle behind it needs no test.
                if self.map.is_touched(self.map.twin(ab).face()) && !self.is_locally_delaunay(ab) {
                    let [q_to_tip, tip_to_q] = self.map.flip(ab);
                    self.suspects.extend([q_to_tip.prev(), tip_to_q.next()]);
                }
            }
        }
    }

    /// Whether `walls`, in a row, are straight and have nothing behind them.
    fn is_all_that_is_left(&self, walls: &[HalfEdge]) -> bool {
        let is_straight = |pair: &[HalfEdge]| {
            self.turn(self.map.ends(pair[0]), self.place(self.map.origin(pair[1]))).is_zero()
        };
        walls.iter().all(|&wall| self.map.apex(wall) == GHOST) && walls.windows(2).all(is_straight)
    }

    /// Fills the hole of a vertex that is not on the hull. Some ear can be cut for as long as there are four walls.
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

    /// Fills the bay that a vertex of the hull leaves until it is convex, and joins the ghost to what remains.
    fn fill_bay(&mut self, cavity: &mut Cavity) {
        let [into_ghost, mut out_of_ghost] = *cavity.walls.last_chunk().expect("the ghost has two walls");
        cavity.walls.truncate(cavity.walls.len() - 2);
        self.thin_walls(None, cavity);
        self.cut_ears(None, cavity, 1);
        let last = cavity.walls.len() - 1;
        for at in 0..last {
            out_of_ghost = self.cut_ear([out_of_ghost, cavity.walls[at]], cavity);
        }
        self.close([out_of_ghost, cavity.walls[last], into_ghost], cavity);
    }

    /// Cuts the ear at every other corner of a large hole, in rounds, for as long as many of those are ears.
    ///
    /// Ears that are cut in a row make a fan. For corners near a circle, putting those back takes a quadratic number of flips.
    #[inline]
    fn thin_walls(&mut self, centre: Option<Point2>, cavity: &mut Cavity) {
        // A few corners tell whether a round is worth its tests. Beside a row of a grid, none is an ear.
        const PROBES: usize = 5;
        while cavity.walls.len() >= MANY_WALLS {
            let count = cavity.walls.len();
            let mut probes = cavity.walls.array_windows().step_by(count / PROBES);
            if !probes.any(|&pair| self.is_ear(pair, centre)) {
                return;
            }
            let mut kept = 0;
            let mut at = 0;
            while at < count {
                let mut wall = cavity.walls[at];
                if at + 1 < count && self.is_ear([wall, cavity.walls[at + 1]], centre) {
                    at += 1;
                    wall = self.cut_ear([wall, cavity.walls[at]], cavity);
                    cavity.stack.push(wall);
                }
                cavity.walls[kept] = wall;
                kept += 1;
                at += 1;
            }
            cavity.walls.truncate(kept);
            if 8 * kept > 7 * count {
                return;
            }
        }
    }

    /// Goes once along the walls, and cuts each ear that it can, until only `fewest` walls are left.
    #[inline(always)]
    fn cut_ears(&mut self, centre: Option<Point2>, cavity: &mut Cavity, fewest: usize) {
        let mut count = cavity.walls.len();
        let mut kept = 0;
        for at in 0..cavity.walls.len() {
            let mut wall = cavity.walls[at];
            while kept > 0 && count > fewest && self.is_ear([cavity.walls[kept - 1], wall], centre) {
                kept -= 1;
                count -= 1;
                wall = self.cut_ear([cavity.walls[kept], wall], cavity);
                cavity.stack.push(wall);
            }
            cavity.walls[kept] = wall;
            kept += 1;
        }
        cavity.walls.truncate(kept);
    }

    /// A convex corner is an ear unless the `centre` of the hole is inside it, since it then lies within what the centre
    /// sees of these two walls. A vertex of the hull is inside no corner of its bay, so that has no centre.
    ///
    /// ```text
    ///         b
    ///       /   \
    ///      c - - a
    ///       \   /
    ///       centre
    /// ```
    #[inline(always)]
    fn is_ear(&self, [ba, cb]: [HalfEdge; 2], centre: Option<Point2>) -> bool {
        let [b, a] = self.map.ends(ba);
        let c = self.map.origin(cb);
        self.turn([a, b], self.place(c)).is_positive()
            && centre.is_none_or(|centre| !self.turn([a, c], centre).is_negative())
    }

    /// Makes a triangle on two walls in a row, and returns its third side, which is a wall in their place.
    #[inline(always)]
    fn cut_ear(&mut self, [ba, cb]: [HalfEdge; 2], cavity: &mut Cavity) -> HalfEdge {
        let face = cavity.faces.pop().expect("a hole takes fewer triangles than the star had");
        let corners = [self.map.head(ba), self.map.origin(ba), self.map.origin(cb)];
        let [ab, bc, ca] = self.map.set_face(face, corners);
        self.map.link(ab, ba);
        self.map.link(bc, cb);
        ca
    }

    /// Makes the triangle between the last three walls.
    #[inline]
    fn close(&mut self, [ba, cb, ac]: [HalfEdge; 3], cavity: &mut Cavity) {
        let ca = self.cut_ear([ba, cb], cavity);
        self.map.link(ca, ac);
    }
}
