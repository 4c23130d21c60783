//! Four points, each against a triangle of its own. The rows and the error bounds are those of
//! [`probe`](super::probe).

use super::probe::{ORIENTATION_ERROR, PLANE_REACH, Rows, SPHERE_ERROR};
use super::{Answers, Bounds, Corner, Lanes, Probe};

/// Four counterclockwise triangles: their first corners, their second, and their third.
pub type FourTriangles<'a> = [[&'a Corner; 4]; 3];

/// One point and one triangle to a lane. Bit i of the [`Answers`] is for lane i.
#[derive(Clone, Copy)]
pub struct Circles<L: Lanes> {
    probe: Probe<L>,
    rows: [Rows<L::Vector>; 3],
    /// Twice the area of the point with the side opposite each corner.
    areas: [L::Vector; 3],
}

impl<L: Lanes> Circles<L> {
    /// Prepares the tests. All corners must be among those that `bounds` was made for.
    #[inline(always)]
    pub fn new(
        lanes: L,
        points: [&Corner; 4],
        triangles: FourTriangles<'_>,
        bounds: Bounds,
    ) -> Self {
        let probe = Probe::of_four(lanes, points, bounds);
        let a = probe.rows(triangles[0]);
        let b = probe.rows(triangles[1]);
        let c = probe.rows(triangles[2]);
        let areas = [
            probe.minor(b, c, 0, 1),
            probe.minor(c, a, 0, 1),
            probe.minor(a, b, 0, 1),
        ];
        Self {
            probe,
            rows: [a, b, c],
            areas,
        }
    }

    /// Whether the point is outside the circle of the triangle.
    #[inline(always)]
    pub fn outside(&self) -> Answers {
        let lanes = self.probe.lanes;
        let [a, b, c] = self.rows;
        // The in-circle determinant, expanded along the lifts. It is positive inside.
        let depth = self.probe.dot([a.lift, b.lift, c.lift], self.areas);

        let product = lanes.mul(lanes.mul(a.lift, b.lift), c.lift);
        let most = lanes.max(lanes.max(a.lift, b.lift), c.lift);
        let scale = lanes.mul(product, most);
        self.probe.negative(depth, scale, SPHERE_ERROR)
    }

    /// [`Circles::outside`] under the tie rule, on the terms of [`Probe::conflicts_on_lattice`].
    #[inline(always)]
    pub fn outside_on_lattice(&self, ranking: [usize; 3]) -> Answers {
        self.probe
            .negative_on_lattice(self.rows, self.areas, ranking, PLANE_REACH)
    }

    /// Whether the point is strictly beyond the side opposite `corner`.
    #[inline(always)]
    pub fn beyond(&self, corner: usize) -> Answers {
        let from = self.rows[(corner + 1) % 3];
        let to = self.rows[(corner + 2) % 3];
        let product = self.probe.lanes.mul(from.lift, to.lift);
        self.probe
            .negative(self.areas[corner], product, ORIENTATION_ERROR)
    }
}
