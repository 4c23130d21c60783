//! The front: the boundary of the cells found so far. It is a triangulated sphere, so it has fewer
//! than 2n facets.
//!
//! A new cell *covers* one, two or three facets of the front, and *exposes* its other facets in
//! their stead.

use std::ops::{Index, IndexMut};

use geom_predicates::lanes::prefetch;
use smallvec::SmallVec;

use crate::facets;

/// The place of a facet of the front. Another takes it once the facet is covered.
pub(crate) type FacetId = u32;

/// A handle to one facet, which no later facet in the same place matches.
#[derive(Clone, Copy)]
pub(crate) struct FacetKey {
    pub(crate) id: FacetId,
    generation: u32,
}

/// A facet of the front.
///
/// It takes half a cache line. An entry of a `SlotMap` would take three quarters of one, and could
/// not be prefetched.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(crate) struct Facet {
    /// Counterclockwise from outside.
    pub(crate) corners: [u32; 3],
    /// The facet across the edge opposite each corner.
    pub(crate) beside: [FacetId; 3],
    /// 4 c + i, for the cell c behind, in which this facet is opposite corner i. It wraps in a long
    /// stream.
    pub(crate) slot: u32,
    /// How many facets have been covered in this place.
    generation: u32,
}

impl Facet {
    /// The position of the corner that is not on the edge `ends`.
    #[inline]
    pub(crate) fn opposite(&self, ends: [u32; 2]) -> usize {
        // Exactly one corner is off the edge, so the sum is its position, without a branch.
        let is_off = |i: usize| (self.corners[i] != ends[0]) & (self.corners[i] != ends[1]);
        usize::from(is_off(1)) + 2 * usize::from(is_off(2))
    }

    /// The ends of the edge opposite corner `i`.
    #[inline]
    pub(crate) fn edge(&self, i: usize) -> [u32; 2] {
        const NEXT: [usize; 3] = [1, 2, 0];
        const PREVIOUS: [usize; 3] = [2, 0, 1];
        [self.corners[NEXT[i]], self.corners[PREVIOUS[i]]]
    }
}

#[derive(Default)]
pub(crate) struct Front {
    facets: Vec<Facet>,
    /// The places of covered facets, to be used again.
    free: Vec<FacetId>,
}

impl Index<FacetId> for Front {
    type Output = Facet;

    #[inline(always)]
    fn index(&self, id: FacetId) -> &Facet {
        &self.facets[id as usize]
    }
}

impl IndexMut<FacetId> for Front {
    #[inline(always)]
    fn index_mut(&mut self, id: FacetId) -> &mut Facet {
        &mut self.facets[id as usize]
    }
}

/// What a cell did to the front.
pub(crate) struct Change {
    /// The slots of the facets that it covered, by the corner opposite.
    pub(crate) covered: [Option<u32>; 4],
    pub(crate) exposed: SmallVec<[FacetId; 4]>,
}

impl Front {
    /// How many facets there are.
    pub(crate) fn len(&self) -> usize {
        self.facets.len() - self.free.len()
    }

    #[inline(always)]
    pub(crate) fn key(&self, id: FacetId) -> FacetKey {
        FacetKey {
            id,
            generation: self[id].generation,
        }
    }

    /// Whether a facet is still uncovered.
    #[inline(always)]
    pub(crate) fn has(&self, key: FacetKey) -> bool {
        self[key.id].generation == key.generation
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, id: FacetId) {
        prefetch(self.facets.as_ptr().wrapping_add(id as usize));
    }

    #[inline(always)]
    fn insert(&mut self, corners: [u32; 3], slot: u32) -> FacetId {
        let id = match self.free.pop() {
            Some(id) => id,
            None => {
                self.facets.push(Facet::default());
                self.facets.len() as FacetId - 1
            }
        };
        self[id].corners = corners;
        self[id].slot = slot;
        id
    }

    /// Adds a positively oriented `cell`, whose first slot is `slot`.
    ///
    /// Unless it is the first, its first three corners are those of the facet `base`, in order. In
    /// a shelling, any other facets that it covers share an edge with `base`: none, one or two.
    #[inline(always)]
    pub(crate) fn add(&mut self, cell: [u32; 4], slot: u32, base: Option<FacetId>) -> Change {
        // For the facet opposite each corner: the one that it covers, or else the new one.
        let mut ids = [FacetId::default(); 4];
        let mut covered = [None; 4];

        // The cell covers its base, and each neighbour of the base that has the apex for a corner.
        if let Some(id) = base {
            let base = &self[id];
            ids[3] = id;
            covered[3] = Some(base.slot);
            for i in 0..3 {
                let beside = &self[base.beside[i]];
                ids[i] = base.beside[i];
                covered[i] = beside.corners.contains(&cell[3]).then_some(beside.slot);
            }
        }

        // Its other facets join the front.
        let mut exposed = SmallVec::new();
        for i in (0..4).filter(|&i| covered[i].is_none()) {
            ids[i] = self.insert(facets::outward(cell, i), slot.wrapping_add(i as u32));
            exposed.push(ids[i]);
        }

        // Across each of its edges, a new facet meets another facet of the cell. If that one is
        // covered, the new facet inherits its neighbour instead.
        for i in (0..4).filter(|&i| covered[i].is_none()) {
            let mut beside = facets::outward(ids, i);
            // The edge of facet i that is opposite corner i ^ k of the cell is also an edge of
            // facet i ^ k. Its ends are the corners i ^ u and i ^ v.
            for (k, u, v) in [(1, 2, 3), (2, 3, 1), (3, 1, 2)] {
                if covered[i ^ k].is_some() {
                    let ends = [cell[i ^ u], cell[i ^ v]];
                    beside[k - 1] = self.take_over(ids[i ^ k], ends, ids[i]);
                }
            }
            self[ids[i]].beside = beside;
        }

        // The covered facets leave. A new generation makes the candidates on them stale.
        for i in (0..4).filter(|&i| covered[i].is_some()) {
            self[ids[i]].generation = self[ids[i]].generation.wrapping_add(1);
            self.free.push(ids[i]);
        }
        Change { covered, exposed }
    }

    /// Puts `new` in the place of `old` along the edge `ends`, and returns the facet across it.
    #[inline(always)]
    fn take_over(&mut self, old: FacetId, ends: [u32; 2], new: FacetId) -> FacetId {
        let old = &self[old];
        let across = old.beside[old.opposite(ends)];
        let facet = &mut self[across];
        facet.beside[facet.opposite(ends)] = new;
        across
    }
}
