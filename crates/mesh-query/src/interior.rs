//! A point well inside a convex mesh, toward which a query near the hull is nudged.

use std::array::from_fn;

use geom_predicates::vector::between;

/// A mesh that is flatter than two to the minus this has no depth to speak of.
const HALVINGS: i32 = 50;

#[derive(Debug)]
pub(crate) struct Interior<const D: usize> {
    centre: [f64; D],
    /// For each axis, a distance that stays within the mesh both ways from the centre.
    depths: [f64; D],
}

impl<const D: usize> Interior<D> {
    /// The interior of the convex mesh that has the box from `low` to `high`, and holds the points
    /// for which `is_inside`. The centre is a mean of `samples`, which are points of the mesh.
    pub(crate) fn new(
        [low, high]: [[f64; D]; 2],
        samples: &[[f64; D]],
        mut is_inside: impl FnMut([f64; D]) -> bool,
    ) -> Self {
        let mean = uneven_mean(samples);
        let centre: [f64; D] = from_fn(|k| mean[k].clamp(low[k], high[k]));

        let mut reaches = |axis: usize, offset: f64| {
            let mut p = centre;
            p[axis] += offset;
            p[axis].is_finite() && is_inside(p)
        };
        let mut depths = [0.0; D];
        for axis in 0..D {
            // Halving before subtracting cannot overflow.
            let half_width = high[axis] / 2.0 - low[axis] / 2.0;
            for step in 0..HALVINGS {
                let depth = half_width * 0.5f64.powi(step);
                if reaches(axis, depth) && reaches(axis, -depth) {
                    depths[axis] = depth;
                    break;
                }
            }
        }
        Self { centre, depths }
    }

    /// `p`, moved so far towards the centre that it is inside if it was within `margins` of the
    /// mesh.
    pub(crate) fn nudge(&self, p: [f64; D], margins: [f64; D]) -> [f64; D] {
        // The mesh holds the cross-polytope of the depths. So if the mesh is scaled about the
        // centre by 1 + `growth`, it holds all that is within twice the margins. The nudge undoes
        // that scaling.
        let growth = 2.0 * (0..D).map(|k| margins[k] / self.depths[k]).sum::<f64>();
        let nudged = between(p, self.centre, growth / (1.0 + growth));
        if nudged.iter().all(|x| x.is_finite()) {
            nudged
        } else {
            self.centre
        }
    }
}

/// A mean of `points` with the weights ln 2, ln 3, and so on.
///
/// Uneven weights keep it off the planes of a grid, along which a nudge would stay in the slivers.
fn uneven_mean<const D: usize>(points: &[[f64; D]]) -> [f64; D] {
    let mut mean = points[0];
    let mut total = 0.0;
    for (count, point) in (2..).zip(points) {
        let weight = f64::from(count).ln();
        total += weight;
        let share = weight / total;
        mean = from_fn(|k| mean[k] * (1.0 - share) + point[k] * share);
    }
    mean
}
