//! The files of Triangle and TetGen, in and out.

use crate::*;

const POLY: &str = "# a plot\n3 2 2 1\n1 0 0 5 9 1\n2 4 -.0E+00 6 9 1 # east\n\n3 0 4 7 9 0\n\
    2 1\n1 1 2 8\n2 3 1 8\n1\n1 0.5 0.25\n2\n1 1 1 -3\n2 2 1 0.5 0.01\n";

#[test]
fn a_graph_with_heights_holes_and_regions() {
    let file = shapes("a.poly", POLY).unwrap();
    assert_eq!(outline(&file), "0 Points(0..3)");
    assert_eq!(file.features.len(), 1);
    assert_eq!(file.coordinates, [0, 0, 5, 4, 0, 6, 0, 4, 7].map(f64::from));

    let graph = file.graph.unwrap();
    assert_eq!(graph.segments, [[0, 1], [2, 0]]);
    assert_eq!(graph.holes, [[0.5, 0.25]]);
    assert_eq!(graph.regions, [([1.0, 1.0], -3.0), ([2.0, 1.0], 0.5)]);
}

#[test]
fn vertices_may_be_in_a_node_file_and_count_from_zero() {
    let folder = Folder::new();
    let path = folder.put("a.1.poly", "0 2 0 0\r\n1 0\r\n0 1 0\r\n0\r\n");
    let read = || read_shapes(&path, &Selection::default());
    assert_refused(read(), "no a.1.node beside it");

    folder.put("a.1.node", "2\n0 1 2\n1 3 x\n");
    assert_refused(read(), "a.1.node: line 3");

    let node = folder.put("a.1.node", "2\n0 1 2\n\n1 3 4\n");
    assert_eq!(read().unwrap().graph.unwrap().segments, [[1, 0]]);
    let file = read_points(&node, &Selection::default()).unwrap();
    assert_eq!(file.place(1), "line 4");
    assert_eq!(file.coordinates, [1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn errors_name_the_line() {
    let cases = [
        ("2 3 1 8", "2 3 0 8", "line 9: there is no vertex 0"),
        (
            "3 0 4",
            "4 0 4",
            "line 6: this is vertex 4, where vertex 3 should be",
        ),
        ("3 0 4", "3 0 inf", "line 6: the coordinate inf"),
        (
            "3 2 2 1",
            "2 2 2 1",
            "line 6: this should be the number of segments",
        ),
        ("3 2 2 1", "3 3 0 0", "line 2: this is TetGen's"),
        (
            "\n2\n1 1",
            "\n4000000000\n1 1",
            "line 14: the file ends before the last of its 4000000000 regions",
        ),
        ("\n2\n1 1", "\n1\n1 1", "line 14: there are more rows"),
    ];
    for (old, new, words) in cases {
        assert_refused(shapes("a.poly", POLY.replace(old, new)), words);
    }
    for bytes in damaged(POLY.as_bytes()) {
        drop(shapes("a.poly", bytes));
    }
}

#[test]
fn naming_either_file_writes_both() {
    let coordinates = [0.0, 0.0, 0.1, 1.0, 0.0, 1e-300, 0.0, 1.0, 3.0];
    let mut parts = MeshParts::new(3, &coordinates, 3, Cells::Held(&[0, 1, 2]));
    parts.regions = Some(&[7]);
    let folder = Folder::new();
    folder.write("a.node", &parts);
    assert_eq!(
        folder.text("a.node"),
        "3 2 1 0\n0 0.0 0.0 0.1\n1 1.0 0.0 1e-300\n2 0.0 1.0 3.0\n"
    );
    assert_eq!(
        points("a.node", folder.text("a.node")).unwrap().coordinates,
        coordinates
    );
    assert_eq!(folder.text("a.ele"), "1 3 1\n0 0 1 2 7\n");
    assert!(!folder.path("a.neigh").exists());

    parts.attributes = Some(&[0.5]);
    parts.neighbours = Some(&[u32::MAX, 0, u32::MAX]);
    folder.write("b.ele", &parts);
    assert_eq!(folder.text("b.node"), folder.text("a.node"));
    assert_eq!(folder.text("b.ele"), "1 3 1\n0 0 1 2 0.5\n");
    assert_eq!(folder.text("b.neigh"), "1 3\n0 -1 0 -1\n");
}

#[test]
fn spooled_tetrahedra_are_written_as_tetgen_does() {
    let folder = Folder::new();
    let mut spool = Output::new(&folder.path("a.ele")).unwrap().spool().unwrap();
    for i in 0..70_000 {
        spool.push([i % 4, 1, 2, 3]).unwrap();
    }
    folder.write(
        "a.ele",
        &MeshParts::new(3, &[0.5; 12], 4, Cells::Spooled(spool)),
    );

    let nodes = folder.text("a.node");
    assert!(nodes.starts_with("4 3 0 0\n0 0.5 0.5 0.5\n"));
    let cells = folder.text("a.ele");
    assert!(cells.starts_with("70000 4 0\n0 0 1 2 3\n"));
    assert!(cells.ends_with("\n69999 3 1 2 3\n"));
}
