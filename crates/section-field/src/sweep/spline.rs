//! The smoothing spline of scattered values: f(p) = Σ aᵢ |p - pᵢ|³ + b · p + c.
//!
//! It bends little, and so rounds out what lies between sparse sections. The coefficients solve one
//! dense system, whose diagonal says how loosely each value is held.

use geom_predicates::Point3;
use geom_predicates::vector::{difference, distance, dot, mean};

use super::sites::Site;

pub(super) struct Spline {
    /// Lengths are in `unit`s from `origin`.
    origin: Point3,
    unit: f64,
    terms: Vec<(Point3, f64)>,
    slope: Point3,
    constant: f64,
}

impl Spline {
    /// The spline of `sites`, which are about a `unit` apart. `slack` says how loosely it holds to
    /// one of weight 1.
    pub(super) fn new(sites: &[Site], unit: f64, slack: f64) -> Self {
        let origin = mean(sites.iter().map(|site| site.point));
        let points: Vec<_> = sites
            .iter()
            .map(|site| difference(&site.point, &origin).map(|x| x / unit))
            .collect();
        let count = sites.len();

        let mut rows = Vec::new();
        for (at, (&p, site)) in points.iter().zip(sites).enumerate() {
            let mut row: Vec<_> = points.iter().map(|&q| distance(p, q).powi(3)).collect();
            row[at] += slack / site.weight;
            row.extend(p.into_iter().chain([1.0, site.value / unit]));
            rows.push(row);
        }
        for term in 0..4 {
            let mut row: Vec<_> = points
                .iter()
                .map(|p| p.get(term).copied().unwrap_or(1.0))
                .collect();
            row.resize(count + 5, 0.0);
            // Sites on one plane say nothing of the slope across it, which this makes 0.
            row[count + term] = -1e-6;
            rows.push(row);
        }
        let solution = solve(rows);
        let [x, y, z, constant] = std::array::from_fn(|term| solution[count + term]);
        Self {
            origin,
            unit,
            terms: points.into_iter().zip(solution).collect(),
            slope: [x, y, z],
            constant,
        }
    }

    /// Its values at `points`. Many at a time are several times as fast as one by one.
    pub(super) fn values<const N: usize>(&self, points: &[Point3; N]) -> [f64; N] {
        let local = points.map(|p| difference(&p, &self.origin).map(|x| x / self.unit));
        let [xs, ys, zs] = [0, 1, 2].map(|axis| local.map(|p| p[axis]));
        let mut values = local.map(|p| dot(&p, &self.slope) + self.constant);
        for &([x, y, z], coefficient) in &self.terms {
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
