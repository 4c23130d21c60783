//! An edge on the sweep line, with what the sweep knows of the gap above it.

use std::cmp::Ordering;

use planar_map::HalfEdge;

use super::nesting::OUTER_FACE;
use crate::graph::Graph;
use crate::marked::{Marked, NO_EDGE};

/// Stands for no vertex.
pub(super) const NO_VERTEX: u32 = u32::MAX;

/// An edge on the sweep line, and the gap above it.
#[derive(Clone, Copy)]
pub(super) struct Floor {
    /// The tail, on the left, and the head.
    pub(super) ends: [u32; 2],
    /// The edge's position in the graph.
    pub(super) position: u32,
    /// The half-edge from tail to head, or [`NO_EDGE`] if both its sides are Out.
    pub(super) half: HalfEdge,
    /// The last vertex that touched the gap. Until a vertex of the current strip has, this is the
    /// number of the gap on the line before the strip, from the bottom up.
    pub(super) last_vertex: u32,
    /// The gap's face, as [`Nesting`](super::nesting::Nesting) numbers it.
    pub(super) face: u32,
    /// Whether the gap is In.
    pub(super) inside: bool,
    /// The least and the greatest y of the edge.
    pub(super) y_range: [f64; 2],
}

impl Floor {
    /// The floor of the lowest gap, which is no edge, for a strip that starts at `first_vertex`.
    pub(super) fn ground(bounded: bool, first_vertex: u32) -> Self {
        Self {
            ends: [NO_VERTEX; 2],
            position: 0,
            half: NO_EDGE,
            // Only the first strip knows that no vertex has touched gap 0.
            last_vertex: if first_vertex == 0 { NO_VERTEX } else { 0 },
            face: OUTER_FACE,
            inside: !bounded,
            // The ground is below the lowest edge and above the highest, so it is clear of both.
            y_range: [f64::INFINITY, f64::NEG_INFINITY],
        }
    }

    /// The edge of `graph` at `position`, as yet Out and not in the map.
    #[inline]
    pub(super) fn new(graph: &Graph, position: u32) -> Self {
        let ends = graph.edges[position as usize].ends;
        let [tail_y, head_y] = ends.map(|end| graph.point(end)[1]);
        Self {
            ends,
            position,
            half: NO_EDGE,
            last_vertex: ends[0],
            face: OUTER_FACE,
            inside: false,
            y_range: [tail_y.min(head_y), tail_y.max(head_y)],
        }
    }

    /// Whether this edge is below `other` where the later of the two starts.
    pub(super) fn starts_below(&self, other: &Self, graph: &Graph) -> bool {
        match self.ends[0].cmp(&other.ends[0]) {
            Ordering::Less => graph.side(self.ends, other.ends[0]).is_positive(),
            // The graph sorts the edges of one tail from the bottom up.
            Ordering::Equal => self.position < other.position,
            Ordering::Greater => graph.side(other.ends, self.ends[0]).is_negative(),
        }
    }

    /// The half-edge that the edge has in the strip of its tail, where `whole` is the map of all
    /// the strips.
    pub(super) fn original(&self, whole: &Marked) -> HalfEdge {
        if self.half == NO_EDGE {
            NO_EDGE
        } else {
            whole.halves[self.position as usize]
        }
    }
}
