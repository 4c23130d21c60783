//! `voronoi`, pictures, flips and the lifting map.

use serde_json::{Value, json};
use test_kit::{Random, canonical, samples};

use crate::Folder;

#[test]
fn each_site_has_a_feature_and_a_cell_outside_the_box_has_no_geometry() {
    let folder = Folder::new();
    folder.write("a.csv", "x,y\n0,0\n2,0\n2,2\n0,0\n0,2\n");
    let summary = folder.json("voronoi a.csv -o a.geojson --box -1,-3,5,0.5");
    assert_eq!(summary["duplicates"], 1);
    assert_eq!(summary["cells"], 4);
    assert_eq!(summary["vertices"], 1);
    assert_eq!(summary["edges"], 4);

    let features = folder.features("a.geojson");
    assert_eq!(features.len(), 4);
    let ring = [
        [1.0, -3.0],
        [5.0, -3.0],
        [5.0, 0.5],
        [1.0, 0.5],
        [1.0, -3.0],
    ];
    assert_eq!(features[1]["geometry"]["coordinates"], json!([ring]));
    let outside = &features[3];
    let properties = json!({"site": 4, "x": 0.0, "y": 2.0});
    assert_eq!(outside["properties"], properties);
    assert_eq!(outside["geometry"], Value::Null);
}

#[test]
fn the_archive_holds_the_vertex_of_its_metric() {
    let folder = Folder::new();
    folder.write("a.csv", "x,y\n0,2\n-3,5\n3,5\n");
    for (metric, y) in [("euclidean", 5f64), ("half-plane", 4.0)] {
        let summary = folder.json(&format!("voronoi a.csv -o a.npz --metric {metric}"));
        assert_eq!(summary["metric"], metric);

        // The arrays are not compressed. Each follows a header that ends in a newline.
        let bytes = folder.bytes("a.npz");
        let vertex = [&b"\n"[..], &[0; 8], &y.to_le_bytes()].concat();
        for part in [
            &b"vertices.npy"[..],
            b"vertex_sites.npy",
            b"ideal_ends.npy",
            &vertex,
        ] {
            let is_present = bytes.windows(part.len()).any(|window| window == part);
            assert!(is_present, "{metric}: {part:?}");
        }
    }
}

#[test]
fn a_bad_site_or_call_is_named() {
    let folder = Folder::new();
    folder.write("a.csv", "x,y\n0,0.5\n0.25,0\n0,1\n");
    folder.fails(
        "voronoi a.csv --metric half-plane",
        "line 3: the site [0.25, 0.0] is not in the half-plane",
    );
    folder.fails(
        "voronoi a.csv --metric disk",
        "line 4: the site [0.0, 1.0] is not in the disk",
    );
    folder.fails("voronoi a.csv -o a.vtu", ".svg, .geojson or .npz");
    folder.fails("voronoi fork.csv", "--xy");
    folder.fails("delaunay fork.csv -o a.svg", "cannot hold tetrahedra");
    folder.fails("delaunay fork.csv -o a.stl", "use `reconstruct`");
    folder.fails("delaunay fork.csv --lift", "--xy");
    folder.fails(
        "delaunay fork.csv --algorithm flips",
        "the flips algorithm cannot",
    );
    folder.fails("delaunay fork.csv --algorithm hyperbolic", "two planes");
    folder.is_bad_usage("voronoi a.csv --box 0,0,0,1");
}

#[test]
fn three_commands_draw() {
    let folder = Folder::new();
    folder.write("a.csv", "x,y\n0,0\n0.5,0\n0,0.5\n-0.2,-0.7\n");
    folder.write(
        "a.wkt",
        "POLYGON ((0 0, 1 0, 0 1))\nPOLYGON ((2 0, 3 0, 2 1))",
    );
    for (line, paths, has_arcs) in [
        ("delaunay a.csv", 3, false),
        ("constrained a.wkt", 8, false),
        ("voronoi a.csv --metric disk", 4, true),
    ] {
        folder.json(&format!("{line} -o a.svg"));
        let svg = folder.text("a.svg");
        assert_eq!(svg.matches("<path").count(), paths, "{line}");
        assert_eq!(svg.contains('A'), has_arcs, "{line}");
        assert_eq!(folder.run(&format!("{line} -o - --to svg")).stdout, svg);
    }
}

#[test]
fn flips_start_from_a_mesh_keep_its_heights_and_name_a_bad_triangle() {
    let folder = Folder::new();
    let corners = "v 0 0 1\nv 9 0 2\nv 5 1 3\nv 5 -1 4\n";
    folder.write("a.obj", format!("{corners}f 1 2 3\nf 2 1 4\n"));
    let summary = folder.json("delaunay a.obj --algorithm flips -o b.npz --neighbours");
    assert_eq!(summary["flips"], 1);
    let mesh = folder.mesh("b.npz");
    let cells = canonical::<3>(mesh.cells.as_chunks().0);
    assert_eq!(cells, [[0, 2, 3], [1, 2, 3]]);
    assert_eq!(folder.heights("b.npz")[3], 4.0);
    assert_eq!(folder.json("check b.npz")["delaunay"], true);

    folder.write("a.obj", format!("{corners}f 1 2 3\nf 1 2 4\n"));
    folder.fails(
        "delaunay a.obj --algorithm flips",
        "cell 1 is flat or inverted",
    );

    folder.write(
        "a.wkt",
        "POLYGON ((0 0, 5 -1, 9 0, 5 1))\nLINESTRING (0 0, 9 0, 20 0)",
    );
    folder.json("constrained a.wkt -o c.vtu");
    assert_eq!(folder.json("delaunay c.vtu --algorithm flips")["flips"], 0);
}

#[test]
fn the_lifted_mesh_is_on_the_paraboloid() {
    let folder = Folder::new();
    folder.write("a.csv", "x,y\n0,0\n3,0\n0,3\n1,1\n");
    let summary = folder.json("delaunay a.csv --algorithm flips --lift -o a.ply");
    let mesh = folder.mesh("a.ply");
    assert_eq!(summary["flips"], 0);
    assert_eq!(mesh.coordinates[6..], [0.0, 3.0, 9.0, 1.0, 1.0, 2.0]);
    assert_eq!(mesh.cells.len(), 9);

    folder.write("a.csv", "x,y\n0,0\n1e200,0\n");
    folder.fails(
        "delaunay a.csv --lift",
        "line 3: the point cannot be lifted",
    );
}

#[test]
fn the_hyperbolic_algorithm_builds_and_streams_the_same_cells() {
    let folder = Folder::new();
    folder.table("a.csv", &samples::wedge(&mut Random::new(1), 200), |_| 0);
    folder.json("delaunay a.csv --algorithm incremental -o a.npz");
    for flag in ["--neighbours", "--stream"] {
        let line = format!("delaunay a.csv --algorithm hyperbolic -o b.npz {flag}");
        assert_eq!(folder.json(&line)["algorithm"], "hyperbolic");
        assert_eq!(folder.cells("a.npz"), folder.cells("b.npz"));
    }
}
