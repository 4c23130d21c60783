//! Every algorithm against the oracle and against each other, on one thread and on several.

use delamina::*;
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, canonical, oracle};

#[track_caller]
fn build(points: &[[f64; 3]], algorithm: Algorithm) -> Outcome<Mesh> {
    let outcome = Delaunay::new().algorithm(algorithm).mesh(points).unwrap();
    let verdict = check(
        points,
        &outcome.result.cells,
        Some(&outcome.result.neighbours),
        Cover::Hull,
    );
    assert_eq!(
        verdict.map(|verdict| verdict.violation),
        Ok(None),
        "{algorithm} on {} points",
        points.len()
    );
    outcome
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(work)
}

#[test]
fn small_degenerate_inputs_at_every_scale() {
    let mut dimensions = [0; 4];
    for seed in 0..1120 {
        let on_two = seed % 5 < 2;
        let points = if on_two {
            samples::on_planes(seed, 2, 7).0
        } else {
            samples::degenerate(seed, 14)
        };
        let points = scaled(&points, EXPONENTS[seed as usize % 7]);
        let expected = oracle::delaunay::<3, 4>(&points);
        let suits = |algorithm: &&Algorithm| match algorithm {
            Algorithm::TwoPlanes | Algorithm::Hyperbolic => on_two,
            other => **other != Algorithm::Flips,
        };
        for &algorithm in Algorithm::ALL.iter().filter(suits) {
            let mesh = build(&points, algorithm).result;
            assert_eq!(
                canonical(&mesh.cells),
                expected,
                "{algorithm} on {points:?}"
            );
            assert_eq!(
                mesh.duplicates,
                duplicates(&points).unwrap(),
                "{algorithm} on {points:?}"
            );
            dimensions[mesh.dimension] += 1;
        }
    }
    assert!(
        dimensions.iter().all(|&count| count > 100),
        "{dimensions:?}"
    );
}

#[test]
fn the_plane_agrees_with_the_oracle() {
    for seed in 0..280 {
        let points = scaled(
            &samples::degenerate::<2>(seed, 16),
            EXPONENTS[seed as usize % 7],
        );
        let mesh = triangulate(&points).unwrap();
        let lifted = points.iter().map(|&[x, y]| [x, y, 0.0]).collect::<Vec<_>>();
        assert_eq!(
            canonical(&mesh.cells),
            oracle::delaunay::<2, 3>(&points),
            "{points:?}"
        );
        for algorithm in [Algorithm::Linear, Algorithm::Flips] {
            let other = Delaunay::new()
                .algorithm(algorithm)
                .mesh(&points)
                .unwrap()
                .result;
            assert_eq!(
                canonical(&other.cells),
                canonical(&mesh.cells),
                "{algorithm} on {points:?}"
            );
        }
        assert!(
            check(&lifted, &mesh.cells, Some(&mesh.neighbours), Cover::Hull).is_ok(),
            "{points:?}"
        );
    }
}

