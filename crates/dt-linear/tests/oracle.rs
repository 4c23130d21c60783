//! Both builders against the brute-force oracle and against each other, in every dimension.

use dt_linear::{BuildError, Control, InputError, Mesh, insert, insert_within, triangulate};
use simplex_mesh::{Cover, check};
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, canonical, oracle};

/// The mesh that both builders give, validated.
#[track_caller]
fn build<const D: usize, const N: usize>(points: &[[f64; D]]) -> Mesh<N> {
    let [linear, plain] =
        [triangulate::<D, N>, insert].map(|builder| builder(points, &Control::default()).unwrap());
    for mesh in [&linear, &plain] {
        let verdict = check(points, &mesh.cells, Some(&mesh.neighbours), Cover::Hull);
        let violation = verdict.map(|verdict| verdict.violation);
        assert_eq!(violation, Ok(None), "{points:?}");
    }
    let is_same = canonical(&linear.cells) == canonical(&plain.cells);
    assert!(is_same, "{points:?}");
    linear
}

fn against_the_oracle<const D: usize, const N: usize>(cases: u64, most: usize) {
    let mut cells = 0;
    for seed in 0..cases {
        let points = match seed % 3 {
            0 => samples::on_flats::<D>(seed / 3, &[1, 2, D - 1], most / 3 + 1).0,
            1 => samples::lattice(&mut Random::new(seed), most, 1),
            _ => samples::degenerate(seed, most),
        };
        let points = scaled(&points, EXPONENTS[seed as usize % 7]);
        let mesh = build::<D, N>(&points);
        let expected = oracle::delaunay::<D, N>(&points);
        assert_eq!(canonical(&mesh.cells), expected, "{points:?}");
        cells += mesh.cells.len() as u64;
    }
    assert!(cells > 5 * cases, "{cells}");
}

#[test]
fn small_degenerate_inputs_at_every_scale() {
    against_the_oracle::<2, 3>(63, 16);
    against_the_oracle::<3, 4>(63, 12);
    against_the_oracle::<4, 5>(63, 12);
    against_the_oracle::<5, 6>(42, 11);
    against_the_oracle::<6, 7>(42, 11);
}

/// Inputs of several rounds, whose walks pass through sites and along the hull.
fn through_rounds<const D: usize, const N: usize>(cases: u64, n: usize, reach: usize) {
    for seed in 0..cases {
        let random = &mut Random::new(seed);
        // In `mixed`, each point has a scale of its own.
        let mut mixed = samples::uniform::<D>(random, n);
        for p in mixed.iter_mut() {
            *p = scaled(&[p.map(|x| x - 0.5)], 3 * random.whole(9) as i32)[0];
        }
        let on_flats = samples::on_flats(seed, &[1, 2.min(D - 1), D - 1, D - 1], n / 3).0;
        for points in [samples::lattice(random, n, reach), on_flats, mixed] {
            build::<D, N>(&points);
        }
    }
}

#[test]
fn larger_degenerate_inputs_are_valid() {
    through_rounds::<2, 3>(40, 400, 9);
    through_rounds::<3, 4>(12, 300, 3);
    through_rounds::<4, 5>(3, 150, 2);
    through_rounds::<5, 6>(2, 70, 1);
    through_rounds::<6, 7>(1, 40, 1);
}

#[test]
fn a_tilted_plane_is_triangulated_by_the_distances_of_space() {
    for seed in 0..100 {
        let points: Vec<_> = samples::lattice::<2>(&mut Random::new(seed), 12, 2)
            .iter()
            .map(|&[u, v]| [u, v, u - 2.0 * v, 1.0, 3.0 * u])
            .collect();
        let mesh = insert_within::<5, 3>(&points, &Control::default()).unwrap();
        let expected = oracle::delaunay::<5, 3>(&points);
        assert_eq!(canonical(&mesh.cells), expected, "{points:?}");
    }
}

#[test]
fn a_flat_input_says_how_many_dimensions_it_spans() {
    for dimension in 0..5 {
        let (points, _) = samples::on_flats::<5>(0, &[dimension], 200);
        let mesh = build::<5, 6>(&points);
        assert_eq!(mesh.dimension, dimension);
        assert_eq!(mesh.cells.len(), 0);
    }
    assert_eq!(build::<4, 5>(&[]), Mesh::default());
}

#[test]
fn a_build_ends_with_its_reason() {
    let mut points = samples::uniform::<4>(&mut Random::new(1), 100);
    for builder in [triangulate::<4, 5>, insert] {
        let stop = Control::default().progress(|_| std::ops::ControlFlow::Break(()));
        assert_eq!(builder(&points, &stop), Err(BuildError::Stopped));
        let limited = builder(&points, &Control::default().max_cells(99));
        assert_eq!(limited, Err(BuildError::TooManyCells { limit: 99 }));
    }

    points[9][3] = f64::INFINITY;
    let culprit = InputError::NotFinite {
        index: 9,
        value: f64::INFINITY,
    };
    let built = triangulate::<4, 5>(&points, &Control::default());
    assert_eq!(built, Err(culprit.into()));
}
