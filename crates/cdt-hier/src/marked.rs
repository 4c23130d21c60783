//! What the divide and conquer builds: a planar map whose half-edges are marked.

use planar_map::{HalfEdge, PlanarMap};

use crate::graph::Tangled;

/// Marks both halves of an edge of the graph.
pub(crate) const FIXED: u8 = 1;
/// Marks a half-edge whose left face is not in the region: the paper's label "Out".
pub(crate) const OUT: u8 = 2;
/// Stands for no half-edge.
pub(crate) const NO_EDGE: HalfEdge = HalfEdge::new(u32::MAX);

/// A map whose faces are triangles, except those marked [`OUT`].
#[derive(Default)]
pub(crate) struct Marked {
    pub(crate) map: PlanarMap,
    /// The bits [`FIXED`] and [`OUT`] of each half-edge.
    pub(crate) marks: Vec<u8>,
    /// For each edge of the graph, its half that runs to the right, or [`NO_EDGE`] if it is not in
    /// the map.
    pub(crate) halves: Vec<HalfEdge>,
    /// At least one for each part of the region that lies within holes.
    pub(crate) islands: Vec<Island>,
    pub(crate) work: u64,
}

/// A part of the region that lies within holes.
pub(crate) struct Island {
    /// A half-edge that has the part on its left.
    pub(crate) edge: HalfEdge,
    /// The number of holes around the part.
    pub(crate) depth: u32,
}

impl Marked {
    /// `map` without marks, and with room for the halves of so many `edges` of the graph.
    pub(crate) fn new(map: PlanarMap, edges: usize) -> Self {
        Self {
            marks: vec![0; map.capacity()],
            map,
            halves: Vec::with_capacity(edges),
            ..Self::default()
        }
    }

    /// Fails if the map is full. Its size suffices for edges that do not cross, so only edges that
    /// cross further right can have filled it.
    #[inline]
    pub(crate) fn ensure_room(&self) -> Result<(), Tangled> {
        if 2 * self.map.edge_count() < self.map.capacity() {
            Ok(())
        } else {
            Err(Tangled)
        }
    }

    #[inline]
    pub(crate) fn has(&self, edge: HalfEdge, mark: u8) -> bool {
        self.marks[edge.index()] & mark != 0
    }

    #[inline]
    pub(crate) fn mark(&mut self, edge: HalfEdge, mark: u8) {
        self.marks[edge.index()] |= mark;
    }

    /// Whether `edge` is a side of a triangle.
    #[inline]
    pub(crate) fn is_used(&self, edge: HalfEdge) -> bool {
        edge != NO_EDGE && !(self.has(edge, OUT) && self.has(self.map.twin(edge), OUT))
    }
}
