//! Two ways through a triangulation to the cell that holds a site.

use geom_predicates::Sign;

use crate::complex::Cell;
use crate::sites::{Sites, ghost_of, replaced};

/// A visibility walk: the cell that holds `site`, reached from `cell` by crossing any facet that
/// has the site beyond it.
///
/// Each step lowers the site's power for the cell's sphere. So the walk ends, and from a cell in
/// conflict with the site it meets only cells in conflict.
pub(crate) fn walk_towards<const D: usize, const N: usize>(
    sites: &Sites<D, N>,
    cells: &[Cell<N>],
    mut cell: u32,
    site: u32,
) -> u32 {
    // The facet that was just crossed needs no test. At first there is none.
    let mut entry = N;
    loop {
        let here = &cells[cell as usize];
        // In a cell of the ghost the hull facet is tested first, so that the walk to a site inside
        // the hull returns there at once.
        let first = ghost_of(&here.corners).unwrap_or(0);
        let is_exit = |&i: &usize| i != entry && sites.is_beyond(here.corners, i, site);
        match (first..N).chain(0..first).find(is_exit) {
            Some(exit) => (cell, entry) = here.across(exit),
            None => return cell,
        }
    }
}

/// A straight walk: the cell that holds the site `to`, reached along the segment from the site
/// `from`, which `start` holds.
///
/// The segment starts infinitesimally inside that cell, so it passes through no ridge.
pub(crate) fn walk_along<const D: usize, const N: usize>(
    sites: &Sites<D, N>,
    cells: &[Cell<N>],
    start: u32,
    [from, to]: [u32; 2],
) -> u32 {
    let mut cell = start;
    // The facet that was just crossed needs no test. At first there is none.
    let mut entry = N;
    let around = cells[start as usize].corners;
    loop {
        let here = &cells[cell as usize];
        // Of two facets that have the end beyond them, the segment's side of their ridge says which
        // it meets first.
        // If `from` is in line with the ridge, the corners of the first cell break the tie in turn.
        let sooner = |i: usize, k: usize| {
            for at in std::iter::once(from).chain(around) {
                match sites.orientation(replaced(replaced(here.corners, i, at), k, to)) {
                    Sign::Positive => return i,
                    Sign::Negative => return k,
                    Sign::Zero => {}
                }
            }
            k
        };
        let faces_end = |&i: &usize| i != entry && sites.is_beyond(here.corners, i, to);
        match (0..N).filter(faces_end).reduce(sooner) {
            Some(exit) => (cell, entry) = here.across(exit),
            None => return cell,
        }
    }
}
