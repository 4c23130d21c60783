//! The answer of every predicate.

use std::cmp::Ordering;
use std::ops::{Mul, Neg};

/// The sign of an exact value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(i8)]
pub enum Sign {
    /// Below zero.
    Negative = -1,
    /// Exactly zero.
    Zero = 0,
    /// Above zero.
    Positive = 1,
}

impl Sign {
    /// The sign of `value`. Both zeros, and NaN, give [`Sign::Zero`].
    #[inline]
    pub fn of(value: f64) -> Self {
        // At most one of the two is true, and true is greater than false.
        (value > 0.0).cmp(&(value < 0.0)).into()
    }

    /// The sign of a `value` that is known to be neither zero nor NaN, by one comparison.
    #[inline(always)]
    pub(crate) fn of_nonzero(value: f64) -> Self {
        if value > 0.0 {
            Self::Positive
        } else {
            Self::Negative
        }
    }

    /// Whether the value is above zero.
    #[inline]
    pub fn is_positive(self) -> bool {
        self == Self::Positive
    }

    /// Whether the value is below zero.
    #[inline]
    pub fn is_negative(self) -> bool {
        self == Self::Negative
    }

    /// Whether the value is zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self == Self::Zero
    }

    /// This sign or, if it is zero, that of the next term.
    #[inline]
    #[must_use]
    pub fn or_else(self, next: impl FnOnce() -> Self) -> Self {
        if self.is_zero() { next() } else { self }
    }
}

impl From<Ordering> for Sign {
    #[inline]
    fn from(order: Ordering) -> Self {
        match order {
            Ordering::Less => Self::Negative,
            Ordering::Equal => Self::Zero,
            Ordering::Greater => Self::Positive,
        }
    }
}

impl From<Sign> for Ordering {
    #[inline]
    fn from(sign: Sign) -> Self {
        (sign as i8).cmp(&0)
    }
}

impl Neg for Sign {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        0.cmp(&(self as i8)).into()
    }
}

impl Mul for Sign {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        (self as i8 * other as i8).cmp(&0).into()
    }
}
