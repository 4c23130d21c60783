//! Integers modulo 2^64, 2^128, 2^256 and 2^512.
//!
//! When a filter declines, it has still shown that the value is small. Reduction modulo 2^k
//! respects sums and products, so intermediate results may wrap freely: the residue is the value
//! itself.

use super::{Number, impl_number, looped_minors, without};
use crate::Sign;

/// A fixed-width two's-complement integer.
pub(crate) trait Wrapping: Number + Copy {
    /// The residue of `mantissa` 2^`shift`.
    fn shifted(mantissa: i64, shift: u32) -> Self;
    /// The sign of the representative nearest to zero.
    fn sign(self) -> Sign;
}

/// Defines a [`Wrapping`] integer that is one of the language's own.
macro_rules! primitive {
    ($name:ident, $int:ty) => {
        #[derive(Clone, Copy)]
        pub(crate) struct $name($int);

        impl_number!(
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

/// The number `high` 2^128 + `low`.
#[derive(Clone, Copy)]
pub(crate) struct W256 {
    high: i128,
    low: u128,
}

impl W256 {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let (low, carry) = self.low.overflowing_add(other.low);
        let high = self
            .high
            .wrapping_add(other.high)
            .wrapping_add(carry.into());
        Self { high, low }
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        let (low, borrow) = self.low.overflowing_sub(other.low);
        let high = self
            .high
            .wrapping_sub(other.high)
            .wrapping_sub(borrow.into());
        Self { high, low }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        // The product of the high parts is a multiple of 2^256, and drops out.
        let (low, carry) = self.low.carrying_mul(other.low, 0);
        let mixed = self.high.wrapping_mul(other.low as i128);
        let mixed = mixed.wrapping_add(other.high.wrapping_mul(self.low as i128));
        Self {
            high: mixed.wrapping_add(carry as i128),
            low,
        }
    }
}

impl_number!(W256, |a, b| a.plus(*b), a.minus(*b), a.times(*b));

impl Wrapping for W256 {
    #[inline(always)]
    fn shifted(mantissa: i64, shift: u32) -> Self {
        let wide = i128::from(mantissa);
        let high = if shift < 128 {
            wide.unbounded_shr(128 - shift)
        } else {
            wide.unbounded_shl(shift - 128)
        };
        Self {
            high,
            low: wide.unbounded_shl(shift) as u128,
        }
    }

    #[inline(always)]
    fn sign(self) -> Sign {
        (self.high, self.low).cmp(&(0, 0)).into()
    }
}

/// The bits of a *short* number. A determinant of k such rows, for k from 2 to 6, fits in k digits.
pub(crate) const SHORT: i32 = 61;

/// Eight digits of 64 bits, the least first.
#[derive(Clone, Copy)]
pub(crate) struct W512([u64; 8]);

impl W512 {
    /// Adds or subtracts: applies `step` to each pair of digits and the carry from the pair before.
    #[inline(always)]
    fn by_digits(&self, other: &Self, step: impl Fn(u64, u64, bool) -> (u64, bool)) -> Self {
        let mut digits = self.0;
        let mut carry = false;
        for (digit, &theirs) in digits.iter_mut().zip(&other.0) {
            (*digit, carry) = step(*digit, theirs, carry);
        }
        Self(digits)
    }

    /// The number, if it is less than 2^[`SHORT`] in size.
    #[inline(always)]
    fn short(&self) -> Option<i64> {
        let low = self.0[0] as i64;
        let fill = sign_extension(self.0[0]);
        let is_extended = self.0[1..]
            .iter()
            .fold(true, |all, &digit| all & (digit == fill));
        if is_extended && low.unsigned_abs() < 1 << SHORT {
            Some(low)
        } else {
            None
        }
    }

    /// The number whose `K` lowest digits these are, with the rest filled in from its sign.
    #[inline(always)]
    fn extended<const K: usize>(digits: [u64; K]) -> Self {
        let fill = sign_extension(digits[K - 1]);
        Self(std::array::from_fn(
            |i| if i < K { digits[i] } else { fill },
        ))
    }

    /// [`Number::minors`]. If all entries are short, a minor of k rows has only k digits. On a grid
    /// in six dimensions, that saves nine tenths of the products of digits.
    #[inline(never)]
    fn minors<const N: usize>(rows: &[[Self; N]]) -> [Self; N] {
        let mut entries = [[0; N]; N];
        let given = rows[..N - 1].as_flattened();
        for (short, entry) in entries.as_flattened_mut().iter_mut().zip(given) {
            let Some(entry) = entry.short() else {
                return looped_minors(rows);
            };
            *short = entry;
        }

        // The minor of the empty set is 1.
        let all = (1 << N) - 1;
        let mut minors = vec![Self::shifted(1, 0); all];
        for set in 1..all {
            let row = &entries[set.count_ones() as usize - 1];
            minors[set] = match set.count_ones() {
                1 | 2 => Self::expand::<2>(row, &minors, set),
                3 => Self::expand::<3>(row, &minors, set),
                4 => Self::expand::<4>(row, &minors, set),
                _ => Self::expand::<6>(row, &minors, set),
            };
        }
        std::array::from_fn(|column| minors[without(all, column)])
    }

    /// The minor of a `set` of columns, expanded along its last `row`. It must fit in `K` digits.
    #[inline(always)]
    fn expand<const K: usize>(row: &[i64], minors: &[Self], set: usize) -> Self {
        // Terms to add and terms to subtract have a sum each, so that the entries need no sign.
        let mut sums = [[0; K]; 2];
        let mut is_subtracted = set.count_ones().is_multiple_of(2);
        let mut rest = set;
        while rest != 0 {
            let column = rest.trailing_zeros() as usize;
            let entry = row[column];
            let sum = &mut sums[usize::from(is_subtracted != (entry < 0))];
            let minor = &minors[without(set, column)];
            let mut carry = 0;
            for (digit, &factor) in sum.iter_mut().zip(&minor.0) {
                (*digit, carry) = factor.carrying_mul_add(entry.unsigned_abs(), *digit, carry);
            }
            is_subtracted = !is_subtracted;
            rest &= rest - 1;
        }

        let [mut digits, subtracted] = sums;
        let mut borrow = false;
        for (digit, theirs) in digits.iter_mut().zip(subtracted) {
            (*digit, borrow) = digit.borrowing_sub(theirs, borrow);
        }
        Self::extended(digits)
    }

    #[inline(never)]
    fn times(&self, other: &Self) -> Self {
        if let Some(a) = self.short()
            && let Some(b) = other.short()
        {
            let product = i128::from(a) * i128::from(b);
            return Self::extended([product as u64, (product >> 64) as u64]);
        }

        // Long multiplication, without the digits beyond the eighth.
        let mut digits = [0; 8];
        for i in 0..8 {
            let mut carry = 0;
            for k in 0..8 - i {
                (digits[i + k], carry) =
                    self.0[i].carrying_mul_add(other.0[k], digits[i + k], carry);
            }
        }
        Self(digits)
    }
}

/// The digit that continues a number whose highest digit is `top`: all ones if that is negative.
#[inline(always)]
fn sign_extension(top: u64) -> u64 {
    (top as i64 >> 63) as u64
}

impl_number!(
    W512,
    |a, b| a.by_digits(b, u64::carrying_add),
    a.by_digits(b, u64::borrowing_sub),
    a.times(b),
    W512::minors
);

impl Wrapping for W512 {
    fn shifted(mantissa: i64, shift: u32) -> Self {
        Self(std::array::from_fn(|i| {
            match (64 * i as u32).checked_sub(shift) {
                Some(below) => mantissa.unbounded_shr(below) as u64,
                None => mantissa.unbounded_shl(shift - 64 * i as u32) as u64,
            }
        }))
    }

    fn sign(self) -> Sign {
        if (self.0[7] as i64) < 0 {
            Sign::Negative
        } else if self.0 == [0; 8] {
            Sign::Zero
        } else {
            Sign::Positive
        }
    }
}

#[test]
fn the_widest_residues_are_those_of_big_integers() {
    use num_bigint::BigInt;

    let random = &mut test_kit::Random::new(1);
    let modulus = BigInt::from(1) << 512;
    for _ in 0..2000 {
        let [(a, x), (b, y), (c, z), (d, w)] = [(); 4].map(|()| {
            let mantissa = random.whole(1 << 52) as i64;
            let shift = random.below(330) as u32;
            (
                W512::shifted(mantissa, shift),
                BigInt::from(mantissa) << shift,
            )
        });
        let found = a.sub(&b).mul(&c.add(&d));
        let expected = (x - y) * (z + w);
        let whole = BigInt::from_signed_bytes_le(found.0.map(u64::to_le_bytes).as_flattened());
        assert_eq!(found.sign(), whole.cmp(&BigInt::ZERO).into());
        assert_eq!((whole - expected) % &modulus, BigInt::ZERO);
    }
}

#[test]
fn minors_of_short_numbers_are_those_of_any() {
    fn check<const N: usize>(random: &mut test_kit::Random) {
        // The greatest short numbers make the greatest minors.
        let greatest = (1 << SHORT) - 1;
        let mut entry = || {
            let any = random.whole(1 << 52) as i64;
            let choices = [0, greatest, -greatest, greatest, -greatest, any];
            choices[random.below(6)]
        };
        let rows = [[(); N]; N].map(|row| row.map(|()| W512::shifted(entry(), 0)));
        assert_eq!(
            W512::minors(&rows[1..]).map(|minor| minor.0),
            looped_minors(&rows[1..]).map(|minor| minor.0)
        );
    }
    let random = &mut test_kit::Random::new(1);
    for _ in 0..300 {
        check::<3>(random);
        check::<4>(random);
        check::<5>(random);
        check::<6>(random);
        check::<7>(random);
    }
}
