//! Both methods against the brute-force judge.

mod common;

use cdt_hier::{Algorithm, Constrained, Crossings, Region, RegionError, triangulate};
use common::{Drawing, Path, check};
use test_kit::{Random, canonical, oracle, samples};

fn rings(rings: &[&[[i32; 2]]]) -> Drawing {
    let path = |ring: &&[[i32; 2]]| ring.iter().map(|p| p.map(f64::from)).collect();
    Drawing {
        rings: rings.iter().map(path).collect(),
        ..Drawing::default()
    }
}

fn random_drawing(seed: u64) -> Drawing {
    let random = &mut Random::new(seed);
    let reach = 1 + random.below(4);
    let mut paths = |most: usize, length: usize| -> Vec<Path> {
        let mut paths = Vec::new();
        for _ in 0..random.below(most + 1) {
            let n = random.below(length + 1);
            paths.push(samples::lattice(random, n, reach));
        }
        paths
    };
    Drawing {
        rings: paths(3, 5),
        chains: paths(3, 3),
    }
}

/// The drawing with `map` applied to every coordinate.
fn mapped(drawing: &Drawing, map: impl Fn(f64) -> f64) -> Drawing {
    let all = |paths: &[Path]| {
        paths
            .iter()
            .map(|path| path.iter().map(|p| p.map(&map)).collect())
            .collect()
    };
    Drawing {
        rings: all(&drawing.rings),
        chains: all(&drawing.chains),
    }
}

#[test]
fn random_rings_of_a_small_lattice() {
    let mut crossed = 0;
    let mut uncrossed = 0;
    for seed in 0..700 {
        let mesh = check(&random_drawing(seed));
        if mesh.added > 0 {
            crossed += 1;
        } else if !mesh.cells.is_empty() {
            uncrossed += 1;
        }
    }
    assert!(crossed > 200);
    assert!(uncrossed > 50);
}

#[test]
fn lattices_in_inexact_steps_and_at_every_scale() {
    for seed in 0..120 {
        let drawing = random_drawing(seed);
        let scale = 2f64.powi(samples::EXPONENTS[seed as usize % 7]);
        check(&mapped(&drawing, |x| x * 0.1 + 0.7));
        check(&mapped(&drawing, |x| x * scale));
    }
}

#[test]
fn lattices_so_fine_that_every_crossing_rounds_onto_them() {
    for seed in 0..600 {
        // From 2^52 on, every float is whole.
        let shift = [2f64.powi(52), 1.5 * 2f64.powi(52)][seed as usize % 2];
        check(&mapped(&random_drawing(seed), |x| shift + x));
    }
}

#[test]
fn nearly_coincident_segments_that_cross() {
    let mut added = 0;
    for seed in 0..120 {
        let random = &mut Random::new(seed);
        let far = [
            random.unit() + 0.1,
            random.unit() * [1.0, 1e-9, 1e9][seed as usize % 3],
        ];
        let factor = [-1.0, 0.01, 0.8, -1e-7][seed as usize % 4];
        let ends = [far.map(|x| x * factor), far];

        // The ring runs to and fro between the ends, and misses each by up to four floats.
        let mut nudge = |x: f64| f64::from_bits(x.to_bits() + random.below(5) as u64);
        let bundle: Path = (0..6).map(|i| ends[i % 2].map(&mut nudge)).collect();
        let frame = vec![
            [-2.0, -2.0],
            [far[0] * 0.9, -1.0],
            [far[0] * 0.85, 2.0 * far[1]],
        ];

        let drawing = Drawing {
            rings: vec![bundle, frame],
            chains: Vec::new(),
        };
        added += check(&drawing).added;
    }
    assert!(added > 500);
}

#[test]
fn many_short_edges_among_many_points() {
    for seed in 0..150 {
        let random = &mut Random::new(seed);
        let mut drawing = Drawing::default();
        if seed % 2 == 0 {
            let outline = vec![
                [-9.0, -8.0],
                [8.0, -9.0],
                [3.0, 0.0],
                [9.0, 9.0],
                [-7.0, 8.0],
            ];
            drawing.rings.push(outline);
        }

        // Add short paths, but only those that cross nothing.
        for _ in 0..30 {
            let start = samples::lattice::<2>(random, 1, 7)[0];
            let path = samples::lattice::<2>(random, 3, 1 + seed as usize % 5)
                .into_iter()
                .map(|p| [start[0] + p[0], start[1] + p[1]]);
            let mut longer = drawing.clone();
            let paths = if seed % 2 == 0 && random.below(3) == 0 {
                &mut longer.rings
            } else {
                &mut longer.chains
            };
            paths.push(path.take(1 + random.below(3)).collect());
            if triangulate(&longer.region()).is_ok() {
                drawing = longer;
            }
        }
        assert_eq!(check(&drawing).added, 0);
    }
}

