//! The stages that the sign of a formula passes through, until one of them is certain.
//!
//! 1. The floating-point filter.
//! 2. The formula's own test for a plain zero.
//! 3. Wrapping integers. A filter that declines has still shown that the value is small, and so how
//!    many bits suffice. Above three dimensions, a common step is divided out first, and short
//!    differences may use up to 512 bits here.
//! 4. If over 256 bits are needed: twice the precision, and then the formula's own shortcut.
//! 5. Big integers. Above three dimensions, wrapping integers of 512 bits come before them.

use num_bigint::BigInt;

use super::formula::{
    Estimate, Formula, common_unit, doubled_value, estimate, residue, shape, whole_value,
};
use crate::Sign;
use crate::dyadic::{EXPONENT_BIAS, FRACTION_BITS, FRACTION_MASK};
use crate::number::Doubled;
use crate::number::wrapping::{SHORT, W64, W128, W256, W512, Wrapping};

/// The exact sign of `F` at the vectors `heads[i] - tails[i]`.
///
/// The coordinates must be finite. That is not checked, and otherwise the answer means nothing.
///
/// # Panics
/// If `F` is not homogeneous: if it adds or subtracts terms of different degrees.
#[inline(always)]
pub fn sign<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: [[f64; D]; R],
    tails: [[f64; D]; R],
) -> Sign {
    let Estimate { value, error } = estimate::<F, R, D>(&heads, &tails);
    if value.abs() > error {
        Sign::of_nonzero(value)
    } else {
        std::hint::cold_path();
        settle::<F, R, D>(&heads, &tails, error)
    }
}

/// The sign of a value for which the filter declined. Its estimate is within `error` of both zero
/// and the true value, so that value is within twice `error` of zero.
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

/// [`settle`] by arithmetic. It is a function of its own, so that a plain zero does not pay for its
/// large stack frame.
#[inline(never)]
fn compute<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
    error: f64,
) -> Sign {
    if const { D > 3 }
        && let Some(vectors) = without_common_step(heads, tails)
    {
        // Only powers of two are left, so this recurses once.
        return sign::<F, R, D>(vectors, [[0.0; D]; R]);
    }

    // Every coordinate is a multiple of 2^unit. Counted in 2^(degree × unit), the value is a whole
    // number whose size is below 2^bits.
    let unit = common_unit(heads, tails);
    let bits = if error.is_finite() {
        exponent_above_twice(error) - shape::<F, R, D>().degree * unit
    } else {
        i32::MAX
    };
    match bits {
        // A whole number of a size below 1 is zero.
        ..=0 => return Sign::Zero,
        1..64 => return residue::<F, W64, R, D>(heads, tails, unit).sign(),
        64..128 => return residue::<F, W128, R, D>(heads, tails, unit).sign(),
        128..256 => return residue::<F, W256, R, D>(heads, tails, unit).sign(),
        // On a grid most of these are ties, which no further filter settles, and short differences
        // are quick to multiply.
        256..512 if const { D > 3 } && are_short(heads, tails, unit) => {
            return residue::<F, W512, R, D>(heads, tails, unit).sign();
        }
        _ => {}
    }

    if let Some(sign) = doubled_sign::<F, R, D>(heads, tails, error) {
        return sign;
    }
    if let Some(sign) = F::shortcut(heads, tails) {
        return sign;
    }
    // Above three dimensions, the degree takes even ordinary coordinates past 256 bits.
    if const { D > 3 } && bits < 512 {
        return residue::<F, W512, R, D>(heads, tails, unit).sign();
    }
    big_sign::<F, R, D>(heads, tails, unit)
}

/// An exponent e with 2 `error` < 2^e, for a finite `error` that is not negative.
#[inline(always)]
fn exponent_above_twice(error: f64) -> i32 {
    let exponent = (error.to_bits() >> FRACTION_BITS) as i32 - EXPONENT_BIAS;
    exponent + 2
}

/// The vectors divided by their shared significand, if each coordinate that is not zero is exact
/// and has the same one. For 0.1 and 0.2 that is 1.6, which leaves 1/16 and 1/8.
///
/// That keeps the sign of a homogeneous polynomial. Near the origin of a grid with a step such as
/// 0.1, it leaves numbers of a few bits in place of 53.
#[inline(always)]
fn without_common_step<const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
) -> Option<[[f64; D]; R]> {
    let mut vectors = [[0.0; D]; R];
    // The bits that are in the fraction of every difference other than zero, and those that are in
    // some. The two are equal if all those fractions are.
    let mut in_all = FRACTION_MASK;
    let mut in_some = 0;
    for i in 0..R {
        for k in 0..D {
            let difference = Doubled::sum(heads[i][k], -tails[i][k]);
            if difference.low != 0.0 || difference.high.is_subnormal() {
                return None;
            }

            let bits = difference.high.to_bits();
            let fraction = bits & FRACTION_MASK;
            in_all &= if difference.high == 0.0 {
                FRACTION_MASK
            } else {
                fraction
            };
            in_some |= fraction;
            // Without its fraction, a number is its sign and its power of two.
            vectors[i][k] = f64::from_bits(bits ^ fraction);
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
    let mut pairs = heads.as_flattened().iter().zip(tails.as_flattened());
    pairs.all(|(head, tail)| (head - tail).abs() < limit)
}

/// The sign, if twice the precision makes it certain. `error` is that of the first filter.
#[inline(never)]
fn doubled_sign<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
    error: f64,
) -> Option<Sign> {
    let value = doubled_value::<F, R, D>(heads, tails);
    let is_certain = value.is_finite() && value.abs() > error * Doubled::ERROR_RATIO;
    is_certain.then(|| Sign::of(value))
}

#[cold]
fn big_sign<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: &[[f64; D]; R],
    tails: &[[f64; D]; R],
    unit: i32,
) -> Sign {
    let value = whole_value::<F, R, D>(heads, tails, unit);
    value.cmp(&BigInt::ZERO).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Number;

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

    #[test]
    #[should_panic(expected = "a formula must be homogeneous")]
    fn a_formula_that_is_not_homogeneous_panics_even_where_its_sign_is_plain() {
        struct Parabola;

        impl Formula<1, 2> for Parabola {
            fn value<T: Number>([[x, y]]: &[[T; 2]; 1]) -> T {
                y.sub(&x.mul(x))
            }
        }

        sign::<Parabola, 1, 2>([[1.0, 100.0]], [[0.0; 2]]);
    }
}
