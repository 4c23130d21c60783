//! The algorithms, as `Delaunay` offers them.

mod agreement;
mod choice;
mod rows;
mod streams;

use delamina::{Algorithm, Cover, Delaunay, Mesh, Outcome, check};
use test_kit::{Random, samples};

/// Builds the mesh of `points`, which the validator must find Delaunay.
#[track_caller]
fn build(points: &[[f64; 3]], algorithm: Algorithm) -> Outcome<Mesh> {
    let outcome = Delaunay::new().algorithm(algorithm).mesh(points).unwrap();
    let mesh = &outcome.result;
    let verdict = check(points, &mesh.cells, Some(&mesh.neighbours), Cover::Hull);
    let violation = verdict.map(|verdict| verdict.violation);
    let count = points.len();
    assert_eq!(violation, Ok(None), "{algorithm} on {count} points");
    outcome
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(work)
}

/// Two skew lines on top of a stack, and a point `between` the lines if one is given.
fn stack_under_lines(n: usize, between: Option<[f64; 3]>) -> Vec<[f64; 3]> {
    let random = &mut Random::new(1);
    let stack = samples::layers(random, 5, 2000, 0.2);
    let mut points: Vec<_> = stack.iter().map(|&[x, y, z]| [x, y, z - 12.0]).collect();
    points.extend(samples::skew_lines(random, n));
    points.extend(between);
    points
}
