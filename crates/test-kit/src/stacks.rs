//! Seeded stacks of contours that are hard to join, on level planes one unit apart.

use std::f64::consts::TAU;

use crate::Random;
use crate::phantoms::Ring;

/// An ellipse of `count` points with these semi-axes.
pub fn ellipse([x, y, z]: [f64; 3], [a, b]: [f64; 2], count: usize) -> Ring {
    let turns = (0..count).map(|k| (TAU * k as f64 / count as f64).sin_cos());
    turns
        .map(|(sin, cos)| [x + a * cos, y + b * sin, z])
        .collect()
}

/// The area of a level ring that does not cross itself.
pub fn area(ring: &[[f64; 3]]) -> f64 {
    let twice_signed: f64 = sides(ring).map(|(p, q)| p[0] * q[1] - p[1] * q[0]).sum();
    twice_signed.abs() / 2.0
}

/// The same polygon, with points at most `step` apart along its edges.
pub fn resampled(ring: &[[f64; 3]], step: f64) -> Ring {
    let mut points = Vec::new();
    for (a, b) in sides(ring) {
        let pieces = ((b[0] - a[0]).hypot(b[1] - a[1]) / step).ceil().max(1.0);
        let shares = (0..pieces as usize).map(|piece| piece as f64 / pieces);
        points.extend(shares.map(|t| [0, 1, 2].map(|k| a[k] + t * (b[k] - a[k]))));
    }
    points
}

/// Long quadrilaterals side by side on three planes, with their corners jittered and rounded to
/// hundredths.
pub fn thin_plates(random: &mut Random) -> Vec<Ring> {
    let count = 2 + random.below(4);
    let width = [0.5, 1.0, 2.0][random.below(3)];
    let length = 50.0 + 200.0 * random.unit();
    let mut rings = Vec::new();
    let mut jittered = |x: f64| {
        let moved = x + 0.08 * width * (random.unit() - 0.5);
        (100.0 * moved).round() / 100.0
    };
    for z in [0.0, 1.0, 2.0] {
        for plate in 0..count {
            let mut ring = Ring::new();
            for [u, v] in [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]] {
                let x = jittered(width * (u + 2.0 * plate as f64));
                let y = jittered(length * v);
                ring.push([x, y, z]);
            }
            rings.push(ring);
        }
    }
    rings
}

/// Circles of radius 10 on three planes, whose points are jittered by up to a few edges, so that
/// they may cross.
pub fn jittered_circles(random: &mut Random) -> Vec<Ring> {
    let count = 200 + random.below(600);
    let jitter = [0.1, 1.0, 3.0][random.below(3)] * TAU * 10.0 / count as f64;
    let mut rings = Vec::new();
    for z in [0.0, 1.0, 2.0] {
        let mut ring = ellipse([0.0, 0.0, z], [10.0; 2], count);
        for [x, y, _] in &mut ring {
            *x += jitter * (random.unit() - 0.5);
            *y += jitter * (random.unit() - 0.5);
        }
        rings.push(ring);
    }
    rings
}

/// A closed random walk on each of three planes. Half of the time it keeps to a lattice, and so
/// retraces itself.
pub fn random_walks(random: &mut Random) -> Vec<Ring> {
    let is_on_lattice = random.below(2) == 0;
    let step = |random: &mut Random| {
        if is_on_lattice {
            random.whole(1)
        } else {
            2.0 * random.unit() - 1.0
        }
    };

    let mut rings = Vec::new();
    for z in [0.0, 1.0, 2.0] {
        let count = 20 + random.below(100);
        let mut ring = Ring::new();
        let mut x = 0.0;
        let mut y = 0.0;
        for _ in 0..count {
            x += step(random);
            y += step(random);
            ring.push([x, y, z]);
        }
        rings.push(ring);
    }
    rings
}

/// One to three straight tubes on six planes, each leaning its own way by up to 70 degrees, and
/// sampled anew on each plane. The thinnest have rings that do not overlap.
pub fn leaning_tubes(random: &mut Random) -> Vec<Ring> {
    let mut rings = Vec::new();
    for tube in 0..1 + random.below(3) {
        let radius = 0.3 + 1.5 * random.unit();
        let (sin, cos) = (TAU * random.unit()).sin_cos();
        let slope = (70.0 * random.unit()).to_radians().tan();
        // A level cut through a leaning cylinder is an ellipse. The thinnest tubes keep circles.
        let stretch = if radius < 0.6 { 1.0 } else { slope.hypot(1.0) };
        // Consecutive rings are at most half a unit apart, seen from above.
        let slope = slope.min(2.0 * radius * stretch + 0.5);
        for z in (0..6).map(f64::from) {
            let count = 40 + random.below(40);
            let ring = ellipse([slope * z, 0.0, z], [radius * stretch, radius], count);
            let turned = |[x, y, z]: [f64; 3]| {
                [60.0 * tube as f64 + x * cos - y * sin, x * sin + y * cos, z]
            };
            rings.push(ring.into_iter().map(turned).collect());
        }
    }
    rings
}

/// A convex polygon on one plane, and a smaller copy within it on the next, each sampled in its own
/// way. Also the volume of their hull, which is a frustum.
pub fn nested_convex(random: &mut Random) -> (Vec<Ring>, f64) {
    let a = 1.0 + 10.0 * random.unit();
    let b = 1.0 + 10.0 * random.unit();
    let count = 3 + random.below(8);
    let angles = (0..count).map(|k| TAU * (k as f64 + 0.6 * random.unit()) / count as f64);
    let lower: Ring = angles
        .map(|angle| [a * angle.cos(), b * angle.sin(), 0.0])
        .collect();
    let scale = 0.1 + 0.85 * random.unit();
    let pivot = lower[0].map(|x| x * random.unit());
    let shrunk = |p: &[f64; 3]| {
        let [x, y] = [0, 1].map(|k| pivot[k] + scale * (p[k] - pivot[k]));
        [x, y, 1.0]
    };
    let upper: Ring = lower.iter().map(shrunk).collect();

    let volume = area(&lower) * (1.0 + scale + scale * scale) / 3.0;
    let mut rings = Vec::new();
    for ring in [lower, upper] {
        let step = [100.0, 1.0, 0.2][random.below(3)];
        rings.push(resampled(&ring, step));
    }
    (rings, volume)
}

/// Whether `p` is inside an odd number of those `rings` that have its coordinate along `axis`. It
/// must be on none.
pub fn encloses(rings: &[Ring], p: [f64; 3], axis: usize) -> bool {
    let x = (axis + 1) % 3;
    let y = (axis + 2) % 3;
    let mut crossings = 0;
    for ring in rings.iter().filter(|ring| ring[0][axis] == p[axis]) {
        for (a, b) in sides(ring) {
            // Count the sides that the ray from p along x meets.
            let straddles = (a[y] > p[y]) != (b[y] > p[y]);
            if !straddles {
                continue;
            }
            let x_on_ray = a[x] + (p[y] - a[y]) / (b[y] - a[y]) * (b[x] - a[x]);
            if x_on_ray > p[x] {
                crossings += 1;
            }
        }
    }
    crossings % 2 == 1
}

/// Each point of a ring with the next, and the last with the first.
fn sides(ring: &[[f64; 3]]) -> impl Iterator<Item = (&[f64; 3], &[f64; 3])> {
    ring.iter().zip(ring.iter().cycle().skip(1))
}
