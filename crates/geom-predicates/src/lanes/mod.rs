//! Filters that make four tests at once, one to a vector lane: a point against all the facets of a
//! tetrahedron, or four points against a triangle each.
//!
//! Hot loops implement [`Job`] and are started by [`dispatch`], which picks the processor's best
//! instructions at run time. A filter answers correctly or declines; the scalar predicates settle
//! the rest.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod circles;
mod four;
mod portable;
mod probe;

pub use circles::{Circles, FourTriangles};
pub use four::Four;
pub use portable::Portable;
pub use probe::{Answers, Bounds, Corner, Probe};

/// Arithmetic on four `f64` at once. Holding a value of the type proves that the processor has it.
pub trait Lanes: Copy + sealed::Arithmetic {}

impl<L: Copy + sealed::Arithmetic> Lanes for L {}

/// Work that can run on any [`Lanes`].
pub trait Job {
    /// What the work returns.
    type Output;

    /// Does the work. Mark this `#[inline(always)]`, with all that it calls on its way to a
    /// [`Probe`].
    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// Runs `job` on the fastest lanes that this processor has.
pub fn dispatch<J: Job>(job: J) -> J::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(lanes) = avx2::Avx2::detect() {
        return lanes.run(job);
    }
    job.run(Portable)
}

/// Asks for the memory at `address` to be brought into the cache. Any address will do, and this may
/// do nothing.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    avx2::prefetch(address.cast());
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

mod sealed {
    use super::Corner;

    /// The operations behind [`Lanes`](super::Lanes). The two fused ones may round once or twice.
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
}