#[test]
fn lattices_of_any_step_agree_between_insertion_and_shelling() {
    for (seed, step) in [1.0, 0.25, 125.0, 511.0, 1025.0, 0.1]
        .into_iter()
        .enumerate()
    {
        let points: Vec<_> = samples::lattice(&mut Random::new(seed as u64), 1500, 6)
            .iter()
            .map(|p| p.map(|x| x * step))
            .collect();
        let [inserted, shelled] = [Algorithm::Incremental, Algorithm::Shelling]
            .map(|algorithm| build(&points, algorithm).result);
        assert!(
            canonical(&inserted.cells) == canonical(&shelled.cells),
            "step {step}"
        );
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
        assert!(alone == again && canonical(&alone.cells) == canonical(&shared.cells));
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

/// Two skew lines, with `between` them or not, on top of a stack.
fn stack_under_lines(n: usize, between: Option<[f64; 3]>) -> Vec<[f64; 3]> {
    let random = &mut Random::new(1);
    let stack = samples::layers(random, 5, 2000, 0.2)
        .into_iter()
        .map(|[x, y, z]| [x, y, z - 12.0]);
    stack
        .chain(samples::skew_lines(random, n))
        .chain(between)
        .collect()
}

#[test]
fn auto_leaves_insertion_when_it_swells_and_not_for_a_large_output() {
    on_threads(1, || {
        let trap = stack_under_lines(8000, Some([0.001, 0.002, 0.003]));
        let auto = build(&trap, Algorithm::Auto);
        assert_eq!(auto.algorithm, Algorithm::Shelling);
        let within = Control::default().max_cells(auto.result.cells.len() as u64);
        assert_eq!(
            Delaunay::new()
                .control(within)
                .mesh(&trap)
                .unwrap()
                .result
                .cells
                .len(),
            auto.result.cells.len()
        );
        let large = build(&stack_under_lines(700, None), Algorithm::Auto);
        assert!(large.algorithm == Algorithm::Incremental && large.result.cells.len() > 699 * 699);
    });
}

#[test]
fn a_named_algorithm_runs_or_says_why_not() {
    let mut cloud = samples::uniform::<3>(&mut Random::new(1), 50);
    let named = |algorithm| Delaunay::new().algorithm(algorithm);
    assert_eq!(
        named(Algorithm::TwoPlanes).mesh(&cloud),
        Err(BuildError::NotOn("two planes"))
    );
    assert_eq!(
        named(Algorithm::Auto).slabs(&cloud),
        Err(BuildError::NotOn("parallel planes"))
    );
    assert!(matches!(
        named(Algorithm::Shelling).mesh(&[[0.0; 2]]),
        Err(BuildError::Unsuited { .. })
    ));
    let stop = Control::default().progress(|_| std::ops::ControlFlow::Break(()));
    assert_eq!(
        Delaunay::new().control(stop).mesh(&cloud),
        Err(BuildError::Stopped)
    );
    cloud[7][1] = f64::NEG_INFINITY;
    for &algorithm in Algorithm::ALL {
        assert_eq!(
            named(algorithm).mesh(&cloud),
            Err(InputError::NotFinite {
                index: 7,
                value: f64::NEG_INFINITY
            }
            .into())
        );
    }
}

#[test]
fn rows_of_any_dimension_are_built_and_checked() {
    for (dimension, factorial) in [(2, 2), (3, 6), (4, 24), (5, 120), (6, 720)] {
        // A hypercube, and its first corner again.
        let bit = |at: usize| ((at / dimension) >> (at % dimension) & 1) as f64;
        let cube: Vec<f64> = (0..dimension * ((1 << dimension) + 1)).map(bit).collect();
        let Outcome {
            result: mesh,
            algorithm,
            ..
        } = Delaunay::new().mesh_rows(&cube, dimension).unwrap();
        assert_eq!(
            (mesh.corners, mesh.cells.len()),
            (dimension + 1, factorial * (dimension + 1))
        );
        assert!(dimension == 3 || algorithm == Algorithm::Incremental);
        assert_eq!(
            mesh.duplicates,
            [Duplicate {
                index: 1 << dimension,
                first: 0
            }]
        );
        assert_eq!(duplicates_of_rows(&cube, dimension), Ok(mesh.duplicates));
        let verdict = check_rows(
            &cube,
            dimension,
            &mesh.cells,
            Some(&mesh.neighbours),
            Cover::Hull,
        );
        assert_eq!(verdict.map(|verdict| verdict.violation), Ok(None));
        assert!(
            check_rows(
                &cube,
                dimension,
                &mesh.cells[mesh.corners..],
                None,
                Cover::Hull
            )
            .is_err()
        );
    }
    for found in [0, 1, 7] {
        assert_eq!(
            Delaunay::new().mesh_rows(&[0.0; 7], found),
            Err(InputError::Dimension { found }.into())
        );
    }
    assert_eq!(
        Delaunay::new().mesh_rows(&[0.0; 7], 4),
        Err(InputError::Ragged { len: 7, width: 4 }.into())
    );
}

/// The algorithm that streams `points`, and its cells.
fn streamed(
    options: &Delaunay<'_>,
    points: &[[f64; 3]],
) -> Result<(Algorithm, Vec<[u32; 4]>), BuildError> {
    let mut cells = Vec::new();
    let sink = |cell| {
        cells.push(cell);
        std::ops::ControlFlow::Continue(())
    };
    let outcome = options.stream(points, sink)?;
    assert_eq!(outcome.result.cells, cells.len() as u64);
    Ok((outcome.algorithm, cells))
}

/// Points that are on the unit sphere but for rounding, where every search of a shelling looks at
/// all of them.
fn sphere(n: usize) -> Vec<[f64; 3]> {
    let scaled = |p: [f64; 3]| p.map(|x| x / p.iter().map(|x| x * x).sum::<f64>().sqrt());
    samples::uniform::<3>(&mut Random::new(1), n)
        .into_iter()
        .map(|p| scaled(p.map(|x| x - 0.5)))
        .collect()
}

#[test]
fn a_stream_inserts_while_the_mesh_is_small_and_then_shells() {
    let points = sphere(5000);
    let (algorithm, cells) = streamed(&Delaunay::new(), &points).unwrap();
    assert_eq!(algorithm, Algorithm::Incremental);
    assert!(canonical(&cells) == canonical(&build(&points, Algorithm::Auto).result.cells));

    // More than four million cells, of which none is held for long.
    let points = stack_under_lines(2100, None);
    let mut sum = 0u64;
    let sink = |cell: [u32; 4]| {
        sum += cell
            .iter()
            .map(|&corner| u64::from(corner))
            .product::<u64>()
            % 1009;
        std::ops::ControlFlow::Continue(())
    };
    let outcome = Delaunay::new().stream(&points, sink).unwrap();
    assert!(outcome.algorithm == Algorithm::Shelling && outcome.result.cells > 1 << 22);
    let mesh = Delaunay::new()
        .algorithm(Algorithm::Incremental)
        .mesh(&points)
        .unwrap()
        .result;
    let of = |cell: &[u32; 4]| {
        cell.iter()
            .map(|&corner| u64::from(corner))
            .product::<u64>()
            % 1009
    };
    assert_eq!(
        (outcome.result.cells, sum),
        (mesh.cells.len() as u64, mesh.cells.iter().map(of).sum())
    );
}

#[test]
fn an_observer_or_queries_ask_for_a_shelling() {
    let points = samples::layers(&mut Random::new(1), 4, 200, 0.3);
    let near = Delaunay::new().observer(points[17]);
    for options in [near.clone(), near.clone().queries(Queries::Paper)] {
        let (algorithm, cells) = streamed(&options, &points).unwrap();
        assert!(algorithm == Algorithm::Shelling && cells[0].contains(&17));
        assert_eq!(options.mesh(&points).unwrap().result.cells, cells);
    }
    let is_unsuited = |result| matches!(result, Err(BuildError::Unsuited { .. }));
    assert!(is_unsuited(
        near.algorithm(Algorithm::Incremental).mesh(&points)
    ));
    assert!(is_unsuited(
        Delaunay::new().observer([f64::NAN; 3]).mesh(&points)
    ));
    assert!(matches!(
        Delaunay::new().queries(Queries::Paper).mesh(&sphere(50)),
        Err(BuildError::NotOn(_))
    ));
}
