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
    let sides = ring.iter().zip(ring.iter().cycle().skip(1));
    sides
        .map(|(p, q)| p[0] * q[1] - p[1] * q[0])
        .sum::<f64>()
        .abs()
        / 2.0
}

/// The same polygon, with points at most `step` apart along its edges.
pub fn resampled(ring: &[[f64; 3]], step: f64) -> Ring {
    let mut points = Vec::new();
    for (a, b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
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
    for (z, plate) in (0..3).flat_map(|z| (0..count).map(move |plate| (z, plate))) {
        let mut jittered =
            |x: f64| (100.0 * (x + 0.08 * width * (random.unit() - 0.5))).round() / 100.0;
        let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        let place = |[u, v]: [f64; 2]| {
            [
                jittered(width * (u + 2.0 * plate as f64)),
                jittered(length * v),
                f64::from(z),
            ]
        };
        rings.push(corners.map(place).to_vec());
    }
    rings
}

/// Circles of radius 10 on three planes, whose points are jittered by up to a few edges, so that
/// they may cross.
pub fn jittered_circles(random: &mut Random) -> Vec<Ring> {
    let count = 200 + random.below(600);
    let jitter = [0.1, 1.0, 3.0][random.below(3)] * TAU * 10.0 / count as f64;
    let mut ring = |z: f64| -> Ring {
        let mut shaken = |x: f64| x + jitter * (random.unit() - 0.5);
        ellipse([0.0, 0.0, z], [10.0; 2], count)
            .into_iter()
            .map(|[x, y, z]| [shaken(x), shaken(y), z])
            .collect()
    };
    [0.0, 1.0, 2.0].map(&mut ring).into()
}

/// A closed random walk on each of three planes. Half of the time it keeps to a lattice, and so
/// retraces itself.
pub fn random_walks(random: &mut Random) -> Vec<Ring> {
    let is_on_lattice = random.below(2) == 0;
    let mut ring = |z: f64| -> Ring {
        let mut p = [0.0, 0.0, z];
        let count = 20 + random.below(100);
        let mut walk = |_| {
            for x in &mut p[..2] {
                *x += if is_on_lattice {
                    random.whole(1)
                } else {
                    2.0 * random.unit() - 1.0
                };
            }
            p
        };
        (0..count).map(&mut walk).collect()
    };
    [0.0, 1.0, 2.0].map(&mut ring).into()
}

/// One to three straight tubes on six planes, each leaning its own way by up to 70 degrees, and
/// sampled anew on each plane. The thinnest have rings that do not overlap.
pub fn leaning_tubes(random: &mut Random) -> Vec<Ring> {
    let mut rings = Vec::new();
    for tube in 0..1 + random.below(3) {
        let radius = 0.3 + 1.5 * random.unit();
        let (sin, cos) = (TAU * random.unit()).sin_cos();
        let slope = (70.0 * random.unit()).to_radians().tan();
        let stretch = if radius < 0.6 { 1.0 } else { slope.hypot(1.0) };
        let slope = slope.min(2.0 * radius * stretch + 0.5);
        for z in 0..6 {
            let ring = ellipse(
                [slope * f64::from(z), 0.0, f64::from(z)],
                [radius * stretch, radius],
                40 + random.below(40),
            );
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
    let [a, b] = [(); 2].map(|()| 1.0 + 10.0 * random.unit());
    let count = 3 + random.below(8);
    let angles = (0..count).map(|k| TAU * (k as f64 + 0.6 * random.unit()) / count as f64);
    let lower: Ring = angles
        .map(|angle| [a * angle.cos(), b * angle.sin(), 0.0])
        .collect();
    let scale = 0.1 + 0.85 * random.unit();
    let pivot = lower[0].map(|x| x * random.unit());
    let upper: Ring = lower
        .iter()
        .map(|p| [0, 1].map(|k| pivot[k] + scale * (p[k] - pivot[k])))
        .map(|[x, y]| [x, y, 1.0])
        .collect();

    let volume = area(&lower) * (1.0 + scale + scale * scale) / 3.0;
    let rings = [lower, upper].map(|ring| resampled(&ring, [100.0, 1.0, 0.2][random.below(3)]));
    (rings.into(), volume)
}

/// Whether `p` is inside an odd number of those `rings` that have its coordinate along `axis`. It
/// must be on none.
pub fn encloses(rings: &[Ring], p: [f64; 3], axis: usize) -> bool {
    let x = (axis + 1) % 3;
    let y = (axis + 2) % 3;
    let mut crossings = 0;
    for ring in rings.iter().filter(|ring| ring[0][axis] == p[axis]) {
        for (a, b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let passes = (a[y] > p[y]) != (b[y] > p[y]);
            crossings +=
                usize::from(passes && a[x] + (p[y] - a[y]) / (b[y] - a[y]) * (b[x] - a[x]) > p[x]);
        }
    }
    crossings % 2 == 1
}
