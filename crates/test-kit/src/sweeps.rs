//! The sections of a phantom on planes that cut each other, as ultrasound and cardiac MRI give
//! them.

use std::f64::consts::PI;

use crate::Random;
use crate::phantoms::{Ring, section};

/// A plane, as a point and two directions along it.
pub type Plane = [[f64; 3]; 3];

/// `count` planes through the z axis.
pub fn rotational(count: usize) -> Vec<Plane> {
    let turns = (0..count).map(|k| (PI * (k as f64 + 0.3) / count as f64).sin_cos());
    turns
        .map(|(sin, cos)| [[0.0; 3], [cos, sin, 0.0], [0.0, 0.0, 1.0]])
        .collect()
}

/// `count` planes from the height `-reach` to `reach`, each tilted at random by up to about
/// `wobble` radians.
pub fn freehand(random: &mut Random, count: usize, reach: f64, wobble: f64) -> Vec<Plane> {
    let mut planes = Vec::with_capacity(count);
    for k in 0..count {
        let slope_x = within(random, wobble);
        let slope_y = within(random, wobble);
        let height = reach * (2.0 * k as f64 / (count - 1) as f64 - 1.0);
        planes.push([[0.0, 0.0, height], [1.0, 0.0, slope_x], [0.0, 1.0, slope_y]]);
    }
    planes
}

/// The contours of `phantom` on each of `planes`, displaced within their plane by up to `noise`
/// each way.
pub fn sections(
    random: &mut Random,
    phantom: impl Fn([f64; 3]) -> f64,
    planes: &[Plane],
    noise: f64,
) -> Vec<Ring> {
    let mut rings = Vec::new();
    for [origin, u, v] in planes {
        let s = within(random, noise);
        let t = within(random, noise);
        let place = |[x, y]: [f64; 2]| [0, 1, 2].map(|k| origin[k] + x * u[k] + y * v[k]);
        for mut ring in section(&phantom, place, 64) {
            for p in &mut ring {
                *p = [0, 1, 2].map(|k| p[k] + s * u[k] + t * v[k]);
            }
            rings.push(ring);
        }
    }
    rings
}

/// A uniform number from `-bound` to `bound`.
fn within(random: &mut Random, bound: f64) -> f64 {
    bound * (2.0 * random.unit() - 1.0)
}
