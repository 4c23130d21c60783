//! The boundary of the cells found so far: a triangulated sphere, so it has fewer than 2n facets.

use slotmap::{SlotMap, new_key_type};
use smallvec::SmallVec;

new_key_type! {
    /// A facet of the front. The key stays dead once the facet is covered.
    pub(crate) struct FacetId;
}

#[derive(Clone, Copy)]
pub(crate) struct Facet {
    /// Counterclockwise from outside.
    pub(crate) corners: [u32; 3],
    /// The facet across the edge opposite each corner.
    pub(crate) beside: [FacetId; 3],
    /// 4 c + i, for the cell c behind, in which this facet is opposite corner i. It wraps in a long stream.
    pub(crate) slot: u32,
}

impl Facet {
    /// The position of the corner that is not on the edge `ends`.
    #[inline]
    pub(crate) fn opposite(&self, ends: [u32; 2]) -> usize {
        let off = |i: usize| usize::from((self.corners[i] != ends[0]) & (self.corners[i] != ends[1]));
        off(1) + 2 * off(2)
    }

    /// The ends of the edge opposite corner `i`.
    #[inline]
    pub(crate) fn edge(&self, i: usize) -> [u32; 2] {
        [self.corners[[1, 2, 0][i]], self.corners[[2, 0, 1][i]]]
    }
}

#[derive(Default)]
pub(crate) struct Front {
    pub(crate) facets: SlotMap<FacetId, Facet>,
}

/// What a cell did to the front.
pub(crate) struct Change {
    /// The slots of the facets that it covered, by the corner opposite.
    pub(crate) covered: [Option<u32>; 4],
    pub(crate) exposed: SmallVec<[FacetId; 4]>,
}

impl Front {
    /// Adds a positively oriented `cell`, whose first slot is `slot`.
    ///
    /// Unless it is the first, its first three corners are those of the facet `base`, in order. In a shelling it
    /// covers besides only facets that share an edge with that one: none, one or two.
    pub(crate) fn add(&mut self, cell: [u32; 4], slot: u32, base: Option<FacetId>) -> Change {
        let mut old: [Option<(FacetId, Facet)>; 4] = [None; 4];
        if let Some(id) = base {
            let base = self.facets[id];
            let covers = |&(_, facet): &(FacetId, Facet)| facet.corners.contains(&cell[3]);
            let beside = |i: usize| Some((base.beside[i], self.facets[base.beside[i]])).filter(covers);
            old = [beside(0), beside(1), beside(2), Some((id, base))];
        }
        let ids: [FacetId; 4] = std::array::from_fn(|i| match old[i] {
            Some((id, _)) => id,
            None => {
                let corners = [cell[i ^ 1], cell[i ^ 2], cell[i ^ 3]];
                self.facets.insert(Facet {
                    corners,
                    beside: [FacetId::default(); 3],
                    slot: slot.wrapping_add(i as u32),
                })
            }
        });
        let exposed = (0..4).filter(|&i| old[i].is_none());
        for i in exposed.clone() {
            // The edge of facet i that is opposite corner i ^ k of the cell is also an edge of facet i ^ k.
            let beside = [[1, 2, 3], [2, 3, 1], [3, 1, 2]].map(|[k, u, v]| match &old[i ^ k] {
                None => ids[i ^ k],
                Some((_, covered)) => {
                    let ends = [cell[i ^ u], cell[i ^ v]];
                    let outer = covered.beside[covered.opposite(ends)];
                    let facet = &mut self.facets[outer];
                    facet.beside[facet.opposite(ends)] = ids[i];
                    outer
                }
            });
            self.facets[ids[i]].beside = beside;
        }
        let covered = old.map(|old| self.facets.remove(old?.0).map(|facet| facet.slot));
        Change { covered, exposed: exposed.map(|i| ids[i]).collect() }
    }
}
