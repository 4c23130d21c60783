//! What is done about one bad triangle.

use cdt_edit::Place;
use geom_predicates::Point2;
use geom_predicates::planar::{centroid, rounding_at};
use planar_map::{FaceId, HalfEdge};

use super::judge::BadTriangle;
use super::queue::Entry;
use super::segments::STRETCH;
use super::state::{LEAST_SQUARE, Mesher, Provenance, RESOLUTION};
use crate::RefineError;

/// By what factor the square of a shortest side may fall below that of its inherited length.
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
        if !self.improve(&bad) {
            self.abandoned.push(entry);
            return Ok(());
        }

        if bad.is_large {
            self.for_size += 1;
        }
        self.examine_changes()?;
        // The split of a segment need not have removed the triangle.
        if self.is_current(entry) {
            self.queue.push(entry, self.priority(&bad));
        }
        Ok(())
    }

    /// Moves or adds a vertex for `bad`, and says whether the mesh has changed. So do the methods
    /// that it calls.
    #[inline]
    fn improve(&mut self, bad: &BadTriangle) -> bool {
        if self.relocate(bad) {
            true
        } else if bad.is_large {
            self.mend_large(bad)
        } else {
            self.mend_skinny(bad)
        }
    }

    fn mend_large(&mut self, bad: &BadTriangle) -> bool {
        if !self.is_resolved(bad.face, bad.shape.greatest_square()) {
            return false;
        }
        // The segments get their even spacing first, and the inside then grows from them.
        for (side, square) in bad.face.sides().into_iter().zip(bad.shape.squares) {
            let is_long = self.cdt.is_fixed(side) && square > (STRETCH * bad.spacing).powi(2);
            if is_long && self.split_evenly(side, bad.spacing) {
                return true;
            }
        }

        match self.try_insert(bad.face, self.frontal_point(bad), 0.0) {
            Attempt::Inserted => return true,
            Attempt::Encroached(piece) => {
                if self.split(piece, 0.0) {
                    return true;
                }
            }
            Attempt::Useless => {}
        }
        // The size must be kept even where the angle cannot be.
        self.insert_centroid(bad)
    }

    fn mend_skinny(&mut self, bad: &BadTriangle) -> bool {
        let least = bad.shape.least_square();
        if !self.is_resolved(bad.face, least) {
            return false;
        }
        if let Some(narrow) = self.narrow_around(bad.face, self.angle.degrees) {
            return self.straighten(narrow);
        }

        let inherited = self.inherited_square(bad.shortest_side()).max(least);
        if least * MOST_SHRINKAGE < inherited {
            return false;
        }

        // A segment is split only if no candidate will do, and then the one that the best
        // encroaches on.
        let mut first_piece = None;
        self.find_candidates(bad);
        while let Some(point) = self.search.next_best() {
            match self.try_insert(bad.face, point, inherited) {
                Attempt::Inserted => return true,
                Attempt::Encroached(piece) => {
                    first_piece.get_or_insert(piece);
                }
                Attempt::Useless => {}
            }
        }
        match first_piece {
            Some(piece) => self.split(piece, inherited),
            None => false,
        }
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

    /// The square of the length that a triangle inherits through its shortest `side`: the lesser of
    /// those of the two ends.
    fn inherited_square(&self, side: HalfEdge) -> f64 {
        let [p, q] = self.cdt.map().ends(side);
        if self.are_unrelated(p, q) {
            return 0.0;
        }
        let [at_p, at_q] = [p, q].map(|end| self.provenances[end.index()].inherited);
        at_p.min(at_q).into()
    }

    /// Inserts `point` if that removes `face`, and encroaches on no segment.
    #[inline]
    fn try_insert(&mut self, face: FaceId, point: Point2, inherited: f64) -> Attempt {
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
        let walls = self.cdt.cavity_walls().iter().copied();
        let mut pieces = walls.filter(|&wall| self.cdt.is_fixed(wall));
        if let Some(wall) = pieces.find(|&wall| self.encroaches(point, wall)) {
            return Attempt::Encroached(self.cdt.map().twin(wall));
        }
        if !self.cdt.cavity_faces().contains(&face) {
            return Attempt::Useless;
        }
        self.insert_planned(face, point, inherited);
        Attempt::Inserted
    }

    fn insert_centroid(&mut self, bad: &BadTriangle) -> bool {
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

    /// Inserts `point`, whose cavity has been planned and holds `face`.
    #[inline(always)]
    fn insert_planned(&mut self, face: FaceId, point: Point2, inherited: f64) {
        self.cdt.insert_planned(point);
        self.provenances.push(Provenance::free(inherited));
        // The two new faces are the last of the map. The reused ones already have a label from this
        // side of the segments.
        let label = self.labels[face.index()];
        self.labels.resize(self.cdt.map().face_limit(), label);
    }
}
