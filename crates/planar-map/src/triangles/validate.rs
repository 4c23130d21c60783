//! The check that a map of triangles is consistent and closed.

use super::map::TriangleMap;
use crate::{FaceId, MapFault, VertexId};

impl<V> TriangleMap<V> {
    /// Checks that the map is a sphere, or has no triangles, in linear time.
    ///
    /// # Errors
    /// The first fault found.
    pub fn validate(&self) -> Result<(), MapFault> {
        let mut degrees = vec![0; self.vertices.len()];
        let faces = self.all_rows().filter(|&face| !self.is_vacant(face));
        for edge in faces.flat_map(FaceId::sides) {
            let twin = self.twin(edge);
            let is_paired = self.twin(twin) == edge && self.origin(twin) == self.head(edge);
            if !is_paired || self.mark(twin) != self.mark(edge) {
                return Err(MapFault::BrokenChain(edge));
            }
            degrees[self.origin(edge).index()] += 1;
        }

        for (vertex, &degree) in (0..).map(VertexId).zip(&degrees) {
            let starts_here = self
                .outgoing(vertex)
                .is_none_or(|edge| self.origin(edge) == vertex);
            if !starts_here || self.star(vertex).count() != degree {
                return Err(MapFault::BrokenStar(vertex));
            }
        }

        // Every row but row 0 holds a triangle or is listed as free.
        let side_count: usize = degrees.iter().sum();
        let rows_add_up = side_count == 3 * (self.rows.len() - 1 - self.free_rows.len());
        // By Euler's formula a sphere has 2 V - 4 triangles, and so 6 V - 12 sides.
        let joined_vertices = degrees.iter().filter(|&&degree| degree > 0).count();
        let is_sphere = side_count == 0 || side_count + 12 == 6 * joined_vertices;
        if !(rows_add_up && is_sphere) {
            return Err(MapFault::NotPlanar);
        }
        Ok(())
    }
}
