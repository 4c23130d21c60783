//! Two ways through a triangulation to the cell that holds a site.

use geom_predicates::Sign;

use crate::complex::Cell;
use crate::sites::{Sites, ghost_of, replaced};

/// The cell that holds `site`, reached from `cell` by crossing any facet that has the site beyond
/// it.
///
/// Each step lowers the site's power for the cell's sphere. So the walk ends, and from a cell in
/// conflict with the site it meets no others.
pub(crate) fn descend<const D: usize, const N: usize>(
    sites: &Sites<D, N>,
    cells: &[Cell<N>],
    mut cell: u32,
    site: u32,
) -> u32 {
    let mut entry = N;
    loop {
        let here = &cells[cell as usize];
        // A hull facet is asked first: a site inside the hull has no business among the cones.
        let first = ghost_of(&here.corners).unwrap_or(0);
        match (first..N)
            .chain(0..first)
            .find(|&i| i != entry && sites.is_beyond(here.corners, i, site))
        {
            Some(exit) => (cell, entry) = here.across(exit),
            None => return cell,
        }
    }
}

/// The cell that holds the site `to`, reached along the segment from the site `from`, which `start`
/// holds.
///
/// The segment starts infinitesimally inside that cell, so it passes through no ridge.
pub(crate) fn follow<const D: usize, const N: usize>(
    sites: &Sites<D, N>,
    cells: &[Cell<N>],
    start: u32,
    [from, to]: [u32; 2],
) -> u32 {
    let mut cell = start;
    let mut entry = N;
    let around = cells[start as usize].corners;
    loop {
        let here = &cells[cell as usize];
        // Of two facets that have the end beyond them, the segment's side of their ridge says which
        // it meets first.
        let sooner = |i: usize, k: usize| {
            let side =
                |&at: &u32| sites.orientation(replaced(replaced(here.corners, i, at), k, to));
            let mut sides = std::iter::once(&from).chain(&around).map(side);
            if sides.find(|side| !side.is_zero()) == Some(Sign::Positive) {
                i
            } else {
                k
            }
        };
        match (0..N)
            .filter(|&i| i != entry && sites.is_beyond(here.corners, i, to))
            .reduce(sooner)
        {
            Some(exit) => (cell, entry) = here.across(exit),
            None => return cell,
        }
    }
}
