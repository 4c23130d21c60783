//! Getting a [`Complex`] from `bowyer-watson`, and reading it.
//!
//! A complex numbers the site at position i as the corner i + 1. Corner 0 is the [`GHOST`], the
//! vertex at infinity, which makes a *ghost cell* with each edge of the hull. The *slot* 4 c + i
//! names the side of cell c that is opposite its corner i, and each slot is linked to the slot of
//! the same edge in the neighbouring cell. A *dead* cell is an unused entry of the arrays.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use bowyer_watson::{Complex, GHOST, Halt};
use geom_predicates::{Axis, Point3};
use simplex_mesh::{BuildError, Control};

use crate::tilted;

/// The triangles of `count` distinct sites in curve order, with those of the ghost, unless the
/// sites are collinear.
///
/// # Errors
/// The sites are not finite or not on a plane that `axis` crosses, the memory is full, or `control`
/// ended the build.
#[doc(hidden)]
pub fn insert_sites(
    count: usize,
    site: impl Fn(usize) -> Point3 + Sync,
    axis: Axis,
    control: &Control,
) -> Result<Option<Complex>, BuildError> {
    // Any thread may ask `control` whether to go on. The first refusal is the one reported.
    let refusal = OnceLock::new();
    let supervise = |inserted: usize| {
        // There are from n - 2 to 2 n triangles in the end, so a limit that is far too low is known
        // at the start.
        let least_triangles = count as u64 - 2;
        let progress = inserted as f64 / count as f64;
        match control.report(least_triangles, Some(progress)) {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => {
                refusal.get_or_init(|| error);
                ControlFlow::Break(())
            }
        }
    };
    match bowyer_watson::triangles(count, site, axis, &supervise) {
        Ok(complex) => Ok(Some(complex)),
        Err(Halt::Flat(_)) => Ok(None),
        Err(Halt::Full) => Err(BuildError::OutOfMemory),
        Err(Halt::Stopped) => Err(refusal.into_inner().unwrap_or(BuildError::Stopped)),
        Err(Halt::Unfit) => Err(tilted::NO_PLANE),
    }
}

/// The site at a `corner` that is not the ghost.
#[inline(always)]
pub(crate) fn site_at(corner: u32) -> u32 {
    corner - 1
}

/// The cell that has this `slot`.
#[inline(always)]
pub(crate) fn cell_of(slot: u32) -> usize {
    slot as usize / 4
}

/// Which corner of a ghost `cell` is the ghost.
pub(crate) fn ghost_position(complex: &Complex, cell: usize) -> usize {
    complex.corners[cell]
        .iter()
        .position(|&corner| corner == GHOST)
        .expect("this cell has the ghost")
}
