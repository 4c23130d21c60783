//! Location and interpolation, against brute force in big integers and against known functions.

mod location;
mod nearest;
mod smooth;

use std::array::from_fn;

use mesh_query::{Control, Locator};
use test_kit::Random;

/// The Delaunay triangulation of `points`, ready for queries, and its cells.
fn triangulated<const D: usize, const N: usize>(
    points: &[[f64; D]],
) -> (Locator<'_, D, N>, Vec<[u32; N]>) {
    let mesh = dt_linear::insert::<D, N>(points, &Control::new()).unwrap();
    let locator = Locator::of_hull(points, mesh.cells.clone(), mesh.neighbours).unwrap();
    (locator, mesh.cells)
}

/// The points of a grid with `side` of them along each axis, each `step` apart.
fn grid<const D: usize>(side: usize, step: f64) -> Vec<[f64; D]> {
    (0..side.pow(D as u32))
        .map(|at| from_fn(|k| (at / side.pow(k as u32) % side) as f64 * step))
        .collect()
}

/// A rotation that is chosen by `seed`, and then a shift along every axis.
fn turn<const D: usize>(seed: u64, shift: f64) -> impl Fn([f64; D]) -> [f64; D] {
    let random = &mut Random::new(seed);
    // A right angle leaves coordinates that are nothing but rounding.
    let angles: [f64; D] = from_fn(|_| {
        if seed == 0 {
            std::f64::consts::FRAC_PI_2
        } else {
            6.0 * random.unit()
        }
    });
    move |mut p| {
        for k in 1..D {
            let (sin, cos) = angles[k].sin_cos();
            [p[k - 1], p[k]] = [cos * p[k - 1] - sin * p[k], sin * p[k - 1] + cos * p[k]];
        }
        p.map(|x| x + shift)
    }
}
