//! Putting in many vertices at once, whose triangles the caller knows.

use dt2d::RIM;
use geom_predicates::Point2;
use planar_map::{FaceId, HalfEdge, VertexId};
use rustc_hash::FxHashSet;

use super::Cdt;
use super::convert::twin_side;

impl Cdt {
    /// Replaces the triangles within the rim of a patch of `cells` by those.
    ///
    /// `vertices` has the vertex of each point on the rim. Each other point that is a corner gets a
    /// new one there. The sides of the rim must be edges, with no vertex or fixed edge within them,
    /// and the cells must be Delaunay. The journal is cleared.
    pub fn graft(
        &mut self,
        points: &[Point2],
        vertices: &mut [Option<VertexId>],
        cells: &[[u32; 3]],
        neighbours: &[[u32; 3]],
    ) {
        let mut rim = Vec::new();
        for (corners, beyond) in cells.iter().zip(neighbours) {
            for i in (0..3).filter(|i| beyond[(i + 2) % 3] == RIM) {
                let [a, b] = [i, (i + 1) % 3]
                    .map(|end| vertices[corners[end] as usize].expect("it is on the rim"));
                rim.push(
                    self.map
                        .edge_between(a, b)
                        .expect("the rim is made of edges"),
                );
            }
        }
        // The outer halves keep their names, and are met below in this same order.
        let walls: Vec<HalfEdge> = rim.iter().map(|&side| self.map.twin(side)).collect();
        let mut walls = walls.into_iter();
        self.free_within(&rim);

        let mut faces: Vec<FaceId> = Vec::with_capacity(cells.len());
        for (cell, (corners, beyond)) in cells.iter().zip(neighbours).enumerate() {
            let face = self.map.take_row();
            let named = corners.map(|corner| {
                *vertices[corner as usize].get_or_insert_with(|| {
                    self.attached += 1;
                    self.map.push_vertex(points[corner as usize])
                })
            });
            for (i, side) in self.map.set_face(face, named).into_iter().enumerate() {
                let far = beyond[(i + 2) % 3];
                if far == RIM {
                    self.map.link(
                        side,
                        walls.next().expect("each side of the rim has its wall"),
                    );
                } else if (far as usize) < cell {
                    self.map.link(
                        side,
                        twin_side(*corners, i, cells[far as usize], faces[far as usize]),
                    );
                }
            }
            faces.push(face);
            self.map.clear_journal();
        }
    }

    /// Removes the triangles on the left of the `rim`, and all that they reach without crossing it.
    fn free_within(&mut self, rim: &[HalfEdge]) {
        let barriers: FxHashSet<HalfEdge> = rim.iter().copied().collect();
        let mut stack: Vec<FaceId> = rim.iter().map(|side| side.face()).collect();
        while let Some(face) = stack.pop() {
            if !self.map.is_vacant(face) {
                let doors = face
                    .sides()
                    .into_iter()
                    .filter(|side| !barriers.contains(side));
                stack.extend(doors.map(|door| self.map.twin(door).face()));
                self.map.free_face(face);
            }
        }
    }
}
