//! The boundary of one plane's region, as disjoint simple rings of Delaunay edges.

mod corners;
mod draft;
mod missing;
mod tracing;

pub(crate) use draft::Draft;
use geom_predicates::{Point3, orient2d};
use plane_sets::GridPlane;

use crate::shape;
use crate::vector::distance;

/// What is known of a point. Edits to the rings keep it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark {
    /// Whether it is a point of the input.
    pub(crate) is_given: bool,
    /// Whether the contour here has no counterpart on the plane before, and on the plane after.
    pub(crate) is_orphan: [bool; 2],
}

impl Mark {
    pub(crate) const GIVEN: Self = Self { is_given: true, is_orphan: [false; 2] };

    /// The mark of a point that stands for two.
    pub(crate) fn or(self, other: Self) -> Self {
        let is_orphan = [0, 1].map(|side| self.is_orphan[side] || other.is_orphan[side]);
        Self { is_given: self.is_given || other.is_given, is_orphan }
    }

    /// The mark of a point that is added between two.
    fn between(self, other: Self) -> Self {
        Self { is_given: false, is_orphan: [0, 1].map(|side| self.is_orphan[side] && other.is_orphan[side]) }
    }
}

/// Rings with the region to their left, and free points, which are on no ring.
pub(crate) struct Outline {
    pub(crate) plane: GridPlane,
    /// The points of each ring in turn, and then the free points.
    pub(crate) points: Vec<Point3>,
    pub(crate) marks: Vec<Mark>,
    /// For each point of a ring, the point before it and the point after it.
    pub(crate) links: Vec<[u32; 2]>,
    /// For each free point, whether it is in the region.
    free_inside: Vec<bool>,
    /// The Delaunay triangles that make up the region, counterclockwise.
    pub(crate) triangles: Vec<[u32; 3]>,
}

impl Outline {
    pub(crate) fn point(&self, v: u32) -> Point3 {
        self.points[v as usize]
    }

    pub(crate) fn is_free(&self, v: u32) -> bool {
        v as usize >= self.links.len()
    }

    /// The edges of the rings, by their first points.
    pub(crate) fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        (0..).zip(&self.links).map(|(v, &[_, after])| [v, after])
    }

    /// Whether the region is on average too thin for the grid to hold points on both its sides.
    pub(crate) fn is_flat(&self) -> bool {
        let perimeter: f64 = self.edges().map(|[v, w]| distance(self.point(v), self.point(w))).sum();
        shape::area(&self.points, &self.triangles) < 4.0 * self.plane.coarseness() * perimeter
    }

    /// Whether a ring runs between `v` and `w`.
    pub(crate) fn joins(&self, v: u32, w: u32) -> bool {
        self.links.get(v as usize).is_some_and(|&[before, after]| before == w || after == w)
    }

    /// Whether a vertex, edge or triangle of the Delaunay triangulation is in the region. `None` if it is on a ring.
    pub(crate) fn holds(&self, simplex: &[u32]) -> Option<bool> {
        if let Some(&free) = simplex.iter().find(|&&v| self.is_free(v)) {
            return Some(self.free_inside[free as usize - self.links.len()]);
        }
        match *simplex {
            [a, b] => self.holds_chord(a, b),
            [a, b, c] => {
                let chord = [(a, b), (b, c), (c, a)].into_iter().find_map(|(v, w)| self.holds_chord(v, w));
                let [before, after] = self.links[a as usize];
                chord.or_else(|| Some(self.turns_left([before, a, after].map(|v| self.point(v)))))
            }
            _ => None,
        }
    }

    fn holds_chord(&self, v: u32, w: u32) -> Option<bool> {
        (!self.joins(v, w)).then(|| self.opens_toward(v, self.point(w)))
    }

    /// Whether the way from the ring's point `v` toward `target`, in the plane, starts inside the region.
    fn opens_toward(&self, v: u32, target: Point3) -> bool {
        let ([before, after], corner) = (self.links[v as usize].map(|w| self.point(w)), self.point(v));
        match [[before, corner, target], [corner, after, target]].map(|turn| self.turns_left(turn)) {
            [first, second] if first == second => first,
            _ => !self.turns_left([before, corner, after]),
        }
    }

    fn turns_left(&self, turn: [Point3; 3]) -> bool {
        orient2d(turn.map(|p| self.plane.axis().project(p))).is_positive()
    }
}
