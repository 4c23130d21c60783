//! Points given as rows of two to six coordinates.

use criterion::Criterion;
use delamina::{Algorithm, Delaunay};
use test_kit::{Random, samples};

use crate::{N, time};

pub(crate) fn all(criterion: &mut Criterion, random: &mut Random) {
    for (dimension, count) in [(2, N), (3, N / 4), (4, 10_000), (5, 2000), (6, 500)] {
        uniform_rows(criterion, random, dimension, count);
    }
    for (dimension, count, flats, flat_dimension) in
        [(4, 4000, 8, 2), (4, 4000, 4, 3), (5, 300, 4, 1)]
    {
        let input = PointsOnFlats {
            dimension,
            count,
            flats,
            flat_dimension,
        };
        rows_on_flats(criterion, random, input);
    }
}

/// Insertion beside the algorithm in linear time, on `count` uniform points.
fn uniform_rows(criterion: &mut Criterion, random: &mut Random, dimension: usize, count: usize) {
    let coordinates: Vec<_> = (0..count * dimension).map(|_| random.unit()).collect();
    let name = format!("uniform {dimension}d");
    for algorithm in [Algorithm::Incremental, Algorithm::Linear] {
        let options = Delaunay::new().algorithm(algorithm);
        time(criterion, &name, algorithm.name(), || {
            cell_count(&options, &coordinates, dimension)
        });
    }
}

/// Uniform points that are dealt in turn to some flats, each of which lies along some of the axes.
struct PointsOnFlats {
    dimension: usize,
    count: usize,
    flats: usize,
    flat_dimension: usize,
}

/// Insertion beside shelling.
fn rows_on_flats(criterion: &mut Criterion, random: &mut Random, input: PointsOnFlats) {
    let PointsOnFlats {
        dimension,
        count,
        flats,
        flat_dimension,
    } = input;
    let labels: Vec<_> = (0..count).map(|i| (i % flats) as u32).collect();
    let origins = samples::uniform::<6>(random, flats);
    let mut coordinates = Vec::new();
    for &label in &labels {
        let flat = label as usize;
        for (axis, &fixed) in origins[flat][..dimension].iter().enumerate() {
            let is_along_flat = (axis + flat) % dimension < flat_dimension;
            coordinates.push(if is_along_flat { random.unit() } else { fixed });
        }
    }

    let set = delamina::flats_of_rows(&coordinates, dimension, &labels, flat_dimension).unwrap();
    let name = format!("{flats} {flat_dimension}-flats in {dimension}d");
    for algorithm in [Algorithm::Incremental, Algorithm::Shelling] {
        let options = Delaunay::new().algorithm(algorithm).flats(&set);
        time(criterion, &name, algorithm.name(), || {
            cell_count(&options, &coordinates, dimension)
        });
    }
}

fn cell_count(options: &Delaunay<'_>, coordinates: &[f64], dimension: usize) -> u64 {
    let mesh = options.mesh_rows(coordinates, dimension).unwrap().result;
    (mesh.cells.len() / (dimension + 1)) as u64
}
