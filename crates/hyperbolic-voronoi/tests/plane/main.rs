//! The metric and its diagrams, in both models.

mod diagram;
mod extended;
mod hyperboloid;
mod metric;

use hyperbolic_voronoi::Model;
use test_kit::Random;

type Point = [f64; 2];

const MODELS: [Model; 2] = [Model::HalfPlane, Model::Disk];

/// `n` random points, from the middle of the model to near its boundary.
fn scattered(model: Model, random: &mut Random, n: usize) -> Vec<Point> {
    let mut point = || {
        let along = 7.0 * random.unit() - 3.5;
        let height = 0.01f64.powf(random.unit());
        if model == Model::Disk {
            <[_; 2]>::from(along.sin_cos()).map(|x| x * (1.0 - height))
        } else {
            [along, 3.0 * height]
        }
    };
    (0..n).map(|_| point()).collect()
}
