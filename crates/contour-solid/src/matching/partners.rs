//! Pairs whole rings of two planes, and finds how each pair has moved.
//!
//! Two rings are partners if each is the most like the other in place and size, and they overlap or
//! lie beside each other. A pair has moved if shifting one centre onto the other brings the rings
//! much nearer together. If it does not, the centre only moved because the shape changed.

use std::f64::consts::PI;
use std::ops::Range;

use geom_predicates::Point3;
use geom_predicates::vector::{along, area_vector, difference, distance, dot, length, mean};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::outline::{Outline, RingProbe};

/// Rings lie beside each other if they are at most this many steps apart.
const BESIDE: f64 = 1.5;

/// How many points of a ring are tried.
const SAMPLES: usize = 16;

/// How often the search for a place where two rings are near goes from one to the other.
const MOST_ALTERNATIONS: usize = 32;

/// A motion must leave at most this share of the distance between the rings.
const GAIN: f64 = 0.4;

#[derive(Clone, Copy)]
pub(super) struct Partner {
    /// The way to it, along the planes. Zero unless the pair has moved.
    pub(super) motion: Point3,
    pub(super) are_convex: bool,
    /// The length of both rings together.
    weight: f64,
}

/// For each plane and ring, its partner on the other.
pub(super) struct Partners {
    pub(super) of_rings: [Vec<Option<Partner>>; 2],
}

/// The place and size of a ring.
struct RingSummary {
    number: usize,
    vertices: Range<u32>,
    /// The centroid of the area that it encloses.
    centre: Point3,
    /// Negative for a hole.
    area: f64,
    perimeter: f64,
}

