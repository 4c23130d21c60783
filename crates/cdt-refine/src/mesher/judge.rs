//! Finding the bad triangles, and the order in which they are mended.

use geom_predicates::planar::centroid;
use planar_map::{FaceId, HalfEdge};

use super::queue::Entry;
use super::state::{Mesher, SizeBound};
use crate::RefineError;
use crate::shape::Shape;

/// Under a size function, the sides aim for this share of the greatest length.
const SPACING_PER_LENGTH: f64 = 0.85;

/// A triangle that breaks a bound.
#[derive(Clone, Copy)]
pub(crate) struct BadTriangle {
    pub(super) face: FaceId,
    pub(super) shape: Shape,
    pub(crate) is_skinny: bool,
    pub(crate) is_large: bool,
    /// The greatest area that is allowed here, scaled.
    pub(super) max_area: f64,
    /// The longest side that is allowed here, scaled.
    pub(super) max_length: f64,
    /// The length that the size bounds call for here, scaled.
    pub(super) spacing: f64,
}

impl Mesher<'_> {
    /// What is wrong with `face`, which is inside.
    #[inline(always)]
    pub(crate) fn judge(&self, face: FaceId) -> Result<Option<BadTriangle>, RefineError> {
        let corners = self.triangle(face);
        let shape = Shape::of(corners, self.domain.scale);
        let SizeBound {
            max_area,
            mut spacing,
        } = self.sizes[self.labels[face.index()] as usize];
        let mut is_large = shape.double_area > 2.0 * max_area;

        let mut max_length = f64::INFINITY;
        if let Some(size) = &self.options.size {
            let at = centroid(corners);
            let size = size(at);
            if size.is_nan() || size <= 0.0 {
                return Err(RefineError::Size { at, size });
            }
            max_length = size * self.domain.scale;
            is_large |= shape.greatest_square() > max_length * max_length;
            spacing = spacing.min(SPACING_PER_LENGTH * max_length);
        }

        let is_skinny = shape.is_skinnier_than(self.angle.square_sine);
        Ok((is_skinny | is_large).then_some(BadTriangle {
            face,
            shape,
            is_skinny,
            is_large,
            max_area,
            max_length,
            spacing,
        }))
    }

    /// Queues `face`, which is inside, if it is bad.
    #[inline(always)]
    pub(super) fn examine(&mut self, face: FaceId) -> Result<(), RefineError> {
        if let Some(bad) = self.judge(face)? {
            let entry = Entry {
                face,
                version: self.cdt.map().face_version(face),
            };
            self.queue.push(entry, self.priority(&bad));
        }
        Ok(())
    }

    /// Examines all that the last edit has made.
    #[inline]
    pub(super) fn examine_changes(&mut self) -> Result<(), RefineError> {
        for at in 0..self.cdt.map().journal().len() {
            let face = self.cdt.map().journal()[at].face;
            if self.is_inside(face) {
                self.examine(face)?;
            }
            if self.is_conforming() {
                for side in face.sides() {
                    if self.cdt.is_fixed(side) {
                        self.suspects.push(self.cdt.map().ends(side));
                    }
                }
            }
        }
        self.cdt.map_mut().clear_journal();
        Ok(())
    }

    /// The squared length by which `bad` is queued. The least goes first.
    #[inline(always)]
    pub(super) fn priority(&self, bad: &BadTriangle) -> f64 {
        // A triangle whose corner encroaches on a piece goes before all others. Until the piece is
        // split, the corner hides it from new points, which could then come too near to it.
        for side in bad.face.sides() {
            if self.cdt.is_fixed(side)
                && self.encroaches(self.cdt.point(self.cdt.map().apex(side)), side)
            {
                return 0.0;
            }
        }
        bad.priority_by_shape()
    }
}

impl BadTriangle {
    #[inline(always)]
    pub(super) fn shortest_side(&self) -> HalfEdge {
        self.face.sides()[self.shape.shortest()]
    }

    /// The square of the shortest side, unless the triangle is large.
    ///
    /// Fronts whose sides have just the wanted length go before the others, so they grow into
    /// lattices that are as large as they can be. The flaws between lattices wait until they are
    /// shut in, and cannot spread. That saves an eighth of the triangles.
    #[inline(always)]
    fn priority_by_shape(&self) -> f64 {
        /// Features below this share of the square of the spacing still go first.
        const SMALL: f64 = 0.36;

        let square = self.shape.least_square();
        let wanted = self.spacing * self.spacing;
        if !self.is_large || square < SMALL * wanted {
            square
        } else if (square - wanted).abs() < 1e-3 * wanted {
            SMALL * wanted
        } else {
            // A side that is too short by some factor waits as long as one that is too long by it.
            square.max(wanted * (wanted / square))
        }
    }
}
