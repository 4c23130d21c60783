//! What the sweep hands to a merge: two vertices that see each other across a gap.

use planar_map::HalfEdge;

/// The empty part of a gap between two consecutive vertices that touch the gap.
///
/// ```text
///   ------- ceiling ------->
///     |                  |
///    left   (empty)      |
///     |                right
///   -------- floor -------->
/// ```
#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// The last vertex before `right` that touched the gap.
    pub(super) left: u32,
    pub(super) right: u32,
    /// The half-edge below the gap, directed to the right, or `NO_EDGE` if there is none.
    pub(super) floor: HalfEdge,
    /// The half-edge above the gap, likewise.
    pub(super) ceiling: HalfEdge,
}
