//! Lanes as plain arrays, for any processor.

use std::array::from_fn;

use super::Corner;
use super::arithmetic::Arithmetic;

/// The lanes that every processor has.
#[derive(Clone, Copy, Debug)]
pub struct Portable;

type Vector = [f64; 4];

impl Arithmetic for Portable {
    type Vector = Vector;

    #[inline(always)]
    fn splat(self, x: f64) -> Vector {
        [x; 4]
    }

    #[inline(always)]
    fn load(self, values: [f64; 4]) -> Vector {
        values
    }

    #[inline(always)]
    fn store(self, a: Vector) -> [f64; 4] {
        a
    }

    #[inline(always)]
    fn transpose(self, corners: [&Corner; 4]) -> [Vector; 4] {
        from_fn(|k| from_fn(|i| corners[i].0[k]))
    }

    #[inline(always)]
    fn add(self, a: Vector, b: Vector) -> Vector {
        from_fn(|i| a[i] + b[i])
    }

    #[inline(always)]
    fn sub(self, a: Vector, b: Vector) -> Vector {
        from_fn(|i| a[i] - b[i])
    }

    #[inline(always)]
    fn mul(self, a: Vector, b: Vector) -> Vector {
        from_fn(|i| a[i] * b[i])
    }

    #[inline(always)]
    fn div(self, a: Vector, b: Vector) -> Vector {
        from_fn(|i| a[i] / b[i])
    }

    #[inline(always)]
    fn sqrt(self, a: Vector) -> Vector {
        a.map(f64::sqrt)
    }

    #[inline(always)]
    fn max(self, a: Vector, b: Vector) -> Vector {
        from_fn(|i| if a[i] > b[i] { a[i] } else { b[i] })
    }

    #[inline(always)]
    fn add_product(self, c: Vector, a: Vector, b: Vector) -> Vector {
        self.add(c, self.mul(a, b))
    }

    #[inline(always)]
    fn sub_product(self, c: Vector, a: Vector, b: Vector) -> Vector {
        self.sub(c, self.mul(a, b))
    }

    #[inline(always)]
    fn permute<const ORDER: i32>(self, a: Vector) -> Vector {
        from_fn(|i| a[(ORDER >> (2 * i) & 3) as usize])
    }

    #[inline(always)]
    fn greater(self, a: Vector, b: Vector) -> u32 {
        (0..4).map(|i| u32::from(a[i] > b[i]) << i).sum()
    }

    #[inline(always)]
    fn choose(self, a: Vector, b: Vector, yes: Vector, no: Vector) -> Vector {
        from_fn(|i| if a[i] > b[i] { yes[i] } else { no[i] })
    }

    #[inline(always)]
    fn sign_bits(self, a: Vector) -> u32 {
        (0..4)
            .map(|i| u32::from(a[i].is_sign_negative()) << i)
            .sum()
    }
}
