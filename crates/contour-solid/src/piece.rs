//! The part of a solid that one slab or one cap gives.

use geom_predicates::Point3;

/// Its points are numbered through those of its one or two layers in turn, and then through its
/// own.
#[derive(Default)]
pub(crate) struct Piece {
    pub(crate) layers: Vec<usize>,
    pub(crate) points: Vec<Point3>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// Triangles that close the solid, but are to be left out of an open surface.
    pub(crate) lid: Vec<[u32; 3]>,
    pub(crate) cells: Vec<[u32; 4]>,
    /// The cells around the solid, which may be needed to fill a cavity.
    pub(crate) empty_cells: Vec<[u32; 4]>,
}

/// Which cells a piece is to keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    None,
    Solid,
    All,
}

/// The facet opposite each corner of a positively oriented cell, counterclockwise from outside.
pub(crate) fn facets([a, b, c, d]: [u32; 4]) -> [[u32; 3]; 4] {
    [[b, c, d], [a, d, c], [a, b, d], [a, c, b]]
}
