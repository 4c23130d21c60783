//! Seeded inputs: small ones full of ties for the oracle, and large ones of known character.

use std::f64::consts::TAU;

use crate::Random;

/// Powers of two from the edge of underflow to the edge of overflow.
pub const EXPONENTS: [i32; 7] = [0, -1000, -300, -60, 70, 250, 1000];

/// The points times 2^`exponent`.
pub fn scaled<const D: usize>(points: &[[f64; D]], exponent: i32) -> Vec<[f64; D]> {
    points
        .iter()
        .map(|p| p.map(|x| x * 2f64.powi(exponent)))
        .collect()
}

/// `n` whole-numbered points within `reach` of the origin, repeats allowed.
pub fn lattice<const D: usize>(random: &mut Random, n: usize, reach: usize) -> Vec<[f64; D]> {
    (0..n)
        .map(|_| std::array::from_fn(|_| random.whole(reach)))
        .collect()
}

/// `n` uniform points of the unit cube.
pub fn uniform<const D: usize>(random: &mut Random, n: usize) -> Vec<[f64; D]> {
    (0..n)
        .map(|_| std::array::from_fn(|_| random.unit()))
        .collect()
}

/// Up to `most` lattice points: as they are, in inexact decimal steps, or each at a scale of its
/// own.
pub fn degenerate<const D: usize>(seed: u64, most: usize) -> Vec<[f64; D]> {
    let random = &mut Random::new(seed);
    let n = random.below(most + 1);
    let reach = 1 + random.below(3);
    let mut points = lattice::<D>(random, n, reach);
    for point in &mut points {
        match seed % 4 {
            0 => *point = point.map(|x| x * 0.1 + 0.7),
            1 => {
                let scale = 2f64.powi(11 * random.whole(1) as i32);
                *point = point.map(|x| x * scale);
            }
            _ => {}
        }
    }
    points
}

