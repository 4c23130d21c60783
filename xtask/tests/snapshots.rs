//! The one answer that all crates give on inputs full of ties. Each is held to the oracle before it
//! is compared.

use delamina::{Algorithm, Delaunay};
use test_kit::{canonical, oracle};

fn listing<const N: usize>(cells: &[[u32; N]]) -> String {
    cells.iter().map(|cell| format!("{cell:?}\n")).collect()
}

/// The cells on which the oracle and all algorithms for space agree.
#[track_caller]
fn agreed(points: &[[f64; 3]]) -> String {
    let expected = oracle::delaunay::<3, 4>(points);
    for &algorithm in Algorithm::ALL.iter() {
        // Flips work only in the plane.
        if algorithm == Algorithm::Flips {
            continue;
        }
        let built = Delaunay::new().algorithm(algorithm).mesh(points).unwrap();
        assert_eq!(canonical(&built.result.cells), expected);
    }
    listing(&expected)
}

#[test]
fn grid() {
    let points: Vec<_> = (0..9).map(|i| [i % 3, i / 3].map(f64::from)).collect();
    let triangles = canonical(&dt2d::triangulate(&points).unwrap().triangles());
    assert_eq!(triangles, oracle::delaunay::<2, 3>(&points));
    insta::assert_snapshot!(listing(&triangles));
}

#[test]
fn cube() {
    insta::assert_snapshot!(agreed(
        &(0..8)
            .map(|i| [i & 1, i >> 1 & 1, i >> 2].map(f64::from))
            .collect::<Vec<_>>()
    ));
}

#[test]
fn crossing_squares() {
    let square = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
    let points: Vec<_> = square
        .into_iter()
        .flat_map(|[x, y]| [[x, y, 0.0], [x, 0.0, y], [x, 0.0, 0.0]])
        .collect();
    insta::assert_snapshot!(agreed(&points));
}
