//! Finds the stretches of contour that have no counterpart on a neighbouring plane, and casts their
//! shadows.
//!
//! Delaunay cells would join such an *orphan* to whatever is nearest there, however far that is.
//! With shadows across from it, its cells stand upright and are cut about halfway. The shadows are
//! set in from its ring, in two tiers, so that the cuts make a dome.

use geom_predicates::Point3;
use geom_predicates::vector::{along, between, difference, distance, unit};

use super::stations::{Station, stations};
use crate::outline::{NearestRingPoint, Outline, RingProbe};

/// How many times a long edge is halved in search of orphans.
const MOST_HALVINGS: u32 = 8;

/// Along a straight stretch, shadows are up to this many reaches apart.
const SPARSEST: f64 = 16.0;

/// A stretch is straight if the ring turns by less than this many radians along it.
const STRAIGHT: f64 = 0.1;

/// For each tier of shadows: how far it is set in, as a share of the dome's radius, and where its
/// rungs are cut.
const TIERS: [(f64, u8); 2] = [(0.25, 5), (1.0, 8)];

/// A free point to be added to a plane.
#[derive(Clone, Copy)]
pub(crate) struct Shadow {
    /// The shadow is the foot of this point on its plane.
    pub(crate) point: Point3,
    /// As in [`PointRole::Shadow`](crate::outline::PointRole::Shadow).
    pub(crate) cut: u8,
    /// The shadow is left out if another free point is this near.
    pub(crate) room: f64,
    /// A point of the ring that casts it, if that bounds a part of the region that is thinner than
    /// the slab.
    pub(crate) thin_part: Option<u32>,
}

/// Walks around the rings of one section, and compares them with those of the other.
pub(super) struct OrphanSearch<'a> {
    outline: &'a Outline,
    /// Three probes of this section's rings. A probe walks from its last answer, so each serves
    /// queries that follow one curve: beside the rings, halfway to their counterparts, and across
    /// from the counterparts.
    beside: RingProbe<'a>,
    halfway: RingProbe<'a>,
    across: RingProbe<'a>,
    /// A probe of the other section's rings.
    other: RingProbe<'a>,
    step: f64,
    /// A contour that is no farther aside than this is a counterpart, whatever its shape.
    reach: f64,
    /// The shear of the slab, from this plane to the other.
    shear: Point3,
    pub(super) shadows: Vec<Shadow>,
    /// As in [`SlabMatching`](super::SlabMatching), for the rings so far.
    pub(super) drifts: Vec<f64>,
    /// The motion of the ring that is being searched.
    motion: Point3,
}

/// What was found at one point of a ring.
#[derive(Clone, Copy)]
struct Finding {
    point: Point3,
    /// The nearest contour of the other plane.
    across: NearestRingPoint,
    is_orphan: bool,
}

