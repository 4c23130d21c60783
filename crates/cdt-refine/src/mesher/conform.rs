//! Splitting the pieces that keep the mesh from conforming, under
//! [`Splitting::Conforming`](crate::Splitting::Conforming).
//!
//! A piece conforms if it is locally Delaunay, and no triangle inside faces it with an obtuse
//! angle.

use geom_predicates::in_circle;
use geom_predicates::vector::{dot, length};
use planar_map::{GHOST, HalfEdge, VertexId};

use super::segments::SHARP_CORNER;
use super::state::Mesher;
use crate::RefineError;
use crate::shape::scaled_vector;

/// An angle is obtuse if its cosine is less than this. A right angle that rounding has made obtuse
/// does no harm.
const RIGHT_COSINE: f64 = -1e-9;

impl Mesher<'_> {
    /// Splits the piece from `a` to `b`, if it is still there and keeps the mesh from conforming.
    pub(super) fn conform(&mut self, [a, b]: [VertexId; 2]) -> Result<(), RefineError> {
        let piece = self
            .cdt
            .map()
            .edge_between(a, b)
            .filter(|&edge| self.cdt.is_fixed(edge));
        let Some(side) = piece.and_then(|piece| self.offending_side(piece)) else {
            return Ok(());
        };
        let has_split = match self.narrow_at(side, SHARP_CORNER) {
            Some(narrow) => self.split_at_mirror(narrow),
            None => self.split(side, 0.0),
        };
        if has_split {
            self.examine_changes()?;
        }
        Ok(())
    }

    /// Whether `piece` should conform, and does not.
    pub(crate) fn fails_to_conform(&self, piece: HalfEdge) -> bool {
        self.is_conforming() && self.offending_side(piece).is_some()
    }

    /// The half of `piece` whose apex keeps it from conforming.
    fn offending_side(&self, piece: HalfEdge) -> Option<HalfEdge> {
        let twin = self.cdt.map().twin(piece);
        // Under an obtuse angle, the circumcentre lies beyond the piece.
        for half in [piece, twin] {
            if self.is_inside(half.face())
                && self.apex_cosine(half) < RIGHT_COSINE
                && !self.has_mirror_of_apex(half)
            {
                return Some(half);
            }
        }

        // The mesh is truly Delaunay if every edge is so locally, also towards the triangles
        // outside.
        let own_apex = self.cdt.map().apex(piece);
        let far_apex = self.cdt.map().apex(twin);
        if own_apex == GHOST || far_apex == GHOST {
            return None;
        }
        if !in_circle(self.corners_from(piece), self.cdt.point(far_apex)).is_positive() {
            return None;
        }
        // The wider angle is the one to blame.
        if self.apex_cosine(twin) < self.apex_cosine(piece) {
            Some(twin)
        } else {
            Some(piece)
        }
    }

    /// The cosine of the angle opposite `half`.
    fn apex_cosine(&self, half: HalfEdge) -> f64 {
        let [a, b, apex] = self.corners_from(half);
        let [u, v] = [a, b].map(|end| scaled_vector(apex, end, self.domain.scale));
        dot(&u, &v) / (length(u) * length(v))
    }

    /// Whether an end of `half` is already the [mirror image](super::narrow) of its apex, so that
    /// no split would help.
    fn has_mirror_of_apex(&self, half: HalfEdge) -> bool {
        self.narrow_at(half, SHARP_CORNER)
            .is_some_and(|narrow| self.is_at_an_end(half, narrow.mirror))
    }
}
