//! The arithmetic that a formula may use, and its floating-point and big-integer models.

use num_bigint::BigInt;

use crate::minors;

/// Addition, subtraction and multiplication. One formula serves every stage through this trait.
pub trait Number: Clone {
    /// The sum.
    #[must_use]
    fn add(&self, other: &Self) -> Self;
    /// The difference.
    #[must_use]
    fn sub(&self, other: &Self) -> Self;
    /// The product.
    #[must_use]
    fn mul(&self, other: &Self) -> Self;

    /// For `N - 1` rows, the determinant that is left without each column. `N` is from 2 to 7.
    #[inline(always)]
    fn minors<const N: usize>(rows: &[[Self; N]]) -> [Self; N] {
        minors::looped(rows)
    }
}

macro_rules! impl_number {
    ($type:ty, |$a:ident, $b:ident| $add:expr, $sub:expr, $mul:expr $(, $minors:path)?) => {
        impl Number for $type {
            #[inline(always)]
            fn add(&self, $b: &Self) -> Self {
                let $a = self;
                $add
            }
            #[inline(always)]
            fn sub(&self, $b: &Self) -> Self {
                let $a = self;
                $sub
            }
            #[inline(always)]
            fn mul(&self, $b: &Self) -> Self {
                let $a = self;
                $mul
            }
            $(
                #[inline(always)]
                fn minors<const N: usize>(rows: &[[Self; N]]) -> [Self; N] {
                    $minors(rows)
                }
            )?
        }
    };
}
pub(crate) use impl_number;

impl_number!(f64, |a, b| a + b, a - b, a * b, minors::unrolled);

/// An integer of any size.
#[derive(Clone)]
pub(crate) struct Big(pub(crate) BigInt);

impl_number!(
    Big,
    |a, b| Big(&a.0 + &b.0),
    Big(&a.0 - &b.0),
    Big(&a.0 * &b.0)
);

/// A formula evaluated with every term made positive: the scale of its rounding error.
///
/// If each monomial passes through at most k roundings, the floating-point value is off by at most
/// about k 2^-53 times this. A product that underflows is instead off by up to 2^-1075, so each
/// product here gains [`Magnitude::FLOOR`], which later factors then scale just as they scale that
/// error. A magnitude is never less than the value beside it, so an overflow leaves it infinite or
/// NaN.
#[derive(Clone, Copy, Debug)]
pub struct Magnitude(pub f64);

impl Magnitude {
    /// Far above 2^-1022, so that ordinary factors do not lead to slow subnormal arithmetic.
    pub const FLOOR: f64 = 1e-280;
}

impl_number!(
    Magnitude,
    |a, b| Magnitude(a.0 + b.0),
    Magnitude(a.0 + b.0),
    Magnitude(a.0 * b.0 + Magnitude::FLOOR),
    minors::unrolled
);

/// A formula's degree, and the most roundings that one of its monomials suffers.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) degree: i32,
    pub(crate) roundings: u32,
}

impl Shape {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        assert!(self.degree == other.degree, "a formula must be homogeneous");
        Self {
            degree: self.degree,
            roundings: self.roundings.max(other.roundings) + 1,
        }
    }

    /// Each row adds its worst entry to every monomial, and then k products are summed.
    #[inline(always)]
    fn of_minors<const N: usize>(rows: &[[Self; N]]) -> [Self; N] {
        let mut shape = Self {
            degree: 0,
            roundings: 0,
        };
        for (k, row) in (1..).zip(&rows[..N - 1]) {
            assert!(
                row.iter().all(|entry| entry.degree == row[0].degree),
                "a formula must be homogeneous"
            );
            shape.degree += row[0].degree;
            shape.roundings += row.iter().fold(0, |most, entry| most.max(entry.roundings)) + k;
        }
        [shape; N]
    }
}

impl_number!(
    Shape,
    |a, b| a.plus(*b),
    a.plus(*b),
    Shape {
        degree: a.degree + b.degree,
        roundings: a.roundings + b.roundings + 1
    },
    Shape::of_minors
);

/// u₀v₁ - u₁v₀, in the coordinates `i` and `j`.
#[inline(always)]
pub fn minor<T: Number, const D: usize>(u: &[T; D], v: &[T; D], i: usize, j: usize) -> T {
    u[i].mul(&v[j]).sub(&u[j].mul(&v[i]))
}

/// u × v.
#[inline(always)]
pub fn cross<T: Number>(u: &[T; 3], v: &[T; 3]) -> [T; 3] {
    [minor(u, v, 1, 2), minor(u, v, 2, 0), minor(u, v, 0, 1)]
}

/// u · v.
#[inline(always)]
pub fn dot<T: Number, const D: usize>(u: &[T; D], v: &[T; D]) -> T {
    let mut sum = u[0].mul(&v[0]);
    for i in 1..D {
        sum = sum.add(&u[i].mul(&v[i]));
    }
    sum
}

/// u - v.
#[inline(always)]
pub fn difference<T: Number, const D: usize>(u: &[T; D], v: &[T; D]) -> [T; D] {
    std::array::from_fn(|i| u[i].sub(&v[i]))
}
