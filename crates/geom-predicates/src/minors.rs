//! Determinants without division, by Laplace's expansion.
//!
//! A *set* of columns is a bit mask. The minor of a set of k columns takes the first k rows, and
//! follows from the minors of its k subsets. All of them together take about N 2^(N - 1) products.

use std::array::from_fn;

use crate::general::MAX_DIMENSION;
use crate::number::Number;

/// The determinant of a square matrix of two to seven rows.
#[inline(always)]
pub fn determinant<T: Number, const N: usize>(rows: &[[T; N]; N]) -> T {
    alternating_dot(&rows[0], &T::minors(&rows[1..]))
}

/// u₀v₀ - u₁v₁ + u₂v₂ - ...
#[inline(always)]
pub fn alternating_dot<T: Number, const N: usize>(u: &[T; N], v: &[T; N]) -> T {
    let mut sum = u[0].mul(&v[0]);
    for i in 1..N {
        let term = u[i].mul(&v[i]);
        sum = if i % 2 == 0 {
            sum.add(&term)
        } else {
            sum.sub(&term)
        };
    }
    sum
}

/// [`Number::minors`] as a loop, for rings whose products are long.
#[inline(never)]
pub(crate) fn looped<T: Number, const N: usize>(rows: &[[T; N]]) -> [T; N] {
    let all = (1 << N) - 1;
    let mut minors = Vec::with_capacity(1 << N);
    minors.push(rows[0][0].clone());
    for set in 1..all {
        minors.push(expand(rows, &minors, set));
    }
    from_fn(|i| minors[all ^ 1 << i].clone())
}

/// [`Number::minors`] as straight code, for the filters.
#[inline]
pub(crate) fn unrolled<T: Number + Copy, const N: usize>(rows: &[[T; N]]) -> [T; N] {
    const { assert!(N <= MAX_DIMENSION + 1) };
    let (rows, mut minors) = (&rows[..N - 1], [rows[0][0]; 2 << MAX_DIMENSION]);
    macro_rules! subsets {
        ($set:expr;) => {
            if const { $set != 0 && $set + 1 < 1 << N } {
                minors[$set] = expand(rows, &minors, $set);
            }
        };
        ($set:expr; $bit:literal $($lower:literal)*) => {
            subsets!($set; $($lower)*);
            subsets!($set + $bit; $($lower)*);
        };
    }
    subsets!(0usize; 64 32 16 8 4 2 1);
    from_fn(|i| minors[((1 << N) - 1) ^ 1 << i])
}

/// The minor of `set`, expanded along its last row.
#[inline(always)]
fn expand<T: Number, const N: usize>(rows: &[[T; N]], minors: &[T], set: usize) -> T {
    expand_along(&rows[set.count_ones() as usize - 1], minors, set)
}

/// The minor of `set`, from its last `row` and the `minors` of its subsets.
#[inline(always)]
pub(crate) fn expand_along<T: Number>(row: &[T], minors: &[T], set: usize) -> T {
    let size = set.count_ones();
    let last = set.ilog2() as usize;
    let mut rest = set ^ 1 << last;
    if size == 1 {
        return row[last].clone();
    }
    let mut sum = row[last].mul(&minors[rest]);
    for step in 1..size {
        let column = rest.ilog2() as usize;
        let term = row[column].mul(&minors[set ^ 1 << column]);
        sum = if step % 2 == 0 {
            sum.add(&term)
        } else {
            sum.sub(&term)
        };
        rest ^= 1 << column;
    }
    sum
}
