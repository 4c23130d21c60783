//! The metric and its diagrams, in both models.

mod diagram;
mod extended;
mod hyperboloid;
mod metric;
mod polygons;

use hyperbolic_voronoi::Model;
use test_kit::Random;
use test_kit::samples::{self, EXPONENTS, scaled};

type Point = [f64; 2];

const MODELS: [Model; 2] = [Model::HalfPlane, Model::Disk];

/// Each model with each of the first `seeds` seeds.
fn models_and_seeds(seeds: u64) -> impl Iterator<Item = (Model, u64)> {
    MODELS
        .into_iter()
        .flat_map(move |model| (0..seeds).map(move |seed| (model, seed)))
}

/// The point of the unit circle that is `angle` clockwise from its top.
fn on_unit_circle(angle: f64) -> Point {
    angle.sin_cos().into()
}

/// `n` random points, from the middle of the model to near its boundary.
fn scattered(model: Model, random: &mut Random, n: usize) -> Vec<Point> {
    let mut point = || {
        let along = 7.0 * random.unit() - 3.5;
        let height = 0.01f64.powf(random.unit());
        if model == Model::Disk {
            on_unit_circle(along).map(|x| x * (1.0 - height))
        } else {
            [along, 3.0 * height]
        }
    };
    (0..n).map(|_| point()).collect()
}

/// Small lattices, full of cocircular sites and horocycles. Some are inexact, and some hug the
/// boundary.
fn degenerate(model: Model, seed: u64) -> Vec<Point> {
    let random = &mut Random::new(seed);
    let step = if seed.is_multiple_of(3) { 0.2 } else { 0.25 };
    let n = random.below(12);
    let lattice = samples::lattice::<2>(random, n, 3).into_iter();
    let points = match model {
        Model::Disk if seed.is_multiple_of(5) => samples::circle(random, 2 * n),
        Model::Disk => lattice.map(|p| p.map(|x| x * step)).collect(),
        _ => {
            let raised: Vec<_> = lattice.map(|[x, y]| [x * step, (y + 4.0) * step]).collect();
            scaled(&raised, EXPONENTS[seed as usize % 7])
        }
    };
    points.into_iter().filter(|&p| model.contains(p)).collect()
}
