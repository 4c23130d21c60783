//! Numbers held as the sum of two `f64`: a second filter, for values too wide for the wrapping
//! integers.
//!
//! With u = 2^-53, a sum is off by less than 4u² of its operands' sizes together, and a product by
//! less than 9u² of itself. So a formula's error is less than 16u times that of its plain
//! floating-point value. Underflow is covered by
//! [`Magnitude::FLOOR`](crate::exact::Magnitude::FLOOR), and overflow ends in NaN.

use crate::number::{Number, impl_number};

/// The greater part, and a lesser one below its last place.
#[derive(Clone, Copy)]
pub(crate) struct Doubled(pub(crate) f64, pub(crate) f64);

impl Doubled {
    /// a + b, exactly (Knuth).
    #[inline(always)]
    pub(crate) fn sum(a: f64, b: f64) -> Self {
        let sum = a + b;
        let from_b = sum - a;
        Self(sum, (a - (sum - from_b)) + (b - from_b))
    }

    #[inline(always)]
    fn plus(self, high: f64, low: f64) -> Self {
        let Self(sum, error) = Self::sum(self.0, high);
        Self::sum(sum, error + (self.1 + low))
    }

    /// The product of the greater parts is exact once they are split in halves (Dekker).
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let halves = |x: f64| {
            let scaled = x * 134_217_729.0;
            let high = scaled - (scaled - x);
            (high, x - high)
        };
        let product = self.0 * other.0;
        let (a, b) = halves(self.0);
        let (c, d) = halves(other.0);
        let error = a * c - product + a * d + b * c + b * d;
        Self::sum(product, error + (self.0 * other.1 + self.1 * other.0))
    }
}

impl_number!(
    Doubled,
    |a, b| a.plus(b.0, b.1),
    a.plus(-b.0, -b.1),
    a.times(*b)
);
