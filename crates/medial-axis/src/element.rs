//! The *elements* of the boundary, which are its edges and its reflex corners, and the disks that
//! touch them.
//!
//! A *probe* is a point of the boundary with its inward normal. A parameter from 0 to 1 runs
//! through the probes of an element: along an edge, or around a corner from the normal of one edge
//! to that of the next. A disk that is tangent at a probe grows until it meets the boundary again,
//! and its centre is then on the axis.
//!
//! ```text
//!   ------------x---------      x is the contact, on another element
//!            .  |  .
//!           .   c   .           c is the centre
//!            .  ^  .
//!   ------------p---------      p is the probe
//! ```

use geom_predicates::Point2;
use geom_predicates::planar::{cross, left_of, square};
use geom_predicates::vector::{along, difference, dot};

use crate::graph::Disk;

/// A contact beyond the ends of a stretch is moved to an end, and its rank gets a handicap: this
/// share of its radius, and more as the normal there points away from the disk. So it loses to the
/// same point on the stretch that the point belongs to.
const OFF_RANGE: f64 = 1e-13;

/// No disk is larger, since the polygon is scaled to lie in a box of less than twice this.
const GREATEST_RADIUS: f64 = 2.0;

/// How deep a disk must cut into the boundary for that to count, as a share of the lengths that
/// tell the depth.
const GRAZE: f64 = 8.0 * f64::EPSILON;

/// An edge of the boundary, or a reflex corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Element {
    /// Those of a corner are equal.
    ends: [Point2; 2],
    /// The normal at the parameter 0.
    normal: Point2,
    /// The angle through which the normal of a corner turns to the right.
    turn: f64,
    /// The node at the end of an edge, if that end is a
    /// [joint](crate::graph::AxisGraph::with_joints) and no convex corner. No arc leads to such a
    /// node, so it needs an edge of its own.
    pub(crate) joint: Option<u32>,
}

/// A point of the boundary, with its inward normal.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    /// The point is `base + offset`. They are kept apart, since far from the origin their sum would
    /// be rounded coarsely.
    base: Point2,
    offset: Point2,
    normal: Point2,
    /// The ends of its element.
    ends: [Point2; 2],
}

/// Where a disk meets a line or a point.
#[derive(Clone, Copy)]
struct Meeting {
    radius: f64,
    /// 1 less the cosine between the normals at the probe and there.
    spread: f64,
    /// The length of the vector from which the radius was found.
    span: f64,
}

/// Where a disk meets a stretch.
#[derive(Clone, Copy)]
pub(crate) struct Contact {
    pub(crate) radius: f64,
    pub(crate) parameter: f64,
    /// The radius with handicaps for what is uncertain in it. Of two contacts, that of lesser rank
    /// wins.
    pub(crate) rank: f64,
}

impl Element {
    pub(crate) fn edge(ends: [Point2; 2], normal: Point2, joint: Option<u32>) -> Self {
        Self {
            ends,
            normal,
            turn: 0.0,
            joint,
        }
    }

    /// The corner at `point`, at which the `normal` of the edge before turns right by `turn`
    /// radians.
    pub(crate) fn corner(point: Point2, normal: Point2, turn: f64) -> Self {
        Self {
            ends: [point; 2],
            normal,
            turn,
            joint: None,
        }
    }

    pub(crate) fn is_corner(&self) -> bool {
        self.ends[0] == self.ends[1]
    }

    /// Where the element starts.
    pub(crate) fn start(&self) -> Point2 {
        self.ends[0]
    }

    pub(crate) fn probe(&self, parameter: f64) -> Probe {
        let [a, b] = self.ends;
        let step = difference(&b, &a);
        // From the nearer end, so that the probe at either end is exact.
        let (base, share) = if parameter > 0.5 {
            (b, parameter - 1.0)
        } else {
            (a, parameter)
        };
        let mut normal = self.normal;
        if self.is_corner() {
            let (sine, cosine) = (parameter * self.turn).sin_cos();
            normal = along(normal.map(|x| x * cosine), left_of(normal), -sine);
        }
        Probe {
            base,
            offset: step.map(|x| x * share),
            normal,
            ends: self.ends,
        }
    }

    /// The probe at the start that points straight up, and its parameter.
    pub(crate) fn upward(&self) -> (Probe, f64) {
        let up = [0.0, 1.0];
        let probe = Probe {
            normal: up,
            ..self.probe(0.0)
        };
        let parameter = if self.is_corner() {
            self.parameter_towards(up).clamp(0.0, 1.0)
        } else {
            0.0
        };
        (probe, parameter)
    }

    /// The parameter of the probe that points at `offset` from the start. It may be out of range.
    fn parameter_towards(&self, offset: Point2) -> f64 {
        if !self.is_corner() {
            let step = difference(&self.ends[1], &self.ends[0]);
            return dot(&step, &offset) / square(step).max(f64::MIN_POSITIVE);
        }
        // The angle is measured from the middle normal, so that its jump from π to -π is on the far
        // side.
        let middle = self.probe(0.5).normal;
        0.5 + cross(offset, middle).atan2(dot(&offset, &middle)) / self.turn.max(f64::MIN_POSITIVE)
    }