/// Up to `most` lattice points on each of `k` planes, in random order, with the plane of each.
///
/// The planes may be parallel, cross inside the data or coincide; some hold a line or a single
/// point.
pub fn on_planes(seed: u64, k: u32, most: usize) -> (Vec<[f64; 3]>, Vec<u32>) {
    let random = &mut Random::new(seed);
    let mut rows = Vec::new();
    let mut axes = lattice::<3>(random, 2, 1);
    for plane in 0..k {
        match seed % 4 {
            // Level planes.
            0 => axes = vec![[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
            // Parallel planes, all with the axes that were drawn first.
            1 => {}
            _ => axes = lattice(random, 2, 1),
        }
        // For one seed in four, all the planes pass through the origin.
        let origin_reach = if seed % 4 == 3 { 0 } else { 1 };
        let origin = lattice::<3>(random, 1, origin_reach)[0];
        let n = 1 + random.below(most);
        // One plane in six has its points on a line.
        let width = if random.below(6) == 0 { 0 } else { 2 };

        for _ in 0..n {
            let s = random.whole(2 + most / 12);
            let t = random.whole(width * (1 + most / 24));
            let point = std::array::from_fn(|i| origin[i] + s * axes[0][i] + t * axes[1][i]);
            rows.push((point, plane));
        }
    }
    random.shuffle(&mut rows);
    rows.into_iter().unzip()
}

/// Up to `most` lattice points on flats of the given `dimensions` or fewer, in random order, with
/// the flat of each.
///
/// The flats may be parallel, cross inside the data or coincide.
pub fn on_flats<const D: usize>(
    seed: u64,
    dimensions: &[usize],
    most: usize,
) -> (Vec<[f64; D]>, Vec<u32>) {
    let random = &mut Random::new(seed);
    let mut rows = Vec::new();
    let mut axes = lattice::<D>(random, D, 1);
    for (flat, &dimension) in (0..).zip(dimensions) {
        match seed % 3 {
            // The coordinate axes, from another one on for each flat.
            0 => {
                axes = (0..D)
                    .map(|i| unit_vector((i + flat as usize) % D))
                    .collect()
            }
            // The axes of the flat before, or those shifted by one, so that flats share directions.
            1 => axes.rotate_left(random.below(2)),
            _ => axes = lattice(random, D, 1),
        }
        let origin = lattice::<D>(random, 1, 1)[0];
        let reach = 1 + most / (2 * dimension * dimension + 1);
        let count = most - random.below(most / 2 + 1);
        for _ in 0..count {
            let mut point = origin;
            for axis in &axes[..dimension] {
                let length = random.whole(reach);
                point = std::array::from_fn(|k| point[k] + length * axis[k]);
            }
            rows.push((point, flat));
        }
    }
    random.shuffle(&mut rows);
    rows.into_iter().unzip()
}

fn unit_vector<const D: usize>(axis: usize) -> [f64; D] {
    std::array::from_fn(|k| if k == axis { 1.0 } else { 0.0 })
}

/// `n` points in twenty bell-shaped clusters, whose widths differ a thousandfold.
pub fn clusters<const D: usize>(random: &mut Random, n: usize) -> Vec<[f64; D]> {
    let centres = uniform::<D>(random, 20);
    let point = |i: usize| {
        let width = 0.05 * 0.7f64.powi(i as i32 % 20);
        centres[i % 20].map(|x| {
            // A normal deviate by the Box-Muller transform.
            let radius = (-2.0 * (1.0 - random.unit()).ln()).sqrt();
            let angle = random.unit() * TAU;
            x + width * radius * angle.cos()
        })
    };
    (0..n).map(point).collect()
}

/// `n` uniform points of the unit square, dealt in turn to `k` level planes.
pub fn layers(random: &mut Random, k: usize, n: usize, gap: f64) -> Vec<[f64; 3]> {
    (0..n)
        .map(|i| [random.unit(), random.unit(), (i % k) as f64 * gap])
        .collect()
}

/// `n` points on two tilted planes that cross inside the data.
pub fn wedge(random: &mut Random, n: usize) -> Vec<[f64; 3]> {
    // Multiples of 2^-30, so that the heights are exact and the points are exactly on the planes.
    let places = scaled(&lattice::<2>(random, n, 1 << 30), -30);
    let mut points = Vec::with_capacity(n);
    for (i, [x, y]) in places.into_iter().enumerate() {
        let z = if i % 2 == 0 { y / 2.0 } else { x / 4.0 - y };
        points.push([x, y, z]);
    }
    points
}

/// `n` points on each of two skew lines, which span (n - 1)² cells.
pub fn skew_lines(random: &mut Random, n: usize) -> Vec<[f64; 3]> {
    let mut along = |i: usize| (2.0 * i as f64 + random.unit()) / n as f64 - 1.0;
    (0..n)
        .flat_map(|i| [[along(i), 0.0, -2.0], [0.0, along(i), 2.0]])
        .collect()
}

/// `k` level sections of a lumpy ball, each a closed contour of `n` points.
pub fn contours(random: &mut Random, k: usize, n: usize) -> Vec<[f64; 3]> {
    let point = |i: usize| {
        let section = i / n;
        let step = i % n;
        let z = (2 * section + 1) as f64 / k as f64 - 1.0;
        let angle = (step as f64 + 0.4 * random.unit()) * TAU / n as f64;
        let radius = (1.0 - z * z).sqrt() * (1.0 + 0.15 * (4.0 * angle + 3.0 * z).cos());
        [radius * angle.cos(), radius * angle.sin(), z]
    };
    (0..k * n).map(point).collect()
}

/// `n` points near the unit circle, as near as rounding allows.
pub fn circle(random: &mut Random, n: usize) -> Vec<[f64; 2]> {
    (0..n)
        .map(|_| (random.unit() * TAU).sin_cos().into())
        .collect()
}

/// The points turned by a random rotation, and so rounded off their planes.
pub fn turned(random: &mut Random, points: &[[f64; 3]]) -> Vec<[f64; 3]> {
    let turns: [(f64, f64); 3] = std::array::from_fn(|_| (random.unit() * TAU).sin_cos());
    let turn = |mut point: [f64; 3]| {
        // Each step turns about z and then cycles the axes, so the three turn about different axes.
        for (sin, cos) in turns {
            let [x, y, z] = point;
            point = [z, cos * x - sin * y, sin * x + cos * y];
        }
        point
    };
    points.iter().copied().map(turn).collect()
}
