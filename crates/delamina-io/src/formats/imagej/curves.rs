//! Ovals, round corners and Bézier curves, as polygons.

use std::array::from_fn;
use std::f64::consts::FRAC_PI_2;

pub(super) type Point = [f64; 2];

/// The edges of a quarter of an ellipse, or of one curve. An oval then lacks 0.04% of its area.
const EDGES: usize = 32;

/// The box from `least` to `greatest`, with its corners rounded to this `diameter`, or as far as
/// its sides allow.
pub(super) fn rounded_box([least, greatest]: [Point; 2], diameter: f64) -> Vec<Point> {
    let radii: Point = from_fn(|axis| diameter.min(greatest[axis] - least[axis]) / 2.0);
    let [left, top] = from_fn(|axis| least[axis] + radii[axis]);
    let [right, bottom] = from_fn(|axis| greatest[axis] - radii[axis]);
    // Each corner has its centre, and the direction in which its arc starts. It ends a quarter turn
    // later.
    let corners = [
        ([left, top], [-1.0, 0.0]),
        ([right, top], [0.0, -1.0]),
        ([right, bottom], [1.0, 0.0]),
        ([left, bottom], [0.0, 1.0]),
    ];
    // The cosine is taken as a sine too, so that both are exact at the ends, where arcs meet.
    let sine = |step: usize| (FRAC_PI_2 * step as f64 / EDGES as f64).sin();
    let mut points = Vec::new();
    for (centre, start) in corners {
        let end = [-start[1], start[0]];
        for step in 0..=EDGES {
            let direction: Point =
                from_fn(|axis| sine(EDGES - step) * start[axis] + sine(step) * end[axis]);
            points.push(from_fn(|axis| centre[axis] + radii[axis] * direction[axis]));
        }
    }
    points
}

/// Extends `ring` by the Bézier curve from its last point through these `controls`, and says by how
/// many points.
pub(super) fn extend(ring: &mut Vec<Point>, controls: &[Point]) -> usize {
    let start = ring[ring.len() - 1];
    let edges = if controls.len() == 1 { 1 } else { EDGES };
    for step in 1..edges {
        let t = step as f64 / edges as f64;
        ring.push(point_at([&[start], controls].concat(), t));
    }
    ring.push(controls[controls.len() - 1]);
    edges
}

/// The point at `t` of the Bézier curve through the control `points`.
///
/// This is de Casteljau's rule: go the part `t` of the way between neighbours, until one point is
/// left.
fn point_at(mut points: Vec<Point>, t: f64) -> Point {
    for last in (1..points.len()).rev() {
        for at in 0..last {
            let from = points[at];
            let to = points[at + 1];
            points[at] = from_fn(|axis| from[axis] + t * (to[axis] - from[axis]));
        }
    }
    points[0]
}
