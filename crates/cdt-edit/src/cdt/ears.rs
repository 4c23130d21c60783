//! Filling a cavity, after Chew (1990): ears are cut off it, and then put back in the opposite
//! order, each with the flips that its tip calls for.
//!
//! Unlike a search for empty circles among the corners, that is also right where fixed edges hide
//! some of them, and it is not quadratic beside a row of a grid. The order is even and not random,
//! so k corners can still take k² flips at worst.

use geom_predicates::Point2;
use planar_map::HalfEdge;

use super::insertion::Cavity;
use super::{Cdt, FIXED};

/// From so many walls on, ears are first cut evenly. Below it, a fan costs no more flips.
const MANY_WALLS: usize = 16;

impl<const D: usize> Cdt<D> {
    /// Cuts the ear at every other corner of a large hole, in rounds, for as long as many of those
    /// are ears.
    ///
    /// Ears that are cut in a row make a fan. For corners near a circle, putting those back takes a
    /// quadratic number of flips.
    #[inline]
    pub(super) fn thin_walls(&mut self, centre: Option<Point2>, cavity: &mut Cavity) {
        // A few corners tell whether a round is worth its tests. Beside a row of a grid, only the
        // ends are ears.
        const PROBES: usize = 5;
        while cavity.walls.len() >= MANY_WALLS {
            let count = cavity.walls.len();
            let mut probes = cavity
                .walls
                .array_windows()
                .skip(count / (2 * PROBES))
                .step_by(count / PROBES);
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

    /// Goes once along the walls, and cuts each ear that it can, until only `fewest` walls are
    /// left.
    #[inline(always)]
    pub(super) fn cut_ears(&mut self, centre: Option<Point2>, cavity: &mut Cavity, fewest: usize) {
        let mut count = cavity.walls.len();
        let mut kept = 0;
        for at in 0..cavity.walls.len() {
            let mut wall = cavity.walls[at];
            while kept > 0 && count > fewest && self.is_ear([cavity.walls[kept - 1], wall], centre)
            {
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

    /// A convex corner is an ear unless the `centre` of the hole is inside it, since it then lies
    /// within what the centre sees of these two walls. The bay that a vertex of the hull leaves has
    /// no centre, and nor has the polygon beside a new edge. Each of their corners sees the open
    /// side, so no convex one has another inside it.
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

    /// Makes a triangle on two walls in a row, and returns its third side, which is a wall in their
    /// place.
    #[inline(always)]
    pub(super) fn cut_ear(&mut self, [ba, cb]: [HalfEdge; 2], cavity: &mut Cavity) -> HalfEdge {
        let face = cavity
            .faces
            .pop()
            .expect("there is a row for each triangle");
        let corners = [self.map.head(ba), self.map.origin(ba), self.map.origin(cb)];
        let [ab, bc, ca] = self.map.set_face(face, corners);
        self.map.link(ab, ba);
        self.map.link(bc, cb);
        ca
    }

    /// Makes the triangles of the hole Delaunay, from the last ear to the first. Each is shut off
    /// until its turn.
    ///
    /// Gives up, and returns `false`, once the work has passed `budget`.
    #[inline]
    pub(super) fn restore_ears(&mut self, cavity: &Cavity, budget: u64) -> bool {
        // Until the first flip no ear can be disturbed, so none need be shut off. Often there is no
        // flip at all.
        self.work += cavity.stack.len() as u64;
        let Some(last) = cavity
            .stack
            .iter()
            .rposition(|&base| !self.is_locally_delaunay(base))
        else {
            return true;
        };
        let earlier = &cavity.stack[..last];
        for &base in earlier {
            self.map.set_mark(base, FIXED);
        }
        self.flip_toward_tip(cavity.stack[last]);
        self.flip_around_tip();
        for &base in earlier.iter().rev() {
            self.map.set_mark(base, 0);
            self.suspects.push(base);
            self.flip_around_tip();
            if self.work > budget {
                return false;
            }
        }
        true
    }

    /// Flips the suspects, which all face the tip of one ear, until their circles are empty.
    #[inline(always)]
    fn flip_around_tip(&mut self) {
        while let Some(ab) = self.suspects.pop() {
            self.work += 1;
            // The walls are edges of the result, so one with an older triangle behind it needs no
            // test.
            if self.map.is_touched(self.map.twin(ab).face()) && !self.is_locally_delaunay(ab) {
                self.flip_toward_tip(ab);
            }
        }
    }

    /// ```text
    ///    tip          tip
    ///    / \          /|\
    ///   a-->b   =>   a | b
    ///    \ /          \|/
    ///     q            q
    /// ```
    #[inline(always)]
    fn flip_toward_tip(&mut self, ab: HalfEdge) {
        let [q_to_tip, tip_to_q] = self.map.flip(ab);
        self.suspects.push(q_to_tip.prev());
        self.suspects.push(tip_to_q.next());
    }
}
