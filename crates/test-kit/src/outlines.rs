//! Seeded polygons of about `n` points, each a shell and its holes.

use std::f64::consts::TAU;

use crate::Random;

/// A shell and its holes.
pub type Rings = Vec<Vec<[f64; 2]>>;

/// Long teeth in the unit square, beside a dense row of points. Each tooth crosses many Delaunay
/// edges.
pub fn comb(random: &mut Random, n: usize) -> Rings {
    let half = n / 4 * 2 + 1;
    let mut at = |i: usize| (i as f64 + 0.5 * random.unit()) / half as f64;
    let mut ring: Vec<_> = (0..half).map(|i| [(i % 2) as f64, 0.01 * at(i)]).collect();
    ring.push([-0.1, 0.01]);
    ring.extend((0..half).map(|i| [at(i), -0.001 - 1e-6 * at(i % 7)]));
    ring.extend([[1.0, -0.0005], [0.0, -0.0005]]);
    vec![ring]
}

/// A band that winds about √n times.
pub fn spiral(random: &mut Random, n: usize) -> Rings {
    let steps = 3.0 * (n as f64).sqrt();
    let mut at = |i: usize, offset: f64| {
        let turns = (i as f64 + 0.3 * random.unit()) / steps;
        let (sin, cos) = (turns * TAU).sin_cos();
        [cos, sin].map(|x| x * (turns + offset))
    };
    let walls = (0..n / 2)
        .map(|i| (i, 1.0))
        .chain((0..n / 2).rev().map(|i| (i, 1.5)));
    vec![walls.map(|(i, offset)| at(i, offset)).collect()]
}

/// A square with a hole of 20 points in each unit cell.
pub fn sieve(random: &mut Random, n: usize) -> Rings {
    let side = (n / 20).isqrt();
    let far = side as f64;
    let mut hole = |cell: usize| {
        let corner = |i: usize| {
            let (sin, cos) = (i as f64 * TAU / 20.0).sin_cos();
            let radius = 0.3 + 0.1 * random.unit();
            [
                (cell % side) as f64 + 0.5 + radius * cos,
                (cell / side) as f64 + 0.5 + radius * sin,
            ]
        };
        (0..20).map(corner).collect()
    };
    let shell = vec![[0.0, 0.0], [far, 0.0], [far, far], [0.0, far]];
    std::iter::once(shell)
        .chain((0..side * side).map(&mut hole))
        .collect()
}
