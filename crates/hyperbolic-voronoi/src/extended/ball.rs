//! Real numbers that are known to lie within a radius of an `f64`.
//!
//! Each operation adds what the operands' radii can change, and one rounding of the result. The
//! radius is itself rounded, at most eight times, which the factor 1 + 16u covers;
//! [`Magnitude::FLOOR`] covers underflow. Overflow leaves it infinite or NaN, and then no sign is
//! certain.

use geom_predicates::Sign;
use geom_predicates::exact::{Magnitude, Number, ROUNDOFF};

#[derive(Clone, Copy, Debug)]
pub(super) struct Ball {
    pub(super) middle: f64,
    radius: f64,
}

impl Ball {
    #[inline(always)]
    pub(super) fn exact(middle: f64) -> Self {
        Self {
            middle,
            radius: 0.0,
        }
    }

    #[inline(always)]
    fn rounded(middle: f64, spread: f64) -> Self {
        Self {
            middle,
            radius: (spread + ROUNDOFF * middle.abs()) * (1.0 + 16.0 * ROUNDOFF) + Magnitude::FLOOR,
        }
    }

    /// The sign, if it is certain. It is then not zero.
    #[inline(always)]
    pub(super) fn sign(self) -> Option<Sign> {
        (self.middle.abs() > self.radius).then_some(if self.middle > 0.0 {
            Sign::Positive
        } else {
            Sign::Negative
        })
    }

    /// 1 / x changes by at most r / |m| (|m| - r), which is under 2r / m² for r < |m| / 2.
    #[inline(always)]
    pub(super) fn inverse(self) -> Self {
        let middle = 1.0 / self.middle;
        let share = self.radius / self.middle.abs();
        Self::rounded(
            middle,
            if share < 0.25 {
                2.0 * share * middle.abs()
            } else {
                f64::INFINITY
            },
        )
    }

    /// For a number that is not negative, √x changes by at most r / √m.
    pub(super) fn sqrt(self) -> Self {
        Self::rounded(self.middle.sqrt(), self.radius / self.middle.sqrt())
    }
}

impl Number for Ball {
    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        Self::rounded(self.middle + other.middle, self.radius + other.radius)
    }

    #[inline(always)]
    fn sub(&self, other: &Self) -> Self {
        Self::rounded(self.middle - other.middle, self.radius + other.radius)
    }

    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        let spread =
            self.middle.abs() * other.radius + self.radius * (other.middle.abs() + other.radius);
        Self::rounded(self.middle * other.middle, spread)
    }
}
