//! The smoothing spline of scattered values: f(p) = Σ aᵢ |p - pᵢ|³ + b · p + c.
//!
//! It bends little, and so rounds out what lies between sparse sections. The coefficients solve one
//! dense system, whose diagonal says how loosely each value is held.

use geom_predicates::Point3;
use geom_predicates::vector::{difference, distance, dot, mean};

use super::data_points::DataPoint;

pub(super) struct Spline {
    /// Lengths are in `unit`s from `origin`.
    origin: Point3,
    unit: f64,
    terms: Vec<RadialTerm>,
    /// The b and c of the formula.
    slope: Point3,
    constant: f64,
}

/// The pᵢ and aᵢ of the formula.
struct RadialTerm {
    centre: Point3,
    coefficient: f64,
}

impl Spline {
    /// The spline of `data`, which are about a `unit` apart. `slack` says how loosely it holds to
    /// one of weight 1.
    pub(super) fn new(data: &[DataPoint], unit: f64, slack: f64) -> Self {
        let origin = mean(data.iter().map(|datum| datum.point));
        let points: Vec<_> = data
            .iter()
            .map(|datum| difference(&datum.point, &origin).map(|x| x / unit))
            .collect();
        let count = data.len();

        // The unknowns are the aᵢ, then b, then c. Each of the first rows asks for one value.
        let mut rows = Vec::new();
        for (at, (&p, datum)) in points.iter().zip(data).enumerate() {
            let mut row: Vec<_> = points.iter().map(|&q| distance(p, q).powi(3)).collect();
            row[at] += slack / datum.weight;
            row.extend(p.into_iter().chain([1.0, datum.value / unit]));
            rows.push(row);
        }

        // The last four rows make the aᵢ orthogonal to x, y, z and 1.
        for term in 0..4 {
            let mut row: Vec<_> = points
                .iter()
                .map(|p| p.get(term).copied().unwrap_or(1.0))
                .collect();
            row.resize(count + 5, 0.0);
            // Data points on one plane say nothing of the slope across it, which this makes 0.
            row[count + term] = -1e-6;
            rows.push(row);
        }

        let solution = solve(rows);
        let [x, y, z, constant] = std::array::from_fn(|term| solution[count + term]);
        let term = |(centre, coefficient)| RadialTerm {
            centre,
            coefficient,
        };
        Self {
            origin,
            unit,
            terms: points.into_iter().zip(solution).map(term).collect(),
            slope: [x, y, z],
            constant,
        }
    }

    /// Its values at `points`. Many at a time are several times as fast as one by one.
    pub(super) fn values<const N: usize>(&self, points: &[Point3; N]) -> [f64; N] {
        let local = points.map(|p| difference(&p, &self.origin).map(|x| x / self.unit));
        let [xs, ys, zs] = [0, 1, 2].map(|axis| local.map(|p| p[axis]));
        let mut values = local.map(|p| dot(&p, &self.slope) + self.constant);
        for &RadialTerm {
            centre,
            coefficient,
        } in &self.terms
        {
            let [x, y, z] = centre;
            for at in 0..N {
                let square = (xs[at] - x).powi(2) + (ys[at] - y).powi(2) + (zs[at] - z).powi(2);
                values[at] += coefficient * square * square.sqrt();
            }
        }
        values.map(|value| value * self.unit)
    }
}

/// Gaussian elimination with partial pivoting. Each of `rows` ends in its right-hand side.
///
/// A crate of linear algebra would do this one thing, and take longer to build than the rest of
/// Delamina's library.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    let count = rows.len();
    for column in 0..count {
        let largest = (column..count)
            .max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()));
        rows.swap(column, largest.unwrap_or(column));
        let (done, rest) = rows.split_at_mut(column + 1);
        let pivot = &done[column][column..];
        for row in rest {
            let factor = row[column] / pivot[0];
            for (entry, above) in row[column..].iter_mut().zip(pivot) {
                *entry -= factor * above;
            }
        }
    }

    let mut solution = vec![0.0; count];
    for (at, row) in rows.iter().enumerate().rev() {
        let known: f64 = (at + 1..count)
            .map(|column| row[column] * solution[column])
            .sum();
        solution[at] = (row[count] - known) / row[at];
    }
    solution
}
