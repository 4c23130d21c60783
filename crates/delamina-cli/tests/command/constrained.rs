//! `constrained`.

use std::fs;

use delamina_io::read_mesh;
use serde_json::{Value, json};

use crate::Folder;

#[test]
fn features_keep_their_properties_and_a_flat_polygon_only_warns() {
    let feature = |name: &str, kind: &str, coordinates: Value| {
        let geometry = json!({"type": kind, "coordinates": coordinates});
        json!({"type": "Feature", "properties": {"name": name}, "geometry": geometry})
    };
    let features = [
        feature("flat", "Polygon", json!([[[0, 0], [1, 1], [2, 2], [0, 0]]])),
        feature(
            "two",
            "MultiPolygon",
            json!([
                [[[0, 0], [2, 2], [2, 0], [0, 2]]],
                [[[5, 0], [6, 0], [5, 1]]]
            ]),
        ),
    ];
    let folder = Folder::new();
    folder.write(
        "map.geojson",
        json!({"type": "FeatureCollection", "features": features}).to_string(),
    );
    let (code, _, err) = folder.run("constrained map.geojson -o out.geojson");
    assert_eq!(
        (code, err.trim()),
        (
            0,
            "warning: polygon 0 (in feature 0) has no area, so it has no triangles"
        )
    );
    let out: Value =
        serde_json::from_slice(&fs::read(folder.0.path().join("out.geojson")).unwrap()).unwrap();
    assert_eq!(out["features"][0]["properties"]["name"], "two");
    assert_eq!(
        out["features"][0]["geometry"]["geometries"]
            .as_array()
            .unwrap()
            .len(),
        3
    );
    for algorithm in ["hierarchical", "insertion"] {
        let summary = folder.json(&format!(
            "constrained map.geojson -o out.npz --algorithm {algorithm}"
        ));
        assert_eq!(
            (&summary["algorithm"], &summary["added"]),
            (&json!(algorithm), &json!(1))
        );
        assert_eq!(
            read_mesh(&folder.0.path().join("out.npz"))
                .unwrap()
                .regions
                .unwrap(),
            [1, 1, 2]
        );
    }
    let edges = "polygon 1 (in feature 1): the edge from point 3 [0.0, 0.0] to point 4 [2.0, 2.0] \
        crosses the edge from point 5";
    folder.fails("constrained map.geojson --crossings reject", edges);
    folder.fails("constrained map.geojson --max-cells 2", "--max-cells");
    folder.fails("constrained map.geojson -o map.geojson", "also the input");
}

#[test]
fn a_breakline_is_kept_and_gives_heights_to_its_crossings() {
    let folder = Folder::new();
    let shapes =
        "POLYGON Z ((0 0 0, 8 0 8, 8 2 8, 0 2 0, 0 0 0))\nLINESTRING Z (1 1 2, 7 1 2, 7 -1 4)\n";
    folder.write(
        "site.wkt",
        format!("{shapes}MULTIPOINT Z (4 0.9 1, 4 1.1 1, 4 1.1 3)"),
    );
    let summary = folder.json("constrained site.wkt -o site.vtu --neighbours");
    assert_eq!(
        ["added", "outside", "height_conflicts"].map(|key| summary[key].clone()),
        [1, 1, 1]
    );
    let mesh = read_mesh(&folder.0.path().join("site.vtu")).unwrap();
    assert_eq!(mesh.coordinates[30..], [7.0, 0.0, 5.0]);
    assert!(mesh.edges.unwrap().chunks(2).any(|edge| edge == [4, 5]));
    assert_eq!(
        folder.json("check site.vtu --require-delaunay")["delaunay"],
        true
    );
    assert_eq!(folder.json("delaunay site.wkt --xy")["height_conflicts"], 1);
}

#[test]
fn a_poly_file_has_holes_and_attributes_from_its_seeds() {
    let folder = Folder::new();
    let nodes = "6 2 0 0\n1 0 0\n2 9 0\n3 0 9\n4 1 1\n5 3 1\n6 1 3\n";
    let rest = "6 0\n1 1 2\n2 2 3\n3 3 1\n4 4 5\n5 5 6\n6 6 4\n1\n1 1.5 1.5\n1\n1 4 4 2.5\n";
    folder.write("a.node", nodes);
    folder.write("a.poly", format!("0 2 0 0\n{rest}"));
    assert_eq!(folder.json("constrained a.poly -o b.ele")["cells"], 6);
    let elements = fs::read_to_string(folder.0.path().join("b.ele")).unwrap();
    assert_eq!(
        elements
            .lines()
            .filter(|line| line.ends_with(" 2.5"))
            .count(),
        6
    );
    folder.fails(
        "constrained a.poly -o a.ele",
        "a.node: this is also the input",
    );
}