#[test]
fn points_alone_give_the_delaunay_triangulation() {
    for seed in 0..150 {
        let points = samples::degenerate::<2>(seed, 10);
        let mesh = check(&Drawing {
            rings: Vec::new(),
            chains: points.iter().map(|&p| vec![p]).collect(),
        });
        let expected = oracle::delaunay::<2, 3>(&points);
        assert_eq!(canonical(&mesh.cells), expected, "input: {points:?}");
    }
}

#[test]
fn rings_as_they_come() {
    let shell: &[_] = &[[0, 0], [6, 0], [6, 6], [0, 6]];
    let keyhole: &[_] = &[
        [0, 0],
        [2, 2],
        [2, 4],
        [4, 2],
        [2, 2],
        [0, 0],
        [6, 0],
        [6, 6],
        [0, 6],
        [0, 0],
    ];
    let spikes: &[_] = &[[0, 0], [-3, -1], [0, 0], [6, 0], [3, 2], [6, 0], [0, 6]];

    // The rings, and how many triangles they give.
    let cases: [(&[&[_]], usize); 7] = [
        (&[keyhole], 7),
        (&[spikes], 3),
        (&[shell, &[[2, 0], [4, 0], [3, 1]]], 5),
        (
            &[shell, &[[1, 1], [3, 3], [1, 3]], &[[3, 3], [5, 3], [5, 5]]],
            10,
        ),
        (&[shell, &[[7, 7], [9, 7], [8, 9]]], 3),
        (&[shell, shell], 0),
        (&[&[[0, 0], [1, 1], [3, 3]], &[], &[[2, 2]]], 0),
    ];
    for (case, cells) in cases {
        let mesh = check(&rings(case));
        assert_eq!(mesh.cells.len(), cells, "input: {case:?}");
        assert_eq!(mesh.added, 0, "input: {case:?}");
    }
}

#[test]
fn depth_counts_the_holes_around_a_triangle() {
    let squares = [9, 7, 5, 3, 1].map(|r| [[-r, -r], [r, -r], [r, r], [-r, r]]);
    let mesh = check(&rings(&squares.each_ref().map(|square| &square[..])));

    // Each level has eight points: a square and its hole.
    let levels: Vec<_> = mesh.cells.iter().map(|cell| cell[0] / 8).collect();
    assert_eq!(mesh.depths, levels);
    assert_eq!(mesh.cells.len(), 18);
}

#[test]
fn a_rejected_crossing_names_both_edges() {
    let region = rings(&[&[[0, 0], [3, 3], [3, 0], [0, 3]]]).region();
    for &algorithm in Algorithm::ALL {
        let error = Constrained::new()
            .algorithm(algorithm)
            .mesh(&region)
            .unwrap_err();
        let crossing = RegionError::Crossing {
            edges: [[0, 1], [2, 3]],
            at: [1.5, 1.5],
        };
        assert_eq!(error, crossing);
    }

    // Edges may meet at a point of the input.
    let mesh = triangulate(&region.points(&[[1.5, 1.5]])).unwrap();
    assert_eq!(mesh.cells.len(), 2);
}

#[test]
fn bad_input_is_named() {
    let line = Region::new().points(&[[0.0, 0.0], [1.0, 0.0]]);
    let error = triangulate(&line.clone().edges(&[[0, 2]])).unwrap_err();
    assert_eq!(error, RegionError::NoSuchPoint { index: 2 });

    let error = triangulate(&line.points(&[[f64::NAN, 0.0]])).unwrap_err();
    assert!(error.to_string().starts_with("point 2 "));

    let scribble = Region::new().ring(&samples::uniform::<2>(&mut Random::new(1), 100_000));
    let error = Constrained::new()
        .crossings(Crossings::Split)
        .max_cells(50)
        .mesh(&scribble)
        .unwrap_err();
    assert_eq!(error, RegionError::TooManyCells { limit: 50 });
}

#[test]
fn heights_are_interpolated_on_both_edges() {
    let region = Region::new()
        .line(&[[0.0, 0.0, 0.0], [4.0, 0.0, 8.0]])
        .line(&[[1.0, 1.0, 10.0], [1.0, -3.0, 2.0]]);
    let mesh = Constrained::new()
        .crossings(Crossings::Split)
        .mesh(&region)
        .unwrap();
    assert_eq!(mesh.points[4..], [[1.0, 0.0, (2.0 + 8.0) / 2.0]]);
}
