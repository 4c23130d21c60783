//! `delaunay`, `info` and `check`.

use delamina_io::{Cells, MeshParts};
use test_kit::{Random, samples};

use crate::{Folder, Run, list, number};

#[test]
fn the_readme_shows_what_its_command_prints() {
    let folder = Folder::new();
    let readme = include_str!("../../../../README.md");
    assert!(readme.contains("delamina delaunay docs/samples/fork.csv -o fork.vtu"));

    let run = folder.exits_with(0, "delaunay fork.csv -o fork.vtu");
    assert_eq!(run.stderr, "");
    assert!(run.stdout.contains("cells"), "{}", run.stdout);
    for line in run.stdout.lines() {
        if !line.starts_with("seconds") {
            assert!(readme.contains(line), "{}", run.stdout);
        }
    }

    let checked = folder.json("check fork.vtu --require-delaunay");
    assert_eq!(checked["delaunay"], true);
    assert_eq!(folder.json("info fork.csv")["planes"], 12);
}

#[test]
fn every_way_to_the_cells_gives_the_same() {
    let folder = Folder::new();
    let first = folder.json("delaunay fork.csv -o a.npz --neighbours --threads 2");
    assert_eq!(first["points"], 576);
    assert!(first["seconds"]["compute"].is_f64());

    for (flags, name, algorithm) in [
        ("--algorithm shelling", "b.vtu", "shelling"),
        ("--stream", "c.vtu", "incremental"),
        ("--stream --algorithm shelling", "d.npz", "shelling"),
    ] {
        let summary = folder.json(&format!("delaunay fork.csv {flags} -o {name}"));
        assert_eq!(summary["algorithm"], algorithm);
        assert!(folder.cells(name) == folder.cells("a.npz"), "{flags}");
    }
    let streamed = folder.json("delaunay fork.csv --stream");
    assert_eq!(streamed["cells"], first["cells"]);

    let summary = folder.json("delaunay fork.csv --slabs --neighbours -o s.vtu");
    assert_eq!(summary["algorithm"], "two-planes");
    folder.json("delaunay fork.csv --slabs --stream -o t.vtu");
    assert!(folder.cells("s.vtu") == folder.cells("t.vtu"));

    for line in ["check a.npz", "check s.vtu", "check t.vtu"] {
        assert_eq!(folder.json(line)["delaunay"], true);
    }
    folder.json("delaunay fork.csv --xy -o tin.vtu");
    assert_eq!(folder.json("check tin.vtu")["delaunay"], true);
}

#[test]
fn check_fails_on_a_cell_removed_inverted_or_doubled() {
    let folder = Folder::new();
    folder.json("delaunay fork.csv -o good.vtu");
    let mesh = folder.mesh("good.vtu");
    let mut inverted = mesh.cells.clone();
    inverted.swap(40, 41);
    let doubled = [&mesh.cells[..], &mesh.cells[..4]].concat();
    for (cells, words) in [
        (&mesh.cells[4..], "gap"),
        (&inverted, "cell 10 is flat or inverted"),
        (&doubled, "overlap"),
    ] {
        let parts = MeshParts::new(3, &mesh.coordinates, 4, Cells::Held(cells));
        folder.write_mesh("bad.vtu", &parts);
        folder.fails("check bad.vtu", words);
    }

    // A kite that is cut along its long diagonal is valid, but not Delaunay.
    let corners = [0.0, 0.0, 9.0, 0.0, 5.0, 1.0, 5.0, -1.0];
    let kite = MeshParts::new(2, &corners, 3, Cells::Held(&[0, 1, 2, 1, 0, 3]));
    folder.write_mesh("kite.npz", &kite);
    assert_eq!(folder.json("check kite.npz")["delaunay"], false);
    folder.fails("check kite.npz --require-delaunay", "point 3 is inside");
}

