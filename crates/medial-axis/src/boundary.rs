//! The boundary as *elements*, which are its edges and its reflex corners, and the disks that touch
//! them.
//!
//! A *probe* is a point of the boundary with its inward normal. A parameter from 0 to 1 runs
//! through the probes of an element: along an edge, or around a corner from the normal of one edge
//! to that of the next. A disk that is tangent at a probe grows until it meets the boundary again,
//! and its centre is then on the axis.

use geom_predicates::planar::{cross, direction, left_of, square};
use geom_predicates::vector::{along, difference, dot};
use geom_predicates::{Point2, orient2d};
use simplex_mesh::Outline;

use crate::face::Stretch;
use crate::graph::{Disk, Graph};

/// A contact beyond the ends of a stretch is moved to an end. Its radius counts this share more,
/// and more yet as the normal there points away from the disk, so that it loses to the same point
/// on the stretch that it belongs to.
const OFF_RANGE: f64 = 1e-13;

/// A corner that turns by fewer radians is straight. Floats could not place the fork of its branch,
/// and nobody wants one.
const STRAIGHT: f64 = 1e-8;

/// A corner that turns by more is the end of a crack, whichever way it leans, since no sliver is
/// left inside.
const REVERSAL: f64 = std::f64::consts::PI - 2e-14;

/// No disk is larger, since the polygon is scaled to lie in a box of less than twice this.
const GREATEST_RADIUS: f64 = 2.0;

