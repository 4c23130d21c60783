//! Sets of the facets of one tetrahedron, with operations that need no branch.

use std::ops::{BitAnd, BitOr, Not};

/// A set of the four facets of a cell. Bit i stands for the facet opposite corner i.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FacetMask(u32);

impl FacetMask {
    pub(super) const NONE: Self = Self(0);
    pub(super) const ALL: Self = Self(0b1111);

    /// The facets of a filter's answer, which uses only the four low bits.
    #[inline(always)]
    pub(super) fn from_bits(bits: u32) -> Self {
        debug_assert!(bits <= Self::ALL.0);
        Self(bits)
    }

    /// The facets that pass `test`. All four are tested.
    #[inline(always)]
    pub(super) fn from_fn(test: impl Fn(usize) -> bool) -> Self {
        Self((0..4).map(|facet| u32::from(test(facet)) << facet).sum())
    }

    #[inline(always)]
    pub(super) fn contains(self, facet: usize) -> bool {
        self.0 >> facet & 1 == 1
    }

    #[inline(always)]
    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline(always)]
    pub(super) fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The facets in ascending order, padded to four. Only the first [`count`](Self::count) belong
    /// to the set, but the padding names facets too, so it is safe to look up.
    #[inline(always)]
    pub(super) fn padded_list(self) -> [u32; 4] {
        PADDED_LISTS[(self.0 & Self::ALL.0) as usize]
    }

    /// Removes the least facet, and returns it.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<u32> {
        if *self == Self::NONE {
            return None;
        }
        let facet = self.0.trailing_zeros();
        self.0 &= self.0 - 1;
        Some(facet)
    }

    /// Adds `facet` if `condition` holds.
    #[inline(always)]
    pub(super) fn insert_if(&mut self, facet: u32, condition: bool) {
        self.0 |= u32::from(condition) << facet;
    }
}

impl BitAnd for FacetMask {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for FacetMask {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for FacetMask {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self::ALL.without(self)
    }
}

/// [`FacetMask::padded_list`] of each mask.
const PADDED_LISTS: [[u32; 4]; 16] = {
    let mut lists = [[0; 4]; 16];
    let mut mask: usize = 0;
    while mask < 16 {
        let mut facet = 0;
        while facet < 4 {
            // A facet that is not in the mask is overwritten by the next, or is left as padding.
            let members_before = (mask & ((1 << facet) - 1)).count_ones();
            lists[mask][members_before as usize] = facet;
            facet += 1;
        }
        mask += 1;
    }
    lists
};
