//! Whole runs of a `Tiling`, which chooses its own tiles to fit a limit on memory.

use std::io::{self, Cursor};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use dt_tiles::{BuildError, Control, Piece, Summary, TileError, Tiling};
use test_kit::{Random, canonical, samples};

use crate::Joined;
use crate::families::family;

fn run<const D: usize, const N: usize>(
    points: &[[f64; D]],
    tiling: &Tiling,
) -> Result<(Joined<N>, Summary), TileError> {
    let joined = Mutex::new(Joined::default());
    let sink = |piece: &Piece<D, N>| {
        joined.lock().unwrap().add(piece, 0);
        Ok(())
    };
    let summary = tiling.run(points, || Ok(Cursor::new(Vec::new())), sink)?;

    let joined = joined.into_inner().unwrap();
    assert_eq!(summary.cells, joined.cells.len() as u64);
    assert_eq!(summary.duplicates, joined.duplicates.len() as u64);
    Ok((joined, summary))
}

/// Tiles `points` within `memory` bytes, and compares the result with the whole.
#[track_caller]
fn check_run<const D: usize, const N: usize>(
    points: &[[f64; D]],
    memory: usize,
    case: &str,
) -> Summary {
    let (joined, summary) = run::<D, N>(points, &Tiling::within(memory))
        .unwrap_or_else(|error| panic!("{case}: {error}"));
    joined.check(points, case);
    summary
}

#[test]
fn a_border_that_is_too_large_is_cut_again() {
    let mut cut_again_in_plane = 0;
    for kind in [0, 1, 2, 3, 6, 8] {
        let points = family::<2>(&mut Random::new(kind), kind, 30_000);
        let summary = check_run::<2, 3>(&points, 250_000, &format!("plane {kind}"));
        if summary.rounds.len() > 2 {
            cut_again_in_plane += 1;
        }
    }
    assert!(cut_again_in_plane >= 4, "{cut_again_in_plane}");

    let mut cut_again_in_space = 0;
    for kind in [0, 2, 4, 8] {
        let points = family::<3>(&mut Random::new(kind), kind, 30_006);
        let summary = check_run::<3, 4>(&points, 3_600_000, &format!("space {kind}"));
        if summary.rounds.len() > 2 {
            cut_again_in_space += 1;
        }
    }
    assert!(cut_again_in_space >= 3, "{cut_again_in_space}");
}

#[test]
fn planes_that_are_far_apart_have_a_thin_border() {
    for planes in [2, 5] {
        let points = samples::layers(&mut Random::new(1), planes, 30_000, 3.0);
        let summary = check_run::<3, 4>(&points, 6_000_000, "stack");
        assert!(summary.rounds[1] < 8000, "{summary:?}");
    }
}

#[test]
fn more_tiles_than_one_pass_fills_and_more_copies_than_a_tile_holds() {
    let mut points: Vec<_> = (0..60_000).map(|i| [i / 3, i % 3].map(f64::from)).collect();
    points.extend([[7.0, 1.0]; 5000]);
    Random::new(1).shuffle(&mut points);
    assert!(check_run::<2, 3>(&points, 40_000, "strip").tiles > 400);
}

#[test]
fn a_tile_with_more_cells_than_were_planned_is_cut() {
    // Two pairs of skew lines, far apart in a cloud. The points fit in one tile, and their cells do
    // not.
    let random = &mut Random::new(1);
    let mut points: Vec<_> = samples::uniform::<3>(random, 6000)
        .iter()
        .map(|p| [400.0 * p[0], 20.0 * p[1], 20.0 * p[2]])
        .collect();
    for x in [80.0, 320.0] {
        for p in samples::skew_lines(random, 360) {
            points.push([p[0] + x, p[1] + 10.0, p[2] + 10.0]);
        }
    }

    assert_eq!(check_run::<3, 4>(&points, 20_000_000, "whole").tiles, 1);
    assert!(check_run::<3, 4>(&points, 5_000_000, "cut").tiles > 2);
}

#[test]
fn points_that_are_flat_have_no_cells() {
    let line: Vec<_> = (0..5000).map(|i| [f64::from(i % 4000); 2]).collect();
    assert_eq!(check_run::<2, 3>(&line, 50_000, "line").dimension, 1);

    let plane: Vec<_> = samples::lattice::<2>(&mut Random::new(1), 5000, 50)
        .iter()
        .map(|&[x, y]| [x, y, x + y])
        .collect();
    assert_eq!(check_run::<3, 4>(&plane, 200_000, "plane").dimension, 2);

    let one_place = check_run::<2, 3>(&[[1.0, 2.0]; 5000], 50_000, "one place");
    assert_eq!(one_place.duplicates, 4999);
    let no_memory = check_run::<2, 3>(&[[1.0, 2.0]; 3], 0, "no memory");
    assert_eq!(no_memory.duplicates, 2);
    assert_eq!(check_run::<3, 4>(&[], 0, "none").cells, 0);
}

#[test]
fn points_on_one_circle_are_stuck() {
    let points = samples::circle(&mut Random::new(1), 3000);
    let stuck = run::<2, 3>(&points, &Tiling::within(100_000)).err();
    assert!(
        matches!(stuck, Some(TileError::Stuck { points: 3000 })),
        "{stuck:?}"
    );
}

#[test]
fn tiles_side_by_side_on_several_threads() {
    let points = samples::lattice::<2>(&mut Random::new(1), 900_000, 600);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build()
        .unwrap();
    let (joined, summary) = pool
        .install(|| run::<2, 3>(&points, &Tiling::within(80_000_000)))
        .unwrap();

    let whole = dt2d::mesh(&points).unwrap();
    assert!(canonical(&joined.cells) == canonical(&whole.cells));
    assert_eq!(summary.rounds.len(), 2);
}

#[test]
fn each_way_to_fail_has_its_error() {
    let mut points = samples::uniform::<2>(&mut Random::new(1), 5000);
    let tiling = Tiling::within(200_000);
    let ending = |control| run::<2, 3>(&points, &tiling.clone().control(control)).err();

    let too_many = ending(Control::new().max_cells(9000));
    assert!(matches!(
        too_many,
        Some(TileError::Ended(BuildError::TooManyCells { limit: 9000 }))
    ));

    let shares = Arc::new(Mutex::new(Vec::new()));
    let seen = Arc::clone(&shares);
    let stop_late = Control::new().progress(move |done| {
        seen.lock().unwrap().extend(done);
        if done > Some(0.7) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    assert!(matches!(
        ending(stop_late),
        Some(TileError::Ended(BuildError::Stopped))
    ));
    let shares = shares.lock().unwrap();
    assert!(shares.len() > 2, "{shares:?}");
    assert!(shares.is_sorted());

    let small_store = || Ok(Cursor::new([0; 1000]));
    let accept = |_: &Piece<2, 3>| Ok(());
    let full = tiling.run(&points[..], small_store, accept);
    assert!(matches!(full, Err(TileError::Io(_))));

    let store = || Ok(Cursor::new(Vec::new()));
    let refuse = |_: &Piece<2, 3>| Err(io::Error::other("no"));
    let refused = tiling.run(&points[..], store, refuse);
    assert_eq!(refused.unwrap_err().to_string(), "no");

    points[4321][1] = f64::NAN;
    let error = run::<2, 3>(&points, &tiling).err();
    assert!(matches!(
        error,
        Some(TileError::NotFinite { index: 4321, .. })
    ));
}
