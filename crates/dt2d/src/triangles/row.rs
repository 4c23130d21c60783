//! The rows of [`Triangles`](super::Triangles), and the numbers of their half-edges.
//!
//! Half-edge 4 t + i is entry i of row t. In a triangle it runs from corner i to the next corner.
//! A half-edge of the outer face has a whole row, of which it is entry 0.

use std::hint::select_unpredictable;

/// A half-edge: its [`HEAD`], and its [`LEFT`] half-edge.
///
/// It is an array and not a struct so that new rows are zeroed memory.
pub(super) type Entry = [u32; 2];

/// The vertex at which the half-edge ends.
pub(super) const HEAD: usize = 0;

/// The next half-edge counterclockwise out of the same origin.
pub(super) const LEFT: usize = 1;

/// The sides of a triangle, counterclockwise, or one [`OuterEdge`].
pub(super) type Row = [Entry; 3];

/// The low bits of a half-edge, which hold its position in its row.
const POSITION_MASK: u32 = 0b11;

/// A half-edge of the outer face.
#[derive(Clone, Copy)]
pub(super) struct OuterEdge {
    pub(super) origin: u32,
    pub(super) head: u32,
    pub(super) left: u32,
    pub(super) twin: u32,
    /// The half-edge that follows it around the outer face.
    pub(super) next: u32,
}

impl OuterEdge {
    /// A row from which the half-edge is read just as from a triangle: its twin from the entry
    /// after it, and its origin from the entry before it. `next` takes a place that is left over.
    pub(super) fn to_row(self) -> Row {
        [
            [self.head, self.left],
            [self.head, self.twin],
            [self.origin, self.next],
        ]
    }

    /// The inverse of [`OuterEdge::to_row`].
    #[inline(always)]
    pub(super) fn of_row(row: &Row) -> Self {
        let [[head, left], [_, twin], [origin, next]] = *row;
        Self {
            origin,
            head,
            left,
            twin,
            next,
        }
    }
}

/// The half-edge at position 0 of `row`. The other two follow it.
#[inline(always)]
pub(super) fn first_edge(row: u32) -> u32 {
    4 * row
}

#[inline(always)]
pub(super) fn row_of(edge: u32) -> usize {
    edge as usize / 4
}

#[inline(always)]
pub(super) fn position_of(edge: u32) -> u32 {
    edge & POSITION_MASK
}

/// Where `edge` is in the flattened rows. A row has four numbers and three entries, so half-edge
/// 4 t + i is entry 3 t + i.
#[inline(always)]
pub(super) fn entry_index(edge: u32) -> usize {
    (edge - edge / 4) as usize
}

#[inline]
pub(super) fn next_in_row(edge: u32) -> u32 {
    select_unpredictable(position_of(edge) == 2, edge & !POSITION_MASK, edge + 1)
}

#[inline]
pub(super) fn previous_in_row(edge: u32) -> u32 {
    select_unpredictable(position_of(edge) == 0, edge + 2, edge.wrapping_sub(1))
}
