//! The vertex that is nearest to a point, decided exactly.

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
    /// The way to it lies within the disk about `p` that `vertex` is on, and so crosses only edges
    /// that meet that disk.
    fn hidden_nearer(&self, vertex: VertexId, p: Point2) -> Option<VertexId> {
        let mut seen: FxHashSet<_> = self.map.star(vertex).map(|spoke| spoke.face()).collect();
        let mut doors: Vec<_> = self.map.star(vertex).map(|spoke| spoke.next()).collect();
        while let Some(door) = doors.pop() {
            let back = self.map.twin(door);
            if !self.map.is_finite(back.face())
                || !self.dips_into_disk(self.map.ends(door), p, vertex)
            {
                continue;
            }
            if self.is_nearer(self.map.apex(back), vertex, p) {
                return Some(self.map.apex(back));
            }
            if seen.insert(back.face()) {
                doors.extend([back.next(), back.prev()]);
            }
        }
        None
    }

    /// Whether an edge, whose ends are not inside the circle about `p` through `rim`, passes
    /// through its inside.
    fn dips_into_disk(&self, ends: [VertexId; 2], p: Point2, rim: VertexId) -> bool {
        let [a, b] = ends.map(|end| self.place(end));
        let foot_is_past = |from, to| sign::<Dot, 2, 2>([to, p], [from, from]).is_positive();
        foot_is_past(a, b)
            && foot_is_past(b, a)
            && sign::<Clearance, 3, 2>([b, p, self.place(rim)], [a, a, p]).is_negative()
    }

    /// Along a line the distance falls and then rises, so the turn is found by halving the range of
    /// a coordinate.
    fn nearest_on_line(&self, p: Point2) -> Option<VertexId> {
        let [mut low, mut high] = self.line_ends()?;
        while let [_, Some(second)] = self.beside_on_line(self.place(low))
            && low != high
        {
            let [from, to] = [low, high].map(|end| self.place(end));
            let k = usize::from(from[0] == to[0]);
            let mut middle = from;
            middle[k] = from[k].midpoint(to[k]);
            // The pair around the middle, or the first pair where rounding leaves none.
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

struct Dot;

impl Formula<2, 2> for Dot {
    #[inline(always)]
    fn value<T: Number>([u, v]: &[[T; 2]; 2]) -> T {
        dot(u, v)
    }
}

/// The square of a point's distance from a line less that of a radius, times the square of the
/// line's direction.
struct Clearance;

impl Formula<3, 2> for Clearance {
    #[inline(always)]
    fn value<T: Number>([direction, offset, radius]: &[[T; 2]; 3]) -> T {
        let area = minor(direction, offset, 0, 1);
        area.mul(&area)
            .sub(&dot(direction, direction).mul(&dot(radius, radius)))
    }
}
