//! Evening out the added vertices (Chen and Xu's optimal Delaunay triangulations, 2004).
//!
//! Each is moved to the mean of its triangles' circumcentres, weighted by area. A move is taken
//! back if it does any harm. The constrained Delaunay triangulation is unique, so moving back
//! restores the triangles.

use geom_predicates::Point2;
use geom_predicates::planar::{circumcentre, cross};
use geom_predicates::vector::along;
use planar_map::VertexId;

use super::state::{BATCH, Mesher};
use crate::RefineError;
use crate::progress::DomainProgress;
use crate::shape::{Shape, scaled_vector};

impl Mesher<'_> {
    /// Does the passes that the options ask for.
    pub(crate) fn smooth(&mut self, progress: &mut DomainProgress<'_>) -> Result<(), RefineError> {
        for _ in 0..self.options.smoothing {
            let mut has_moved = false;
            for index in self.domain.names.len()..self.provenances.len() {
                let vertex = VertexId::new(index as u32);
                if self.segment_at(vertex).is_none() {
                    has_moved |= self.relax(vertex)?;
                }
                if index % BATCH == 0 {
                    progress.report(self.added())?;
                }
            }
            if !has_moved {
                break;
            }
        }
        Ok(())
    }

    /// Moves `vertex` all or part of the way to its ideal place, if that does no harm.
    fn relax(&mut self, vertex: VertexId) -> Result<bool, RefineError> {
        let from = self.cdt.point(vertex);
        let offset = self.ideal_offset(vertex);
        for share in [1.0, 0.4] {
            let to = along(from, offset, share / self.domain.scale);
            if to == from || !to.iter().all(|x| x.is_finite()) || !self.cdt.nudge(vertex, to) {
                continue;
            }
            let is_harmless = self.is_harmless(vertex, from)?;
            // The flips may have left no way back but a removal and an insertion.
            if !is_harmless && !self.cdt.nudge(vertex, from) {
                self.move_back(vertex, from);
            }
            self.cdt.map_mut().clear_journal();
            if is_harmless {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The scaled vector from `vertex` to the weighted mean of its circumcentres.
    fn ideal_offset(&self, vertex: VertexId) -> Point2 {
        let mut sum = [0.0; 2];
        let mut total = 0.0;
        for spoke in self.cdt.map().star(vertex) {
            let [here, a, b] = self.corners_from(spoke);
            let [u, v] = [a, b].map(|corner| scaled_vector(here, corner, self.domain.scale));
            sum = along(sum, circumcentre(u, v), cross(u, v));
            total += cross(u, v);
        }
        sum.map(|x| x / total)
    }

    /// Whether the triangles that the move of `vertex` has made are within the bounds, and no worse
    /// than the old ones.
    fn is_harmless(&self, vertex: VertexId, from: Point2) -> Result<bool, RefineError> {
        let scale = self.domain.scale;
        let old_place = |corner: VertexId| {
            if corner == vertex {
                from
            } else {
                self.cdt.point(corner)
            }
        };
        let mut before = f64::INFINITY;
        let mut after = f64::INFINITY;
        for touched in self.cdt.map().journal() {
            let face = touched.face;
            let offends = face
                .sides()
                .into_iter()
                .any(|side| self.cdt.is_fixed(side) && self.fails_to_conform(side));
            if offends || self.judge(face)?.is_some() {
                return Ok(false);
            }
            before = before.min(Shape::of(touched.corners.map(old_place), scale).square_sine());
            after = after.min(Shape::of(self.triangle(face), scale).square_sine());
        }
        Ok(after >= before)
    }

    /// Takes `vertex` out, and inserts it again at `from`.
    fn move_back(&mut self, vertex: VertexId, from: Point2) {
        let neighbour = self
            .cdt
            .neighbours(vertex)
            .next()
            .expect("a vertex inside has neighbours");
        self.cdt.detach(vertex);
        self.cdt.map_mut().set_data(vertex, from);
        // This reuses the two faces that the removal freed, so all labels stay right.
        let place = self.cdt.locate(neighbour, from);
        self.cdt.attach(vertex, place);
    }
}
