//! The kinds of points that are tiled.

use std::array::from_fn;

use test_kit::{Random, samples};

/// How many kinds of points [`family`] makes.
pub(crate) const KINDS: u64 = 9;

/// Up to about `n` points of the given kind.
pub(crate) fn family<const D: usize>(random: &mut Random, kind: u64, n: usize) -> Vec<[f64; D]> {
    // A lattice of this reach has about `n` places.
    let reach = (n as f64).powf(1.0 / D as f64) as usize / 2 + 1;
    match kind {
        0 => samples::lattice(random, n, reach),
        1 => {
            // Each point has several copies.
            let dense = samples::lattice::<D>(random, n, reach / 2 + 1);
            dense.iter().map(|p| p.map(|x| x * 0.1 + 5e6)).collect()
        }
        2 => {
            let mut grid = samples::lattice::<3>(random, n, reach);
            if D == 2 {
                for p in &mut grid {
                    p[0] = 0.0;
                }
            }
            last_coordinates(&samples::turned(random, &grid))
        }
        3 => cospherical(random, n),
        4 => last_coordinates(&samples::layers(random, 2 + n % 9, n, 0.07)),
        5 => last_coordinates(&samples::contours(random, 12, n / 12)),
        6 => samples::clusters(random, n),
        7 => {
            let lattice = samples::lattice(random, n / 8, reach / 2);
            samples::scaled(&lattice, samples::EXPONENTS[n % 7])
        }
        _ => samples::uniform(random, n),
    }
}

/// The last `D` coordinates of each point.
fn last_coordinates<const D: usize>(points: &[[f64; 3]]) -> Vec<[f64; D]> {
    points.iter().map(|p| from_fn(|k| p[k + 3 - D])).collect()
}

/// Points that are exactly on a few spheres, side by side.
fn cospherical<const D: usize>(random: &mut Random, n: usize) -> Vec<[f64; D]> {
    // These squared radii are sums of `D` squares in many ways.
    let square: f64 = if D == 2 { 325.0 } else { 89.0 };
    let mut sphere = samples::lattice::<D>(random, 40_000, square.sqrt() as usize);
    sphere.retain(|p| p.iter().map(|x| x * x).sum::<f64>() == square);

    let centres = samples::lattice::<D>(random, 1 + n / 150, 3);
    let mut point = |_| {
        let p = sphere[random.below(sphere.len())];
        let centre = centres[random.below(centres.len())];
        from_fn(|k| p[k] + 20.0 * centre[k])
    };
    (0..n).map(&mut point).collect()
}
