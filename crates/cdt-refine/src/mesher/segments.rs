//! Splitting the segments. The edges that a segment has been cut into are its *pieces*.
//!
//! Two segments are *narrow* if they meet at too small an angle, or run side by side for so long
//! that good triangles between them would be past counting. The skinny triangles there are left
//! alone (after Miller, Pav and Walkington 2003). Only their very obtuse angles are removed, by
//! giving each segment the mirror images of the other's vertices.

use geom_predicates::planar::{cross, rounding_at, square};
use geom_predicates::vector::{between, dot, length};
use geom_predicates::{Point2, in_circle};
use planar_map::{FaceId, GHOST, HalfEdge, VertexId};

use super::{Mesher, Origin, RESOLUTION};
use crate::shape::way;
use crate::{RefineError, Splitting};

/// A gap between segments is narrow if it is so many times as long as it is wide.
const NARROW_GAP: f64 = 65_536.0;

/// A piece may be this much longer than the spacing, since the triangle on it can be made lower.
pub(super) const STRETCH: f64 = 1.05;

/// Below so many degrees, the pieces at a corner can encroach on each other for ever, unless their
/// lengths are equal.
const SHARP_CORNER: f64 = 60.0;

/// A piece whose triangle has its apex on a segment that is narrow with its own.
#[derive(Clone, Copy)]
pub(super) struct Narrow {
    piece: HalfEdge,
    /// Where the mirror image of the apex is, as a share of the way along the piece.
    mirror: f64,
}

