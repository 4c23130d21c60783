//! Determinants of a fixed size, by the expansion that [`number`](crate::number) describes.

use std::array::from_fn;

use crate::number::{Number, expand, without};

/// The most columns of a matrix.
pub(crate) const MAX_COLUMNS: usize = 7;

/// The determinant of a square matrix of two to seven rows.
///
/// A larger matrix does not compile within a formula.
///
/// # Panics
/// If there are fewer than two rows.
#[inline(always)]
pub fn determinant<T: Number, const N: usize>(rows: &[[T; N]; N]) -> T {
    alternating_dot(&rows[0], &T::minors(&rows[1..]))
}

/// u₀v₀ - u₁v₁ + u₂v₂ - ...
#[doc(hidden)]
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

/// [`Number::minors`] as straight code, for the filters.
///
/// Inlining it takes a fifth off insertion in four and in six dimensions.
#[inline(always)]
pub(crate) fn unrolled<T: Number + Copy, const N: usize>(rows: &[[T; N]]) -> [T; N] {
    const { assert!(N <= MAX_COLUMNS) };
    let rows = &rows[..N - 1];
    let mut minors = [rows[0][0]; 1 << MAX_COLUMNS];

    // Writes a statement for each set, in ascending order so that its subsets come before it. Each
    // listed bit is first left out and then put in. Only sets of 1 to N - 1 columns leave any code.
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

    let all = (1 << N) - 1;
    from_fn(|column| minors[without(all, column)])
}
