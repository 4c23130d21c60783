#![doc = include_str!("../README.md")]
#![doc(hidden)]

mod compact;
mod exact;
mod plane;
mod rounds;
mod seed;
#[cfg(test)]
mod shared_tests;
#[cfg(feature = "space")]
mod space;
mod store;

use std::ops::ControlFlow;

use geom_predicates::lanes::Corner;
use geom_predicates::{Axis, Flat, Point3, orient2d};

#[cfg(feature = "space")]
pub use crate::space::{Conflict, Stepwise};

/// The corner at infinity. The site at position i is the corner i + 1.
pub const GHOST: u32 = 0;

/// The most cells that the arrays hold: a slot must fit in a `u32`.
pub const MAX_CELLS: usize = (1 << 30) - 1;

/// Cells that cover the plane or space. A *slot* is 4 c + i, for corner i of cell c and the facet
/// opposite.
///
/// A triangle repeats its first corner in the fourth place, and has no fourth link.
#[derive(Debug, Default)]
pub struct Complex {
    /// The corners of each cell, positively oriented. The ghost acts as a point beyond its hull
    /// facet.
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
    /// How often a site was put aside, because it came too near to another thread's.
    pub deferred: usize,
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
    /// A site is not finite, or the sites of triangles are not on one plane that the axis crosses.
    Unfit,
}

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
    let sites = corners(count, |i| axis.move_last(site(i)))?;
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
    space::run(&corners(count, site)?, &mut supervise)
}

/// The ghost, and then the sites, once they are known to be finite and few enough for their slots
/// to fit a `u32`.
fn corners(count: usize, site: impl Fn(usize) -> Point3 + Sync) -> Result<Vec<Corner>, Halt> {
    let mut corners = Vec::new();
    if count > MAX_CELLS / 4 || corners.try_reserve_exact(count + 1).is_err() {
        return Err(Halt::Full);
    }
    corners.push(Corner::GHOST);
    work_share::extend(&mut corners, count, |i| Corner::new(site(i)));
    if holds_for_all(&corners, |[x, y, z]| {
        x.is_finite() & y.is_finite() & z.is_finite()
    }) {
        Ok(corners)
    } else {
        Err(Halt::Unfit)
    }
}

/// Checks that `sites` lie on a line, or on a plane that their first two coordinates see one to
/// one.
fn check_coplanar(sites: &[Corner]) -> Result<(), Halt> {
    let mut flat = Flat::default();
    for site in sites {
        if flat.include(site.point()) && flat.dimension() == 2 {
            break;
        }
    }
    let &[a, b, c] = flat.basis() else {
        return Ok(());
    };
    let is_edge_on = orient2d([a, b, c].map(|corner| Axis::Z.project(corner))).is_zero();
    let is_level = a[2] == b[2] && a[2] == c[2];
    let is_coplanar = if is_level {
        holds_for_all(sites, |p| p[2] == a[2])
    } else {
        holds_for_all(sites, |p| flat.contains(p))
    };
    if is_coplanar && !is_edge_on {
        Ok(())
    } else {
        Err(Halt::Unfit)
    }
}

fn holds_for_all(sites: &[Corner], test: impl Fn(Point3) -> bool + Sync) -> bool {
    // A pass without an early exit runs on vector instructions.
    let holds = |run: &[Corner]| run.iter().fold(true, |all, site| all & test(site.point()));
    !work_share::map(sites.chunks(1 << 16), holds).contains(&false)
}
