//! `constrained`.

use serde_json::{Value, json};

use crate::{Folder, list};

#[test]
fn features_keep_their_properties_and_a_flat_polygon_only_warns() {
    let feature = |name: &str, kind: &str, coordinates: Value| {
        let geometry = json!({"type": kind, "coordinates": coordinates});
        json!({"type": "Feature", "properties": {"name": name}, "geometry": geometry})
    };
    let flat = json!([[[0, 0], [1, 1], [2, 2], [0, 0]]]);
    let bow_tie = json!([[[0, 0], [2, 2], [2, 0], [0, 2]]]);
    let triangle = json!([[[5, 0], [6, 0], [5, 1]]]);
    let features = [
        feature("flat", "Polygon", flat),
        feature("two", "MultiPolygon", json!([bow_tie, triangle])),
    ];
    let map = json!({"type": "FeatureCollection", "features": features});
    let folder = Folder::new();
    folder.write("map.geojson", map.to_string());

    let warnings = folder.warnings("constrained map.geojson -o out.geojson");
    let expected = "warning: polygon 0 (in feature 0) has no area, so it has no triangles";
    assert_eq!(warnings.trim(), expected);
    let first = &folder.features("out.geojson")[0];
    assert_eq!(first["properties"]["name"], "two");
    assert_eq!(list(&first["geometry"]["geometries"]).len(), 3);

    for algorithm in ["hierarchical", "insertion"] {
        let summary = folder.json(&format!(
            "constrained map.geojson -o out.npz --algorithm {algorithm}"
        ));
        assert_eq!(summary["algorithm"], algorithm);
        assert_eq!(summary["added"], 1);
        assert_eq!(folder.mesh("out.npz").regions.unwrap(), [1, 1, 2]);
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
    for key in ["added", "outside", "height_conflicts"] {
        assert_eq!(summary[key], 1, "{key}");
    }

    let mesh = folder.mesh("site.vtu");
    assert_eq!(mesh.coordinates[30..], [7.0, 0.0, 5.0]);
    assert!(mesh.edges.unwrap().chunks(2).any(|edge| edge == [4, 5]));
    let checked = folder.json("check site.vtu --require-delaunay");
    assert_eq!(checked["delaunay"], true);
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
    let elements = folder.text("b.ele");
    let with_attribute = elements.lines().filter(|line| line.ends_with(" 2.5"));
    assert_eq!(with_attribute.count(), 6);

    folder.fails(
        "constrained a.poly -o a.ele",
        "a.node: this is also the input",
    );
}
