//! Integers modulo 2^64, 2^128 and 2^256.
//!
//! When a filter declines, it has still shown that the value is small. Reduction modulo 2^k respects
//! sums and products, so intermediate results may wrap freely: the residue is the value itself.

use crate::Sign;
use crate::ring::{Ring, ring};

/// A fixed-width two's-complement integer.
pub(crate) trait Wrapping: Ring + Copy {
    /// The residue of `mantissa` 2^`shift`.
    fn shifted(mantissa: i64, shift: u32) -> Self;
    /// The sign of the representative nearest to zero.
    fn sign(self) -> Sign;
}

macro_rules! primitive {
    ($name:ident, $int:ty) => {
        #[derive(Clone, Copy)]
        pub(crate) struct $name($int);

        ring!(
            $name,
            |a, b| $name(a.0.wrapping_add(b.0)),
            $name(a.0.wrapping_sub(b.0)),
            $name(a.0.wrapping_mul(b.0))
        );

        impl Wrapping for $name {
            #[inline(always)]
            fn shifted(mantissa: i64, shift: u32) -> Self {
                Self(<$int>::from(mantissa).unbounded_shl(shift))
            }

            #[inline(always)]
            fn sign(self) -> Sign {
                self.0.cmp(&0).into()
            }
        }
    };
}

primitive!(W64, i64);
primitive!(W128, i128);

#[derive(Clone, Copy)]
pub(crate) struct W256 {
    high: i128,
    low: u128,
}

impl W256 {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let (low, carry) = self.low.overflowing_add(other.low);
        Self { high: self.high.wrapping_add(other.high).wrapping_add(carry.into()), low }
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        let (low, borrow) = self.low.overflowing_sub(other.low);
        Self { high: self.high.wrapping_sub(other.high).wrapping_sub(borrow.into()), low }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let (low, carry) = self.low.carrying_mul(other.low, 0);
        let mixed = self.high.wrapping_mul(other.low as i128);
        let mixed = mixed.wrapping_add(other.high.wrapping_mul(self.low as i128));
        Self { high: mixed.wrapping_add(carry as i128), low }
    }
}

ring!(W256, |a, b| a.plus(*b), a.minus(*b), a.times(*b));

impl Wrapping for W256 {
    #[inline(always)]
    fn shifted(mantissa: i64, shift: u32) -> Self {
        let wide = i128::from(mantissa);
        let high =
            if shift < 128 { wide.unbounded_shr(128 - shift) } else { wide.unbounded_shl(shift - 128) };
        Self { high, low: wide.unbounded_shl(shift) as u128 }
    }

    #[inline(always)]
    fn sign(self) -> Sign {
        (self.high, self.low).cmp(&(0, 0)).into()
    }
}
