//! How the contours move from one plane to the next.
//!
//! The motion u(x) takes x - u/2 on the lower plane to x + u/2 on the upper. Each point of a
//! contour says how far it must go along its normal to land on the other plane's contours. Within a
//! window those statements are solved together by least squares, as Lucas and Kanade do for images,
//! and that is repeated from where the points then land. Wide windows come first. A narrower one
//! changes their result only where that explains most of what they left.

use geom_predicates::Point2;
use geom_predicates::vector::{along, difference, dot, unit};

use super::raster::Raster;
use super::section::RasterSection;
use crate::bounds::Bounds;
use crate::polygon::stations;

/// The standard deviations of the windows, in units of the last: half a step, or [`NARROWEST`]
/// pixels.
const WINDOWS: [f64; 3] = [4.0, 2.0, 1.0];
const NARROWEST: f64 = 4.0;

/// How often the equations are solved for each size of window.
const ROUNDS: usize = 2;

/// A counterpart is at most this many steps aside, which is a lean of 70 degrees.
const REACH: f64 = 2.75;

/// A change that explains less than the first share of the misses is noise, and one that explains
/// the second is taken whole. Chosen on phantoms of organs, bowel and vessels, with and without the
/// noise of a hand.
const EXPLAINED: [f32; 2] = [0.6, 0.9];

/// A point of a contour.
struct MotionSample {
    point: Point2,
    normal: Point2,
    /// 1 on the lower plane, and -1 on the upper.
    direction: f64,
    /// Its motion so far.
    motion: Point2,
    /// The motion that the wider windows gave it.
    prior: Point2,
}

/// The motion between `sections`, which are `step` pixels apart, over `bounds`.
pub(super) fn motion(sections: [&RasterSection; 2], step: f64, bounds: Bounds<2>) -> Raster<2> {
    let narrowest = (step / 2.0).max(NARROWEST);
    let mut samples = Vec::new();
    for (section, direction) in sections.into_iter().zip([1.0, -1.0]) {
        for ring in &section.rings {
            let sample = |(point, normal)| MotionSample {
                point,
                normal,
                direction,
                motion: [0.0; 2],
                prior: [0.0; 2],
            };
            samples.extend(stations(ring, (narrowest / 2.0).min(NARROWEST)).map(sample));
        }
    }

    let mut motion = Raster::zeros(bounds, bounds.longest_side());
    for window in WINDOWS {
        let cell = window * narrowest;
        let prior = Raster::tabulate(bounds, cell, |p| motion.at(p));
        for sample in &mut samples {
            sample.prior = sample.motion;
        }
        for _ in 0..ROUNDS {
            let mut equations = Raster::zeros(bounds, cell);
            for sample in &samples {
                sample.add_equation(sections, REACH * step, &mut equations);
            }
            // Blurring sums the equations over the window around each node.
            equations.blur(2);
            motion = prior.clone();
            for (own, &sums) in motion.values.iter_mut().zip(&equations.values) {
                let [x, y] = change(sums);
                *own = [own[0] + x, own[1] + y];
            }
            for sample in &mut samples {
                // The motion belongs to the middle of the way, which itself depends on it.
                for _ in 0..2 {
                    sample.motion = motion.at(sample.middle());
                }
            }
        }
    }
    motion
}

impl MotionSample {
    fn middle(&self) -> Point2 {
        along(self.point, self.motion, self.direction / 2.0)
    }

    /// Adds n · c = b to the normal `equations`, where n is the normal and c the change to the
    /// prior motion.
    fn add_equation(&self, sections: [&RasterSection; 2], reach: f64, equations: &mut Raster<6>) {
        let [lower, upper] = sections;
        let other = if self.direction > 0.0 {
            &upper.distances
        } else {
            &lower.distances
        };
        let landing = along(self.point, self.motion, self.direction);
        let gradient = other.gradient(landing);
        let normal = unit(along(self.normal, gradient, 1.0));
        let miss = self.direction * other.at(landing);

        // A contour that faces the other way is the near side of a neighbour, and one that is far
        // is no counterpart.
        let facing = dot(&self.normal, &gradient).max(0.0);
        let whole_way = dot(&normal, &self.motion) - miss;
        let nearness = (1.0 - (whole_way / reach).powi(4)).max(0.0);
        let weight = (facing * nearness).powi(2);

        let [x, y] = normal;
        let b = dot(&normal, &difference(&self.motion, &self.prior)) - miss;
        let terms = [x * x, x * y, y * y, x * b, y * b, b * b];
        equations.add(self.middle(), terms.map(|term| weight * term));
    }
}

/// The change that one window asks for, from the sums of its equations.
fn change([xx, xy, yy, xb, yb, bb]: [f32; 6]) -> [f32; 2] {
    // A straight contour says nothing of the motion along it, and an empty window says nothing at
    // all.
    let damping = 0.03 * (xx + yy) + 0.01;
    let xx = xx + damping;
    let yy = yy + damping;
    let determinant = xx * yy - xy * xy;
    let x = (yy * xb - xy * yb) / determinant;
    let y = (xx * yb - xy * xb) / determinant;

    // The share of the squared misses that the change removes.
    let explained = (x * xb + y * yb + damping * (x * x + y * y)) / (bb + 1e-6);
    let [least, enough] = EXPLAINED;
    let trust = ((explained - least) / (enough - least)).clamp(0.0, 1.0);
    [trust * x, trust * y]
}
