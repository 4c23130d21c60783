//! Streams, and the options that ask for a shelling.

use std::ops::ControlFlow;

use delamina::{Algorithm, BuildError, Delaunay, Queries};
use test_kit::{Random, canonical, samples};

use crate::{build, stack_under_lines};

/// The algorithm that streams `points`, and its cells.
fn streamed(
    options: &Delaunay<'_>,
    points: &[[f64; 3]],
) -> Result<(Algorithm, Vec<[u32; 4]>), BuildError> {
    let mut cells = Vec::new();
    let sink = |cell| {
        cells.push(cell);
        ControlFlow::Continue(())
    };
    let outcome = options.stream(points, sink)?;
    assert_eq!(outcome.result.cells, cells.len() as u64);
    Ok((outcome.algorithm, cells))
}

/// Points that are on the unit sphere but for rounding, where every search of a shelling looks at
/// all of them.
fn sphere(n: usize) -> Vec<[f64; 3]> {
    let normalised = |p: [f64; 3]| {
        let length = p.iter().map(|x| x * x).sum::<f64>().sqrt();
        p.map(|x| x / length)
    };
    samples::uniform::<3>(&mut Random::new(1), n)
        .into_iter()
        .map(|p| normalised(p.map(|x| x - 0.5)))
        .collect()
}

/// A number for `cell` that does not depend on the order of its corners.
fn checksum(cell: &[u32; 4]) -> u64 {
    let product: u64 = cell.iter().copied().map(u64::from).product();
    product % 1009
}

#[test]
fn a_stream_inserts_while_the_mesh_is_small_and_then_shells() {
    let points = sphere(5000);
    let (algorithm, cells) = streamed(&Delaunay::new(), &points).unwrap();
    assert_eq!(algorithm, Algorithm::Incremental);
    let held = build(&points, Algorithm::Auto).result;
    assert!(canonical(&cells) == canonical(&held.cells));

    // More than four million cells, of which none is held for long.
    let points = stack_under_lines(2100, None);
    let mut sum = 0u64;
    let sink = |cell: [u32; 4]| {
        sum += checksum(&cell);
        ControlFlow::Continue(())
    };
    let outcome = Delaunay::new().stream(&points, sink).unwrap();
    assert_eq!(outcome.algorithm, Algorithm::Shelling);
    assert!(outcome.result.cells > 1 << 22);

    let insertion = Delaunay::new().algorithm(Algorithm::Incremental);
    let mesh = insertion.mesh(&points).unwrap().result;
    assert_eq!(outcome.result.cells, mesh.cells.len() as u64);
    assert_eq!(sum, mesh.cells.iter().map(checksum).sum::<u64>());
}

#[test]
fn an_observer_or_queries_ask_for_a_shelling() {
    let points = samples::layers(&mut Random::new(1), 4, 200, 0.3);
    let near = Delaunay::new().observer(points[17]);
    for options in [near.clone(), near.clone().queries(Queries::Paper)] {
        let (algorithm, cells) = streamed(&options, &points).unwrap();
        assert_eq!(algorithm, Algorithm::Shelling);
        assert!(cells[0].contains(&17));
        assert_eq!(options.mesh(&points).unwrap().result.cells, cells);
    }

    let inserted = near.algorithm(Algorithm::Incremental).mesh(&points);
    assert!(matches!(inserted, Err(BuildError::Unsuited { .. })));
    let from_nowhere = Delaunay::new().observer([f64::NAN; 3]).mesh(&points);
    assert!(matches!(from_nowhere, Err(BuildError::Unsuited { .. })));
    let off_planes = Delaunay::new().queries(Queries::Paper).mesh(&sphere(50));
    assert!(matches!(off_planes, Err(BuildError::NotOn(_))));
}
