//! `delaunay`, `info` and `check` above three dimensions.

use delamina_io::{Cells, MeshParts};
use test_kit::{canonical, oracle, samples};

use crate::Folder;

/// The text of a table of `points`, with their `labels` in the column `plane`.
fn table<const D: usize>(points: &[[f64; D]], labels: &[u32]) -> String {
    let mut table: String = (1..=D).map(|k| format!("x{k},")).collect();
    table += "plane\n";
    for (point, label) in points.iter().zip(labels) {
        let coordinates = point.map(|x| x.to_string()).join(",");
        table += &format!("{coordinates},{label}\n");
    }
    table
}

/// Each way to build gives the cells of the oracle. `check` passes them, but not twice over.
fn every_way<const D: usize, const N: usize>() {
    let folder = Folder::new();
    let (points, labels) = samples::on_flats::<D>(2, &[1, 2, 3, 3], 4);
    let expected = oracle::delaunay::<D, N>(&points);
    assert!(expected.len() > 5, "{points:?}");
    folder.write("in.csv", table(&points, &labels));

    let ways = [
        ("--neighbours", "incremental"),
        ("--algorithm linear --neighbours", "linear"),
        (
            "--algorithm shelling --neighbours --flat-dimension 3",
            "shelling",
        ),
        ("--stream", "shelling"),
    ];
    for (flags, algorithm) in ways {
        let summary = folder.json(&format!("delaunay in.csv {flags} -o out.npz"));
        assert_eq!(summary["algorithm"], algorithm, "{summary}");
        assert_eq!(summary["planes"], 4, "{summary}");
        assert_eq!(summary["dimension"], D, "{summary}");

        let mesh = folder.mesh("out.npz");
        assert_eq!(mesh.coordinates, points.as_flattened());
        assert_eq!(canonical(mesh.cells.as_chunks().0), expected);
        let checked = folder.json("check out.npz --require-delaunay");
        assert_eq!(checked["cells"], expected.len());
    }

    let doubled = expected.as_flattened().repeat(2);
    let mesh = MeshParts::new(D, points.as_flattened(), N, Cells::Held(&doubled));
    folder.write_mesh("bad.npz", &mesh);
    folder.fails("check bad.npz", "bad.npz: cell");
}

#[test]
fn every_way_gives_the_cells_of_the_oracle() {
    every_way::<4, 5>();
    every_way::<5, 6>();
    every_way::<6, 7>();
}

#[test]
fn a_point_off_its_flat_is_named() {
    let folder = Folder::new();
    let mut points: Vec<_> = (0..18)
        .map(|i| [i % 3, i / 3 % 3, i / 9, 0].map(f64::from))
        .collect();
    let labels: Vec<_> = (0..18).map(|i| i / 9).collect();
    folder.write("flat.csv", table(&points, &labels));
    folder.warns("delaunay flat.csv", "only 3 of 4 dimensions");

    points[1][3] = 0.5;
    folder.write("in.csv", table(&points, &labels));
    let info = folder.json("info in.csv");
    assert_eq!(info["flat_dimensions"], serde_json::json!([3, 2]));
    let fault = "in.csv: line 3: the point is 5.000e-1 off its flat of dimension 2";
    folder.fails(
        "delaunay in.csv --algorithm shelling --flat-dimension 2",
        fault,
    );
    let info = folder.json("info in.csv --flat-dimension 2");
    assert_eq!(info["faults"][0], fault);
    let warnings = folder.warnings("delaunay in.csv --flat-dimension 2");
    assert!(warnings.starts_with("warning"), "{warnings}");
    assert!(warnings.contains(fault), "{warnings}");
}

#[test]
fn what_a_dimension_rules_out_is_said() {
    let folder = Folder::new();
    folder.write("four.txt", "x1 x2 x3 x4\n0 0 0 0\n");
    folder.write("seven.txt", "x1 x2 x3 x4 x5 x6 x7\n0 0 0 0 0 0 0\n");
    let cases = [
        (
            "seven.txt",
            "from 2 to 6 coordinates, and these have 7; choose them with --columns",
        ),
        ("four.txt -o out.vtu", "written as .npz; --columns"),
        ("four.txt --algorithm shelling", "need a plane column"),
        ("four.txt --stream", "need a plane column"),
        ("four.txt --stream --algorithm linear", "cannot stream"),
        ("four.txt --algorithm two-planes", "above three dimensions"),
        ("four.txt --xy", "these have 4"),
        ("four.txt --slabs", "these have 4"),
        ("four.txt --snap 1", "these have 4"),
        ("fork.csv --flat-dimension 2", "more than three coordinates"),
    ];
    for (line, words) in cases {
        folder.fails(&format!("delaunay {line}"), words);
    }
}
