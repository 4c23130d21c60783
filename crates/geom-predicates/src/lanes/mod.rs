//! Filters that make four tests at once, one to a vector lane: a point against all the facets of a
//! tetrahedron, or four points against a triangle each.
//!
//! Hot loops implement [`Job`] and are started by [`dispatch`], which picks the processor's best
//! instructions at run time. A filter answers correctly or declines; the scalar predicates settle
//! the rest.

mod answers;
mod arithmetic;
#[cfg(target_arch = "x86_64")]
mod avx2;
mod bounds;
mod circles;
mod corner;
mod four;
mod portable;
mod probe;

pub use answers::{ALL_LANES, Answers};
pub use arithmetic::{Job, Lanes};
pub use bounds::Bounds;
pub use circles::{Circles, FourTriangles};
pub use corner::Corner;
pub use four::Four;
pub use portable::Portable;
pub use probe::Probe;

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
