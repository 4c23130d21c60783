//! Points whose dimension is known only at run time.

use delamina::{Algorithm, Cover, Delaunay, Duplicate, InputError, check_rows, duplicates_of_rows};

/// The corners of the unit hypercube as rows, and then its first corner again.
fn hypercube_with_duplicate(dimension: usize) -> Vec<f64> {
    let mut rows = Vec::new();
    for corner in 0..=(1u32 << dimension) {
        rows.extend((0..dimension).map(|axis| f64::from((corner >> axis) & 1)));
    }
    rows
}

#[test]
fn rows_of_any_dimension_are_built_and_checked() {
    for (dimension, factorial) in [(2, 2), (3, 6), (4, 24), (5, 120), (6, 720)] {
        let cube = hypercube_with_duplicate(dimension);
        let outcome = Delaunay::new().mesh_rows(&cube, dimension).unwrap();
        let mesh = outcome.result;
        assert_eq!(mesh.corners, dimension + 1);
        assert_eq!(mesh.cells.len(), factorial * (dimension + 1));
        if dimension != 3 {
            assert_eq!(outcome.algorithm, Algorithm::Incremental);
        }

        let last = Duplicate {
            index: 1 << dimension,
            first: 0,
        };
        assert_eq!(mesh.duplicates, [last]);
        assert_eq!(duplicates_of_rows(&cube, dimension), Ok(mesh.duplicates));

        let neighbours = Some(&mesh.neighbours[..]);
        let verdict = check_rows(&cube, dimension, &mesh.cells, neighbours, Cover::Hull);
        assert_eq!(verdict.map(|verdict| verdict.violation), Ok(None));
        let all_but_one = &mesh.cells[mesh.corners..];
        assert!(check_rows(&cube, dimension, all_but_one, None, Cover::Hull).is_err());
    }

    let rows_of = |width| Delaunay::new().mesh_rows(&[0.0; 7], width);
    for found in [0, 1, 7] {
        assert_eq!(rows_of(found), Err(InputError::Dimension { found }.into()));
    }
    let ragged = InputError::Ragged { len: 7, width: 4 };
    assert_eq!(rows_of(4), Err(ragged.into()));
}
