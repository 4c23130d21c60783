//! The array of half-edges, and the ways to move through it.
//!
//! The two halves of an edge lie equally far from the two ends of the array, so twins need not be
//! stored. Edges are taken from the ends toward the middle.
//!
//! ```text
//!   0   1   2       used                        M-3 M-2 M-1
//! | a | b | c | ... |     never used      | ... | c'| b'| a'|
//! ```

use std::iter::successors;

use crate::handle::NONE;
use crate::{HalfEdge, VertexId};

/// One half-edge: its [`ORIGIN`], and the [`NEXT`] and [`PREV`] half-edges around its face.
///
/// It is an array and not a struct so that a new map is zeroed memory, which costs nothing until it
/// is written.
pub(crate) type Entry = [u32; 3];

pub(crate) const ORIGIN: usize = 0;
pub(crate) const NEXT: usize = 1;
pub(crate) const PREV: usize = 2;

/// A planar subdivision with a fixed number of vertices, and room for a fixed number of edges.
///
/// Handles are not checked. One that was removed, or is of another map, may cause a panic, give a
/// wrong answer or spoil the map.
#[derive(Clone, Debug, Default)]
pub struct PlanarMap {
    pub(crate) entries: Vec<Entry>,
    /// One half-edge out of each vertex.
    pub(crate) outgoing: Vec<HalfEdge>,
    /// The vertex that `outgoing[0]` belongs to. It is 0, except in a [part](PlanarMap::part).
    pub(crate) first_vertex: u32,
    /// Entries from here to the middle of the array have never been used.
    pub(crate) used: u32,
    /// Removed edges, to be used again.
    pub(crate) free: Vec<HalfEdge>,
}

impl PlanarMap {
    /// A map of `vertices` isolated vertices, with room for `edges` edges.
    ///
    /// # Panics
    /// If the half-edges cannot be numbered by a `u32`.
    pub fn new(vertices: usize, edges: usize) -> Self {
        assert!(
            edges < 1 << 31 && vertices < NONE as usize,
            "too many vertices or edges for u32 indices"
        );
        let entries = vec![[0; 3]; 2 * edges];
        let outgoing = vec![HalfEdge(NONE); vertices];
        Self {
            entries,
            outgoing,
            first_vertex: 0,
            used: 0,
            free: Vec::new(),
        }
    }

    /// How many vertices there are.
    pub fn vertex_count(&self) -> usize {
        self.outgoing.len()
    }

    /// How many edges there are.
    pub fn edge_count(&self) -> usize {
        self.used as usize - self.free.len()
    }

    /// M, the length of the array: every half-edge's index is less.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.entries.len()
    }

    /// The lower half of every edge has an index below this, and so has that of every removed edge.
    #[doc(hidden)]
    pub fn edge_limit(&self) -> usize {
        self.used as usize
    }

    /// Whether `edge`, whose index is below [`PlanarMap::edge_limit`], has not been removed.
    #[inline]
    #[doc(hidden)]
    pub fn contains(&self, edge: HalfEdge) -> bool {
        self.origin(edge).0 != NONE
    }

    /// The same edge, walked the other way.
    #[inline]
    pub fn twin(&self, edge: HalfEdge) -> HalfEdge {
        HalfEdge(self.entries.len() as u32 - 1 - edge.0)
    }

    /// Where `edge` starts.
    #[inline]
    pub fn origin(&self, edge: HalfEdge) -> VertexId {
        VertexId(self.entries[edge.index()][ORIGIN])
    }

    /// Where `edge` ends.
    #[inline]
    pub fn head(&self, edge: HalfEdge) -> VertexId {
        self.origin(self.twin(edge))
    }

    /// The half-edge that follows `edge` around the face on its left.
    #[inline]
    pub fn next(&self, edge: HalfEdge) -> HalfEdge {
        HalfEdge(self.entries[edge.index()][NEXT])
    }

    /// The half-edge that `edge` follows around the face on its left.
    #[inline]
    pub fn prev(&self, edge: HalfEdge) -> HalfEdge {
        HalfEdge(self.entries[edge.index()][PREV])
    }

    /// The next half-edge counterclockwise out of the same vertex.
    #[inline]
    pub fn turn_left(&self, edge: HalfEdge) -> HalfEdge {
        self.twin(self.prev(edge))
    }

    /// The next half-edge clockwise out of the same vertex.
    #[inline]
    pub fn turn_right(&self, edge: HalfEdge) -> HalfEdge {
        self.next(self.twin(edge))
    }

    /// Some half-edge out of `vertex`, unless it is isolated.
    #[inline]
    pub fn outgoing(&self, vertex: VertexId) -> Option<HalfEdge> {
        let edge = self.outgoing[(vertex.0 - self.first_vertex) as usize];
        (edge.0 != NONE).then_some(edge)
    }

    /// The half-edges out of `vertex`, counterclockwise.
    #[inline]
    pub fn star(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdge> {
        let first = self.outgoing(vertex);
        successors(first, move |&edge| {
            let next = self.turn_left(edge);
            (Some(next) != first).then_some(next)
        })
    }

    /// The half-edges around the face on the left of `first`, from `first` on. Only one cycle is
    /// walked: the boundary of each hole in the face is a cycle of its own.
    #[inline]
    pub fn boundary(&self, first: HalfEdge) -> impl Iterator<Item = HalfEdge> {
        successors(Some(first), move |&edge| {
            let next = self.next(edge);
            (next != first).then_some(next)
        })
    }

    /// All vertices.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = VertexId> + use<> {
        (0..self.outgoing.len() as u32).map(VertexId)
    }

    /// One half-edge of each edge.
    pub fn edges(&self) -> impl Iterator<Item = HalfEdge> {
        (0..self.used)
            .map(HalfEdge)
            .filter(|&edge| self.contains(edge))
    }

    /// Both half-edges of each edge.
    pub fn half_edges(&self) -> impl Iterator<Item = HalfEdge> {
        self.edges().flat_map(|edge| [edge, self.twin(edge)])
    }
}
