//! The exact sign of any homogeneous polynomial in differences of points.
//!
//! A predicate is written once, as a [`Formula`]; [`sign`] supplies its filter and its exact
//! stages.
//!
//! ```
//! use geom_predicates::Sign;
//! use geom_predicates::exact::{Formula, Number, dot, sign};
//!
//! /// Positive if the first vector is the longer.
//! struct Longer;
//!
//! impl Formula<2, 2> for Longer {
//!     fn value<T: Number>([u, v]: &[[T; 2]; 2]) -> T {
//!         dot(u, u).sub(&dot(v, v))
//!     }
//! }
//!
//! let origin = [0.0, 0.0];
//! assert_eq!(sign::<Longer, 2, 2>([[1.0, 1e-200], [0.0, 1.0]], [origin; 2]), Sign::Positive);
//! ```

mod value;

use std::array::from_fn;

use num_bigint::BigInt;

pub use self::value::{VALUE_ERROR, Wide, value};
use crate::Sign;
use crate::doubled::Doubled;
pub use crate::minors::{alternating_dot, determinant};
use crate::number::{Big, Shape};
pub use crate::number::{Magnitude, Number, cross, difference, dot, minor};
use crate::wrapping::{SHORT, W64, W128, W256, W512, Wrapping};

/// The greatest relative error of one rounding, 2^-53.
pub const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// A homogeneous polynomial in `R` vectors of `D` coordinates.
pub trait Formula<const R: usize, const D: usize> {
    /// The polynomial. Mark it `#[inline(always)]`, so that its degree and error bound become
    /// constants.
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
    fn shortcut(_heads: &[[f64; D]; R], _tails: &[[f64; D]; R]) -> Option<Sign> {
        None
    }
}

/// The exact sign of `F` at the vectors `heads[i] - tails[i]`.
#[inline(always)]
pub fn sign<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: [[f64; D]; R],
    tails: [[f64; D]; R],
) -> Sign {
    let (value, error) = estimate::<F, R, D>(&heads, &tails);
    if value.abs() > error {
        if value > 0.0 {
            Sign::Positive
        } else {
            Sign::Negative
        }
    } else {
        std::hint::cold_path();
        settle::<F, R, D>(&heads, &tails, error)
    }
}

/// The floating-point value of `F`, and a bound on its error, which overflow makes infinite or NaN.
///
/// With k roundings the error is at most k u (1 + O(k u)) times the [`Magnitude`], for u = 2^-53.
/// Counting one more rounding covers the second-order term and the rounding of the bound itself.
#[inline(always)]
pub fn estimate<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
) -> (f64, f64) {
    let vectors: [[f64; D]; R] = from_fn(|i| difference(&heads[i], &tails[i]));
    let sizes: [[Magnitude; D]; R] = from_fn(|i| from_fn(|k| Magnitude(vectors[i][k].abs())));
    (
        F::value(&vectors),
        F::value(&sizes).0 * (f64::from(shape::<F, R, D>().roundings + 1) * ROUNDOFF),
    )
}

#[inline(always)]
fn shape<F: Formula<R, D>, const R: usize, const D: usize>() -> Shape {
    F::value(
        &[[Shape {
            degree: 1,
            roundings: 1,
        }; D]; R],
    )
}

/// The sign of a value that lies within twice `error` of zero.
#[inline(never)]
fn settle<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
    error: f64,
) -> Sign {
    if F::is_plainly_zero(heads, tails) {
        return Sign::Zero;
    }
    compute::<F, R, D>(heads, tails, error)
}

/// [`settle`] by arithmetic. It is apart, so that a plain zero does not pay for its large frame.
#[inline(never)]
fn compute<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
    error: f64,
) -> Sign {
    if const { D > 3 }
        && let Some(vectors) = without_common_step(heads, tails)
    {
        return sign::<F, R, D>(vectors, [[0.0; D]; R]);
    }
    // Every coordinate is a multiple of 2^unit, so the value is one of 2^(degree × unit).
    let unit = Dyadic::common_exponent(heads.as_flattened())
        .min(Dyadic::common_exponent(tails.as_flattened()));
    // In those units, its size is below 2^bits.
    let bits = if error.is_finite() {
        (error.to_bits() >> 52) as i32 - 1021 - shape::<F, R, D>().degree * unit
    } else {
        i32::MAX
    };
    match bits {
        ..=0 => Sign::Zero,
        1..64 => residue::<F, W64, R, D>(heads, tails, unit),
        64..128 => residue::<F, W128, R, D>(heads, tails, unit),
        128..256 => residue::<F, W256, R, D>(heads, tails, unit),
        // On a grid most of these are ties, which no further filter settles, and short differences
        // are quick to multiply.
        256..512 if const { D > 3 } && are_short(heads, tails, unit) => {
            residue::<F, W512, R, D>(heads, tails, unit)
        }
        _ => refined::<F, R, D>(heads, tails, error)
            .or_else(|| F::shortcut(heads, tails))
            // Above three dimensions, the degree takes even ordinary coordinates past 256 bits.
            .or_else(|| {
                (const { D > 3 } && bits < 512)
                    .then(|| residue::<F, W512, R, D>(heads, tails, unit))
            })
            .unwrap_or_else(|| unbounded::<F, R, D>(heads, tails, unit)),
    }
}

