//! `delaunay`, `info` and `check` above three dimensions.

use delamina_io::{Cells, MeshParts, Output, read_mesh};
use test_kit::{canonical, oracle, samples};

use crate::Folder;

fn table<const D: usize>(points: &[[f64; D]], labels: &[u32]) -> String {
    let row = |(point, label): (&[f64; D], _)| {
        format!("{},{label}\n", point.map(|x| x.to_string()).join(","))
    };
    let header: String = (1..=D).map(|k| format!("x{k},")).collect();
    header + "plane\n" + &points.iter().zip(labels).map(row).collect::<String>()
}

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
        assert!(
            summary["algorithm"] == algorithm
                && summary["planes"] == 4
                && summary["dimension"] == D,
            "{summary}"
        );
        let mesh = read_mesh(&folder.0.path().join("out.npz")).unwrap();
        assert_eq!(
            (&mesh.coordinates[..], canonical(mesh.cells.as_chunks().0)),
            (points.as_flattened(), expected.clone())
        );
        assert_eq!(
            folder.json("check out.npz --require-delaunay")["cells"],
            expected.len()
        );
    }
    let doubled = expected
        .iter()
        .chain(&expected)
        .flatten()
        .copied()
        .collect::<Vec<_>>();
    let mesh = MeshParts::new(D, points.as_flattened(), N, Cells::Held(&doubled));
    Output::new(&folder.0.path().join("bad.npz"))
        .unwrap()
        .write(&mesh)
        .unwrap();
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
    let (code, _, err) = folder.run("delaunay flat.csv");
    assert!(code == 0 && err.contains("only 3 of 4 dimensions"), "{err}");
    points[1][3] = 0.5;
    folder.write("in.csv", table(&points, &labels));
    assert_eq!(
        folder.json("info in.csv")["flat_dimensions"],
        serde_json::json!([3, 2])
    );
    let fault = "in.csv: line 3: the point is 5.000e-1 off its flat of dimension 2";
    folder.fails(
        "delaunay in.csv --algorithm shelling --flat-dimension 2",
        fault,
    );
    assert_eq!(
        folder.json("info in.csv --flat-dimension 2")["faults"][0],
        fault
    );
    let (code, _, err) = folder.run("delaunay in.csv --flat-dimension 2");
    assert!(
        code == 0 && err.starts_with("warning") && err.contains(fault),
        "{err}"
    );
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
