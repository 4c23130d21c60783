//! Splitting the segments: when a point is too near to a piece, and where the piece is then cut.

use geom_predicates::Point2;
use geom_predicates::planar::{rounding_at, square};
use geom_predicates::vector::{between, dot, length};
use planar_map::{HalfEdge, VertexId};

use super::state::{LEAST_SQUARE, Mesher, Provenance, RESOLUTION};
use crate::Splitting;
use crate::shape::scaled_vector;

/// A piece may be this much longer than the spacing, since the triangle on it can be made lower.
pub(super) const STRETCH: f64 = 1.05;

/// Below so many degrees, the pieces at a corner can encroach on each other for ever, unless their
/// lengths are equal.
pub(super) const SHARP_CORNER: f64 = 60.0;

impl Mesher<'_> {
    /// Whether `point` is too near to `piece`: within its [lens](super::state::AngleBound::lens).
    #[inline]
    pub(super) fn encroaches(&self, point: Point2, piece: HalfEdge) -> bool {
        let [u, v] = self
            .cdt
            .map()
            .ends(piece)
            .map(|end| scaled_vector(point, self.cdt.point(end), self.domain.scale));
        let product = dot(&u, &v);
        product < 0.0 && product * product > self.angle.lens * square(u) * square(v)
    }

    /// Splits `piece` near its middle, and says whether that could be done. `inherited` is the
    /// squared length that the new vertex inherits.
    pub(super) fn split(&mut self, piece: HalfEdge, inherited: f64) -> bool {
        let share = self.matching_share(piece).unwrap_or(0.5);
        self.split_at(piece, share, inherited)
    }

    /// Splits `piece` so that further splits can end with equal pieces that are at most `spacing`
    /// long.
    pub(super) fn split_evenly(&mut self, piece: HalfEdge, spacing: f64) -> bool {
        let longest = STRETCH * spacing;
        let count = (self.length_of(piece) / longest).ceil().max(2.0);
        let even_share = (count / 2.0).floor() / count;
        let share = self.matching_share(piece).unwrap_or(even_share);
        self.split_at(piece, share, 0.0)
    }

    /// Where `piece` must be split to match the segments beside it, if that matters.
    fn matching_share(&self, piece: HalfEdge) -> Option<f64> {
        let mirror_from = |half: HalfEdge| {
            self.narrow_at(half, SHARP_CORNER)
                .map(|narrow| narrow.mirror)
        };
        let mirrors = [
            mirror_from(piece),
            mirror_from(self.cdt.map().twin(piece)).map(|share| 1.0 - share),
        ];
        let near_middle = mirrors
            .into_iter()
            .flatten()
            .find(|share| (0.25..=0.75).contains(share));
        near_middle.or_else(|| self.share_on_shell(piece))
    }

    /// Where a piece with one end at a sharp corner is split: at a power of two from the corner, as
    /// its neighbours will be. These are the concentric shells of Ruppert (1995).
    fn share_on_shell(&self, piece: HalfEdge) -> Option<f64> {
        let whole = self.length_of(piece);
        // The one power of two from a third to two thirds of the length.
        let share = (whole / 1.5).log2().floor().exp2() / whole;
        let halves = [piece, self.cdt.map().twin(piece)];
        match halves.map(|half| self.starts_at_sharp_corner(half)) {
            [true, false] => Some(share),
            [false, true] => Some(1.0 - share),
            _ => None,
        }
    }

    /// Whether `half` starts at a given vertex, at a sharp angle to the next piece on either side.
    fn starts_at_sharp_corner(&self, half: HalfEdge) -> bool {
        let map = self.cdt.map();
        let corner = map.origin(half);
        if !self.domain.is_given(corner) {
            return false;
        }
        let ends = |half: HalfEdge| self.domain.segments[self.segment_of(half) as usize].ends;
        let is_sharp = |other: HalfEdge| {
            other != half && self.is_sharper(corner, [ends(half), ends(other)], SHARP_CORNER)
        };
        let clockwise = self.first_piece_clockwise(map.turn_right(half));
        if clockwise.is_some_and(is_sharp) {
            return true;
        }
        let counterclockwise = self.first_piece_counterclockwise(map.turn_left(half));
        counterclockwise.is_some_and(is_sharp)
    }

    /// Splits `piece` at this `share` of its length, if it may be, and if floats have a point
    /// there.
    pub(super) fn split_at(&mut self, piece: HalfEdge, share: f64, inherited: f64) -> bool {
        let map = self.cdt.map();
        let is_allowed = match self.options.splitting {
            Splitting::Never => false,
            Splitting::InnerOnly => {
                self.is_inside(piece.face()) && self.is_inside(map.twin(piece).face())
            }
            _ => true,
        };
        let [a, b] = map.ends(piece).map(|end| self.cdt.point(end));
        let rounding = rounding_at(a).max(rounding_at(b));
        let shorter = share.min(1.0 - share) * self.length_of(piece);
        let is_resolved = shorter > 0.5 * RESOLUTION * rounding * self.domain.scale
            && shorter * shorter > LEAST_SQUARE;
        if !(is_allowed && is_resolved) {
            return false;
        }

        // The triangle on one side may be thinner than rounding. A step to the other side then
        // finds room.
        let ideal = between(a, b, share);
        let is_flat = (b[0] - a[0]).abs() > (b[1] - a[1]).abs();
        let across = if is_flat { 1 } else { 0 };
        for step in [0.0, 1.0, -1.0, 2.0, -2.0] {
            let mut point = ideal;
            point[across] += step * rounding;
            if point.iter().all(|x| x.is_finite())
                && let Some(place) = self.cdt.place_beside(piece, point)
            {
                let provenance = Provenance::on_segment(self.segment_of(piece), inherited);
                self.provenances.push(provenance);
                self.cdt.split(piece, point, place, &mut self.labels);
                return true;
            }
        }
        false
    }

    /// Whether two vertices lie on features of the input that do not meet.
    pub(super) fn are_unrelated(&self, p: VertexId, q: VertexId) -> bool {
        // A given vertex counts as a segment without length.
        let feature = |vertex: VertexId| match self.segment_at(vertex) {
            Some(segment) => Some(self.domain.segments[segment as usize].ends),
            None => self.domain.is_given(vertex).then_some([vertex; 2]),
        };
        match [p, q].map(feature) {
            [Some(first), Some(second)] => !first.iter().any(|end| second.contains(end)),
            _ => false,
        }
    }

    /// The scaled length of `piece`.
    pub(super) fn length_of(&self, piece: HalfEdge) -> f64 {
        let [a, b] = self.cdt.map().ends(piece).map(|end| self.cdt.point(end));
        length(scaled_vector(a, b, self.domain.scale))
    }
}