/// The vectors divided by one step, if each of their coordinates is exactly zero or that step times
/// a power of two.
///
/// That keeps the sign of a homogeneous polynomial. Near the origin of a grid with a step such as
/// 0.1, it leaves numbers of a few bits in place of 53.
#[inline(always)]
fn without_common_step<const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
) -> Option<[[f64; D]; R]> {
    const FRACTION: u64 = (1 << 52) - 1;
    let mut vectors = [[0.0; D]; R];
    // The bits that are in the fraction of every difference, and those that are in some.
    let mut in_all = FRACTION;
    let mut in_some = 0;
    for i in 0..R {
        for k in 0..D {
            let Doubled(difference, rest) = Doubled::sum(heads[i][k], -tails[i][k]);
            if rest != 0.0 || difference.is_subnormal() {
                return None;
            }
            let fraction = difference.to_bits() & FRACTION;
            in_all &= if difference == 0.0 {
                FRACTION
            } else {
                fraction
            };
            in_some |= fraction;
            vectors[i][k] = f64::from_bits(difference.to_bits() ^ fraction);
        }
    }
    // A step that is a power of two gains nothing.
    (in_all == in_some && in_some != 0).then_some(vectors)
}

/// Whether all the differences have about [`SHORT`] bits or fewer, in units of 2^`unit`.
fn are_short<const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
    unit: i32,
) -> bool {
    let limit = 2f64.powi(SHORT + unit);
    heads
        .as_flattened()
        .iter()
        .zip(tails.as_flattened())
        .all(|(head, tail)| (head - tail).abs() < limit)
}

/// The sign, if twice the precision makes it certain.
#[inline(never)]
fn refined<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
    error: f64,
) -> Option<Sign> {
    let value = F::value(&from_fn(|i| {
        from_fn(|k| Doubled::sum(heads[i][k], -tails[i][k]))
    }))
    .0;
    (value.is_finite() && value.abs() > error * (16.0 * ROUNDOFF)).then(|| Sign::of(value))
}

#[inline(always)]
fn residue<F: Formula<R, D>, T: Wrapping, const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
    unit: i32,
) -> Sign {
    let mut vectors = [[T::shifted(0, 0); D]; R];
    for i in 0..R {
        for k in 0..D {
            let head = Dyadic::new(heads[i][k]);
            let tail = Dyadic::new(tails[i][k]);
            let head = T::shifted(head.mantissa, head.shift(unit));
            vectors[i][k] = head.sub(&T::shifted(tail.mantissa, tail.shift(unit)));
        }
    }
    F::value(&vectors).sign()
}

#[cold]
fn unbounded<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
    unit: i32,
) -> Sign {
    let integer = |x: f64| Dyadic::new(x).whole(unit);
    let vectors = from_fn(|i| from_fn(|k| Big(integer(heads[i][k]) - integer(tails[i][k]))));
    F::value(&vectors).0.cmp(&BigInt::ZERO).into()
}

/// A finite `f64` as an odd mantissa times a power of two. Zero has an exponent above all others.
#[derive(Clone, Copy)]
pub(crate) struct Dyadic {
    mantissa: i64,
    exponent: i32,
}

impl Dyadic {
    #[inline(always)]
    pub(crate) fn new(x: f64) -> Self {
        let bits = x.to_bits();
        let field = (bits >> 52 & 0x7ff) as i32;
        let size = (bits & ((1 << 52) - 1) | u64::from(field != 0) << 52) as i64;
        let zeros = size.trailing_zeros();
        let exponent = if size == 0 {
            1024
        } else {
            field.max(1) - 1075 + zeros as i32
        };
        Self {
            mantissa: if x < 0.0 { -size } else { size }.wrapping_shr(zeros),
            exponent,
        }
    }

    /// The exponent of the greatest power of two that divides all of `numbers`.
    #[inline(always)]
    pub(crate) fn common_exponent(numbers: &[f64]) -> i32 {
        numbers
            .iter()
            .fold(1024, |least, &x| least.min(Self::new(x).exponent))
    }

    /// The number, counted in 2^`unit`.
    pub(crate) fn whole(self, unit: i32) -> BigInt {
        BigInt::from(self.mantissa) << self.shift(unit)
    }

    /// The power of two: infinite for zero, and zero where it would be subnormal.
    #[inline(always)]
    pub(crate) fn unit(self) -> f64 {
        f64::from_bits(((self.exponent + 1023).max(0) as u64) << 52)
    }

    #[inline(always)]
    fn shift(self, unit: i32) -> u32 {
        (self.exponent - unit) as u32
    }
}

#[test]
fn a_common_step_is_divided_out_only_if_that_is_exact() {
    let reduced = |head: [f64; 3]| without_common_step(&[head], &[[0.0, 0.2, 0.1]]);
    assert_eq!(reduced([0.2, 0.1, 0.1]), Some([[0.125, -0.0625, 0.0]]));
    for head in [
        [0.3, 0.1, 0.1],
        [0.2, 1e-30, 0.1],
        [0.25, 0.2, 0.1],
        [5e-324, 0.2, 0.1],
    ] {
        assert_eq!(reduced(head), None, "{head:?}");
    }
}
