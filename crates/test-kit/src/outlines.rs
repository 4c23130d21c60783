//! Seeded polygons of about `n` points, each a shell and its holes.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::Random;

/// A shell and its holes.
pub type Rings = Vec<Vec<[f64; 2]>>;

/// Long teeth in the unit square, beside a dense row of points. Each tooth crosses many Delaunay
/// edges.
pub fn comb(random: &mut Random, n: usize) -> Rings {
    // An odd count, so that the zigzag of the teeth ends on the side where it starts.
    let half = n / 4 * 2 + 1;
    let mut jittered = |i: usize| (i as f64 + 0.5 * random.unit()) / half as f64;

    let mut ring = Vec::new();
    for i in 0..half {
        ring.push([(i % 2) as f64, 0.01 * jittered(i)]);
    }
    ring.push([-0.1, 0.01]);
    // The dense row, just below the teeth and not quite straight.
    for i in 0..half {
        let x = jittered(i);
        let y = -0.001 - 1e-6 * jittered(i % 7);
        ring.push([x, y]);
    }
    ring.extend([[1.0, -0.0005], [0.0, -0.0005]]);
    vec![ring]
}

/// A band that winds about √n times.
pub fn spiral(random: &mut Random, n: usize) -> Rings {
    let steps_per_turn = 3.0 * (n as f64).sqrt();
    let mut point = |step: usize, offset: f64| {
        let turns = (step as f64 + 0.3 * random.unit()) / steps_per_turn;
        let (sin, cos) = (turns * TAU).sin_cos();
        let radius = turns + offset;
        [cos * radius, sin * radius]
    };

    // Out along the inner wall, and back along the outer one.
    let mut ring = Vec::new();
    for step in 0..n / 2 {
        ring.push(point(step, 1.0));
    }
    for step in (0..n / 2).rev() {
        ring.push(point(step, 1.5));
    }
    vec![ring]
}

/// A square with a hole of 20 points in each unit cell.
pub fn sieve(random: &mut Random, n: usize) -> Rings {
    let side = (n / 20).isqrt();
    let far = side as f64;
    let shell = vec![[0.0, 0.0], [far, 0.0], [far, far], [0.0, far]];

    let mut rings = vec![shell];
    for cell in 0..side * side {
        let centre_x = (cell % side) as f64 + 0.5;
        let centre_y = (cell / side) as f64 + 0.5;
        let mut hole = Vec::new();
        for i in 0..20 {
            let (sin, cos) = (f64::from(i) * TAU / 20.0).sin_cos();
            let radius = 0.3 + 0.1 * random.unit();
            hole.push([centre_x + radius * cos, centre_y + radius * sin]);
        }
        rings.push(hole);
    }
    rings
}

/// Where each of `rings` is in a list of points that has them one after another, from `start` on.
pub fn ranges(rings: &[Vec<[f64; 2]>], mut start: usize) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    for ring in rings {
        ranges.push(start..start + ring.len());
        start += ring.len();
    }
    ranges
}
