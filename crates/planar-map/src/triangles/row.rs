//! The row that holds a triangle, and how the number of a half-edge leads to a row and a side.

use crate::{FaceId, HalfEdge, VertexId};

/// The vertex at infinity. Its triangles close a map into a sphere, so that every half-edge has a
/// twin.
pub const GHOST: VertexId = VertexId(0);

/// Stands for a missing half-edge. It is a side of row 0, which holds no triangle, so a link can be
/// written to it without a test.
pub const NO_SIDE: HalfEdge = HalfEdge(0);

/// The corners of a row that holds no triangle.
pub(super) const VACANT_CORNERS: [VertexId; 3] = [GHOST; 3];

/// The low bits of a half-edge, which say which side of its triangle it is.
const POSITION_MASK: u32 = 0b11;

/// The table `[1, 2, 0]` in two bits an entry, from the right, so that a look-up is a shift.
const NEXT_POSITIONS: u32 = 0b00_10_01;

/// The table `[2, 0, 1]`, packed like [`NEXT_POSITIONS`].
const PREV_POSITIONS: u32 = 0b01_00_10;

/// One triangle, in 32 bytes.
///
/// A row is not aligned to its size, since the allocator could then grow the array only by copying.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(super) struct Row {
    /// Counterclockwise. Side i starts at corner i.
    pub(super) corners: [VertexId; 3],
    pub(super) version: u32,
    /// The twin of each side.
    pub(super) twins: [HalfEdge; 3],
    /// For each side, bits for the caller's use. The two halves of an edge have the same bits.
    pub(super) marks: [u8; 3],
    /// Whether the row is in the journal.
    pub(super) is_touched: bool,
}

impl Row {
    pub(super) const VACANT: Self = Self {
        corners: VACANT_CORNERS,
        twins: [NO_SIDE; 3],
        version: 1,
        marks: [0; 3],
        is_touched: false,
    };
}

/// An entry of the journal: a row that has been written, and what it held before.
///
/// Its first two fields are laid out like those of a row, so that one move copies both.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Touched {
    /// Its old corners.
    pub corners: [VertexId; 3],
    /// Its old version.
    pub version: u32,
    /// The row.
    pub face: FaceId,
}

impl Touched {
    /// Whether the row held a triangle, and not one of the ghost's.
    #[inline]
    pub fn was_finite(&self) -> bool {
        !self.corners.contains(&GHOST)
    }
}

impl HalfEdge {
    /// In a [`TriangleMap`], the triangle on its left.
    #[inline(always)]
    #[doc(hidden)]
    pub const fn face(self) -> FaceId {
        FaceId(self.0 >> 2)
    }

    /// In a [`TriangleMap`], the side that follows it.
    #[inline(always)]
    #[must_use]
    #[doc(hidden)]
    pub const fn next(self) -> Self {
        self.look_up(NEXT_POSITIONS)
    }

    /// In a [`TriangleMap`], the side that it follows.
    #[inline(always)]
    #[must_use]
    #[doc(hidden)]
    pub const fn prev(self) -> Self {
        self.look_up(PREV_POSITIONS)
    }

    /// Which side of its triangle this is: 0, 1 or 2.
    #[inline(always)]
    pub(super) const fn position(self) -> usize {
        (self.0 & POSITION_MASK) as usize
    }

    /// The side of the same triangle whose position `table` gives for the position of this side.
    #[inline(always)]
    const fn look_up(self, table: u32) -> Self {
        let first_side = self.0 & !POSITION_MASK;
        let position = self.0 & POSITION_MASK;
        Self(first_side | ((table >> (2 * position)) & POSITION_MASK))
    }
}

impl FaceId {
    /// In a [`TriangleMap`], the side out of each corner.
    #[inline(always)]
    #[doc(hidden)]
    pub const fn sides(self) -> [HalfEdge; 3] {
        [
            HalfEdge(4 * self.0),
            HalfEdge(4 * self.0 + 1),
            HalfEdge(4 * self.0 + 2),
        ]
    }
}