impl<'a> OrphanSearch<'a> {
    pub(super) fn new(
        [outline, other]: [&'a Outline; 2],
        step: f64,
        reach: f64,
        shear: Point3,
    ) -> Self {
        Self {
            outline,
            beside: RingProbe::new(outline),
            halfway: RingProbe::new(outline),
            across: RingProbe::new(outline),
            other: RingProbe::new(other),
            step,
            reach,
            shear,
            shadows: Vec::new(),
            drifts: Vec::with_capacity(outline.links.len()),
            motion: shear,
        }
    }

    /// Searches the next ring, which has moved by `motion`. A convex ring with a convex partner has
    /// no orphans.
    pub(super) fn ring(&mut self, ring: usize, motion: Point3, is_convex_pair: bool) {
        let vertices = self.outline.rings[ring].clone();
        let stations = stations(self.outline, vertices.clone(), self.reach / 2.0);
        self.motion = motion;
        let mut finding = self.examine(stations[0].point, is_convex_pair);
        let mut last_caster: Option<Station> = None;
        for (at, &station) in stations.iter().enumerate() {
            // A finding is reused for the stations near it. That is certain while the other contour
            // stays in reach, and a rough guess if that contour is far.
            let apart = finding.across.depth.abs();
            let range = if apart <= self.reach {
                self.reach - apart
            } else {
                (apart - self.reach) / 4.0
            };
            if distance(station.point, finding.point) > range {
                finding = self.examine(station.point, is_convex_pair);
            }

            // Where an orphan runs straight on, a few shadows are enough.
            let is_covered_by = |last: Station| {
                let next = stations[(at + 1) % stations.len()];
                distance(last.point, next.point) < (apart / 2.0).min(SPARSEST * self.reach)
                    && distance(last.inward, next.inward) < STRAIGHT
            };
            if finding.is_orphan && !last_caster.is_some_and(is_covered_by) {
                self.cast(station, finding);
                last_caster = Some(station);
            }
            if !is_convex_pair {
                self.long_edge(station.vertex, [0.0, 1.0], MOST_HALVINGS);
            }

            // All the points up to the next station get the drift of this one.
            let apart = finding.across.depth.abs() + distance(station.point, finding.point);
            let drift = if finding.is_orphan {
                self.reach
            } else {
                apart + distance(motion, self.shear)
            };
            let end = stations
                .get(at + 1)
                .map_or(vertices.end, |next| next.vertex);
            self.drifts.resize(end as usize, drift);
        }
    }

    /// Searches for orphans within a long edge, which has no stations but its ends. It bisects the
    /// edge from `v` between the shares `from` and `to`, as long as the other section's contours
    /// come near enough to change the finding.
    fn long_edge(&mut self, v: u32, [from, to]: [f64; 2], halvings: u32) {
        let length = (to - from) * self.outline.edge_length(v);
        if halvings == 0 || length <= 3.0 * self.reach {
            return;
        }
        let start = self.outline.point(v);
        let end = self.outline.point(self.outline.after(v));
        let at = |t| between(start, end, t);
        let ends = [at(from), at(to)];
        let middle = from.midpoint(to);
        let station = Station {
            vertex: v,
            point: at(middle),
            inward: self.outline.inward(v),
        };
        let finding = self.examine(station.point, false);
        if finding.is_orphan {
            self.cast(station, finding);
        }

        // The distance to one edge is convex, so along this stretch it is greatest at an end.
        let other = self.other.outline();
        let from_edge = |p| other.distance_to_edge(finding.across.edge, along(p, self.motion, 1.0));
        let apart = finding.across.depth.abs();
        let near = self.reach.max(2.0 * apart);
        let runs_alongside = !finding.is_orphan && ends.iter().all(|&p| from_edge(p) <= near);
        if apart < length && !runs_alongside {
            self.long_edge(v, [from, middle], halvings - 1);
            self.long_edge(v, [middle, to], halvings - 1);
        }
    }

    /// Finds the nearest contour across from `point`, and decides whether `point` is an orphan.
    ///
    /// A far contour is still a counterpart if the two bound a slope. The way to it then runs
    /// through an area that only one section has, and that area widens along the way. Along a lobe
    /// that merely ends, it does not.
    fn examine(&mut self, point: Point3, is_convex_pair: bool) -> Finding {
        let across = self.other.nearest(along(point, self.motion, 1.0));
        let apart = across.depth.abs();
        let target = along(across.point, self.motion, -1.0);
        // Outside the other region, the way runs inside this one, and the reverse.
        let sign = -across.depth.signum();
        let is_wide_at = |probe: &mut RingProbe<'_>, t: f64| {
            has_room(probe, between(point, target, t), sign, t * apart / 4.0)
        };

        let is_far = apart > self.reach;
        let is_orphan = is_far
            && !is_convex_pair
            && !(is_wide_at(&mut self.across, 1.0) && is_wide_at(&mut self.halfway, 0.5));
        Finding {
            point,
            across,
            is_orphan,
        }
    }

    /// Casts the shadows of an orphan: a part of the region, or a hollow in it.
    fn cast(&mut self, station: Station, finding: Finding) {
        // 1 for a part, and -1 for a hollow.
        let sign = -finding.across.depth.signum();
        let inset = |by: f64| along(station.point, station.inward, sign * by);

        // Shrink the dome until it fits within the orphan.
        let mut radius = self.step;
        while radius > self.step / 64.0
            && sign * self.beside.nearest(inset(radius)).depth < 0.6 * radius
        {
            radius *= 0.75;
        }
        let thin_part = (sign > 0.0 && radius < self.step / 2.0).then_some(station.vertex);

        for (share, cut) in TIERS {
            let point = along(inset(share * radius), self.shear, 1.0);
            // Near the other plane's contours, a shadow would come between those and their own
            // counterparts.
            let is_far =
                finding.across.depth.abs() > 2.0 * (self.reach + distance(point, finding.point));
            if is_far || -sign * self.other.nearest(point).depth > self.reach * 0.75 {
                self.shadows.push(Shadow {
                    point,
                    cut,
                    room: radius / 4.0,
                    thin_part,
                });
            }
        }
    }
}

/// Whether a disk of about `radius` fits at `p` or close by: in the region for a `sign` of 1, and
/// outside it for -1.
fn has_room(probe: &mut RingProbe<'_>, p: Point3, sign: f64, radius: f64) -> bool {
    let nearest = probe.nearest(p);
    let depth = sign * nearest.depth;
    if depth >= radius || depth < -radius / 2.0 {
        return depth > 0.0;
    }
    // The way may run along a ring, as from the corner of a rectangle. Then step away from that
    // ring.
    let away = if depth > radius / 8.0 {
        unit(difference(&probe.outline().foot(p), &nearest.point))
    } else {
        probe.outline().inward(nearest.edge).map(|x| sign * x)
    };
    let stepped = along(nearest.point, away, 1.5 * radius);
    sign * probe.nearest(stepped).depth >= radius
}
