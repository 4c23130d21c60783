//! What is done about one bad triangle.

use cdt_edit::Place;
use geom_predicates::Point2;
use geom_predicates::planar::{centroid, rounding_at};
use planar_map::{FaceId, HalfEdge};

use super::queue::Entry;
use super::{Bad, LEAST_SQUARE, Mesher, NO_SEGMENT, Origin, RESOLUTION, segments};
use crate::RefineError;

/// How far the square of a shortest side may fall below its pedigree.
const MOST_SHRINKAGE: f64 = 1024.0;

/// What became of a point that was to be inserted.
enum Attempt {
    Inserted,
    /// It is beyond this piece of a segment, or too near to it.
    Encroached(HalfEdge),
    /// Rounding has put it on a vertex, or out of its circle.
    Useless,
}

impl Mesher<'_> {
    /// Adds or moves one vertex for the triangle of `entry`, unless it is to be left as it is.
    pub(super) fn mend(&mut self, entry: Entry) -> Result<(), RefineError> {
        let Some(bad) = self.judge(entry.face)? else {
            return Ok(());
        };
        let has_changed = self.relocate(&bad)
            || if bad.is_large {
                self.mend_large(&bad)
            } else {
                self.mend_skinny(&bad)
            };
        if has_changed {
            self.for_size += usize::from(bad.is_large);
            self.examine_changes()?;
            // The split of a segment need not have removed it.
            if self.cdt.map().face_version(entry.face) == entry.version {
                self.queue.push(entry, self.urgency(&bad));
            }
        } else {
            self.abandoned.push(entry);
        }
        Ok(())
    }

    fn mend_large(&mut self, bad: &Bad) -> bool {
        if !self.is_resolved(bad.face, bad.shape.greatest_square()) {
            return false;
        }
        // The segments get their even spacing first, and the inside then grows from them.
        for (side, square) in bad.face.sides().into_iter().zip(bad.shape.squares) {
            let is_long =
                self.cdt.is_fixed(side) && square > (segments::STRETCH * bad.spacing).powi(2);
            if is_long && self.split_evenly(side, bad.spacing) {
                return true;
            }
        }
        match self.try_insert(bad.face, self.frontal_point(bad), 0.0) {
            Attempt::Inserted => true,
            Attempt::Encroached(piece) if self.split(piece, 0.0) => true,
            // The size must be kept even where the angle cannot be.
            _ => self.insert_centroid(bad),
        }
    }

    fn mend_skinny(&mut self, bad: &Bad) -> bool {
        let least = bad.shape.least_square();
        if !self.is_resolved(bad.face, least) {
            return false;
        }
        if let Some(narrow) = self.narrow_around(bad.face, self.angle.degrees) {
            return self.straighten(narrow);
        }
        let pedigree = self
            .pedigree_of(bad.face.sides()[bad.shape.shortest()])
            .max(least);
        if least * MOST_SHRINKAGE < pedigree {
            return false;
        }
        let mut first_piece = None;
        self.find_candidates(bad);
        while let Some(point) = self.search.next_best() {
            match self.try_insert(bad.face, point, pedigree) {
                Attempt::Inserted => return true,
                Attempt::Encroached(piece) => _ = first_piece.get_or_insert(piece),
                Attempt::Useless => {}
            }
        }
        first_piece.is_some_and(|piece| self.split(piece, pedigree))
    }

    /// Whether floats near `face` can tell lengths apart that have this scaled `square`.
    #[inline]
    fn is_resolved(&self, face: FaceId, square: f64) -> bool {
        let [a, b, c] = self.triangle(face).map(rounding_at);
        // Both ends of a short side are no farther out than the middle one of the corners.
        let middle = a.max(b).min(a.min(b).max(c));
        let least = RESOLUTION * middle * self.domain.scale;
        square > LEAST_SQUARE && square > least * least
    }

    /// The square of the pedigree that a triangle inherits by its shortest `side`: the lesser of
    /// those of its ends.
    fn pedigree_of(&self, side: HalfEdge) -> f64 {
        let [p, q] = self.cdt.map().ends(side);
        if self.are_unrelated(p, q) {
            0.0
        } else {
            self.origins[p.index()]
                .pedigree
                .min(self.origins[q.index()].pedigree)
                .into()
        }
    }

    /// Inserts `point` if that removes `face`, and leaves the segments in peace.
    #[inline]
    fn try_insert(&mut self, face: FaceId, point: Point2, pedigree: f64) -> Attempt {
        if !point.iter().all(|x| x.is_finite()) {
            return Attempt::Useless;
        }
        let place = match self.cdt.reach(face, point) {
            Err(piece) => return Attempt::Encroached(piece),
            Ok(Place::Edge(piece)) if self.cdt.is_fixed(piece) => {
                return Attempt::Encroached(piece);
            }
            Ok(Place::Vertex(_)) => return Attempt::Useless,
            Ok(place) => place,
        };
        self.cdt.plan(point, place);
        let mut pieces = self
            .cdt
            .cavity_walls()
            .iter()
            .copied()
            .filter(|&wall| self.cdt.is_fixed(wall));
        if let Some(wall) = pieces.find(|&wall| self.encroaches(point, wall)) {
            return Attempt::Encroached(self.cdt.map().twin(wall));
        }
        if !self.cdt.cavity_faces().contains(&face) {
            return Attempt::Useless;
        }
        self.insert_planned(face, point, pedigree);
        Attempt::Inserted
    }

    fn insert_centroid(&mut self, bad: &Bad) -> bool {
        let point = centroid(self.triangle(bad.face));
        // Beside a long edge that may not be split, no point inside shortens that edge.
        let is_hopeless = bad.shape.double_area <= 2.0 * bad.max_area
            && bad.shape.double_area < bad.spacing * bad.shape.greatest_square().sqrt();
        if is_hopeless || self.cdt.reach(bad.face, point) != Ok(Place::Face(bad.face)) {
            return false;
        }
        self.cdt.plan(point, Place::Face(bad.face));
        self.insert_planned(bad.face, point, 0.0);
        true
    }

    /// `face` is in the cavity.
    #[inline(always)]
    fn insert_planned(&mut self, face: FaceId, point: Point2, pedigree: f64) {
        self.cdt.insert_planned(point);
        self.origins.push(Origin {
            segment: NO_SEGMENT,
            pedigree: pedigree as f32,
            moves: 0,
        });
        // The two new rows are the last, and the others already have a label from this side of the
        // segments.
        let label = self.labels[face.index()];
        self.labels.resize(self.cdt.map().face_limit(), label);
    }
}
