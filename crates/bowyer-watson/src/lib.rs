#![doc = include_str!("../README.md")]
#![doc(hidden)]

mod compact;
mod complex;
mod exact;
mod input;
mod plane;
mod rounds;
mod seed;
#[cfg(test)]
mod shared_tests;
mod slot;
#[cfg(feature = "space")]
mod space;
mod store;

use std::ops::ControlFlow;

use geom_predicates::{Axis, Point3};

pub use crate::complex::{Complex, GHOST, Halt, MAX_CELLS, Status};
use crate::input::{check_coplanar, checked_corners};
#[cfg(feature = "space")]
pub use crate::space::{Conflict, Stepwise};

/// Triangulates the coplanar sites `site(0..count)`, oriented by their projection along `axis`.
///
/// `supervise` gets the number of sites inserted: once it is known that there are triangles, and
/// then every few milliseconds, from any thread.
///
/// # Errors
/// The sites are collinear or unfit, the memory is full, or `supervise` said to stop.
///
/// # Panics
/// If two sites are equal.
pub fn triangles(
    count: usize,
    site: impl Fn(usize) -> Point3 + Sync,
    axis: Axis,
    supervise: &(dyn Fn(usize) -> ControlFlow<()> + Sync),
) -> Result<Complex, Halt> {
    let sites = checked_corners(count, |i| axis.move_last(site(i)))?;
    check_coplanar(&sites[1..])?;
    plane::run(&sites, axis, supervise)
}

/// Triangulates the sites `site(0..count)` in space. `supervise` is called every few milliseconds.
///
/// # Errors
/// The sites are coplanar or unfit, the memory is full, or `supervise` said to stop.
///
/// # Panics
/// If two sites are equal.
#[cfg(feature = "space")]
pub fn tetrahedra(
    count: usize,
    site: impl Fn(usize) -> Point3 + Sync,
    mut supervise: impl FnMut(Status) -> ControlFlow<()>,
) -> Result<Complex, Halt> {
    space::run(&checked_corners(count, site)?, &mut supervise)
}
