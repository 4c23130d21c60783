//! The facets of a positively oriented cell.
//!
//! For each i, the order i, i ^ 1, i ^ 2, i ^ 3 is an even permutation of the corners. So the last
//! three of them always turn the same way as seen from corner i, and no table is needed.

/// The facet opposite corner `i`, counterclockwise from outside the cell.
#[inline(always)]
pub(crate) fn outward<T: Copy>(cell: [T; 4], i: usize) -> [T; 3] {
    [cell[i ^ 1], cell[i ^ 2], cell[i ^ 3]]
}

/// The facet opposite corner `i`, counterclockwise from inside the cell.
#[inline(always)]
pub(crate) fn inward<T: Copy>(cell: [T; 4], i: usize) -> [T; 3] {
    [cell[i ^ 3], cell[i ^ 2], cell[i ^ 1]]
}
