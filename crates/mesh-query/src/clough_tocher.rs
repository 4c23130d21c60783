//! The Clough-Tocher interpolant: three cubics in each triangle, whose first derivatives are
//! continuous everywhere.
//!
//! The cubics meet at the centroid, and are held as Bézier ordinates (Farin 1986). Those of the
//! third at the side ab are
//!
//! ```text
//!                    centre
//!               inner a    inner b
//!         inward a    middle    inward b
//!     value a    ahead a    behind b    value b
//! ```
//!
//! A corner's value and gradient give the three ordinates beside it. `middle` makes the derivative
//! across the side linear along it. That derivative is taken along the line between the two
//! triangles' centroids, so both agree on it, and an affine map of the points changes nothing.
//! Smoothness within the triangle then fixes the rest, as means.

use std::array::from_fn;

use geom_predicates::Point2;
use geom_predicates::planar::{centroid, cross, direction};
use geom_predicates::vector::{difference, dot};
use simplex_mesh::RIM;

use crate::error::width_of;
use crate::walk::Cursor;
use crate::weights::position_of_least;
use crate::{Locator, Query, QueryError, bulk};

/// The cubics of the last triangle, one set for each component.
#[derive(Default)]
struct PatchCache {
    cell: Option<u32>,
    patches: Vec<BezierPatch>,
}

/// The ordinates of one triangle. Side i runs from corner i to the next.
struct BezierPatch {
    value: [f64; 3],
    ahead: [f64; 3],
    behind: [f64; 3],
    inward: [f64; 3],
    middle: [f64; 3],
    inner: [f64; 3],
    centre: f64,
}

impl Locator<'_, 2, 3> {
    /// The values at `queries` of the smooth, piecewise cubic function with `values` and
    /// `gradients` at the points.
    ///
    /// The values are as for [`Locator::linear`], and each has a gradient: a known one, or that of
    /// [`Locator::gradients`].
    ///
    /// # Errors
    /// The gradients are not as many as the values, or as for [`Locator::linear`].
    pub fn clough_tocher(
        &self,
        values: &[f64],
        gradients: &[Point2],
        queries: &[Point2],
        query: &Query,
    ) -> Result<Vec<f64>, QueryError> {
        query.check()?;
        let width = width_of(values, self.points.len())?;
        if gradients.len() != values.len() {
            return Err(QueryError::Values {
                values: gradients.len(),
                points: self.points.len(),
            });
        }
        let answer = |(cursor, cache): &mut (Cursor<2>, PatchCache), p, answers: &mut [f64]| {
            let Some(location) = self.find(cursor, p, query.tolerance) else {
                return;
            };
            if cache.cell != Some(location.cell) {
                self.fill_cache(cache, location.cell, values, gradients, width);
            }
            for (answer, patch) in answers.iter_mut().zip(&cache.patches) {
                *answer = patch.at(location.weights);
            }
        };
        bulk::answer(queries, width, query.fill, &query.control, answer)
    }

    /// Computes the cubics of `cell` for each of `width` components.
    #[inline]
    fn fill_cache(
        &self,
        cache: &mut PatchCache,
        cell: u32,
        values: &[f64],
        gradients: &[Point2],
        width: usize,
    ) {
        let corners = self.corners(cell);
        let crossings = from_fn(|side| self.crossing(cell, &corners, side));
        cache.cell = Some(cell);
        cache.patches.clear();
        for component in 0..width {
            let places = self.cells[cell as usize].map(|point| point as usize * width + component);
            let own_values = places.map(|at| values[at]);
            let own_gradients = places.map(|at| gradients[at]);
            cache.patches.push(BezierPatch::new(
                corners,
                own_values,
                own_gradients,
                crossings,
            ));
        }
    }

    /// How far along `side` the line between the centroids of its triangles crosses it. At the rim
    /// that is taken to be halfway.
    fn crossing(&self, cell: u32, corners: &[Point2; 3], side: usize) -> f64 {
        let far = self.neighbour(cell, (side + 2) % 3);
        if far == RIM || self.is_thin(far) {
            return 0.5;
        }

        // All points are taken relative to the tail of the side.
        let tail = corners[side];
        let centroid_of =
            |corners: [Point2; 3]| centroid(corners.map(|corner| difference(&corner, &tail)));
        let own = centroid_of(*corners);
        let across = direction(own, centroid_of(self.corners(far)));
        let along_side = difference(&corners[(side + 1) % 3], &tail);
        let share = cross(own, across) / cross(along_side, across);
        if share.is_finite() { share } else { 0.5 }
    }
}

impl BezierPatch {
    fn new(
        corners: [Point2; 3],
        value: [f64; 3],
        gradients: [Point2; 3],
        crossings: [f64; 3],
    ) -> Self {
        let toward = |i: usize, k: usize| {
            value[i] + dot(&gradients[i], &difference(&corners[k], &corners[i])) / 3.0
        };
        let ahead: [f64; 3] = from_fn(|i| toward(i, (i + 1) % 3));
        let behind: [f64; 3] = from_fn(|i| toward(i, (i + 2) % 3));
        let inward: [f64; 3] = from_fn(|i| (value[i] + ahead[i] + behind[i]) / 3.0);
        let middle: [f64; 3] = from_fn(|a| {
            let b = (a + 1) % 3;
            let at_crossing = |first: f64, second: f64| first + crossings[a] * (second - first);
            // The derivative across is a quadratic along the side. It is linear if its middle
            // ordinate is the others' mean.
            let across_at_a = inward[a] - at_crossing(value[a], ahead[a]);
            let across_at_b = inward[b] - at_crossing(behind[b], value[b]);
            at_crossing(ahead[a], behind[b]) + (across_at_a + across_at_b) / 2.0
        });
        let inner: [f64; 3] = from_fn(|i| (inward[i] + middle[i] + middle[(i + 2) % 3]) / 3.0);
        Self {
            value,
            ahead,
            behind,
            inward,
            middle,
            inner,
            centre: inner.iter().sum::<f64>() / 3.0,
        }
    }

    fn at(&self, weights: [f64; 3]) -> f64 {
        if let Some(corner) = weights.iter().position(|&weight| weight == 1.0) {
            return self.value[corner];
        }
        // The point is in the third that lies opposite its least weight. There a, b and the
        // centroid weigh u, v and w.
        let least = position_of_least(&weights);
        let a = (least + 1) % 3;
        let b = (least + 2) % 3;
        let u = weights[a] - weights[least];
        let v = weights[b] - weights[least];
        let w = 3.0 * weights[least];

        // The rows of the figure, from the side inward, combined by Horner's rule in w.
        let side = u * u * (u * self.value[a] + 3.0 * v * self.ahead[a])
            + v * v * (v * self.value[b] + 3.0 * u * self.behind[b]);
        let second_row =
            u * u * self.inward[a] + 2.0 * u * v * self.middle[a] + v * v * self.inward[b];
        let third_row = u * self.inner[a] + v * self.inner[b];
        side + w * (3.0 * second_row + w * (3.0 * third_row + w * self.centre))
    }
}