#[test]
fn rounded_planes_need_snap() {
    let folder = Folder::new();
    let random = &mut Random::new(1);
    let stack = samples::contours(random, 9, 40);
    let turned = samples::turned(random, &stack);
    folder.table("turned.csv", &turned, |i| i as u32 / 40);

    folder.fails("delaunay turned.csv --slabs", "--snap");
    folder.fails(
        "delaunay turned.csv --plane-column frame --algorithm shelling",
        "off its plane; --snap",
    );
    let summary = folder.json("delaunay turned.csv --plane-column frame");
    assert_eq!(summary["planes"], 0);
    let info = folder.json("info turned.csv --plane-column frame");
    assert_eq!(list(&info["faults"]).len(), 1);

    for flags in ["--slabs", "--plane-column frame --algorithm shelling"] {
        let summary = folder.json(&format!("delaunay turned.csv --snap 1e-6 {flags}"));
        assert_eq!(summary["planes"], 9, "{summary}");
        assert!(number(&summary["greatest_move"]) < 1e-9, "{summary}");
    }
}

#[test]
fn bad_input_is_named_and_the_old_output_stays() {
    let folder = Folder::new();
    folder.write("old.vtu", "precious");
    folder.write("nan.csv", "x,y,z\n0,0,0\n1,NaN,0\n");
    folder.write("ragged.txt", "0 0 0\n1 0\n");
    folder.write("wide.txt", "0 0 0 0\n");

    let cases = [
        ("missing.csv", "missing.csv"),
        ("nan.csv", "nan.csv: line 3"),
        ("ragged.txt", "ragged.txt: line 2"),
        ("wide.txt", "--columns"),
        ("fork.csv --max-cells 99", "more than 99 cells"),
        ("fork.csv --max-cells 99 --stream", "more than 99 cells"),
        (
            "fork.csv --algorithm two-planes",
            "not lie exactly on two planes",
        ),
        ("fork.csv --algorithm incremental --stream", "cannot stream"),
    ];
    for (input, words) in cases {
        folder.fails(&format!("delaunay {input} -o old.vtu"), words);
    }
    folder.fails("delaunay fork.csv -o mesh.doc", ".npz or .vtu");
    assert_eq!(folder.text("old.vtu"), "precious");

    for line in [
        "delaunay",
        "delaunay fork.csv --stream --neighbours",
        "delaunay fork.csv --snap=-1",
    ] {
        folder.is_bad_usage(line);
    }
}

#[test]
fn too_few_dimensions_is_a_warning() {
    let folder = Folder::new();
    folder.write("flat.txt", "0 0 1\n1 0 1\n0 1 1\n1 1 1\n");
    folder.warns("delaunay flat.txt -o flat.vtu", "only 2 of 3 dimensions");
    assert!(folder.cells("flat.vtu").is_empty());
}

#[test]
fn shelling_warns_before_it_starts_on_a_cloud() {
    let folder = Folder::new();
    let points = samples::uniform(&mut Random::new(1), 4000);
    folder.table("cloud.csv", &points, |_| 0);

    let line = "delaunay cloud.csv --algorithm shelling --max-cells 1";
    let stderr = folder.exits_with(1, line).stderr;
    assert!(stderr.starts_with("warning"), "{stderr}");
    assert!(stderr.contains("may be slow"), "{stderr}");
}

#[test]
fn a_shelling_starts_at_its_observer() {
    let folder = Folder::new();
    let points = samples::layers(&mut Random::new(1), 4, 200, 0.3);
    let shifted: Vec<_> = points.iter().map(|&[x, y, z]| [x - 2.0, y, z]).collect();
    folder.table("stack.csv", &shifted, |_| 0);

    let [x, y, z] = shifted[17];
    for flags in ["--stream", "--queries paper"] {
        let summary = folder.json(&format!(
            "delaunay stack.csv --observer {x},{y},{z} {flags} -o near.npz"
        ));
        assert_eq!(summary["algorithm"], "shelling");
        assert!(folder.mesh("near.npz").cells[..4].contains(&17));
    }
    folder.fails(
        "delaunay stack.csv --observer 0,0,0 --algorithm incremental",
        "cannot take an observer",
    );
}

#[test]
fn an_absurd_number_of_threads_is_refused() {
    let folder = Folder::new();
    let Run { code, stderr, .. } = folder.run("delaunay fork.csv --threads 100000");
    assert_ne!(code, 0, "{stderr}");
    assert!(stderr.contains("100000 threads are too many"), "{stderr}");

    let summary = folder.json("delaunay fork.csv --threads 1000");
    assert_eq!(summary["points"], 576);
}
