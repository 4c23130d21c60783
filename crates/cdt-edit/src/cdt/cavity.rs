//! The working space of an edit.
//!
//! A *cavity* is the polygon of the triangles that an edit removes. Its *walls* are the half-edges
//! of the surviving triangles that face it. The edit leaves them in place, and links the new
//! triangles to them.

use planar_map::{FaceId, HalfEdge};

/// The triangles that an edit removes, and what surrounds them.
#[derive(Clone, Debug, Default)]
pub(super) struct Cavity {
    /// The rows of the removed triangles, which the new triangles take over.
    pub(super) faces: Vec<FaceId>,
    /// The half-edges that face the cavity from outside, counterclockwise around it.
    pub(super) walls: Vec<HalfEdge>,
    /// In an insertion, the half-edges that are still to be tested, with the next on top. In other
    /// edits, the bases of the [ears](super::ears) in the order in which they were cut.
    pub(super) stack: Vec<HalfEdge>,
}

impl Cavity {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.faces.clear();
        self.walls.clear();
        self.stack.clear();
    }
}
