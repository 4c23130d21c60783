//! A rounded value that carries its own [`Magnitude`], for filters whose parts are computed once
//! and used many times.
//!
//! With u = 2^-53, a value whose monomials each suffer at most k roundings is off by at most
//! k u (1 + O(k u)) times its magnitude. The type does not count roundings. So the methods that
//! need the error take a `relative_error`, which the owner of the formula derives: at least
//! (k + 1) u, where the one extra covers the second-order term and the rounding of the bound.

use super::{Magnitude, Number};
use crate::Sign;

/// A rounded value, and the scale of its error.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Rough {
    /// The formula in floating point.
    pub value: f64,
    /// The formula with every term made positive.
    pub magnitude: Magnitude,
}

impl Rough {
    /// An input of a formula. If it was rounded, that counts as one of the roundings.
    #[inline(always)]
    pub fn new(value: f64) -> Self {
        Self {
            value,
            magnitude: Magnitude(value.abs()),
        }
    }

    /// A bound on the error of the value. Overflow makes it infinite or NaN.
    #[inline(always)]
    pub fn error(self, relative_error: f64) -> f64 {
        relative_error * self.magnitude.0
    }

    /// The sign, if it is certain. It is then not zero.
    #[inline(always)]
    pub fn sign(self, relative_error: f64) -> Option<Sign> {
        let is_certain = self.value.abs() > self.error(relative_error);
        is_certain.then(|| Sign::of(self.value))
    }
}

impl Number for Rough {
    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        Self {
            value: self.value + other.value,
            magnitude: self.magnitude.add(&other.magnitude),
        }
    }

    #[inline(always)]
    fn sub(&self, other: &Self) -> Self {
        Self {
            value: self.value - other.value,
            magnitude: self.magnitude.sub(&other.magnitude),
        }
    }

    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        Self {
            value: self.value * other.value,
            magnitude: self.magnitude.mul(&other.magnitude),
        }
    }
}

#[cfg(test)]
mod tests {
    use test_kit::Random;

    use super::*;
    use crate::number::ROUNDOFF;

    #[test]
    fn the_error_covers_a_difference_that_cancels() {
        // Each monomial of ab - cd suffers two roundings.
        const ERROR: f64 = 3.0 * ROUNDOFF;
        let random = &mut Random::new(1);
        let mut certain = 0;
        for _ in 0..2000 {
            // The products have about 110 bits, and agree in about as many as an `f64` holds.
            let [a, b] = [(); 2].map(|()| 8.0 * random.whole(1 << 52));
            let [c, d] = [a, b].map(|x| x + 8.0 * random.whole(2));
            let exact = a as i128 * b as i128 - c as i128 * d as i128;

            let [a, b, c, d] = [a, b, c, d].map(Rough::new);
            let found = a.mul(&b).sub(&c.mul(&d));
            let error = (found.value as i128 - exact).abs();
            assert!(error as f64 <= found.error(ERROR), "{found:?} for {exact}");
            if let Some(sign) = found.sign(ERROR) {
                assert_eq!(sign, exact.cmp(&0).into());
                certain += 1;
            }
        }
        assert!((100..1900).contains(&certain), "{certain}");
    }
}
