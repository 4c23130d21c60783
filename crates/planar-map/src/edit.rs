//! Edits of a [`PlanarMap`], each in constant time, and two ways to load a whole subdivision.
//!
//! The *star* of a vertex is the cycle of the half-edges out of it. A half-edge is *loose* if it
//! knows its origin but is not yet in that vertex's star.
//!
//! A star owns the `PREV` of each half-edge out of its vertex, and the `NEXT` of each one into it.
//! Stars share no links, so each end of an edge is attached or detached on its own.

use crate::handle::NONE;
use crate::map::{NEXT, ORIGIN, PREV};
use crate::{HalfEdge, PlanarMap, VertexId};

/// Where one end of a new edge attaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// At a vertex that has no edges.
    Isolated(VertexId),
    /// At the origin of this half-edge, in the face on its left. Around that face, the new
    /// half-edge into the vertex comes just before this one.
    Before(HalfEdge),
}

impl PlanarMap {
    /// Adds an edge, and returns its half that runs from `from` to `to`.
    ///
    /// To keep the map planar, the ends must be on one face or in different components.
    ///
    /// # Panics
    /// If the map is full.
    #[inline]
    pub fn insert_edge(&mut self, from: End, to: End) -> HalfEdge {
        let edge = self.take_edge();
        self.attach(edge, from);
        self.attach(self.twin(edge), to);
        edge
    }

    /// Removes `edge` and its twin, which merges their faces or splits their component.
    #[inline]
    pub fn remove_edge(&mut self, edge: HalfEdge) {
        let twin = self.twin(edge);
        self.detach(edge);
        self.detach(twin);
        self.discard(edge);
    }

    /// Frees an edge that is in no star.
    #[inline]
    #[doc(hidden)]
    pub fn discard(&mut self, edge: HalfEdge) {
        let twin = self.twin(edge);
        self.entries[edge.index()] = [NONE; 3];
        self.entries[twin.index()] = [NONE; 3];
        self.free.push(edge.min(twin));
    }

    /// Turns `edge`, which lies between two triangles, into the other diagonal of their union.
    ///
    /// ```text
    ///     p            p
    ///    / \          /^\
    ///   a-->b   =>   a | b
    ///    \ /          \|/
    ///     q            q
    /// ```
    ///
    /// `edge` then runs from q to p. Both faces must be triangles and, for straight edges, their
    /// union must be strictly convex. Neither is checked.
    pub fn flip(&mut self, edge: HalfEdge) {
        let twin = self.twin(edge);
        let pa = self.prev(edge);
        let qb = self.prev(twin);
        self.detach(edge);
        self.detach(twin);
        self.attach(edge, End::Before(qb));
        self.attach(twin, End::Before(pa));
    }

    /// Takes `count` edges that are not yet part of the map, for [`PlanarMap::set_face`].
    ///
    /// Returns a half-edge of the first; those of the others follow it in the array.
    ///
    /// # Panics
    /// If the map has no room for them.
    #[inline]
    #[doc(hidden)]
    pub fn reserve_edges(&mut self, count: usize) -> HalfEdge {
        assert!(
            2 * (self.used as usize + count) <= self.entries.len(),
            "the planar map is full"
        );
        let first = HalfEdge(self.used);
        self.used += count as u32;
        first
    }

    /// Makes reserved half-edges, given with their origins, into the boundary of one face.
    ///
    /// This loads a whole subdivision face by face. The map is valid once every reserved half-edge
    /// is in a face.
    #[inline]
    #[doc(hidden)]
    pub fn set_face(&mut self, boundary: &[(HalfEdge, VertexId)]) {
        let count = boundary.len();
        for (i, &(edge, origin)) in boundary.iter().enumerate() {
            let (next, _) = boundary[(i + 1) % count];
            let (prev, _) = boundary[(i + count - 1) % count];
            self.entries[edge.index()] = [origin.0, next.0, prev.0];
            self.set_outgoing(origin, edge);
        }
    }

    /// Takes an edge that knows its ends but is in no star, for [`PlanarMap::set_star`].
    ///
    /// Returns its half that runs from `from` to `to`.
    ///
    /// # Panics
    /// If the map is full.
    #[inline]
    #[doc(hidden)]
    pub fn loose_edge(&mut self, from: VertexId, to: VertexId) -> HalfEdge {
        let edge = self.take_edge();
        let twin = self.twin(edge);
        self.entries[edge.index()][ORIGIN] = from.0;
        self.entries[twin.index()][ORIGIN] = to.0;
        edge
    }

    /// Makes loose half-edges, given counterclockwise, into the star of their origin, which has no
    /// others.
    ///
    /// This loads a subdivision vertex by vertex. A star can be walked and edited as soon as it is
    /// set.
    #[inline]
    #[doc(hidden)]
    pub fn set_star(&mut self, star: &[HalfEdge]) {
        let Some(&(mut previous)) = star.last() else {
            return;
        };
        self.set_outgoing(self.origin(previous), previous);
        for &edge in star {
            // Whoever arrives along an edge leaves by the next one clockwise, which is `previous`.
            self.chain(self.twin(edge), previous);
            previous = edge;
        }
    }

    /// Takes a removed edge if there is one, and otherwise one that has never been used.
    #[inline]
    fn take_edge(&mut self) -> HalfEdge {
        self.free.pop().unwrap_or_else(|| self.reserve_edges(1))
    }

    /// Puts the start of `edge` into a vertex's star.
    #[inline]
    fn attach(&mut self, edge: HalfEdge, end: End) {
        let twin = self.twin(edge);
        match end {
            End::Isolated(vertex) => {
                debug_assert_eq!(self.outgoing(vertex), None);
                self.entries[edge.index()][ORIGIN] = vertex.0;
                self.set_outgoing(vertex, edge);
                self.chain(twin, edge);
            }
            End::Before(successor) => {
                self.entries[edge.index()][ORIGIN] = self.origin(successor).0;
                self.chain(self.prev(successor), edge);
                self.chain(twin, successor);
            }
        }
    }

    /// Takes the start of `edge` out of its vertex's star.
    #[inline]
    fn detach(&mut self, edge: HalfEdge) {
        let origin = self.origin(edge);
        let after = self.turn_right(edge);
        let was_alone = after == edge;
        self.set_outgoing(origin, if was_alone { HalfEdge(NONE) } else { after });
        self.chain(self.prev(edge), after);
    }

    #[inline]
    pub(crate) fn set_outgoing(&mut self, vertex: VertexId, edge: HalfEdge) {
        self.outgoing[(vertex.0 - self.first_vertex) as usize] = edge;
    }

    /// Makes `second` follow `first` around their face.
    #[inline]
    pub(crate) fn chain(&mut self, first: HalfEdge, second: HalfEdge) {
        self.entries[first.index()][NEXT] = second.0;
        self.entries[second.index()][PREV] = first.0;
    }
}
