//! GeoJSON and bare lists, in and out.

use crate::*;
use serde_json::{Value, json};

const MAP: &str = r#"{"features": [
{"type": "Feature", "id": 18446744073709551617, "properties": {"z": 1.10, "a": "é\"\n"}, "geometry":
  {"coordinates": [[], [[[0,0],[4,0],[0,4],[0,0]], [], [[1,1]], [[1,2],[1,2]]]], "type": "MultiPolygon"}},
{"type": "Feature", "properties": null, "geometry": null},
{"type": "Feature", "id": "b", "geometry": {"type": "GeometryCollection", "geometries": [
  {"type": "MultiPoint", "coordinates": [[7,8],[9,10]]},
  {"type": "MultiLineString", "coordinates": [[[0,0],[1,1],[0,0]]]},
  {"type": "Polygon", "coordinates": [[[5,5],[6,5],[5,6]]]}]}}
], "type": "FeatureCollection"}"#;

#[test]
fn each_part_is_a_shape_of_its_feature() {
    let file = shapes("m.geojson", MAP).unwrap();
    assert_eq!(
        outline(&file),
        "0 Polygon([]); 0 Polygon([0..3, 3..3, 3..4, 4..5]); 2 Points(5..6); 2 Points(6..7); 2 \
         Line(7..10); 2 Polygon([10..13])"
    );
    assert_eq!(
        file.coordinates[..12],
        [0, 0, 4, 0, 0, 4, 1, 1, 1, 2, 7, 8].map(f64::from)
    );
    assert_eq!(file.dimension, 2);
    assert_eq!(file.features.len(), 3);
    assert_eq!(file.place(2), "feature 2");
    assert_eq!(
        points("m.json", MAP).unwrap().place(6),
        "feature 2, point 1"
    );
}

#[test]
fn a_missing_height_is_nan_and_a_measure_is_ignored() {
    let text = "\u{feff} {\"type\": \"LineString\", \"coordinates\": [[1,2], [3,4,5,6]]}";
    let file = shapes("m.json", text).unwrap();
    assert_eq!(
        format!("{} {:?}", file.dimension, file.coordinates),
        "3 [1.0, 2.0, NaN, 3.0, 4.0, 5.0]"
    );
    assert_refused(
        points("m.json", text),
        "feature 0, point 0: this point has no height",
    );
}

#[test]
fn lists_are_known_by_their_depth() {
    let cases = [
        ("[[0,0],[1,0],[0,0]]", "0 Points(0..3)"),
        ("[[], [[0,0],[1,0],[0,1],[0,0]]]", "0 Polygon([0..0, 0..3])"),
        ("[[], [[[0,0],[1,0]]]]", "0 Polygon([]); 1 Polygon([0..2])"),
        ("[]", "0 Points(0..0)"),
        ("[[]]", "0 Polygon([0..0])"),
    ];
    for (text, expected) in cases {
        assert_eq!(outline(&shapes("l.json", text).unwrap()), expected);
    }

    let file = points("l.json", "[[1,2,3],[4,5,6]]").unwrap();
    assert_eq!((file.dimension, file.place(1)), (3, "point 1".into()));
    assert_refused(
        points("l.json", "[[1,2],[4,null]]"),
        "point 1: its x or y is null",
    );
}

#[test]
fn errors_name_the_feature_or_line() {
    let deep = r#"{"type":"GeometryCollection","geometries":["#.repeat(5000) + &"]}".repeat(5000);
    let cases = [
        (
            MAP.replace("[9,10]", "[9,\"x\"]"),
            "feature 2: line 6, column 53: invalid type",
        ),
        (
            MAP.replace("[9,10]", "[9]"),
            "feature 2: the point [9.0] lacks a coordinate",
        ),
        (MAP.replace("[9,10]", "[9,1e999]"), "feature 2: line 6"),
        (
            MAP.replace("MultiPoint", "Circle"),
            "feature 2: \"Circle\" is not a type",
        ),
        (
            MAP.replace(", \"geometry\": null", ""),
            "feature 1: the member \"geometry\" is missing",
        ),
        (MAP.replace("[7,8]", "[7 8]"), "line 6"),
        (format!("{MAP}\n]"), "line 10"),
        (deep, "nested too deeply"),
        ("[[1,2],[1,2,3,4]]".into(), "point 1: it has 4 coordinates"),
        ("[[[[1,2]]],\n[[1,2]]]".into(), "polygon 1: line 2"),
        ("[1,2]".into(), "not a list of points"),
    ];
    for (text, words) in cases {
        assert_refused(shapes("m.json", text), words);
    }
    for bytes in damaged(MAP.as_bytes()) {
        drop(points("m.json", bytes));
    }
}