/// How deep a disk must cut into the boundary for that to count, as a share of the lengths that
/// tell the depth.
const GRAZE: f64 = 8.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Element {
    /// Those of a corner are equal.
    ends: [Point2; 2],
    /// The normal at the parameter 0.
    normal: Point2,
    /// The angle through which the normal of a corner turns to the right.
    turn: f64,
    /// The node at the end of an edge, if that is a joint and no convex corner. No arc leads there,
    /// so it needs a link.
    pub(crate) joint: Option<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Probe {
    /// The point is `base + offset`. They are kept apart, since far from the origin their sum would
    /// be rounded coarsely.
    base: Point2,
    offset: Point2,
    normal: Point2,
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
    /// The radius by which contacts are compared.
    pub(crate) rank: f64,
}

/// The boundary of one connected part of a polygon.
pub(crate) struct Boundary {
    pub(crate) elements: Vec<Element>,
    /// Each cycle, with one stretch for each of its elements. Convex corners are their gates.
    pub(crate) cycles: Vec<Vec<Stretch>>,
}

impl Boundary {
    pub(crate) fn new(outline: &Outline, place: impl Fn(u32) -> Point2, graph: &mut Graph) -> Self {
        let mut elements = Vec::new();
        let mut cycles = Vec::new();
        for cycle in &outline.cycles {
            let corners = without_straight(cycle, &place, graph);
            let mut stretches = Vec::new();
            let mut add = |element: Element, gate| {
                stretches.push(Stretch {
                    element: elements.len() as u32,
                    range: [0.0, 1.0],
                    gate,
                });
                elements.push(element);
            };
            for at in 0..corners.len() {
                let [before, corner, after] =
                    [0, 1, 2].map(|step| corners[(at + step) % corners.len()]);
                let [a, b, c] = [before, corner, after].map(&place);
                let [normal, next_normal] =
                    [[a, b], [b, c]].map(|[from, to]| left_of(direction(from, to)));
                let turn = cross(normal, next_normal)
                    .abs()
                    .atan2(dot(&normal, &next_normal));
                let is_convex =
                    turn > STRAIGHT && turn < REVERSAL && orient2d([a, b, c]).is_positive();
                let joint = graph.leaf(corner).filter(|_| !is_convex);
                add(
                    Element {
                        ends: [a, b],
                        normal,
                        turn: 0.0,
                        joint,
                    },
                    is_convex.then(|| graph.leaf_at(corner, b)),
                );
                if turn > STRAIGHT && !is_convex {
                    add(
                        Element {
                            ends: [b, b],
                            normal,
                            turn,
                            joint: None,
                        },
                        None,
                    );
                }
            }
            cycles.push(stretches);
        }
        Self { elements, cycles }
    }
}

/// The corners of `cycle` at which it turns, or has a joint.
fn without_straight(cycle: &[u32], place: impl Fn(u32) -> Point2, graph: &Graph) -> Vec<u32> {
    let corner = |at: usize| cycle[at % cycle.len()];
    let turns = |at: usize| {
        let [a, b, c] = [at - 1, at, at + 1].map(corner).map(&place);
        !orient2d([a, b, c]).is_zero() || dot(&direction(a, b), &direction(b, c)) < 0.0
    };
    (1..=cycle.len())
        .filter(|&at| turns(at) || graph.leaf(corner(at)).is_some())
        .map(corner)
        .collect()
}

impl Element {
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
        (
            Probe {
                normal: [0.0, 1.0],
                ..self.probe(0.0)
            },
            if self.is_corner() {
                self.parameter_towards([0.0, 1.0]).clamp(0.0, 1.0)
            } else {
                0.0
            },
        )
    }

    /// The parameter of the probe that points at `offset` from the start. It may be out of range.
    fn parameter_towards(&self, offset: Point2) -> f64 {
        if !self.is_corner() {
            let step = difference(&self.ends[1], &self.ends[0]);
            return dot(&step, &offset) / square(step).max(f64::MIN_POSITIVE);
        }
        // The angle is taken from the middle, so that it jumps on the far side.
        let middle = self.probe(0.5).normal;
        0.5 + cross(offset, middle).atan2(dot(&offset, &middle)) / self.turn.max(f64::MIN_POSITIVE)
    }

    /// The parameter within `range` at which the disk of this `radius` at `probe` touches.
    pub(crate) fn foot(&self, probe: &Probe, radius: f64, [low, high]: [f64; 2]) -> f64 {
        self.parameter_towards(probe.centre_from(self.ends[0], radius))
            .max(low)
            .min(high)
    }

    /// Where the growing disk at `probe` meets the parameters in `range`, if that ranks before
    /// `best`.
    #[inline]
    pub(crate) fn contact(&self, probe: &Probe, range: [f64; 2], best: f64) -> Option<Contact> {
        let free = if self.is_corner() {
            probe.meet_point(self.ends[0], [0.0; 2])?
        } else {
            self.meet_line(probe)?
        };
        if free.radius >= best {
            return None;
        }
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
        // A disk that grows by some length cuts in by the spread times that. So where many places
        // are on one circle but for rounding, the one across it wins, whose radius is sound and
        // whose cut is even.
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
        // The nearer end tells the height the better. If the probe is on it, the height is exactly
        // zero.
        let ways = self
            .ends
            .map(|end| along(difference(&probe.base, &end), probe.offset, 1.0));
        let way = ways[usize::from(square(ways[1]) < square(ways[0]))];
        let span = way[0].abs() + way[1].abs();
        let height = dot(&self.normal, &way);
        let spread = square(difference(&probe.normal, &self.normal)) / 2.0;
        // No sliver is left inside, so an edge that faces the probe from within rounding is across
        // a gap.
        let is_in_front = height
            > if spread > 1.0 {
                16.0 * f64::EPSILON * span
            } else {
                0.0
            };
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
        square([gap(0), gap(1)]).sqrt()
            <= radius * (1.0 + OFF_RANGE)
                + 4.0 * f64::EPSILON * (self.base[0].abs() + self.base[1].abs() + 1.0)
    }

    /// The way from `point` to the centre of the disk of this `radius`.
    #[inline]
    fn centre_from(&self, point: Point2, radius: f64) -> Point2 {
        along(
            along(difference(&self.base, &point), self.offset, 1.0),
            self.normal,
            radius,
        )
    }

    /// Where the disk meets the point `base + offset`.
    #[inline]
    fn meet_point(&self, base: Point2, offset: Point2) -> Option<Meeting> {
        let way = along(
            difference(&base, &self.base),
            difference(&offset, &self.offset),
            1.0,
        );
        let height = dot(&self.normal, &way);
        // An end of the probe's own edge is on its tangent, whatever rounding says.
        let is_own = offset == [0.0; 2] && self.ends.contains(&base);
        let radius = square(way) / (2.0 * height);
        (height > 0.0 && !is_own).then(|| Meeting {
            radius,
            spread: height / radius,
            span: way[0].abs() + way[1].abs(),
        })
    }
}
