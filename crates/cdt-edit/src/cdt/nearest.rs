//! The vertex that is nearest to a point, decided exactly.
//!
//! A greedy descent along edges finds it in a Delaunay triangulation. Fixed edges can end the
//! descent too soon, so its result is then checked by a search of the disk around the point.

use geom_predicates::exact::{Formula, Number, dot, minor, sign};
use geom_predicates::{Point2, Sign, farther, ties};
use planar_map::VertexId;
use rustc_hash::FxHashSet;

use super::Cdt;

impl Cdt {
    /// A vertex nearest to `p`, found from `start`, where no edge is fixed.
    ///
    /// In a Delaunay triangulation, a vertex that is not the nearest has a neighbour that is
    /// nearer.
    pub(crate) fn descend(&self, start: VertexId, p: Point2) -> VertexId {
        if !self.has_triangles() {
            return self.nearest_on_line(p).unwrap_or(start);
        }
        let mut best = start;
        loop {
            let from = best;
            for head in self.neighbours(from) {
                if self.is_nearer(head, best, p) {
                    best = head;
                }
            }
            if best == from {
                return best;
            }
        }
    }

    /// A vertex nearest to `p`, found from `start`. Fixed edges do not hide it.
    pub(crate) fn nearest(&self, start: VertexId, p: Point2) -> VertexId {
        let mut best = self.descend(start, p);
        while let Some(nearer) = self.hidden_nearer(best, p) {
            best = self.descend(nearer, p);
        }
        best
    }

    /// Some vertex that is nearer to `p` than `vertex` is.
    ///
    /// Such a vertex is inside the circle about `p` through `vertex`. So is the straight way to it
    /// from `vertex`, which therefore crosses only edges that pass through that disk.
    fn hidden_nearer(&self, vertex: VertexId, p: Point2) -> Option<VertexId> {
        let mut seen: FxHashSet<_> = self.map.star(vertex).map(|spoke| spoke.face()).collect();
        let mut frontier: Vec<_> = self.map.star(vertex).map(|spoke| spoke.next()).collect();
        while let Some(side) = frontier.pop() {
            let back = self.map.twin(side);
            if !self.map.is_finite(back.face())
                || !self.passes_through_disk(self.map.ends(side), p, vertex)
            {
                continue;
            }
            if self.is_nearer(self.map.apex(back), vertex, p) {
                return Some(self.map.apex(back));
            }
            if seen.insert(back.face()) {
                frontier.extend([back.next(), back.prev()]);
            }
        }
        None
    }

    /// Whether an edge, whose ends are not inside the circle about `p` through `on_circle`, passes
    /// through its inside.
    fn passes_through_disk(&self, ends: [VertexId; 2], p: Point2, on_circle: VertexId) -> bool {
        let [a, b] = ends.map(|end| self.place(end));
        // The point of the line that is nearest to p must be between the ends, and in the disk.
        let foot_is_past = |from, to| sign::<Dot, 2, 2>([to, p], [from, from]).is_positive();
        foot_is_past(a, b)
            && foot_is_past(b, a)
            && sign::<Clearance, 3, 2>([b, p, self.place(on_circle)], [a, a, p]).is_negative()
    }

    /// A vertex nearest to `p`, while there are no triangles.
    ///
    /// Along a line the distance falls and then rises, so the minimum is found by bisection. The
    /// ordered map cannot be indexed by rank, so the range of a coordinate is halved instead.
    fn nearest_on_line(&self, p: Point2) -> Option<VertexId> {
        let [mut low, mut high] = self.line_ends()?;
        while let [_, Some(second)] = self.beside_on_line(self.place(low))
            && low != high
        {
            let [from, to] = [low, high].map(|end| self.place(end));
            let is_vertical = from[0] == to[0];
            let k = if is_vertical { 1 } else { 0 };
            let mut middle = from;
            middle[k] = from[k].midpoint(to[k]);

            // Two consecutive vertices in the range: those around the middle, or the first two if
            // rounding leaves none there.
            let [left, right] = match self.beside_on_line(middle) {
                [Some(left), _] if left != high && !ties::outranks(&from, &self.place(left)) => {
                    [left, self.beside_on_line(self.place(left))[1]?]
                }
                _ => [low, second],
            };
            if self.is_nearer(right, left, p) {
                low = right;
            } else {
                high = left;
            }
        }
        Some(low)
    }

    #[inline]
    fn is_nearer(&self, vertex: VertexId, other: VertexId, p: Point2) -> bool {
        farther(self.place(other), self.place(vertex), p) == Sign::Positive
    }
}

/// The dot product of two vectors.
struct Dot;

impl Formula<2, 2> for Dot {
    #[inline(always)]
    fn value<T: Number>([u, v]: &[[T; 2]; 2]) -> T {
        dot(u, v)
    }
}

/// (d² - r²) |u|², for a line along u, a point at the distance d from it, and a radius r. It is
/// negative if the line passes through the disk of that radius about the point.
struct Clearance;

impl Formula<3, 2> for Clearance {
    #[inline(always)]
    fn value<T: Number>([direction, offset, radius]: &[[T; 2]; 3]) -> T {
        let area = minor(direction, offset, 0, 1);
        area.mul(&area)
            .sub(&dot(direction, direction).mul(&dot(radius, radius)))
    }
}
