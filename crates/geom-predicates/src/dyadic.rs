//! The exact value of an `f64`, read from its bits.

use num_bigint::BigInt;

/// How many of the low bits of an `f64` are its fraction. The exponent comes above them.
pub(crate) const FRACTION_BITS: u32 = 52;
pub(crate) const FRACTION_MASK: u64 = (1 << FRACTION_BITS) - 1;
pub(crate) const EXPONENT_MASK: u64 = 0x7ff << FRACTION_BITS;
/// What the exponent field holds for 2^0.
pub(crate) const EXPONENT_BIAS: i32 = 1023;

/// The exponent that zero is given: above that of any finite number.
const ZERO_EXPONENT: i32 = 1024;

/// 2^`exponent`, for an exponent from -1022 to 1023. The next one down gives zero, and the next one
/// up infinity.
#[inline(always)]
pub(crate) fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + EXPONENT_BIAS) as u64) << FRACTION_BITS)
}

/// A finite `f64` as an odd mantissa times a power of two. Zero has an exponent above all others.
#[derive(Clone, Copy)]
pub(crate) struct Dyadic {
    pub(crate) mantissa: i64,
    exponent: i32,
}

impl Dyadic {
    #[inline(always)]
    pub(crate) fn new(x: f64) -> Self {
        let bits = x.to_bits();
        let field = ((bits & EXPONENT_MASK) >> FRACTION_BITS) as i32;

        // A subnormal number has the field 0. It lacks the leading one, and is scaled as if by 1.
        let leading_one = u64::from(field != 0) << FRACTION_BITS;
        let size = (bits & FRACTION_MASK | leading_one) as i64;
        let last_place = field.max(1) - EXPONENT_BIAS - FRACTION_BITS as i32;

        let zeros = size.trailing_zeros();
        let exponent = if size == 0 {
            ZERO_EXPONENT
        } else {
            last_place + zeros as i32
        };
        let signed = if x < 0.0 { -size } else { size };
        Self {
            mantissa: signed.wrapping_shr(zeros),
            exponent,
        }
    }

    /// The exponent of the greatest power of two that divides all of `numbers`.
    #[inline(always)]
    pub(crate) fn common_exponent(numbers: &[f64]) -> i32 {
        numbers
            .iter()
            .fold(ZERO_EXPONENT, |least, &x| least.min(Self::new(x).exponent))
    }

    /// The number, counted in 2^`unit`.
    pub(crate) fn whole(self, unit: i32) -> BigInt {
        BigInt::from(self.mantissa) << self.shift(unit)
    }

    /// The power of two: infinite for zero, and zero where it would be subnormal.
    #[inline(always)]
    pub(crate) fn unit(self) -> f64 {
        power_of_two(self.exponent.max(-EXPONENT_BIAS))
    }

    /// How far the mantissa must be shifted to count in 2^`unit`, which must divide the number.
    #[inline(always)]
    pub(crate) fn shift(self, unit: i32) -> u32 {
        (self.exponent - unit) as u32
    }
}
