//! A formula, and its value in each kind of number.

use std::array::from_fn;

use num_bigint::BigInt;

use crate::Sign;
use crate::dyadic::Dyadic;
use crate::number::wrapping::Wrapping;
use crate::number::{Big, Doubled, Magnitude, Number, ROUNDOFF, Shape, difference};

/// A homogeneous polynomial in `R` vectors of `D` coordinates.
///
/// Implement it on a type without fields, and pass that type to [`sign`](super::sign). The
/// [module](super) has examples, and the limits.
pub trait Formula<const R: usize, const D: usize> {
    /// The polynomial. It must make the same operations each time that it is called.
    ///
    /// Mark it `#[inline(always)]`, so that its degree and error bound become constants.
    fn value<T: Number>(vectors: &[[T; D]; R]) -> T;

    /// Whether the points lie so that the value is plainly zero. It is asked first, once the filter
    /// has declined.
    #[inline]
    #[doc(hidden)]
    fn is_plainly_zero(_heads: &[[f64; D]; R], _tails: &[[f64; D]; R]) -> bool {
        false
    }

    /// An exact method to try before big integers.
    #[inline]
    #[doc(hidden)]
    fn shortcut(_heads: &[[f64; D]; R], _tails: &[[f64; D]; R]) -> Option<Sign> {
        None
    }
}

/// A formula's value in floating point.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Estimate {
    /// The rounded value.
    pub value: f64,
    /// A bound on its error. Overflow makes that infinite or NaN.
    pub error: f64,
}

/// `F` in floating point, at the vectors `heads[i] - tails[i]`.
///
/// With k roundings the error is at most k u (1 + O(k u)) times the [`Magnitude`], for u = 2^-53.
/// Counting one more rounding covers the second-order term and the rounding of the bound itself.
#[inline(always)]
#[doc(hidden)]
pub fn estimate<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
) -> Estimate {
    let vectors: [[f64; D]; R] = from_fn(|i| difference(&heads[i], &tails[i]));
    let sizes: [[Magnitude; D]; R] = from_fn(|i| from_fn(|k| Magnitude(vectors[i][k].abs())));
    let relative_error = f64::from(shape::<F, R, D>().roundings + 1) * ROUNDOFF;
    Estimate {
        value: F::value(&vectors),
        error: F::value(&sizes).0 * relative_error,
    }
}

/// The degree of `F`, and its number of roundings. Panics if it is not homogeneous.
#[inline(always)]
pub(super) fn shape<F: Formula<R, D>, const R: usize, const D: usize>() -> Shape {
    F::value(&[[Shape::COORDINATE; D]; R])
}

/// `F` in twice the precision, rounded. Its error is [`Doubled::ERROR_RATIO`] of the estimate's.
#[inline(always)]
pub(super) fn doubled_value<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
) -> f64 {
    let vectors = from_fn(|i| from_fn(|k| Doubled::sum(heads[i][k], -tails[i][k])));
    F::value(&vectors).high
}

/// The exponent of the greatest power of two that divides every coordinate: their *unit*. The value
/// of a formula is then a whole multiple of 2^(degree × unit).
#[inline(always)]
pub(super) fn common_unit<const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
) -> i32 {
    let of_heads = Dyadic::common_exponent(heads.as_flattened());
    let of_tails = Dyadic::common_exponent(tails.as_flattened());
    of_heads.min(of_tails)
}

/// `F` for coordinates that are counted in 2^`unit`, modulo the range of `T`.
#[inline(always)]
pub(super) fn residue<F: Formula<R, D>, T: Wrapping, const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
    unit: i32,
) -> T {
    let mut vectors = [[T::shifted(0, 0); D]; R];
    for i in 0..R {
        for k in 0..D {
            let head = Dyadic::new(heads[i][k]);
            let tail = Dyadic::new(tails[i][k]);
            let head = T::shifted(head.mantissa, head.shift(unit));
            let tail = T::shifted(tail.mantissa, tail.shift(unit));
            vectors[i][k] = head.sub(&tail);
        }
    }
    F::value(&vectors)
}

/// `F` for coordinates that are counted in 2^`unit`, in big integers.
#[cold]
pub(super) fn whole_value<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
    unit: i32,
) -> BigInt {
    let integer = |x: f64| Dyadic::new(x).whole(unit);
    let vectors = from_fn(|i| from_fn(|k| Big(integer(heads[i][k]) - integer(tails[i][k]))));
    F::value(&vectors).0
}
