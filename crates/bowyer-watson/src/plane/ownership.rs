//! Which cells belong to a site, and which sites to a thread.

use std::ops::Range;

use crate::GHOST;
use crate::slot::SLOTS_PER_CELL;

/// The first of the two places that are reserved for the triangles that `site` adds. The cell there
/// stays near the site, which makes it a good start for a walk.
#[inline(always)]
pub(super) fn own_cell(site: u32) -> u32 {
    2 * SLOTS_PER_CELL * (site - 1)
}

/// The second of those two places.
#[inline(always)]
pub(super) fn second_own_cell(site: u32) -> u32 {
    own_cell(site) + SLOTS_PER_CELL
}

/// The sites whose triangles a thread may enter.
#[derive(Clone, Copy)]
pub(super) struct Owned {
    first: u32,
    count: u32,
}

impl Owned {
    pub(super) fn new(sites: Range<u32>) -> Self {
        Self {
            first: sites.start,
            count: sites.end - sites.start,
        }
    }

    /// How many sites are owned.
    pub(super) fn count(self) -> usize {
        self.count as usize
    }

    /// Whether `corner` is owned. The ghost belongs to every thread.
    #[inline(always)]
    pub(super) fn includes(self, corner: u32) -> bool {
        (corner.wrapping_sub(self.first) < self.count) | (corner == GHOST)
    }

    /// Whether the thread may enter the triangle with these corners.
    #[inline(always)]
    pub(super) fn has_cell(self, [a, b, c, _]: [u32; 4]) -> bool {
        self.includes(a) & self.includes(b) & self.includes(c)
    }
}
