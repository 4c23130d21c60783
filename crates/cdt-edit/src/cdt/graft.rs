//! Putting in many vertices at once, whose triangles the caller knows.

use dt2d::RIM;
use geom_predicates::Point2;
use planar_map::{FaceId, HalfEdge, VertexId};
use rustc_hash::FxHashSet;

use super::Cdt;
use super::convert::{beyond_side, twin_side};

impl Cdt {
    /// Replaces the triangles within the rim of a patch of `cells` by the cells.
    ///
    /// `vertices` has the vertex of each point on the rim. Each other point that is a corner gets a
    /// new vertex, which is written to `vertices`. The sides of the rim must be edges, with no
    /// vertex or fixed edge within the rim, and the cells must be Delaunay. The journal is cleared.
    pub fn graft(
        &mut self,
        points: &[Point2],
        vertices: &mut [Option<VertexId>],
        cells: &[[u32; 3]],
        neighbours: &[[u32; 3]],
    ) {
        let rim = self.rim_of_patch(vertices, cells, neighbours);
        // The outer halves keep their names, and are met below in this same order.
        let walls: Vec<HalfEdge> = rim.iter().map(|&side| self.map.twin(side)).collect();
        let mut walls = walls.into_iter();
        self.free_within(&rim);

        let mut faces: Vec<FaceId> = Vec::with_capacity(cells.len());
        for (cell, (&corners, &beyond)) in cells.iter().zip(neighbours).enumerate() {
            let face = self.map.take_row();
            for corner in corners.map(|corner| corner as usize) {
                if vertices[corner].is_none() {
                    vertices[corner] = Some(self.map.push_vertex(points[corner]));
                    self.attached += 1;
                }
            }
            let corner_vertices =
                corners.map(|corner| vertices[corner as usize].expect("it has a vertex"));
            let sides = self.map.set_face(face, corner_vertices);

            // An edge between two cells is linked when the later of them is made.
            for (i, side) in sides.into_iter().enumerate() {
                let far = beyond_side(beyond, i);
                if far == RIM {
                    let wall = walls.next().expect("each side of the rim has its wall");
                    self.map.link(side, wall);
                } else if (far as usize) < cell {
                    let twin = twin_side(corners, i, cells[far as usize], faces[far as usize]);
                    self.map.link(side, twin);
                }
            }
            faces.push(face);
            self.map.clear_journal();
        }
    }

    /// The half-edge for each side of `cells` that has no neighbour, in the order of the cells.
    fn rim_of_patch(
        &self,
        vertices: &[Option<VertexId>],
        cells: &[[u32; 3]],
        neighbours: &[[u32; 3]],
    ) -> Vec<HalfEdge> {
        let vertex_of = |point: u32| vertices[point as usize].expect("it is on the rim");
        let mut rim = Vec::new();
        for (corners, &beyond) in cells.iter().zip(neighbours) {
            for i in (0..3).filter(|&i| beyond_side(beyond, i) == RIM) {
                let from = vertex_of(corners[i]);
                let to = vertex_of(corners[(i + 1) % 3]);
                let side = self.map.edge_between(from, to);
                rim.push(side.expect("the rim is made of edges"));
            }
        }
        rim
    }

    /// Removes the triangles on the left of the `rim`, and all that they reach without crossing it.
    fn free_within(&mut self, rim: &[HalfEdge]) {
        let barriers: FxHashSet<HalfEdge> = rim.iter().copied().collect();
        let mut stack: Vec<FaceId> = rim.iter().map(|side| side.face()).collect();
        while let Some(face) = stack.pop() {
            if self.map.is_vacant(face) {
                continue;
            }
            for side in face.sides() {
                if !barriers.contains(&side) {
                    stack.push(self.map.twin(side).face());
                }
            }
            self.map.free_face(face);
        }
    }
}
