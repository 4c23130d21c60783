//! Slots: the indices into the flat arrays of corners and links.
//!
//! The slot 4 c + i stands for corner i of cell number c, and for the facet opposite that corner.
//! Within this crate a cell goes by its first slot, so `cell + i` is the slot of its corner i.
//!
//! ```text
//! slot      0   1   2   3 | 4   5   6   7 | 8  ...
//! position  0   1   2   3 | 0   1   2   3 | 0
//! cell      0             | 4             | 8
//! number    0             | 1             | 2
//! ```

/// The step from one cell to the next. A triangle takes as many slots as a tetrahedron.
pub(crate) const SLOTS_PER_CELL: u32 = 4;

/// The cell that `slot` belongs to.
#[inline(always)]
pub(crate) const fn cell_of(slot: u32) -> u32 {
    slot & !3
}

/// Which corner or facet of its cell `slot` is, from 0 to 3.
#[inline(always)]
pub(crate) const fn position_of(slot: u32) -> u32 {
    slot & 3
}

/// The number of the cell that `slot` belongs to.
#[inline(always)]
pub(crate) const fn cell_number(slot: u32) -> u32 {
    slot >> 2
}

/// The cell that has this `number`.
#[inline(always)]
#[cfg(feature = "space")]
pub(crate) const fn cell_with_number(number: u32) -> u32 {
    number << 2
}
