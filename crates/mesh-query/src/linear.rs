//! Linear interpolation.

use std::array::from_fn;

use crate::error::width_of;
use crate::walk::Cursor;
use crate::{Locator, Query, QueryError, bulk};

impl<const D: usize, const N: usize> Locator<'_, D, N> {
    /// The values at `queries` of the function that is linear in each cell and has `values` at the
    /// points.
    ///
    /// For vectors, give the components of each point one after another. The result is laid out
    /// likewise. A point of the mesh gets exactly its own value, and no value lies outside those of
    /// its cell.
    ///
    /// # Errors
    /// The values are not the same number for each point, or as for [`Locator::locate_all`].
    pub fn linear(
        &self,
        values: &[f64],
        queries: &[[f64; D]],
        query: &Query,
    ) -> Result<Vec<f64>, QueryError> {
        query.check()?;
        let width = width_of(values, self.points.len())?;
        let answer = |cursor: &mut Cursor<D>, p, answers: &mut [f64]| {
            let Some(location) = self.find(cursor, p, query.tolerance) else {
                return;
            };
            let cell = &self.cells[location.cell as usize];
            for (component, answer) in answers.iter_mut().enumerate() {
                let own: [f64; N] = from_fn(|i| values[cell[i] as usize * width + component]);
                *answer = blend(location.weights.into_iter().zip(own));
            }
        };
        bulk::answer(queries, width, query.fill, &query.control, answer)
    }
}

/// The weighted mean of `terms`, each of which is a weight and a value. The result is within the
/// range of the values that have any weight.
#[inline(always)]
pub fn blend(terms: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    let mut sum = 0.0;
    let mut least = f64::INFINITY;
    let mut greatest = f64::NEG_INFINITY;
    // A value without weight is skipped, so that an unknown one does not spread to the points
    // around it.
    for (weight, value) in terms.into_iter().filter(|&(weight, _)| weight > 0.0) {
        sum += weight * value;
        least = if value < least { value } else { least };
        greatest = if value > greatest { value } else { greatest };
    }
    // Rounding may take the sum out of range. Clamping it also keeps level ground exactly level,
    // and these comparisons let NaN through.
    if sum < least {
        least
    } else if sum > greatest {
        greatest
    } else {
        sum
    }
}
