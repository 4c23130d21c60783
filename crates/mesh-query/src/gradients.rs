//! Gradients at the points of a triangulation, by Nielson's minimum norm network (1983).
//!
//! Values and gradients define a cubic along each edge. The gradients are those for which the
//! squares of the cubics' second derivatives have the least integral. For an edge e from a point,
//! with the rise Δ and the gradients g here and h there, the derivative of that integral by g is
//! proportional to
//!
//! ```text
//! e (2 g·e + h·e - 3 Δ) / |e|³
//! ```
//!
//! and at each point these must sum to zero. Since 2 outweighs 1, solving each point for the last
//! gradients of its neighbours halves the error. Chebyshev's acceleration of that iteration divides
//! it by 3.7.

use geom_predicates::Point2;
use geom_predicates::planar::{scale_for, square};
use geom_predicates::vector::{along, between, difference, dot};
use simplex_mesh::{BuildError, Control};
use site_order::counting_sort;

use crate::error::width_of;
use crate::{Locator, QueryError};

/// The gradients of some values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradients {
    /// One for each of the values, in their order.
    pub vectors: Vec<Point2>,
    /// Whether the last step changed none of them by more than the tolerance.
    pub has_converged: bool,
}

/// The edges at each point.
struct Network<'a> {
    points: &'a [Point2],
    /// Lengths are multiplied by this, so that their cubes stay in range.
    scale: f64,
    /// The edges of point i are at `starts[i]..starts[i + 1]` in `far_ends`.
    starts: Vec<u32>,
    /// The point at the other end of each edge.
    far_ends: Vec<u32>,
}

impl Locator<'_, 2, 3> {
    /// The gradients at the points that bend the edges least, for `values` as in
    /// [`Locator::linear`].
    ///
    /// The iteration ends when none changes by more than `tolerance`, as a share of the steeper
    /// ones, or after `most_steps`. Values that are not finite are left out.
    ///
    /// # Errors
    /// The values are not the same number for each point, or `control` said to stop.
    pub fn gradients(
        &self,
        values: &[f64],
        tolerance: f64,
        most_steps: usize,
        control: &Control,
    ) -> Result<Gradients, QueryError> {
        let width = width_of(values, self.points.len())?;
        let network = self.network();
        let mut all = Gradients {
            vectors: vec![[0.0; 2]; values.len()],
            has_converged: true,
        };
        for component in 0..width {
            let own: Vec<f64> = values
                .iter()
                .skip(component)
                .step_by(width)
                .copied()
                .collect();
            let found = network.relax(&own, tolerance, most_steps, control)?;
            all.has_converged &= found.has_converged;
            for (point, scaled) in found.vectors.into_iter().enumerate() {
                all.vectors[point * width + component] = scaled.map(|x| x * network.scale);
            }
        }
        Ok(all)
    }

    fn network(&self) -> Network<'_> {
        // An inner edge comes once from each of its triangles. One of the rim must be turned round
        // as well.
        let mut edges = Vec::with_capacity(3 * self.cells.len());
        for (cell, corners) in (0..).zip(self.cells.iter()) {
            for i in 0..3 {
                let tail = corners[(i + 1) % 3];
                let head = corners[(i + 2) % 3];
                edges.push([tail, head]);
                if self.neighbour(cell, i) == simplex_mesh::RIM {
                    edges.push([head, tail]);
                }
            }
        }
        let mut starts = vec![0; self.points.len() + 1];
        let mut far_ends = vec![0; edges.len()];
        counting_sort(
            edges.iter(),
            |edge| edge[0] as usize,
            &mut starts[1..],
            |at, edge| far_ends[at] = edge[1],
        );
        Network {
            points: &self.points,
            scale: scale_for(self.bounds),
            starts,
            far_ends,
        }
    }
}

impl Network<'_> {
    /// The gradients of one value a point, in the scaled lengths.
    fn relax(
        &self,
        values: &[f64],
        tolerance: f64,
        most_steps: usize,
        control: &Control,
    ) -> Result<Gradients, BuildError> {
        /// The square of the factor by which a plain step shrinks the error.
        const RATE: f64 = 0.25;

        // The first guess takes each edge to be straight, and so is right for a linear function.
        let mut current = work_share::tabulate(values.len(), |point| {
            self.solve(point, values, |_, _, rise| rise)
        });
        let mut previous = current.clone();
        let steepness = |gradient: &Point2| gradient[0].abs().max(gradient[1].abs());
        // Changes count against the mean slope, or against 1 if that is less, or against the
        // gradient itself if that is more.
        let mean_slope = current.iter().map(steepness).sum::<f64>() / values.len() as f64;
        let floor = mean_slope.min(self.scale.recip());

        // Each step goes from the iterate before the last through the plain step's result, by this
        // factor. Its sequence is that of Chebyshev's acceleration.
        let mut relaxation = 1.0;
        for step in 0..most_steps {
            control.report(0, None)?;
            work_share::update(&mut previous, |point, older| {
                let slope = |far: usize, edge: Point2, rise: f64| {
                    (3.0 * rise - dot(&current[far], &edge)) / 2.0
                };
                *older = between(*older, self.solve(point, values, slope), relaxation);
            });
            std::mem::swap(&mut current, &mut previous);
            relaxation = if step == 0 {
                1.0 / (1.0 - RATE / 2.0)
            } else {
                1.0 / (1.0 - RATE * relaxation / 4.0)
            };

            let is_moving = |(new, old): (&Point2, &Point2)| {
                steepness(&difference(new, old)) > tolerance * steepness(new).max(floor)
            };
            if !current.iter().zip(&previous).any(is_moving) {
                return Ok(Gradients {
                    vectors: current,
                    has_converged: true,
                });
            }
        }
        Ok(Gradients {
            vectors: current,
            has_converged: false,
        })
    }

    /// The gradient at `point` that best fits the `slope` that each edge asks for, given its far
    /// end, its vector and its rise.
    #[inline]
    fn solve(
        &self,
        point: usize,
        values: &[f64],
        slope: impl Fn(usize, Point2, f64) -> f64,
    ) -> Point2 {
        /// Below this share of its terms, a determinant is mostly rounding.
        const SINGULAR: f64 = 1e-13;

        // The normal equations of a weighted least-squares fit.
        let mut matrix = [[0.0; 2]; 2];
        let mut sum = [0.0; 2];
        for &far in &self.far_ends[self.starts[point] as usize..self.starts[point + 1] as usize] {
            let far = far as usize;
            let edge = difference(&self.points[far], &self.points[point]).map(|x| x * self.scale);
            let rise = values[far] - values[point];
            let weight = (square(edge) * square(edge).sqrt()).recip();
            if rise.is_finite() && weight.is_finite() {
                matrix = [0, 1].map(|k| along(matrix[k], edge, weight * edge[k]));
                sum = along(sum, edge, weight * slope(far, edge, rise));
            }
        }

        let [[xx, xy], [_, yy]] = matrix;
        let determinant = xx * yy - xy * xy;
        if determinant > SINGULAR * xx * yy {
            return [
                (yy * sum[0] - xy * sum[1]) / determinant,
                (xx * sum[1] - xy * sum[0]) / determinant,
            ];
        }
        // The edges are all in line, so they tell only the slope along it.
        if xx + yy > 0.0 {
            sum.map(|x| x / (xx + yy))
        } else {
            [0.0; 2]
        }
    }
}
