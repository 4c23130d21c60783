//! What a set of vector instructions must provide, and the work that can run on any such set.

use super::Corner;

/// Arithmetic on four `f64` at once. Holding a value of the type proves that the processor has it.
pub trait Lanes: Copy + Arithmetic {}

impl<L: Copy + Arithmetic> Lanes for L {}

/// Work that can run on any [`Lanes`].
pub trait Job {
    /// What the work returns.
    type Output;

    /// Does the work. Mark this `#[inline(always)]`, with all that it calls on its way to a
    /// [`Probe`](super::Probe).
    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// The operations behind [`Lanes`]. The two fused ones may round once or twice.
///
/// This module is private, so no other crate can implement the trait.
pub trait Arithmetic: Copy {
    type Vector: Copy;

    fn splat(self, x: f64) -> Self::Vector;
    fn load(self, values: [f64; 4]) -> Self::Vector;
    fn store(self, a: Self::Vector) -> [f64; 4];
    /// One vector for each coordinate, with corner i in lane i.
    fn transpose(self, corners: [&Corner; 4]) -> [Self::Vector; 4];
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn div(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sqrt(self, a: Self::Vector) -> Self::Vector;
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// c + a b.
    fn add_product(self, c: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// c - a b.
    fn sub_product(self, c: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Lane i of the result is the lane that bits 2i and 2i + 1 of `ORDER` name.
    fn permute<const ORDER: i32>(self, a: Self::Vector) -> Self::Vector;
    /// Bit i says whether a > b in lane i, which NaN never is.
    fn greater(self, a: Self::Vector, b: Self::Vector) -> u32;
    /// Lane by lane, `yes` where a > b and `no` elsewhere.
    fn choose(
        self,
        a: Self::Vector,
        b: Self::Vector,
        yes: Self::Vector,
        no: Self::Vector,
    ) -> Self::Vector;
    /// Bit i is the sign bit of lane i.
    fn sign_bits(self, a: Self::Vector) -> u32;
}