impl Mesher<'_> {
    /// Whether `point` is too near to `piece`.
    #[inline]
    pub(super) fn encroaches(&self, point: Point2, piece: HalfEdge) -> bool {
        let [u, v] = self
            .cdt
            .map()
            .ends(piece)
            .map(|end| way(point, self.cdt.point(end), self.domain.scale));
        let product = dot(&u, &v);
        product < 0.0 && product * product > self.angle.lens * square(u) * square(v)
    }

    /// Splits `piece` near its middle, and says whether that could be done.
    pub(super) fn split(&mut self, piece: HalfEdge, pedigree: f64) -> bool {
        let share = self.matching_share(piece).unwrap_or(0.5);
        self.split_at(piece, share, pedigree)
    }

    /// Splits `piece` so that further splits can end with equal pieces that are at most `spacing`
    /// long.
    pub(super) fn split_evenly(&mut self, piece: HalfEdge, spacing: f64) -> bool {
        let count = (self.length_of(piece) / (STRETCH * spacing))
            .ceil()
            .max(2.0);
        let share = self
            .matching_share(piece)
            .unwrap_or((count / 2.0).floor() / count);
        self.split_at(piece, share, 0.0)
    }

    /// Removes the obtuse angle of a triangle between narrow segments, if it has one.
    pub(super) fn straighten(&mut self, narrow: Narrow) -> bool {
        let [a, b, apex] = self.corners_from(narrow.piece);
        let [u, v] = [a, b].map(|end| way(apex, end, self.domain.scale));
        // The angle at the apex is over 120 degrees.
        let is_obtuse = -2.0 * dot(&u, &v) > length(u) * length(v);
        is_obtuse && self.split_at_mirror(narrow)
    }

    /// Adds the mirror image, unless an end of the piece is that already but for rounding.
    fn split_at_mirror(&mut self, Narrow { piece, mirror }: Narrow) -> bool {
        !self.is_at_an_end(piece, mirror) && self.split_at(piece, mirror, 0.0)
    }

    /// Whether a point at this `share` of `piece` would be so near an end that no good triangle
    /// could stand between them.
    fn is_at_an_end(&self, piece: HalfEdge, share: f64) -> bool {
        let [a, b] = self.domain.segments[self.segment_of(piece) as usize]
            .ends
            .map(|end| rounding_at(self.cdt.point(end)));
        share.min(1.0 - share) * self.length_of(piece)
            < 8.0 * RESOLUTION * a.max(b) * self.domain.scale
    }

    /// Splits the piece between `ends`, if it is still there and keeps the mesh from conforming.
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
            self.examine_changes()
        } else {
            Ok(())
        }
    }

    /// The half of `piece` whose apex keeps it from conforming.
    pub(super) fn offending_side(&self, piece: HalfEdge) -> Option<HalfEdge> {
        /// A right angle that rounding has made obtuse does no harm.
        const RIGHT: f64 = -1e-9;

        let halves = [piece, self.cdt.map().twin(piece)];
        let cosine = |half: HalfEdge| {
            let [a, b, apex] = self.corners_from(half);
            let [u, v] = [a, b].map(|end| way(apex, end, self.domain.scale));
            dot(&u, &v) / (length(u) * length(v))
        };
        // Under an obtuse angle, the circumcentre lies beyond the piece.
        let is_mirrored = |half| {
            self.narrow_at(half, SHARP_CORNER)
                .is_some_and(|narrow| self.is_at_an_end(half, narrow.mirror))
        };
        let is_obtuse = |half: HalfEdge| {
            self.is_inside(half.face()) && cosine(half) < RIGHT && !is_mirrored(half)
        };
        if let Some(half) = halves.into_iter().find(|&half| is_obtuse(half)) {
            return Some(half);
        }
        // The mesh is truly Delaunay if every edge is so locally, also towards the triangles
        // outside.
        let apexes = halves.map(|half| self.cdt.map().apex(half));
        if apexes.contains(&GHOST)
            || !in_circle(self.corners_from(piece), self.cdt.point(apexes[1])).is_positive()
        {
            return None;
        }
        Some(halves[usize::from(cosine(halves[1]) < cosine(halves[0]))])
    }

    /// Whether `face` lies between narrow segments. Those that meet are narrow below so many
    /// `degrees`.
    pub(super) fn narrow_around(&self, face: FaceId, degrees: f64) -> Option<Narrow> {
        let pieces = face
            .sides()
            .into_iter()
            .filter(|&side| self.cdt.is_fixed(side));
        // Only the longest side can face an obtuse angle.
        let narrows = pieces.filter_map(|piece| self.narrow_at(piece, degrees));
        narrows.max_by(|a, b| self.length_of(a.piece).total_cmp(&self.length_of(b.piece)))
    }

    fn narrow_at(&self, piece: HalfEdge, degrees: f64) -> Option<Narrow> {
        let apex = self.cdt.map().apex(piece);
        let others = if apex == GHOST {
            return None;
        } else if self.domain.is_given(apex) {
            self.pieces_beside(piece.prev())?
                .map(|other| self.segment_of(other))
        } else {
            [self.segment_at(apex)?; 2]
        };
        let own = self.segment_of(piece);
        let mirror = |other: u32| self.mirror(piece, [own, other], degrees);
        let mirror = others
            .into_iter()
            .filter(|&other| other != own)
            .find_map(mirror)?;
        Some(Narrow { piece, mirror })
    }

    /// Where the apex of `piece` is mirrored along it, if its segment and that of the apex are
    /// narrow.
    fn mirror(&self, piece: HalfEdge, segments: [u32; 2], degrees: f64) -> Option<f64> {
        let [own, other] = segments.map(|segment| self.domain.segments[segment as usize].ends);
        let [a, b, apex] = self.corners_from(piece);
        let scale = self.domain.scale;
        if let Some(&corner) = own.iter().find(|end| other.contains(end)) {
            let tip = self.cdt.point(corner);
            let [near, far, across] = [a, b, apex].map(|point| length(way(tip, point, scale)));
            return self
                .is_sharper(corner, [own, other], degrees)
                .then(|| (across - near) / (far - near));
        }

        // In these coordinates the piece's segment runs along the x axis from the origin.
        let [start, end] = own.map(|end| self.cdt.point(end));
        let direction = way(start, end, scale);
        let extent = length(direction);
        let project = |point: Point2| {
            let offset = way(start, point, scale);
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
    fn is_sharper(&self, corner: VertexId, segments: [[VertexId; 2]; 2], degrees: f64) -> bool {
        let far_end = |[a, b]: [VertexId; 2]| self.cdt.point(if a == corner { b } else { a });
        let [u, v] =
            segments.map(|ends| way(self.cdt.point(corner), far_end(ends), self.domain.scale));
        cross(u, v).abs().atan2(dot(&u, &v)).to_degrees() < degrees - 1e-9
    }

    /// The first pieces out of the origin of `spoke`: clockwise from it, itself included, and
    /// counterclockwise.
    fn pieces_beside(&self, spoke: HalfEdge) -> Option<[HalfEdge; 2]> {
        let map = self.cdt.map();
        let first_from = |start: HalfEdge, turn: &dyn Fn(HalfEdge) -> HalfEdge| {
            let around = std::iter::successors(Some(start), |&edge| {
                Some(turn(edge)).filter(|&next| next != start)
            });
            around.into_iter().find(|&edge| self.cdt.is_fixed(edge))
        };
        let clockwise = first_from(spoke, &|edge| map.turn_right(edge))?;
        Some([
            clockwise,
            first_from(map.turn_left(spoke), &|edge| map.turn_left(edge))?,
        ])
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

    /// Where a piece at a sharp corner is split: at a power of two from it, as its neighbours will
    /// be (Ruppert's shells).
    fn share_on_shell(&self, piece: HalfEdge) -> Option<f64> {
        let starts_sharp = |half: HalfEdge| {
            let corner = self.cdt.map().origin(half);
            let ends = |half: HalfEdge| self.domain.segments[self.segment_of(half) as usize].ends;
            let is_sharp = |other: HalfEdge| {
                other != half && self.is_sharper(corner, [ends(half), ends(other)], SHARP_CORNER)
            };
            let before = || {
                self.pieces_beside(self.cdt.map().turn_right(half))
                    .map(|pieces| pieces[0])
            };
            let after = || self.pieces_beside(half).map(|pieces| pieces[1]);
            self.domain.is_given(corner)
                && (before().is_some_and(is_sharp) || after().is_some_and(is_sharp))
        };
        let whole = self.length_of(piece);
        // The one power of two from a third to two thirds of the length.
        let share = (whole / 1.5).log2().floor().exp2() / whole;
        match [piece, self.cdt.map().twin(piece)].map(starts_sharp) {
            [true, false] => Some(share),
            [false, true] => Some(1.0 - share),
            _ => None,
        }
    }

    /// Splits `piece` at this `share` of its length, if it may be, and if floats have a point
    /// there.
    fn split_at(&mut self, piece: HalfEdge, share: f64, pedigree: f64) -> bool {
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
            && shorter * shorter > super::LEAST_SQUARE;
        if !(is_allowed && is_resolved) {
            return false;
        }
        // The triangle on one side may be thinner than rounding. A step to the other side then
        // finds room.
        let ideal = between(a, b, share);
        let across = usize::from((b[0] - a[0]).abs() > (b[1] - a[1]).abs());
        for step in [0.0, 1.0, -1.0, 2.0, -2.0] {
            let mut point = ideal;
            point[across] += step * rounding;
            if point.iter().all(|x| x.is_finite())
                && let Some(place) = self.cdt.place_beside(piece, point)
            {
                self.origins.push(Origin {
                    segment: self.segment_of(piece),
                    pedigree: pedigree as f32,
                    moves: 0,
                });
                self.cdt.split(piece, point, place, &mut self.labels);
                return true;
            }
        }
        false
    }

    /// The segment that `piece` is of.
    pub(crate) fn segment_of(&self, piece: HalfEdge) -> u32 {
        let [a, b] = self.cdt.map().ends(piece);
        self.segment_at(a.max(b))
            .unwrap_or_else(|| self.domain.segment_between([a, b]))
    }

    /// Whether two vertices lie on features of the input that do not meet.
    pub(super) fn are_unrelated(&self, p: VertexId, q: VertexId) -> bool {
        let feature = |vertex: VertexId| match self.segment_at(vertex) {
            Some(segment) => Some(self.domain.segments[segment as usize].ends),
            None => self.domain.is_given(vertex).then_some([vertex; 2]),
        };
        feature(p)
            .zip(feature(q))
            .is_some_and(|(first, second)| !first.iter().any(|end| second.contains(end)))
    }

    fn length_of(&self, piece: HalfEdge) -> f64 {
        let [a, b] = self.cdt.map().ends(piece).map(|end| self.cdt.point(end));
        length(way(a, b, self.domain.scale))
    }
}
