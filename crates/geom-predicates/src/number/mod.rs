//! The arithmetic that a formula may use, and the types that provide it.
//!
//! | Type | What it computes |
//! |---|---|
//! | `f64` | The rounded value |
//! | [`Magnitude`] | The scale of that value's error |
//! | [`Shape`] | The formula's degree, and its number of roundings |
//! | [`Rough`] | The rounded value and its magnitude together |
//! | [`Ball`] | The rounded value, with a running bound on its error |
//! | [`Doubled`] | The value in twice the precision |
//! | [`Wide`] | The rounded value, without overflow or underflow |
//! | [`wrapping`] | The value modulo a power of two |
//! | [`Big`] | The value itself |
//!
//! # Minors
//! Determinants are computed without division, by Laplace's expansion. A *set* of columns is a bit
//! mask. The minor of a set of k columns takes the first k rows, and follows from the minors of its
//! k subsets with one column less. All of them together take about N 2^(N - 1) products.

mod ball;
mod big;
mod doubled;
mod float;
mod rough;
mod shape;
mod wide;
pub(crate) mod wrapping;

use std::array::from_fn;

pub use self::ball::Ball;
pub(crate) use self::big::Big;
pub(crate) use self::doubled::Doubled;
pub use self::float::{Magnitude, ROUNDOFF};
pub use self::rough::Rough;
pub(crate) use self::shape::Shape;
pub use self::wide::Wide;

/// Addition, subtraction and multiplication: all that a [`Formula`](crate::exact::Formula) may use.
///
/// Each stage of a predicate runs the one formula on a type of its own, from `f64` to big integers.
/// There are no constants, comparisons or quotients.
pub trait Number: Clone {
    /// The sum.
    #[must_use]
    fn add(&self, other: &Self) -> Self;
    /// The difference.
    #[must_use]
    fn sub(&self, other: &Self) -> Self;
    /// The product.
    #[must_use]
    fn mul(&self, other: &Self) -> Self;

    /// For `N - 1` rows, the determinant that is left without each column. `N` is from 2 to 7.
    #[inline(always)]
    #[doc(hidden)]
    fn minors<const N: usize>(rows: &[[Self; N]]) -> [Self; N] {
        looped_minors(rows)
    }
}

/// Implements [`Number`] for a type, given the sum, the difference and the product of `a` and `b`,
/// and optionally a function for the minors.
macro_rules! impl_number {
    ($type:ty, |$a:ident, $b:ident| $add:expr, $sub:expr, $mul:expr $(, $minors:path)?) => {
        impl Number for $type {
            #[inline(always)]
            fn add(&self, $b: &Self) -> Self {
                let $a = self;
                $add
            }
            #[inline(always)]
            fn sub(&self, $b: &Self) -> Self {
                let $a = self;
                $sub
            }
            #[inline(always)]
            fn mul(&self, $b: &Self) -> Self {
                let $a = self;
                $mul
            }
            $(
                #[inline(always)]
                fn minors<const N: usize>(rows: &[[Self; N]]) -> [Self; N] {
                    $minors(rows)
                }
            )?
        }
    };
}
use impl_number;

/// The determinant of the coordinates `i` and `j` of two vectors: `u[i] v[j] - u[j] v[i]`.
///
/// In the plane, `minor(u, v, 0, 1)` is positive if `v` points to the left of `u`.
///
/// # Panics
/// If `i` or `j` is not less than `D`.
#[inline(always)]
pub fn minor<T: Number, const D: usize>(u: &[T; D], v: &[T; D], i: usize, j: usize) -> T {
    u[i].mul(&v[j]).sub(&u[j].mul(&v[i]))
}

/// The cross product u × v.
#[inline(always)]
pub fn cross<T: Number>(u: &[T; 3], v: &[T; 3]) -> [T; 3] {
    [minor(u, v, 1, 2), minor(u, v, 2, 0), minor(u, v, 0, 1)]
}

/// The dot product u · v.
///
/// # Panics
/// If the vectors have no coordinates.
#[inline(always)]
pub fn dot<T: Number, const D: usize>(u: &[T; D], v: &[T; D]) -> T {
    let mut sum = u[0].mul(&v[0]);
    for i in 1..D {
        sum = sum.add(&u[i].mul(&v[i]));
    }
    sum
}

/// The vector u - v.
#[inline(always)]
pub fn difference<T: Number, const D: usize>(u: &[T; D], v: &[T; D]) -> [T; D] {
    from_fn(|i| u[i].sub(&v[i]))
}

/// [`Number::minors`] as a loop, for numbers whose products are too long to unroll.
#[inline(never)]
fn looped_minors<T: Number, const N: usize>(rows: &[[T; N]]) -> [T; N] {
    let all = (1 << N) - 1;
    let mut minors = Vec::with_capacity(1 << N);
    // The entry of the empty set is never read. It only keeps each minor at the index of its set.
    minors.push(rows[0][0].clone());
    for set in 1..all {
        minors.push(expand(rows, &minors, set));
    }
    from_fn(|column| minors[without(all, column)].clone())
}

/// `set` without `column`, which must be in it.
#[inline(always)]
pub(crate) const fn without(set: usize, column: usize) -> usize {
    set ^ (1 << column)
}

/// The minor of `set`, expanded along its last row.
#[inline(always)]
pub(crate) fn expand<T: Number, const N: usize>(rows: &[[T; N]], minors: &[T], set: usize) -> T {
    expand_along(&rows[set.count_ones() as usize - 1], minors, set)
}

/// The minor of `set`, from its last `row` and the `minors` of its subsets.
#[inline(always)]
pub(crate) fn expand_along<T: Number>(row: &[T], minors: &[T], set: usize) -> T {
    let size = set.count_ones();
    let last = set.ilog2() as usize;
    let mut rest = without(set, last);
    if size == 1 {
        return row[last].clone();
    }

    // The columns are taken from the last, whose term is positive, and the signs alternate.
    let mut sum = row[last].mul(&minors[rest]);
    for step in 1..size {
        let column = rest.ilog2() as usize;
        let term = row[column].mul(&minors[without(set, column)]);
        sum = if step % 2 == 0 {
            sum.add(&term)
        } else {
            sum.sub(&term)
        };
        rest = without(rest, column);
    }
    sum
}