impl Partners {
    pub(super) fn find(probes: &mut [RingProbe<'_>; 2], step: f64) -> Self {
        let outlines = probes.each_ref().map(RingProbe::outline);
        let summaries = outlines.map(RingSummary::all);
        let [firsts, seconds] = &summaries;
        let forward = most_alike(firsts, seconds);
        let backward = most_alike(seconds, firsts);

        let mut of_rings = [vec![None; firsts.len()], vec![None; seconds.len()]];
        for (first, &second) in forward.iter().enumerate() {
            if let Some(second) = second
                && backward[second] == Some(first)
                && let Some(partner) = partner(probes, [&firsts[first], &seconds[second]], step)
            {
                let motion = partner.motion.map(|x| -x);
                of_rings[0][first] = Some(partner);
                of_rings[1][second] = Some(Partner { motion, ..partner });
            }
        }
        Self { of_rings }
    }

    /// The motion of the longest pair, if a shear by it does more good than harm, and takes no pair
    /// far apart.
    pub(super) fn common_motion(&self, step: f64) -> Point3 {
        let pairs = || self.of_rings[0].iter().flatten();
        let Some(longest) = pairs().max_by(|a, b| a.weight.total_cmp(&b.weight)) else {
            return [0.0; 3];
        };
        let mut gain = 0.0;
        for pair in pairs() {
            let before = length(pair.motion);
            let after = distance(pair.motion, longest.motion);
            if after > before.max(step) {
                return [0.0; 3];
            }
            gain += pair.weight * (before - after);
        }
        if gain > 0.0 { longest.motion } else { [0.0; 3] }
    }
}

/// For each of `rings`, the most similar of `others`. A hole is compared only with holes, and an
/// outer ring only with outer rings.
fn most_alike(rings: &[RingSummary], others: &[RingSummary]) -> Vec<Option<usize>> {
    let tree = |is_hole: bool| {
        let of_kind = others.iter().filter(|other| other.is_hole() == is_hole);
        let entries = of_kind.map(|other| GeomWithData::new(other.signature(), other.number));
        RTree::bulk_load(entries.collect())
    };
    let outer_rings = tree(false);
    let holes = tree(true);

    let find = |ring: &RingSummary| {
        let tree = if ring.is_hole() { &holes } else { &outer_rings };
        let nearest = tree.nearest_neighbor(ring.signature())?;
        Some(nearest.data)
    };
    rings.iter().map(find).collect()
}

/// What the second of `pair` is to the first, unless they are far apart.
fn partner(probes: &mut [RingProbe<'_>; 2], pair: [&RingSummary; 2], step: f64) -> Option<Partner> {
    let outlines = probes.each_ref().map(RingProbe::outline);
    let motion = sideways(outlines, difference(&pair[1].centre, &pair[0].centre));

    // Sum the distances from samples of each ring to the other section's contours, both as the
    // rings stand and after the motion.
    let mut are_near = false;
    // The side and the point of the ring that comes closest to a sample of the other.
    let mut closest = None;
    let mut least_distance = f64::INFINITY;
    let mut misfit_in_place = 0.0;
    let mut misfit_moved = 0.0;
    for side in 0..2 {
        let other = pair[1 - side];
        let probe = &mut probes[1 - side];
        let onward = if side == 0 {
            motion
        } else {
            motion.map(|x| -x)
        };
        let samples = pair[side].samples(outlines[side], onward);
        for &p in &samples {
            let nearest = probe.nearest(p);
            let apart = nearest.depth.abs();
            misfit_in_place += apart;
            if !other.vertices.contains(&nearest.edge) {
                continue;
            }
            let is_enclosed = (nearest.depth > 0.0) != other.is_hole();
            are_near |= is_enclosed || apart <= BESIDE * step;
            if apart < least_distance {
                least_distance = apart;
                closest = Some((1 - side, nearest.point));
            }
        }
        for &p in &samples {
            misfit_moved += probe.nearest(along(p, onward, 1.0)).depth.abs();
        }
    }

    if !are_near && let Some((side, point)) = closest {
        are_near = come_near(probes, pair, side, point, step);
    }
    let are_convex =
        (0..2).all(|side| outlines[side].convex[pair[side].vertices.start as usize].is_some());
    // No shear changes the hull of convex rings, and over each other they take the fewest cells.
    let has_moved = are_convex || misfit_moved < GAIN * misfit_in_place;
    are_near.then(|| Partner {
        motion: if has_moved { motion } else { [0.0; 3] },
        are_convex,
        weight: pair[0].perimeter + pair[1].perimeter,
    })
}

/// What is left of `offset` without its part straight across the slab. In a wedge, "straight
/// across" is midway between the two normals.
fn sideways(outlines: [&Outline; 2], offset: Point3) -> Point3 {
    let [first, second] = outlines.map(|outline| outline.plane.normal());
    let across = along(first, second, dot(&first, &second).signum());
    let share = dot(&offset, &across) / dot(&across, &across);
    along(offset, across, -share)
}

/// Whether the rings of `pair` lie beside each other somewhere, starting from the point `p` of that
/// on `side`.
///
/// Long thin rings may cross between their samples. Going from each to the other in turn leads
/// there.
fn come_near(
    probes: &mut [RingProbe<'_>; 2],
    pair: [&RingSummary; 2],
    mut side: usize,
    mut p: Point3,
    step: f64,
) -> bool {
    for _ in 0..MOST_ALTERNATIONS {
        side = 1 - side;
        let nearest = probes[side].nearest(p);
        if !pair[side].vertices.contains(&nearest.edge) {
            return false;
        }
        if nearest.depth.abs() <= BESIDE * step {
            return true;
        }
        p = nearest.point;
    }
    false
}

impl RingSummary {
    fn all(outline: &Outline) -> Vec<Self> {
        (0..outline.rings.len())
            .map(|ring| Self::of(outline, ring))
            .collect()
    }

    fn of(outline: &Outline, number: usize) -> Self {
        let vertices = outline.rings[number].clone();
        let apex = outline.point(vertices.start);
        let mut moment = [0.0; 3];
        let mut area = 0.0;
        let mut perimeter = 0.0;
        for v in vertices.clone() {
            let triangle = [apex, outline.point(v), outline.point(outline.after(v))];
            let share = dot(&area_vector(triangle), &outline.plane.normal()) / 2.0;
            moment = along(moment, difference(&mean(triangle), &apex), share);
            area += share;
            perimeter += outline.edge_length(v);
        }
        // A sliver's area may round to nothing.
        let centre = if area.abs() > 1e-9 * perimeter * perimeter {
            along(apex, moment, area.recip())
        } else {
            apex
        };
        Self {
            number,
            vertices,
            centre,
            area,
            perimeter,
        }
    }

    fn is_hole(&self) -> bool {
        self.area < 0.0
    }

    /// The centre and the radius of a disk of the same area. Like rings are near in these four
    /// numbers.
    fn signature(&self) -> [f64; 4] {
        let [x, y, z] = self.centre;
        [x, y, z, (self.area.abs() / PI).sqrt()]
    }

    /// Points spread along the ring, and the one that lies farthest in `direction`.
    fn samples(&self, outline: &Outline, direction: Point3) -> Vec<Point3> {
        let points = &outline.points[self.vertices.start as usize..self.vertices.end as usize];
        let stride = points.len().div_ceil(SAMPLES);
        let mut samples: Vec<_> = points.iter().copied().step_by(stride).collect();
        let reach = |p: &Point3| dot(p, &direction);
        samples.extend(points.iter().max_by(|a, b| reach(a).total_cmp(&reach(b))));
        samples
    }
}