    /// The parameter within `range` at which the disk of this `radius` at `probe` touches.
    pub(crate) fn foot(&self, probe: &Probe, radius: f64, [low, high]: [f64; 2]) -> f64 {
        self.parameter_towards(probe.centre_from(self.ends[0], radius))
            .max(low)
            .min(high)
    }

    /// Where the growing disk at `probe` meets the parameters in `range`, if the rank of that
    /// contact is less than `best`.
    #[inline]
    pub(crate) fn contact(&self, probe: &Probe, range: [f64; 2], best: f64) -> Option<Contact> {
        // First against the whole line, or the whole point, whatever the range.
        let free = if self.is_corner() {
            probe.meet_point(self.ends[0], [0.0; 2])?
        } else {
            self.meet_line(probe)?
        };
        if free.radius >= best {
            return None;
        }

        // If that contact is out of range, the disk grows on until it meets the nearer end of the
        // range.
        let foot = self.parameter_towards(probe.centre_from(self.ends[0], free.radius));
        let parameter = foot.max(range[0]).min(range[1]);
        let (meeting, handicap) = if parameter == foot {
            (free, 0.0)
        } else {
            let end = self.probe(parameter);
            let meeting = probe.meet_point(end.base, end.offset)?;
            let to_centre = difference(&probe.centre_from(end.base, meeting.radius), &end.offset);
            let miss = square(along(to_centre, end.normal, -meeting.radius)).sqrt();
            (meeting, OFF_RANGE * (meeting.radius + miss))
        };

        // A disk that grows by some length cuts into the boundary by the spread times that length.
        // So a contact of small spread gets a larger handicap. Where many places are on one circle
        // but for rounding, the one across the circle then wins: its radius is the best
        // conditioned, and it cuts the face evenly.
        let rank =
            meeting.radius + handicap + GRAZE * (meeting.radius + meeting.span) / meeting.spread;
        (rank < best && meeting.radius <= GREATEST_RADIUS).then_some(Contact {
            radius: meeting.radius,
            parameter,
            rank,
        })
    }

    /// Where the disk at `probe` meets the line of this edge from its inner side.
    #[inline]
    fn meet_line(&self, probe: &Probe) -> Option<Meeting> {
        // The vector from the nearer end gives the height more precisely. If the probe is on that
        // end, the height is exactly zero.
        let [from_start, from_end] = self
            .ends
            .map(|end| along(difference(&probe.base, &end), probe.offset, 1.0));
        let vector = if square(from_end) < square(from_start) {
            from_end
        } else {
            from_start
        };
        let span = vector[0].abs() + vector[1].abs();
        let height = dot(&self.normal, &vector);
        let spread = square(difference(&probe.normal, &self.normal)) / 2.0;

        // No sliver is left inside, so an edge that faces the probe from within rounding is across
        // a gap outside the polygon.
        let faces_probe = spread > 1.0;
        let least_height = if faces_probe {
            16.0 * f64::EPSILON * span
        } else {
            0.0
        };
        let is_in_front = height > least_height;
        (is_in_front && spread > 0.0).then(|| Meeting {
            radius: height / spread,
            spread,
            span,
        })
    }
}

impl Probe {
    pub(crate) fn point(&self) -> Point2 {
        along(self.base, self.offset, 1.0)
    }

    /// The disk of this `radius` that is tangent here.
    pub(crate) fn disk(&self, radius: f64) -> Disk {
        Disk {
            centre: along(self.base, along(self.offset, self.normal, radius), 1.0),
            radius,
        }
    }

    /// How far apart the normals of two probes are. The farther, the better they fix the radius of
    /// a disk that touches both.
    pub(crate) fn spread_from(&self, other: &Self) -> f64 {
        square(difference(&self.normal, &other.normal))
    }

    /// Whether the disk of this `radius` may reach the box from `low` to `high`. The radius may be
    /// infinite.
    pub(crate) fn may_reach(&self, [low, high]: [Point2; 2], radius: f64) -> bool {
        let radius = radius.min(GREATEST_RADIUS);
        let gap = |k: usize| {
            let centre = self.offset[k] + radius * self.normal[k];
            ((low[k] - self.base[k]) - centre)
                .max(centre - (high[k] - self.base[k]))
                .max(0.0)
        };
        let rounding = 4.0 * f64::EPSILON * (self.base[0].abs() + self.base[1].abs() + 1.0);
        square([gap(0), gap(1)]).sqrt() <= radius * (1.0 + OFF_RANGE) + rounding
    }

    /// The vector from `point` to the centre of the disk of this `radius`.
    #[inline]
    fn centre_from(&self, point: Point2, radius: f64) -> Point2 {
        let to_probe = along(difference(&self.base, &point), self.offset, 1.0);
        along(to_probe, self.normal, radius)
    }

    /// Where the disk meets the point `base + offset`.
    #[inline]
    fn meet_point(&self, base: Point2, offset: Point2) -> Option<Meeting> {
        let between_bases = difference(&base, &self.base);
        let vector = along(between_bases, difference(&offset, &self.offset), 1.0);
        let height = dot(&self.normal, &vector);
        // An end of the probe's own edge is on its tangent, whatever rounding says.
        let is_own = offset == [0.0; 2] && self.ends.contains(&base);
        let radius = square(vector) / (2.0 * height);
        (height > 0.0 && !is_own).then(|| Meeting {
            radius,
            spread: height / radius,
            span: vector[0].abs() + vector[1].abs(),
        })
    }
}
