//! Every algorithm against the oracle and against each other, on one thread and on several.

use delamina::{Algorithm, Cover, Delaunay, check, duplicates, triangulate};
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, canonical, oracle};

use crate::{build, on_threads};

#[test]
fn small_degenerate_inputs_at_every_scale() {
    let mut meshes_by_dimension = [0; 4];
    for seed in 0..1120 {
        let on_two_planes = seed % 5 < 2;
        let points = if on_two_planes {
            samples::on_planes(seed, 2, 7).0
        } else {
            samples::degenerate(seed, 14)
        };
        let points = scaled(&points, EXPONENTS[seed as usize % EXPONENTS.len()]);
        let expected = oracle::delaunay::<3, 4>(&points);
        let repeated = duplicates(&points).unwrap();

        let suits = |algorithm: &&Algorithm| match algorithm {
            Algorithm::TwoPlanes | Algorithm::Hyperbolic => on_two_planes,
            Algorithm::Flips => false,
            _ => true,
        };
        for &algorithm in Algorithm::ALL.iter().filter(suits) {
            let mesh = build(&points, algorithm).result;
            let cells = canonical(&mesh.cells);
            assert_eq!(cells, expected, "{algorithm} on {points:?}");
            assert_eq!(mesh.duplicates, repeated, "{algorithm} on {points:?}");
            meshes_by_dimension[mesh.dimension] += 1;
        }
    }
    for count in meshes_by_dimension {
        assert!(count > 100, "{meshes_by_dimension:?}");
    }
}

#[test]
fn the_plane_agrees_with_the_oracle() {
    for seed in 0..280 {
        let exponent = EXPONENTS[seed as usize % EXPONENTS.len()];
        let points = scaled(&samples::degenerate::<2>(seed, 16), exponent);
        let mesh = triangulate(&points).unwrap();
        let cells = canonical(&mesh.cells);
        assert_eq!(cells, oracle::delaunay::<2, 3>(&points), "{points:?}");

        for algorithm in [Algorithm::Linear, Algorithm::Flips] {
            let options = Delaunay::new().algorithm(algorithm);
            let other = options.mesh(&points).unwrap().result;
            assert_eq!(canonical(&other.cells), cells, "{algorithm} on {points:?}");
        }

        let in_space: Vec<_> = points.iter().map(|&[x, y]| [x, y, 0.0]).collect();
        let verdict = check(&in_space, &mesh.cells, Some(&mesh.neighbours), Cover::Hull);
        assert!(verdict.is_ok(), "{points:?}");
    }
}

#[test]
fn lattices_of_any_step_agree_between_insertion_and_shelling() {
    let steps = [1.0, 0.25, 125.0, 511.0, 1025.0, 0.1];
    for (seed, step) in (0..).zip(steps) {
        let lattice = samples::lattice(&mut Random::new(seed), 1500, 6);
        let points: Vec<_> = lattice.iter().map(|p| p.map(|x| x * step)).collect();
        let inserted = canonical(&build(&points, Algorithm::Incremental).result.cells);
        let shelled = canonical(&build(&points, Algorithm::Shelling).result.cells);
        assert!(inserted == shelled, "step {step}");
    }
}

#[test]
fn threads_change_only_the_order() {
    let random = &mut Random::new(1);
    for points in [
        samples::lattice(random, 40_000, 17),
        samples::contours(random, 60, 500),
        samples::wedge(random, 40_000),
    ] {
        let [alone, again, shared] =
            [1, 1, 4].map(|threads| on_threads(threads, || build(&points, Algorithm::Auto).result));
        assert!(alone == again);
        assert!(canonical(&alone.cells) == canonical(&shared.cells));
    }

    for points in [
        samples::lattice::<2>(random, 60_000, 140),
        samples::circle(random, 40_000),
    ] {
        let [alone, shared] =
            [1, 4].map(|threads| on_threads(threads, || triangulate(&points).unwrap()));
        assert!(canonical(&alone.cells) == canonical(&shared.cells));
    }
}
