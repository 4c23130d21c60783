//! Which algorithm runs, and why one that was asked for does not.

use std::ops::ControlFlow;

use delamina::{Algorithm, BuildError, Control, Delaunay, InputError};
use test_kit::{Random, samples};

use crate::{build, on_threads, stack_under_lines};

#[test]
fn auto_leaves_insertion_when_it_swells_and_not_for_a_large_output() {
    on_threads(1, || {
        let trap = stack_under_lines(8000, Some([0.001, 0.002, 0.003]));
        let auto = build(&trap, Algorithm::Auto);
        assert_eq!(auto.algorithm, Algorithm::Shelling);

        // A limit that the result just meets does not stop the build.
        let cells = auto.result.cells.len();
        let within = Control::default().max_cells(cells as u64);
        let limited = Delaunay::new().control(within).mesh(&trap).unwrap();
        assert_eq!(limited.result.cells.len(), cells);

        let large = build(&stack_under_lines(700, None), Algorithm::Auto);
        assert_eq!(large.algorithm, Algorithm::Incremental);
        assert!(large.result.cells.len() > 699 * 699);
    });
}

#[test]
fn a_named_algorithm_runs_or_says_why_not() {
    let mut cloud = samples::uniform::<3>(&mut Random::new(1), 50);
    let named = |algorithm| Delaunay::new().algorithm(algorithm);

    let overlaid = named(Algorithm::TwoPlanes).mesh(&cloud);
    assert_eq!(overlaid, Err(BuildError::NotOn("two planes")));
    let slabs = named(Algorithm::Auto).slabs(&cloud);
    assert_eq!(slabs, Err(BuildError::NotOn("parallel planes")));
    let shelled = named(Algorithm::Shelling).mesh(&[[0.0; 2]]);
    assert!(matches!(shelled, Err(BuildError::Unsuited { .. })));

    let stop = Control::default().progress(|_| ControlFlow::Break(()));
    let stopped = Delaunay::new().control(stop).mesh(&cloud);
    assert_eq!(stopped, Err(BuildError::Stopped));

    let index = 7;
    let value = f64::NEG_INFINITY;
    cloud[index][1] = value;
    for &algorithm in Algorithm::ALL {
        let expected = InputError::NotFinite { index, value };
        assert_eq!(named(algorithm).mesh(&cloud), Err(expected.into()));
    }
}
