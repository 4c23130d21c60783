//! The answers to where a point is, and to what a segment meets.

use planar_map::{FaceId, HalfEdge, VertexId};

/// Where a point is. Any edit outdates it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// On a vertex.
    Vertex(VertexId),
    /// Inside an edge.
    Edge(HalfEdge),
    /// Inside a triangle.
    Face(FaceId),
    /// Strictly to the left of this half-edge of the hull, whose apex is the ghost.
    Outside(HalfEdge),
    /// There are no triangles, and it is between these neighbours on the line.
    Between([VertexId; 2]),
    /// There are no triangles, and it is on no vertex or edge.
    Apart,
}

/// Where a walk ends, from the last thing that it meets.
impl From<Passage> for Place {
    fn from(last: Passage) -> Self {
        match last {
            Passage::Vertex(vertex) => Self::Vertex(vertex),
            Passage::Across(edge) | Passage::Along(edge) => Self::Edge(edge),
            Passage::Face(face) => Self::Face(face),
            Passage::Outside(edge) => Self::Outside(edge),
        }
    }
}

/// What a segment meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passage {
    /// A vertex.
    Vertex(VertexId),
    /// The inside of a triangle.
    Face(FaceId),
    /// One inner point of an edge. The segment runs from the left of this half-edge to its right.
    Across(HalfEdge),
    /// A stretch of an edge, in the direction of this half-edge.
    Along(HalfEdge),
    /// The segment has left the hull, and ends strictly to the left of this half-edge, whose apex
    /// is the ghost.
    Outside(HalfEdge),
}
