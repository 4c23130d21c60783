//! The triangulation as flat arrays, for a file, a picture or a solver.

use geom_predicates::Point2;
use geom_predicates::vector::sorted_ends;
use planar_map::{FaceId, HalfEdge, VertexId};
use simplex_mesh::{MeshView, RIM};

use super::Editable;
use crate::{FaceKey, VertexKey};

/// A copy of an [`Editable`] as it was. Numbers are positions in these arrays, and the keys lead
/// back.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arrays {
    /// The key of each point.
    pub vertices: Vec<VertexKey>,
    /// Where the vertices are.
    pub points: Vec<Point2>,
    /// The key of each cell.
    pub faces: Vec<FaceKey>,
    /// The corners of each triangle, counterclockwise.
    pub cells: Vec<[u32; 3]>,
    /// The triangle opposite each corner, or [`RIM`].
    pub neighbours: Vec<[u32; 3]>,
    /// The ends of the edges that constraints run along, the lesser first, in ascending order.
    pub edges: Vec<[u32; 2]>,
}

impl Editable {
    /// Copies everything into flat arrays, in linear time.
    pub fn to_arrays(&self) -> Arrays {
        let map = self.cdt.map();

        // Number the vertices and the triangles without gaps. Those of the ghost are left at `RIM`.
        let mut point_of = vec![RIM; map.vertex_limit()];
        for (point, vertex) in (0..).zip(self.cdt.attached_vertices()) {
            point_of[vertex.index()] = point;
        }
        let mut cell_of = vec![RIM; map.face_limit()];
        for (cell, face) in (0..).zip(map.finite_faces()) {
            cell_of[face.index()] = cell;
        }

        let number = |vertex: VertexId| point_of[vertex.index()];
        let mut edges: Vec<_> = self
            .chains
            .edges()
            .map(|ends| sorted_ends(ends.map(number)))
            .collect();
        edges.sort_unstable();

        let points = self
            .cdt
            .attached_vertices()
            .map(|vertex| self.cdt.point(vertex));
        let corners = |face: FaceId| map.corners(face).map(number);
        let opposite_origin = |side: HalfEdge| cell_of[map.twin(side.next()).face().index()];
        let neighbours = |face: FaceId| face.sides().map(opposite_origin);
        Arrays {
            vertices: self.vertices().collect(),
            points: points.collect(),
            faces: self.faces().collect(),
            cells: map.finite_faces().map(corners).collect(),
            neighbours: map.finite_faces().map(neighbours).collect(),
            edges,
        }
    }
}

impl Arrays {
    /// The triangles, for a writer or a query.
    pub fn view(&self) -> MeshView<'_, 2, 3> {
        MeshView::new(&self.points, &self.cells).with_neighbours(&self.neighbours)
    }
}
