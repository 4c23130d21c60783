//! The part of a solid that one slab or one cap gives.

use geom_predicates::Point3;

/// The surface and cells of one slab or cap.
///
/// Corners are numbered through the points of each of its `sections` in turn, and then through its
/// own `points`.
#[derive(Default)]
pub(crate) struct Piece {
    /// The places in the stack of the two sections of a slab, or the one section of a cap.
    pub(crate) sections: Vec<usize>,
    pub(crate) points: Vec<Point3>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// Triangles that close the solid, but are to be left out of an open surface.
    pub(crate) lid: Vec<[u32; 3]>,
    pub(crate) cells: Vec<[u32; 4]>,
    /// The cells around the solid, which may be needed to fill a cavity.
    pub(crate) empty_cells: Vec<[u32; 4]>,
}

/// A piece, with the work that it took.
pub(crate) struct FilledPiece {
    pub(crate) piece: Piece,
    /// The Delaunay cells that were built for it, solid or not. They count against the limit.
    pub(crate) delaunay_cells: u64,
}

impl FilledPiece {
    /// A piece that was made without a triangulation in space.
    pub(crate) fn direct(piece: Piece) -> Self {
        Self {
            piece,
            delaunay_cells: 0,
        }
    }
}

/// Which cells a piece is to keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WantedCells {
    None,
    Solid,
    All,
}

/// The facet opposite each corner of a positively oriented cell, counterclockwise from outside.
pub(crate) fn facets([a, b, c, d]: [u32; 4]) -> [[u32; 3]; 4] {
    [[b, c, d], [a, d, c], [a, b, d], [a, c, b]]
}
