//! Ball arithmetic: real numbers that are known to lie within a radius of an `f64`.
//!
//! Unlike a [`Magnitude`], the radius is a running bound: it needs no count of roundings, and
//! allows quotients and roots. For operands m ± r and n ± s, the exact result can differ from that
//! of the middles by a *spread* of
//!
//! | Operation | Spread |
//! |---|---|
//! | sum or difference | r + s |
//! | product | \|m\| s + r (\|n\| + s) |
//! | inverse | r / (\|m\| (\|m\| - r)), which is under 2r / m² for r < \|m\| / 2 |
//! | root | r / √m |
//!
//! The new radius is the spread plus one rounding of the result, u = 2^-53 of its size. The radius
//! is itself rounded, at most eight times, which the factor 1 + 16u covers; [`Magnitude::FLOOR`]
//! covers underflow. Overflow leaves it infinite or NaN, and then no sign is certain.

use super::{Magnitude, Number, ROUNDOFF};
use crate::Sign;

/// A real number that is within `radius` of `middle`.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Ball {
    /// The result in plain floating point.
    pub middle: f64,
    radius: f64,
}

impl Ball {
    /// A number without error.
    #[inline(always)]
    pub fn exact(middle: f64) -> Self {
        Self {
            middle,
            radius: 0.0,
        }
    }

    /// The result of an operation, from its rounded `middle` and its `spread`.
    #[inline(always)]
    fn rounded(middle: f64, spread: f64) -> Self {
        let error = spread + ROUNDOFF * middle.abs();
        let radius = error * (1.0 + 16.0 * ROUNDOFF) + Magnitude::FLOOR;
        Self { middle, radius }
    }

    /// The sign, if it is certain. It is then not zero.
    #[inline(always)]
    pub fn sign(self) -> Option<Sign> {
        let is_certain = self.middle.abs() > self.radius;
        is_certain.then_some(Sign::of_nonzero(self.middle))
    }

    /// 1 / x. Its radius is infinite if this ball comes near zero.
    #[inline(always)]
    #[must_use]
    pub fn inverse(self) -> Self {
        let middle = 1.0 / self.middle;
        let relative_radius = self.radius / self.middle.abs();
        let spread = if relative_radius < 0.25 {
            2.0 * relative_radius * middle.abs()
        } else {
            f64::INFINITY
        };
        Self::rounded(middle, spread)
    }

    /// √x, for a number that is not negative.
    #[inline]
    #[must_use]
    pub fn sqrt(self) -> Self {
        let middle = self.middle.sqrt();
        Self::rounded(middle, self.radius / middle)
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

#[cfg(test)]
mod tests {
    use test_kit::Random;

    use super::*;

    #[test]
    fn a_ball_holds_the_exact_result() {
        let random = &mut Random::new(1);
        let mut certain = 0;
        for _ in 0..2000 {
            // The products have about 110 bits, and agree in about as many as an `f64` holds.
            let [a, b] = [(); 2].map(|()| 8.0 * random.whole(1 << 52));
            let [c, d] = [a, b].map(|x| x + 8.0 * random.whole(2));
            let exact = a as i128 * b as i128 - c as i128 * d as i128;

            let [a, b, c, d] = [a, b, c, d].map(Ball::exact);
            let found = a.mul(&b).sub(&c.mul(&d));
            let error = (found.middle as i128 - exact).abs();
            assert!(error as f64 <= found.radius, "{found:?} for {exact}");
            if let Some(sign) = found.sign() {
                assert_eq!(sign, exact.cmp(&0).into());
                certain += 1;
            }
        }
        assert!((100..1990).contains(&certain), "{certain}");
    }

    #[test]
    fn an_inverse_and_a_root_hold_those_of_both_ends() {
        let holds = |ball: Ball, x: f64| (ball.middle - x).abs() <= ball.radius;
        for radius in [1e-9, 0.1, 0.7, 2.9] {
            let ball = Ball {
                middle: 3.0,
                radius,
            };
            for end in [3.0 - radius, 3.0 + radius] {
                assert!(holds(ball.inverse(), 1.0 / end), "{ball:?}");
                assert!(holds(ball.sqrt(), end.sqrt()), "{ball:?}");
            }
            assert_eq!(ball.inverse().sign().is_some(), radius < 0.75);
        }
    }
}
