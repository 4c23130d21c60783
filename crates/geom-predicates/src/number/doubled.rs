//! Numbers held as the sum of two `f64`: a second filter, for values too wide for the wrapping
//! integers.
//!
//! With u = 2^-53, a sum is off by less than 4u² of its operands' sizes together, and a product by
//! less than 9u² of itself. So a formula's error is less than 16u times that of its plain
//! floating-point value. Underflow is covered by
//! [`Magnitude::FLOOR`](crate::exact::Magnitude::FLOOR), and overflow ends in NaN.

use super::{Number, ROUNDOFF, impl_number};

/// The number `high` + `low`, where `low` is below the last place of `high`.
#[derive(Clone, Copy)]
pub(crate) struct Doubled {
    pub(crate) high: f64,
    pub(crate) low: f64,
}

impl Doubled {
    /// The error of a formula in these numbers, for each unit of its error in `f64`.
    pub(crate) const ERROR_RATIO: f64 = 16.0 * ROUNDOFF;

    /// a + b, exactly (Knuth).
    #[inline(always)]
    pub(crate) fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        let from_a = high - from_b;
        let low = (a - from_a) + (b - from_b);
        Self { high, low }
    }

    #[inline(always)]
    fn plus(self, high: f64, low: f64) -> Self {
        let leading = Self::sum(self.high, high);
        Self::sum(leading.high, leading.low + (self.low + low))
    }

    /// The product of the high parts is exact once they are split in halves (Dekker).
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let product = self.high * other.high;
        let [a, b] = split(self.high);
        let [c, d] = split(other.high);
        let error = a * c - product + a * d + b * c + b * d;
        let mixed = self.high * other.low + self.low * other.high;
        Self::sum(product, error + mixed)
    }
}

/// Two numbers of at most 26 bits each, whose sum is `x`.
#[inline(always)]
fn split(x: f64) -> [f64; 2] {
    /// 2^27 + 1.
    const SPLITTER: f64 = 134_217_729.0;
    let scaled = x * SPLITTER;
    let high = scaled - (scaled - x);
    [high, x - high]
}

impl_number!(
    Doubled,
    |a, b| a.plus(b.high, b.low),
    a.plus(-b.high, -b.low),
    a.times(*b)
);
