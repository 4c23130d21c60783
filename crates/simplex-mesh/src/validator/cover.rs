//! The checks that glued cells fill what they should: a convex body, or regions with outlines.

use std::array::from_fn;
use std::collections::HashSet;

use geom_predicates::general::orientation;
use geom_predicates::{Observer, Span};
use site_order::Sites;

use super::slots::Checked;
use crate::{Fault, RIM};

/// A ridge as one facet of the rim has it. Sorting brings together the facets at each ridge.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RidgeUse<const N: usize> {
    key: [u32; N],
    /// The slot of the facet.
    facet: usize,
    /// The slot of the facet's one corner that is not on the ridge.
    far_corner: usize,
}

impl<const D: usize, const N: usize> Checked<'_, D, N> {
    /// Checks that each part fills a convex body exactly once.
    pub(super) fn check_convex(&self, links: &[u32]) -> Result<(), Fault> {
        let mut by_part: Vec<usize> = (0..self.cells.len()).collect();
        by_part.sort_by_key(|&cell| self.part(cell));
        for part in by_part.chunk_by(|&a, &b| self.part(a) == self.part(b)) {
            self.check_convex_part(links, part)?;
        }
        Ok(())
    }

    fn check_convex_part(&self, links: &[u32], cells: &[usize]) -> Result<(), Fault> {
        // The observer is a point inside the first cell. No other cell may cover it.
        let observer = Observer(self.corners(cells[0]));
        for &cell in &cells[1..] {
            if observer.is_inside(self.corners(cell)) {
                return Err(Fault::Overlap(cells[0], cell));
            }
        }

        // Each facet of the rim must face away from the observer.
        let mut ridges = Vec::new();
        for &cell in cells {
            for facet in Self::slots_of(cell).filter(|&slot| self.across(links, slot).is_none()) {
                if observer.is_beyond(self.corners(cell), facet % N) {
                    return Err(Fault::Gap(cell));
                }
                for far_corner in Self::slots_of(cell).filter(|&slot| slot != facet) {
                    let key = self.ridge_key(facet, far_corner);
                    ridges.push(RidgeUse {
                        key,
                        facet,
                        far_corner,
                    });
                }
            }
        }

        // Each ridge must have two facets, of which the second does not bend out beyond the first.
        ridges.sort_unstable();
        for uses in ridges.chunk_by(|a, b| a.key == b.key) {
            let is_convex = match uses {
                [first, second] => {
                    !orientation(self.with_corner(first.facet, second.far_corner)).is_negative()
                }
                _ => false,
            };
            if !is_convex {
                return Err(Fault::Gap(uses[0].facet / N));
            }
        }
        Ok(())
    }

    /// Checks that all `edges` are sides of triangles, and that the regions end only at them.
    ///
    /// A missing triangle leaves each of its sides either on the rim or in no triangle at all, so
    /// these two checks find it.
    pub(super) fn check_outlines(
        &self,
        links: &[u32],
        edges: &HashSet<[u32; 2]>,
    ) -> Result<(), Fault> {
        let mut loose = edges.clone();
        let mut first_unbounded = None;
        for (slot, &link) in links.iter().enumerate() {
            let side = &self.facet_key(slot)[..N - 1];
            if edges.contains(side) {
                loose.remove(side);
            } else if link == RIM && first_unbounded.is_none() {
                first_unbounded = Some(slot / N);
            }
        }
        if let Some([a, b]) = loose.into_iter().min() {
            return Err(Fault::LooseEdge(a as usize, b as usize));
        }
        let Some(unbounded) = first_unbounded else {
            return Ok(());
        };

        // Lines and points without a polygon fill their hull, whose sides are not listed. So a
        // single region may end where there is no edge, if it is that hull.
        let is_one_region =
            (0..self.cells.len()).all(|cell| self.part(cell) == self.part(unbounded));
        if !is_one_region {
            return Err(Fault::Unbounded(unbounded));
        }
        match self.check_convex(links) {
            Ok(()) => self.check_used(),
            Err(Fault::Gap(at_gap)) => {
                // Blame the cell at the gap, provided that it ends where there is no edge.
                let is_open = |slot| links[slot] == RIM && !self.is_among(edges, slot);
                let culprit = if Self::slots_of(at_gap).any(is_open) {
                    at_gap
                } else {
                    unbounded
                };
                Err(Fault::Unbounded(culprit))
            }
            Err(fault) => Err(fault),
        }
    }

    /// Checks that each point, or one equal to it, is a corner.
    pub(super) fn check_used(&self) -> Result<(), Fault> {
        // Triangles in space are read in x and y, so points that differ only in z are equal.
        let projected = |index: u32| -> [f64; D] {
            let point = self.points[index as usize];
            from_fn(|k| if k < N - 1 { point[k] } else { 0.0 })
        };
        let indices = 0..self.points.len() as u32;

        // Points that span too few dimensions are right to have no cells.
        if self.cells.is_empty() {
            let span: Span<D> = indices.clone().map(projected).collect();
            if span.dimension() < N - 1 {
                return Ok(());
            }
        }

        let mut is_used = vec![false; self.points.len()];
        for &corner in self.cells.as_flattened() {
            is_used[corner as usize] = true;
        }
        let sites = Sites::among(indices.collect(), projected);
        for repeat in &sites.duplicates {
            is_used[repeat.first as usize] |= is_used[repeat.index as usize];
        }

        let unused = sites
            .order
            .iter()
            .filter(|&&index| !is_used[index as usize]);
        match unused.min() {
            Some(&index) => Err(Fault::Unused(index as usize)),
            None => Ok(()),
        }
    }
}
