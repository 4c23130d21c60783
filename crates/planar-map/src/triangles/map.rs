//! The map of triangles, and the ways to move through it.

use std::iter::successors;

use super::row::{GHOST, NO_SIDE, Row, Touched, VACANT_CORNERS};
use crate::{FaceId, HalfEdge, VertexId};

/// Triangles, each linked to three others, over vertices that hold a `V` each.
///
/// The numbers of removed vertices and triangles are used again. Each number has a *version*, which
/// tells apart the vertices or triangles that have had it.
#[derive(Clone, Debug)]
pub struct TriangleMap<V> {
    pub(super) rows: Vec<Row>,
    pub(super) vertices: Vec<Vertex<V>>,
    pub(super) free_rows: Vec<FaceId>,
    pub(super) journal: Vec<Touched>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex<V> {
    pub(super) data: V,
    pub(super) outgoing: HalfEdge,
    pub(super) version: u32,
}

impl<V> TriangleMap<V> {
    /// A bound on the indices of the vertices.
    #[inline]
    pub fn vertex_limit(&self) -> usize {
        self.vertices.len()
    }

    /// A bound on the indices of the triangles. Four times as much bounds those of the half-edges.
    #[inline]
    pub fn face_limit(&self) -> usize {
        self.rows.len()
    }

    /// What `vertex` holds.
    #[inline(always)]
    pub fn data(&self, vertex: VertexId) -> &V {
        &self.vertices[vertex.index()].data
    }

    /// The corners of `face`, counterclockwise. Those of a vacant row are all the ghost.
    #[inline(always)]
    pub fn corners(&self, face: FaceId) -> [VertexId; 3] {
        self.rows[face.index()].corners
    }

    /// Whether `face` is a triangle, and not one of the ghost's.
    #[inline(always)]
    pub fn is_finite(&self, face: FaceId) -> bool {
        let [a, b, c] = self.corners(face);
        (a != GHOST) & (b != GHOST) & (c != GHOST)
    }

    /// Whether the row of `face` holds no triangle.
    #[inline]
    pub fn is_vacant(&self, face: FaceId) -> bool {
        self.corners(face) == VACANT_CORNERS
    }

    /// The triangles that are not the ghost's.
    pub fn finite_faces(&self) -> impl Iterator<Item = FaceId> {
        self.all_rows().filter(|&face| self.is_finite(face))
    }

    /// The rows that can hold a triangle, vacant or not.
    pub(super) fn all_rows(&self) -> impl Iterator<Item = FaceId> + use<V> {
        (1..self.rows.len() as u32).map(FaceId)
    }

    /// Where `edge` starts.
    #[inline(always)]
    pub fn origin(&self, edge: HalfEdge) -> VertexId {
        self.rows[edge.face().index()].corners[edge.position()]
    }

    /// Where `edge` ends.
    #[inline(always)]
    pub fn head(&self, edge: HalfEdge) -> VertexId {
        self.origin(edge.next())
    }

    /// Where `edge` starts and ends.
    #[inline(always)]
    pub fn ends(&self, edge: HalfEdge) -> [VertexId; 2] {
        [self.origin(edge), self.head(edge)]
    }

    /// The corner that is opposite `edge`.
    #[inline(always)]
    pub fn apex(&self, edge: HalfEdge) -> VertexId {
        self.origin(edge.prev())
    }

    /// The same edge, walked the other way.
    #[inline(always)]
    pub fn twin(&self, edge: HalfEdge) -> HalfEdge {
        self.rows[edge.face().index()].twins[edge.position()]
    }

    /// The bits that the caller has put on `edge`.
    #[inline(always)]
    pub fn mark(&self, edge: HalfEdge) -> u8 {
        self.rows[edge.face().index()].marks[edge.position()]
    }

    /// The next half-edge counterclockwise out of the same vertex.
    #[inline(always)]
    pub fn turn_left(&self, edge: HalfEdge) -> HalfEdge {
        self.twin(edge.prev())
    }

    /// The next half-edge clockwise out of the same vertex.
    #[inline(always)]
    pub fn turn_right(&self, edge: HalfEdge) -> HalfEdge {
        self.twin(edge).next()
    }

    /// Some half-edge out of `vertex`, unless it is isolated.
    #[inline(always)]
    pub fn outgoing(&self, vertex: VertexId) -> Option<HalfEdge> {
        let edge = self.vertices[vertex.index()].outgoing;
        (edge != NO_SIDE).then_some(edge)
    }

    /// The half-edges out of `vertex`, counterclockwise. The map must be closed.
    #[inline]
    pub fn star(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdge> {
        let first = self.outgoing(vertex);
        successors(first, move |&edge| {
            let next = self.turn_left(edge);
            (Some(next) != first).then_some(next)
        })
    }

    /// The half-edge from `a` to `b`, if it is there, in time that follows the lesser of their
    /// degrees.
    #[inline(always)]
    pub fn edge_between(&self, a: VertexId, b: VertexId) -> Option<HalfEdge> {
        // Nearly every star is this small, and searching one star is twice as fast as searching
        // two.
        const FEW_SPOKES: usize = 12;
        let first = self.outgoing(a)?;
        let mut spoke = first;
        for _ in 0..FEW_SPOKES {
            if self.head(spoke) == b {
                return Some(spoke);
            }
            spoke = self.turn_left(spoke);
            if spoke == first {
                return None;
            }
        }
        self.search_both_stars(a, b)
    }

    /// [`TriangleMap::edge_between`], searching the stars of both ends in step, so that the smaller
    /// star bounds the time.
    #[inline(never)]
    fn search_both_stars(&self, a: VertexId, b: VertexId) -> Option<HalfEdge> {
        for (from_a, from_b) in self.star(a).zip(self.star(b)) {
            if self.head(from_a) == b {
                return Some(from_a);
            }
            if self.head(from_b) == a {
                return Some(self.twin(from_b));
            }
        }
        None
    }

    /// The triangle that has these corners in this order, if it is there.
    pub fn face_between(&self, [a, b, c]: [VertexId; 3]) -> Option<FaceId> {
        let ab = self.edge_between(a, b)?;
        (self.apex(ab) == c).then_some(ab.face())
    }
}
