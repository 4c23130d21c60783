//! Four numbers in the lanes of one vector, for the filters of other crates.

use super::Lanes;
use crate::number::Number;

/// Four `f64`. Each operation rounds just as it does on one, so a result is the same on any
/// [`Lanes`].
#[derive(Clone, Copy)]
pub struct Four<L: Lanes> {
    lanes: L,
    vector: L::Vector,
}

impl<L: Lanes> Four<L> {
    /// One of `values` in each lane.
    #[inline(always)]
    pub fn new(lanes: L, values: [f64; 4]) -> Self {
        Self {
            lanes,
            vector: lanes.load(values),
        }
    }

    /// `value` in every lane.
    #[inline(always)]
    pub fn all(lanes: L, value: f64) -> Self {
        Self {
            lanes,
            vector: lanes.splat(value),
        }
    }

    /// The number in each lane.
    #[inline(always)]
    pub fn values(self) -> [f64; 4] {
        self.lanes.store(self.vector)
    }

    /// Each lane times `factor`.
    #[inline(always)]
    #[must_use]
    pub fn times(self, factor: f64) -> Self {
        self.mul(&Self::all(self.lanes, factor))
    }

    /// The quotient.
    #[inline(always)]
    #[must_use]
    pub fn over(self, divisor: Self) -> Self {
        Self {
            vector: self.lanes.div(self.vector, divisor.vector),
            ..self
        }
    }

    /// The square root.
    #[inline(always)]
    #[must_use]
    pub fn sqrt(self) -> Self {
        Self {
            vector: self.lanes.sqrt(self.vector),
            ..self
        }
    }

    /// The greater of the two, or `other` where either is NaN.
    #[inline(always)]
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        Self {
            vector: self.lanes.max(self.vector, other.vector),
            ..self
        }
    }

    /// The absolute value.
    #[inline(always)]
    #[must_use]
    pub fn abs(self) -> Self {
        self.max(self.times(-1.0))
    }

    /// Bit i says whether lane i is greater than that of `other`, which NaN never is.
    #[inline(always)]
    pub fn exceeds(self, other: Self) -> u32 {
        self.lanes.greater(self.vector, other.vector)
    }
}

impl<L: Lanes> Number for Four<L> {
    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        Self {
            vector: self.lanes.add(self.vector, other.vector),
            ..*self
        }
    }

    #[inline(always)]
    fn sub(&self, other: &Self) -> Self {
        Self {
            vector: self.lanes.sub(self.vector, other.vector),
            ..*self
        }
    }

    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        Self {
            vector: self.lanes.mul(self.vector, other.vector),
            ..*self
        }
    }
}