#[test]
fn features_keep_their_id_and_properties_to_the_digit() {
    let file = shapes("m.geojson", MAP).unwrap();
    let folder = Folder::new();
    let mut parts = MeshParts::new(
        2,
        &file.coordinates,
        3,
        Cells::Held(&[0, 1, 2, 10, 11, 12, 0, 1, 3]),
    );
    parts.regions = Some(&[1, 2, 0]);
    parts.features = Some(&[0, 0, 2]);
    parts.properties = Some(&file.features);
    let bytes = folder.write("o.geojson", &parts);

    let back = shapes("o.geojson", &bytes).unwrap();
    assert_eq!(
        outline(&back),
        "0 Polygon([0..3]); 0 Polygon([3..6]); 1 Polygon([6..9])"
    );
    let verbatim = r#""id":18446744073709551617,"properties":{"z": 1.10, "a": "é\"\n"}"#;
    assert!(folder.text("o.geojson").contains(verbatim));

    let second = &serde_json::from_slice::<Value>(&bytes).unwrap()["features"][1];
    assert_eq!(second["id"], "b");
    assert_eq!(
        second["geometry"]["geometries"],
        json!([{"type": "Polygon", "coordinates": [[[5.0, 5.0], [6.0, 5.0], [5.0, 6.0], [5.0, 5.0]]]}])
    );
}

#[test]
fn without_features_triangles_go_by_attribute_or_together() {
    let mut parts = MeshParts::new(
        2,
        &[0.0, 0.0, 1.0, 0.0, 0.0, 1.0],
        3,
        Cells::Held(&[0, 1, 2, 1, 2, 0, 2, 0, 1]),
    );
    // The properties of each feature that is written, and its number of triangles.
    let features = |parts: &MeshParts<'_>| {
        let root: Value = serde_json::from_slice(&Folder::new().write("o.json", parts)).unwrap();
        let describe = |feature: &Value| {
            let triangles = feature["geometry"]["geometries"].as_array().unwrap();
            json!([feature["properties"], triangles.len()])
        };
        Value::from_iter(root["features"].as_array().unwrap().iter().map(describe))
    };
    assert_eq!(features(&parts), json!([[null, 3]]));

    parts.attributes = Some(&[0.5, -1.0, 0.5]);
    assert_eq!(
        features(&parts),
        json!([[{"attribute": -1.0}, 1], [{"attribute": 0.5}, 2]])
    );
}

#[test]
fn every_bit_of_a_coordinate_comes_back() {
    // Multiples of 2^64 over the golden ratio are spread evenly over all patterns of bits.
    let spread = (1..9000u64).map(|i| f64::from_bits(i.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
    let coordinates: Vec<_> = [-0.0, 5e-324, f64::MAX]
        .into_iter()
        .chain(spread.filter(|x| x.is_finite()))
        .take(8100)
        .collect();
    let cells = Vec::from_iter(0..2700);
    let bytes = Folder::new().write(
        "o.json",
        &MeshParts::new(3, &coordinates, 3, Cells::Held(&cells)),
    );

    let back = shapes("o.json", bytes).unwrap().coordinates;
    let found = back.iter().map(|x| x.to_bits());
    assert!(found.eq(coordinates.iter().map(|x| x.to_bits())));
}

#[test]
fn features_may_come_one_a_line_or_in_a_bare_list() {
    let lines = [
        r#"{"type":"Feature","properties":{},"geometry":{"type":"Point","coordinates":[1,2]}}"#,
        r#"{"type":"Feature","properties":{},"geometry":null}"#,
        r#"{"type":"LineString","coordinates":[[3,4],[5,6]]}"#,
    ];
    for text in [
        lines.join("\n"),
        format!("\x1e{}\r\n", lines.join("\r\n\x1e")),
        format!("[{}]", lines.join(",")),
    ] {
        for name in ["m.geojsonl", "m.ndjson", "m.geojson", "m"] {
            assert_eq!(
                outline(&shapes(name, &text).unwrap()),
                "0 Points(0..1); 2 Line(1..3)"
            );
        }
    }
    assert_refused(
        shapes("m.json", lines.join("\n").replace("[5,6]", "[5,]")),
        "line 3",
    );
}

#[test]
fn properties_are_written_as_valid_text_on_one_line() {
    let text = "{\"type\":\"Feature\",\"id\":null,\"properties\":{\r\n\t  \
        \"a\":\"\u{9b}2J\u{202e}\"},\"geometry\":null}";
    let invalid = r#"{"type":"Feature","id":[],"properties":[],"geometry":null}"#;
    let file = shapes("m.json", text.to_owned() + invalid).unwrap();
    let mut parts = MeshParts::new(2, &[0.0; 6], 3, Cells::Held(&[0, 1, 2, 0, 1, 2]));
    parts.regions = Some(&[0, 1][..]);
    parts.features = Some(&[0, 1][..]);
    parts.properties = Some(&file.features[..]);

    let text = String::from_utf8(Folder::new().write("o.json", &parts)).unwrap();
    assert!(
        text.contains(r#""Feature","properties":{"a":"\u009b2J\u202e"},"#),
        "{text}"
    );
    assert!(text.contains(r#""Feature","properties":null,"#), "{text}");
}
