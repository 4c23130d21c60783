//! The value of a formula, for constructions that must be accurate however near to degenerate they
//! are.

use std::array::from_fn;
use std::ops;

use num_bigint::BigInt;

use super::{Dyadic, Formula, ROUNDOFF, estimate, shape, sign};
use crate::Sign;
use crate::doubled::Doubled;
use crate::number::{Big, Number, impl_number};

/// The greatest relative error of [`value`], 2^-44.
pub const VALUE_ERROR: f64 = 512.0 * ROUNDOFF;

/// `F` at the vectors `heads[i] - tails[i]`, off by less than [`VALUE_ERROR`] of itself. So its
/// sign is exact.
#[inline]
pub fn value<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: [[f64; D]; R],
    tails: [[f64; D]; R],
) -> Wide {
    let suffices =
        |value: f64, error: f64| value.is_finite() && error < value.abs() * (VALUE_ERROR / 2.0);
    let (rough, error) = estimate::<F, R, D>(&heads, &tails);
    if suffices(rough, error) {
        return rough.into();
    }
    let finer = F::value(&from_fn(|i| {
        from_fn(|k| Doubled::sum(heads[i][k], -tails[i][k]))
    }))
    .0;
    if suffices(finer, error * (16.0 * ROUNDOFF)) {
        finer.into()
    } else {
        unbounded::<F, R, D>(heads, tails)
    }
}

#[cold]
fn unbounded<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: [[f64; D]; R],
    tails: [[f64; D]; R],
) -> Wide {
    if sign::<F, R, D>(heads, tails).is_zero() {
        return 0.0.into();
    }
    let unit = Dyadic::common_exponent(heads.as_flattened())
        .min(Dyadic::common_exponent(tails.as_flattened()));
    let integer = |x: f64| Dyadic::new(x).whole(unit);
    let whole: BigInt = F::value(&from_fn(|i| {
        from_fn(|k| Big(integer(heads[i][k]) - integer(tails[i][k])))
    }))
    .0;
    Wide::of_whole(whole, shape::<F, R, D>().degree * unit)
}

/// A number with the precision of `f64`, and an exponent that neither overflows nor underflows.
///
/// ```
/// use geom_predicates::exact::Wide;
///
/// let huge = Wide::from(1e300);
/// assert_eq!(f64::from((huge * huge).sqrt()), 1e300);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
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
        let bits = x.to_bits();
        let field = 0x7ff << 52;
        let mantissa = f64::from_bits(bits & !field | 1023 << 52);
        Self {
            mantissa,
            exponent: exponent + ((bits & field) >> 52) as i32 - 1023,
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
        Self::new(
            (self.mantissa * power_of_two(self.exponent & 1)).sqrt(),
            self.exponent >> 1,
        )
    }
}

/// For an exponent from -1022 to 1023.
#[inline]
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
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
        let shift = (lesser.exponent - greater.exponent).clamp(-100, 0);
        Self::new(
            greater.mantissa + lesser.mantissa * power_of_two(shift),
            greater.exponent,
        )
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
    use crate::exact::minor;

    struct Area;

    impl Formula<2, 2> for Area {
        fn value<T: Number>([u, v]: &[[T; 2]; 2]) -> T {
            minor(u, v, 0, 1)
        }
    }

    #[test]
    fn a_value_survives_cancellation_at_every_scale() {
        for scale in [1.0, power_of_two(900), power_of_two(-700)] {
            for gap in [
                0.0,
                0.25,
                power_of_two(-30),
                -power_of_two(-70),
                power_of_two(-300),
            ] {
                // The area of (3 - gap, 1) and (6, 2) is -2 gap.
                let scaled = |points: [[f64; 2]; 2]| points.map(|p| p.map(|x| x * scale));
                let area = value::<Area, 2, 2>(
                    scaled([[3.0, 1.0], [6.0, 2.0]]),
                    scaled([[gap, 0.0], [0.0; 2]]),
                );
                assert_eq!(f64::from(area / scale.into() / scale.into()), -2.0 * gap);
            }
        }
    }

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
