#![doc = include_str!("../README.md")]
#![doc(hidden)]

mod compact;
mod exact;
mod plane;
mod rounds;
mod seed;
mod space;
mod store;

use std::ops::ControlFlow;

use geom_predicates::lanes::Corner;
use geom_predicates::{Axis, Point3};

pub use crate::space::{Conflict, Stepwise};

/// The corner at infinity. The site at position i is the corner i + 1.
pub const GHOST: u32 = 0;

/// The most cells that the arrays hold: a slot must fit in a `u32`.
pub const MAX_CELLS: usize = (1 << 30) - 1;

/// Cells that cover the plane or space. A *slot* is 4 c + i, for corner i of cell c and the facet opposite.
///
/// A triangle repeats its first corner in the fourth place, and has no fourth link.
#[derive(Debug, Default)]
pub struct Complex {
    /// The corners of each cell, positively oriented. The ghost acts as a point beyond its hull facet.
    pub corners: Vec<[u32; 4]>,
    /// For each facet, its slot in the other cell.
    pub links: Vec<[u32; 4]>,
    /// Which entries of the arrays are not cells.
    pub dead: Vec<bool>,
    /// The final count of work.
    pub status: Status,
}

/// How far the insertion has come. On one thread these counts are reproducible.
#[derive(Clone, Copy, Debug, Default)]
pub struct Status {
    /// Sites inserted.
    pub inserted: usize,
    /// Cells that exist, with those of the ghost.
    pub cells: usize,
    /// Cells visited by walks or dug out.
    pub work: u64,
}

/// Why there is no [`Complex`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The sites span only this many dimensions.
    Flat(usize),
    /// The cells outgrew [`MAX_CELLS`] or the memory.
    Full,
    /// The supervisor said to stop.
    Stopped,
}

/// Triangulates the distinct, finite, coplanar sites `site(0..count)`, oriented by their projection along `axis`.
///
/// # Errors
/// The sites are collinear, or the memory is full.
pub fn triangles(count: usize, site: impl Fn(usize) -> Point3 + Sync, axis: Axis) -> Result<Complex, Halt> {
    plane::run(&corners(count, |i| axis.move_last(site(i))), axis)
}

/// Triangulates the distinct, finite sites `site(0..count)` in space. `supervise` is called every few milliseconds.
///
/// # Errors
/// The sites are coplanar, the memory is full, or `supervise` said to stop.
pub fn tetrahedra(
    count: usize,
    site: impl Fn(usize) -> Point3 + Sync,
    mut supervise: impl FnMut(Status) -> ControlFlow<()>,
) -> Result<Complex, Halt> {
    space::run(&corners(count, site), &mut supervise)
}

/// The ghost, and then the sites.
fn corners(count: usize, site: impl Fn(usize) -> Point3 + Sync) -> Vec<Corner> {
    let mut corners = Vec::with_capacity(count + 1);
    corners.push(Corner::GHOST);
    work_share::extend(&mut corners, count, |i| Corner::new(site(i)));
    corners
}
