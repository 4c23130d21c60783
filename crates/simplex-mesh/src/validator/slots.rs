//! The cells under examination, and the names of their corners, facets and ridges.
//!
//! The *slot* N c + i names corner i of cell c, and the facet opposite that corner. A *ridge* is
//! what is left of a cell without two corners. The *links* give, for each slot, the slot of the
//! same facet in another cell, or [`RIM`].

use std::collections::HashSet;
use std::ops::Range;

use crate::RIM;

/// Cells under examination.
pub(super) struct Checked<'a, const D: usize, const N: usize> {
    pub(super) points: &'a [[f64; D]],
    pub(super) cells: &'a [[u32; N]],
    /// The label of each cell. Without labels, all cells are one part.
    pub(super) parts: Option<&'a [u32]>,
}

impl<const D: usize, const N: usize> Checked<'_, D, N> {
    pub(super) fn slots_of(cell: usize) -> Range<usize> {
        N * cell..N * cell + N
    }

    pub(super) fn part(&self, cell: usize) -> u32 {
        self.parts.map_or(0, |labels| labels[cell])
    }

    /// The point at the corner of `slot`.
    pub(super) fn corner_at(&self, slot: usize) -> usize {
        self.cells.as_flattened()[slot] as usize
    }

    pub(super) fn corners(&self, cell: usize) -> [[f64; D]; N] {
        self.cells[cell].map(|corner| self.points[corner as usize])
    }

    /// The cell of `slot`, with the corner of `other` in the place of the corner of `slot`.
    ///
    /// It is positively oriented if the two corners are on the same side of the facet of `slot`.
    pub(super) fn with_corner(&self, slot: usize, other: usize) -> [[f64; D]; N] {
        let mut corners = self.corners(slot / N);
        corners[slot % N] = self.points[self.corner_at(other)];
        corners
    }

    /// The slot that shares the facet of `slot`, within its part.
    pub(super) fn across(&self, links: &[u32], slot: usize) -> Option<usize> {
        if links[slot] == RIM {
            return None;
        }
        let other = links[slot] as usize;
        (self.part(other / N) == self.part(slot / N)).then_some(other)
    }

    /// The sorted corners of the facet of `slot`, and then [`RIM`]. Equal facets have equal keys.
    pub(super) fn facet_key(&self, slot: usize) -> [u32; N] {
        self.ridge_key(slot, slot)
    }

    /// The sorted corners of a cell without those of two of its slots, padded with [`RIM`].
    pub(super) fn ridge_key(&self, slot: usize, other: usize) -> [u32; N] {
        let mut corners = self.cells[slot / N];
        corners[slot % N] = RIM;
        corners[other % N] = RIM;
        corners.sort_unstable();
        corners
    }

    /// Whether the facet of `slot` is one of the `edges`, each of which has its lesser end first.
    pub(super) fn is_among(&self, edges: &HashSet<[u32; 2]>, slot: usize) -> bool {
        edges.contains(&self.facet_key(slot)[..N - 1])
    }
}
