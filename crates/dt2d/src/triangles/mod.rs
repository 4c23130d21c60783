//! A triangulation that is only read, in the least memory that still lets a walk turn around a
//! vertex in one step.
//!
//! Each triangle is one [row](mod@row) of three half-edges. A half-edge stores its head and its
//! *left* half-edge: the next one counterclockwise out of the same vertex. Its twin is the left
//! half-edge of its successor, and so needs no memory. This takes 24 bytes a triangle where the
//! planar map takes 52, and the edges need no numbering.
//!
//! ```text
//!            c
//!          ^   ^
//!    left /     \ next        twin(ab) = left(bc) = ba
//!        /       \
//!       a ------> b
//!           edge
//! ```

mod empty_circles;
mod load;
mod row;
#[cfg(test)]
mod tests;

use std::iter::successors;

use geom_predicates::{Axis, Point3};
use planar_map::{FaceId, HalfEdge, VertexId};
use site_order::Duplicate;

use self::row::{Entry, HEAD, LEFT, OuterEdge, Row};

/// Marks a vertex without edges.
const ISOLATED: u32 = u32::MAX;

/// The Delaunay triangles of points in a plane of space.
///
/// Vertices and faces have the numbers that [`triangulate_tilted`](crate::triangulate_tilted) gives
/// them. Half-edges have numbers of their own.
#[derive(Debug)]
pub struct Triangles {
    points: Vec<Point3>,
    /// For each vertex, its position in the input.
    indices: Vec<u32>,
    duplicates: Vec<Duplicate>,
    axis: Axis,
    /// A row for each triangle, and then one for each half-edge of the outer face.
    rows: Vec<Row>,
    /// How many of the rows are triangles.
    face_count: usize,
    /// For each vertex, a half-edge out of it, or [`ISOLATED`].
    outgoing: Vec<u32>,
    work: u64,
}

impl Triangles {
    /// How many vertices there are.
    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.points.len()
    }

    /// How many triangles there are.
    #[inline]
    pub fn face_count(&self) -> usize {
        self.face_count
    }

    /// Where `vertex` is.
    #[inline]
    pub fn point(&self, vertex: VertexId) -> Point3 {
        self.points[vertex.index()]
    }

    /// The position of `vertex`'s first occurrence in the input.
    #[inline]
    pub fn input_index(&self, vertex: VertexId) -> u32 {
        self.indices[vertex.index()]
    }

    /// The points that repeat earlier ones.
    pub fn duplicates(&self) -> &[Duplicate] {
        &self.duplicates
    }

    /// The direction along which the triangles are counterclockwise.
    pub fn axis(&self) -> Axis {
        self.axis
    }

    /// How many triangles the construction visited.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The sides of `face`, counterclockwise.
    #[inline]
    pub fn sides(&self, face: FaceId) -> [HalfEdge; 3] {
        let first = row::first_edge(face.into());
        [
            HalfEdge::new(first),
            HalfEdge::new(first + 1),
            HalfEdge::new(first + 2),
        ]
    }

    /// The corners of `face`: where its sides start.
    #[inline]
    pub fn corners(&self, face: FaceId) -> [VertexId; 3] {
        let [ab, bc, ca] = self.rows[face.index()];
        [
            VertexId::new(ca[HEAD]),
            VertexId::new(ab[HEAD]),
            VertexId::new(bc[HEAD]),
        ]
    }

    /// The twins of the sides of `face`.
    #[inline]
    pub fn twins(&self, face: FaceId) -> [HalfEdge; 3] {
        let [ab, bc, ca] = self.rows[face.index()];
        [
            HalfEdge::new(bc[LEFT]),
            HalfEdge::new(ca[LEFT]),
            HalfEdge::new(ab[LEFT]),
        ]
    }

    /// The number of the triangle on the left of `edge`. For the outer face it is beyond those of
    /// all triangles.
    #[inline]
    pub fn row(&self, edge: HalfEdge) -> usize {
        row::row_of(edge.into())
    }

    /// Which of its triangle's [sides](Self::sides) `edge` is.
    #[inline]
    pub fn position(&self, edge: HalfEdge) -> usize {
        row::position_of(edge.into()) as usize
    }

    /// Where `edge` starts.
    #[inline]
    pub fn origin(&self, edge: HalfEdge) -> VertexId {
        let previous = row::previous_in_row(edge.into());
        VertexId::new(self.entry(previous)[HEAD])
    }

    /// Where `edge` ends.
    #[inline]
    pub fn head(&self, edge: HalfEdge) -> VertexId {
        VertexId::new(self.entry(edge.into())[HEAD])
    }

    /// The same edge, walked the other way.
    #[inline]
    pub fn twin(&self, edge: HalfEdge) -> HalfEdge {
        let next = row::next_in_row(edge.into());
        HalfEdge::new(self.entry(next)[LEFT])
    }

    /// The next half-edge counterclockwise out of the same vertex.
    #[inline]
    pub fn turn_left(&self, edge: HalfEdge) -> HalfEdge {
        HalfEdge::new(self.entry(edge.into())[LEFT])
    }

    /// The next half-edge clockwise out of the same vertex.
    #[inline]
    pub fn turn_right(&self, edge: HalfEdge) -> HalfEdge {
        let twin = self.twin(edge);
        let is_outer = self.row(twin) >= self.face_count;
        let after_twin = if is_outer {
            OuterEdge::of_row(&self.rows[self.row(twin)]).next
        } else {
            row::next_in_row(twin.into())
        };
        HalfEdge::new(after_twin)
    }

    /// Some half-edge out of `vertex`, unless it is isolated.
    #[inline]
    pub fn outgoing(&self, vertex: VertexId) -> Option<HalfEdge> {
        let edge = self.outgoing[vertex.index()];
        if edge == ISOLATED {
            None
        } else {
            Some(HalfEdge::new(edge))
        }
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

    #[inline]
    fn entry(&self, edge: u32) -> Entry {
        self.rows.as_flattened()[row::entry_index(edge)]
    }
}
