//! Segments that are too close to each other for good triangles between them.
//!
//! Two segments are *narrow* if they meet at too small an angle, or run side by side for so long
//! that good triangles between them would be too many. The skinny triangles there are left alone
//! (after Miller, Pav and Walkington 2003). Only their very obtuse angles are removed, by giving
//! each segment the mirror images of the other's vertices.
//!
//! ```text
//!                  apex
//!          ___...---o---'''      the other segment
//!   tip o<'         :
//!        '''--a-----x-----b      x, on the piece ab, is as far from the tip as the apex is
//! ```
//!
//! Between segments that run side by side, the mirror image is the foot of the perpendicular.

use geom_predicates::Point2;
use geom_predicates::planar::{cross, rounding_at};
use geom_predicates::vector::{dot, length};
use planar_map::{FaceId, GHOST, HalfEdge, VertexId};

use super::state::{Mesher, RESOLUTION};
use crate::shape::scaled_vector;

/// A gap between segments is narrow if it is so many times as long as it is wide.
const NARROW_GAP: f64 = 65_536.0;

/// A piece whose triangle has its apex on a segment that is narrow with its own.
#[derive(Clone, Copy)]
pub(super) struct Narrow {
    piece: HalfEdge,
    /// Where the mirror image of the apex is, as a share of the way along the piece.
    pub(super) mirror: f64,
}

impl Mesher<'_> {
    /// The longest piece of `face` that is narrow with the segment of its apex. Segments that meet
    /// are narrow below so many `degrees`.
    pub(super) fn narrow_around(&self, face: FaceId, degrees: f64) -> Option<Narrow> {
        let pieces = face
            .sides()
            .into_iter()
            .filter(|&side| self.cdt.is_fixed(side));
        // Only the longest side can face an obtuse angle.
        let narrows = pieces.filter_map(|piece| self.narrow_at(piece, degrees));
        narrows.max_by(|a, b| self.length_of(a.piece).total_cmp(&self.length_of(b.piece)))
    }

    /// Removes the obtuse angle of a triangle between narrow segments, if it has one.
    pub(super) fn straighten(&mut self, narrow: Narrow) -> bool {
        let [a, b, apex] = self.corners_from(narrow.piece);
        let [u, v] = [a, b].map(|end| scaled_vector(apex, end, self.domain.scale));
        // The angle at the apex is over 120 degrees.
        let is_obtuse = -2.0 * dot(&u, &v) > length(u) * length(v);
        is_obtuse && self.split_at_mirror(narrow)
    }

    /// Adds the mirror image, unless an end of the piece is that already but for rounding.
    pub(super) fn split_at_mirror(&mut self, Narrow { piece, mirror }: Narrow) -> bool {
        !self.is_at_an_end(piece, mirror) && self.split_at(piece, mirror, 0.0)
    }

    /// Whether a point at this `share` of `piece` would be so near an end that no good triangle
    /// could stand between them.
    pub(super) fn is_at_an_end(&self, piece: HalfEdge, share: f64) -> bool {
        let segment = self.domain.segments[self.segment_of(piece) as usize];
        let [a, b] = segment.ends.map(|end| rounding_at(self.cdt.point(end)));
        let to_nearer_end = share.min(1.0 - share) * self.length_of(piece);
        to_nearer_end < 8.0 * RESOLUTION * a.max(b) * self.domain.scale
    }

    /// `piece` with the mirror image of its apex, if the apex is on a segment that is narrow with
    /// that of the piece.
    pub(super) fn narrow_at(&self, piece: HalfEdge, degrees: f64) -> Option<Narrow> {
        let apex = self.cdt.map().apex(piece);
        if apex == GHOST {
            return None;
        }

        // A given apex may be an end of many segments. Only the nearest on each side of the
        // triangle count.
        let others = if self.domain.is_given(apex) {
            let spoke = piece.prev();
            let clockwise = self.first_piece_clockwise(spoke)?;
            let counterclockwise =
                self.first_piece_counterclockwise(self.cdt.map().turn_left(spoke))?;
            [clockwise, counterclockwise].map(|other| self.segment_of(other))
        } else {
            [self.segment_at(apex)?; 2]
        };

        let own = self.segment_of(piece);
        for other in others {
            if other != own
                && let Some(mirror) = self.mirror(piece, [own, other], degrees)
            {
                return Some(Narrow { piece, mirror });
            }
        }
        None
    }

    /// Where the apex of `piece` is mirrored along it, if its segment and that of the apex are
    /// narrow.
    fn mirror(&self, piece: HalfEdge, segments: [u32; 2], degrees: f64) -> Option<f64> {
        let [own, other] = segments.map(|segment| self.domain.segments[segment as usize].ends);
        let [a, b, apex] = self.corners_from(piece);
        let scale = self.domain.scale;
        if let Some(&corner) = own.iter().find(|end| other.contains(end)) {
            if !self.is_sharper(corner, [own, other], degrees) {
                return None;
            }
            let tip = self.cdt.point(corner);
            let [to_a, to_b, to_apex] =
                [a, b, apex].map(|point| length(scaled_vector(tip, point, scale)));
            return Some((to_apex - to_a) / (to_b - to_a));
        }

        // In these coordinates the piece's segment runs along the x axis from the origin.
        let [start, end] = own.map(|end| self.cdt.point(end));
        let direction = scaled_vector(start, end, scale);
        let extent = length(direction);
        let project = |point: Point2| {
            let offset = scaled_vector(start, point, scale);
            [
                dot(&direction, &offset) / extent,
                cross(direction, offset) / extent,
            ]
        };
        let [from, to] = other.map(|end| project(self.cdt.point(end)));
        let [foot, height] = project(apex);
        let width = height.abs() + rounding_at(apex) * scale;

        let overlap = from[0].max(to[0]).min(extent) - from[0].min(to[0]).max(0.0);
        let is_parallel = NARROW_GAP * (to[1] - from[1]).abs() < (to[0] - from[0]).abs();
        let is_narrow = is_parallel && overlap > NARROW_GAP * width;
        is_narrow.then(|| (foot - project(a)[0]) / (project(b)[0] - project(a)[0]))
    }

    /// Whether two segments, given by their ends, meet at `corner` under less than so many
    /// `degrees`.
    pub(super) fn is_sharper(
        &self,
        corner: VertexId,
        segments: [[VertexId; 2]; 2],
        degrees: f64,
    ) -> bool {
        let far_end = |[a, b]: [VertexId; 2]| self.cdt.point(if a == corner { b } else { a });
        let [u, v] = segments
            .map(|ends| scaled_vector(self.cdt.point(corner), far_end(ends), self.domain.scale));
        cross(u, v).abs().atan2(dot(&u, &v)).to_degrees() < degrees - 1e-9
    }

    /// The first piece out of the origin of `spoke`, turning clockwise from `spoke` itself.
    pub(super) fn first_piece_clockwise(&self, spoke: HalfEdge) -> Option<HalfEdge> {
        self.first_piece(spoke, |edge| self.cdt.map().turn_right(edge))
    }

    /// The same, turning counterclockwise.
    pub(super) fn first_piece_counterclockwise(&self, spoke: HalfEdge) -> Option<HalfEdge> {
        self.first_piece(spoke, |edge| self.cdt.map().turn_left(edge))
    }

    fn first_piece(
        &self,
        start: HalfEdge,
        turn: impl Fn(HalfEdge) -> HalfEdge,
    ) -> Option<HalfEdge> {
        let mut edge = start;
        while !self.cdt.is_fixed(edge) {
            edge = turn(edge);
            if edge == start {
                return None;
            }
        }
        Some(edge)
    }
}
