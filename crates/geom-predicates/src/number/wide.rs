//! Floating point with a wide exponent, for constructions at any scale.

use std::ops;

use num_bigint::BigInt;

use super::{Number, impl_number};
use crate::Sign;
use crate::dyadic::{EXPONENT_BIAS, EXPONENT_MASK, FRACTION_BITS, power_of_two};

/// A number with the precision of `f64`, and an exponent that neither overflows nor underflows.
///
/// ```
/// use geom_predicates::exact::Wide;
///
/// let huge = Wide::from(1e300);
/// assert_eq!(f64::from((huge * huge).sqrt()), 1e300);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub struct Wide {
    /// Zero, or at least 1 and less than 2 in size. A division by zero leaves it infinite or NaN.
    mantissa: f64,
    exponent: i32,
}

impl Wide {
    /// `x` times 2^`exponent`.
    #[inline]
    fn new(x: f64, exponent: i32) -> Self {
        if x.is_subnormal() {
            return Self::new(x * power_of_two(64), exponent - 64);
        } else if !x.is_normal() {
            return Self {
                mantissa: x,
                exponent: 0,
            };
        }

        // Move the exponent out of `x`, and put that of 1 in its place.
        let bits = x.to_bits();
        let own_exponent = ((bits & EXPONENT_MASK) >> FRACTION_BITS) as i32 - EXPONENT_BIAS;
        Self {
            mantissa: f64::from_bits(bits & !EXPONENT_MASK | 1f64.to_bits()),
            exponent: exponent + own_exponent,
        }
    }

    /// `whole` times 2^`exponent`, rounded.
    pub(crate) fn of_whole(whole: BigInt, exponent: i32) -> Self {
        let dropped = whole.bits().saturating_sub(62) as i32;
        let leading = i64::try_from(whole >> dropped).expect("62 bits fit");
        Self::new(leading as f64, dropped + exponent)
    }

    /// The sign.
    #[inline]
    pub fn sign(self) -> Sign {
        Sign::of(self.mantissa)
    }

    /// The square root.
    #[inline]
    #[must_use]
    pub fn sqrt(self) -> Self {
        // An odd exponent gives one factor of two to the mantissa, so that it can be halved.
        let mantissa = self.mantissa * power_of_two(self.exponent & 1);
        Self::new(mantissa.sqrt(), self.exponent >> 1)
    }
}

impl From<f64> for Wide {
    #[inline]
    fn from(x: f64) -> Self {
        Self::new(x, 0)
    }
}

/// The nearest `f64`, which is infinite beyond its range.
impl From<Wide> for f64 {
    #[inline]
    fn from(x: Wide) -> Self {
        // The power is applied in two halves, each of which an `f64` can hold.
        let exponent = x.exponent.clamp(-2000, 2000);
        x.mantissa * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
    }
}

impl ops::Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let leads =
            other.mantissa == 0.0 || (self.mantissa != 0.0 && self.exponent >= other.exponent);
        let (greater, lesser) = if leads { (self, other) } else { (other, self) };
        // Far below the last place, the exact size of the lesser does not affect the sum.
        let shift = (lesser.exponent - greater.exponent).clamp(-100, 0);
        let sum = greater.mantissa + lesser.mantissa * power_of_two(shift);
        Self::new(sum, greater.exponent)
    }
}

impl ops::Neg for Wide {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self {
            mantissa: -self.mantissa,
            ..self
        }
    }
}

impl ops::Sub for Wide {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl ops::Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(
            self.mantissa * other.mantissa,
            self.exponent + other.exponent,
        )
    }
}

impl ops::Div for Wide {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(
            self.mantissa / other.mantissa,
            self.exponent - other.exponent,
        )
    }
}

impl_number!(Wide, |a, b| *a + *b, *a - *b, *a * *b);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_numbers_round_as_f64_does() {
        let numbers = [0.0, 5e-324, -3e-310, 1e-300, 0.1, -1.0, 3.0, 1e17, f64::MAX];
        for (x, y) in numbers.into_iter().flat_map(|x| numbers.map(|y| (x, y))) {
            let a = Wide::from(x);
            let b = Wide::from(y);
            assert_eq!(
                [a + b, a - b, a * b].map(f64::from),
                [x + y, x - y, x * y],
                "{x} and {y}"
            );
            assert!(y == 0.0 || f64::from(a / b) == x / y, "{x} over {y}");
            assert!(
                x < 0.0 || f64::from(a.sqrt()) == x.sqrt(),
                "the root of {x}"
            );
        }
    }
}
