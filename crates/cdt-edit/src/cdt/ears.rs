//! Filling a [cavity](super::cavity), after Chew (1990).
//!
//! An *ear* is a triangle on two consecutive walls. Its *tip* is the corner between them, and its
//! *base* is its third side.
//!
//! 1. Cut ears off the cavity until it is filled, without regard to circles.
//! 2. Take the ears in the opposite order. Each adds its tip to the Delaunay triangles of the ears
//!    taken before it, by the flips that an insertion of that tip would make.
//!
//! Unlike a search for empty circles among the corners, this is also right where fixed edges hide
//! some of the corners, and it is not quadratic beside a row of a grid. The order of the ears is
//! regular and not random, so k corners can still take k² flips at worst.

use geom_predicates::Point2;
use planar_map::HalfEdge;

use super::cavity::Cavity;
use super::{Cdt, FIXED};

/// With this many walls or more, alternate ears are cut first. With fewer, a fan costs no more
/// flips.
const MANY_WALLS: usize = 16;

impl<const D: usize> Cdt<D> {
    /// Cuts the ear at every other corner of a large hole, in rounds, for as long as many of those
    /// are ears.
    ///
    /// Ears that are cut in a row make a fan. For corners near a circle, putting those back takes a
    /// quadratic number of flips.
    #[inline]
    pub(super) fn cut_alternate_ears(&mut self, centre: Option<Point2>, cavity: &mut Cavity) {
        // A few corners tell whether a round is worth its tests. Beside a row of a grid, only the
        // ends are ears.
        const PROBES: usize = 5;
        while cavity.walls.len() >= MANY_WALLS {
            let count = cavity.walls.len();
            let corners = cavity.walls.array_windows();
            let mut probes = corners.skip(count / (2 * PROBES)).step_by(count / PROBES);
            if !probes.any(|&pair| self.is_ear(pair, centre)) {
                return;
            }

            // The walls are compacted in place. The first `kept` are those of the next round.
            let mut kept = 0;
            let mut next = 0;
            while next < count {
                let mut wall = cavity.walls[next];
                next += 1;
                if next < count && self.is_ear([wall, cavity.walls[next]], centre) {
                    wall = self.cut_ear([wall, cavity.walls[next]], cavity);
                    cavity.stack.push(wall);
                    next += 1;
                }
                cavity.walls[kept] = wall;
                kept += 1;
            }
            cavity.walls.truncate(kept);

            // Going on only while a round removes an eighth of the walls keeps the total linear.
            if 8 * kept > 7 * count {
                return;
            }
        }
    }

    /// Goes once along the walls, and cuts each ear that it can, until only `fewest` walls are
    /// left.
    #[inline(always)]
    pub(super) fn cut_ears(&mut self, centre: Option<Point2>, cavity: &mut Cavity, fewest: usize) {
        // As in Graham's scan, the first `kept` walls are a stack. The base of an ear replaces two
        // walls, and may make another ear with the wall before it.
        let mut count = cavity.walls.len();
        let mut kept = 0;
        for next in 0..cavity.walls.len() {
            let mut wall = cavity.walls[next];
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

    /// Whether the triangle on two consecutive walls can be cut off.
    ///
    /// The corner b must be convex. In a closed hole, the `centre` is where the removed vertex was,
    /// and it must not be inside the triangle. The triangle then lies within the two old triangles
    /// on these walls, and so holds no other corner.
    ///
    /// The pocket that a vertex of the hull leaves has no centre, and nor has the polygon beside a
    /// new edge. Each of their corners sees the open side, so no convex one has another inside it.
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

    /// Makes the triangles of the cavity Delaunay, from the last ear to the first. The base of each
    /// ear is fixed until its turn, so that no flip disturbs it.
    ///
    /// Gives up, and returns `false`, once the work has passed `budget`.
    #[inline]
    pub(super) fn restore_ears(&mut self, cavity: &Cavity, budget: u64) -> bool {
        // Until the first flip no ear can be disturbed, so no base need be fixed. Often there is no
        // flip at all.
        self.work += cavity.stack.len() as u64;
        let needs_flip = |&base: &HalfEdge| !self.is_locally_delaunay(base);
        let Some(last) = cavity.stack.iter().rposition(needs_flip) else {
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
            let is_new_behind = self.map.is_touched(self.map.twin(ab).face());
            if is_new_behind && !self.is_locally_delaunay(ab) {
                self.flip_toward_tip(ab);
            }
        }
    }

    /// Flips `ab`, and makes suspects of aq and qb, which then face the tip.
    ///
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
