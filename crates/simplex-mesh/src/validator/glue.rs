//! Finding the cells that share each facet, by sorting the facets.

use geom_predicates::general::orientation;

use super::slots::Checked;
use crate::{Fault, RIM};

/// A facet as one cell has it. Sorting brings together those that are to be glued.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FacetUse<const N: usize> {
    key: [u32; N],
    group: u32,
    slot: u32,
}

impl<const D: usize, const N: usize> Checked<'_, D, N> {
    /// The links: for each slot, the other slot with the same facet and the same `group` of its
    /// cell, or [`RIM`].
    pub(super) fn glue(&self, group: impl Fn(usize) -> u32) -> Result<Vec<u32>, Fault> {
        let facet_use = |slot: usize| FacetUse {
            key: self.facet_key(slot),
            group: group(slot / N),
            slot: slot as u32,
        };
        let mut facets: Vec<_> = (0..N * self.cells.len()).map(facet_use).collect();
        facets.sort_unstable();

        let mut links = vec![RIM; facets.len()];
        for shared in facets.chunk_by(|a, b| a.key == b.key && a.group == b.group) {
            // Of three cells at one facet, two are on the same side, so no more need be tried.
            for [i, k] in [[0, 1], [0, 2], [1, 2]] {
                if k >= shared.len() {
                    break;
                }
                let first = shared[i].slot as usize;
                let second = shared[k].slot as usize;
                if !self.are_on_opposite_sides(first, second) {
                    return Err(Fault::Overlap(first / N, second / N));
                }
                links[first] = second as u32;
                links[second] = first as u32;
            }
        }
        Ok(links)
    }

    /// Checks the given `neighbours` against the `links` that the gluing found.
    pub(super) fn check_neighbours(
        &self,
        links: &[u32],
        neighbours: &[[u32; N]],
    ) -> Result<(), Fault> {
        for (slot, &given) in neighbours.as_flattened().iter().enumerate() {
            let agrees = match links[slot] {
                // Regions are glued one by one, but two that are welded have neighbours in each
                // other.
                RIM => given == RIM || self.are_welded(neighbours, slot, given as usize),
                link => given == link / N as u32,
            };
            if !agrees {
                return Err(Fault::Neighbours(slot / N));
            }
        }
        Ok(())
    }

    /// Whether the cell `other` lies beyond the facet of `slot`, and has that slot's cell for its
    /// neighbour there.
    fn are_welded(&self, neighbours: &[[u32; N]], slot: usize, other: usize) -> bool {
        let cell = (slot / N) as u32;
        Self::slots_of(other).any(|far| {
            neighbours.as_flattened().get(far) == Some(&cell)
                && self.facet_key(far) == self.facet_key(slot)
                && self.are_on_opposite_sides(slot, far)
        })
    }

    /// Whether the corners of two slots with one facet are strictly on opposite sides of it.
    fn are_on_opposite_sides(&self, slot: usize, other: usize) -> bool {
        orientation(self.with_corner(slot, other)).is_negative()
    }
}
