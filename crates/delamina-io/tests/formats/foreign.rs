//! What other programs write that ours never would: other formats, other numbers, and other meshes.

use serde_json::{Value, json};

use crate::*;

#[test]
fn a_format_that_is_not_read_is_refused_by_its_name() {
    let cases: [(&str, &[u8], &str); 8] = [
        ("a.dxf", b"anything", "DXF"),
        ("a.txt", b"  0\r\nSECTION\r\n  2\r\nENTITIES\r\n", "DXF"),
        ("a", b"999\nmade by hand\n0\nSECTION\n", "DXF"),
        (
            "a.csv",
            b"NROWS 2\nNCOLS 3\nXLLCENTER 0\nYLLCENTER 0\nCELLSIZE 1\n1 2 3\n4 5 6\n",
            "Esri ASCII grid",
        ),
        (
            "a.grd",
            b"DSAA\n2 2\n0 1\n0 1\n0 9\n1 2\n3 4\n",
            "Surfer grid",
        ),
        (
            "a.asc",
            b"north: 2\nsouth: 0\neast: 3\nwest: 0\nrows: 2\ncols: 3\n1 2 3\n4 5 6\n",
            "GRASS",
        ),
        ("a.txt", b"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n", "OFF"),
        (
            "a.wkt",
            b"GEOMETRYCOLLECTION (POINT (1 2), CurvePolygon ((0 0, 1 1, 2 0)))",
            "CURVEPOLYGON",
        ),
    ];
    for (name, bytes, words) in cases {
        assert_refused(points(name, bytes), words);
    }
    assert_eq!(points("cloud.asc", "1 2 3\n4 5 6.5\n").unwrap().count(), 2);
}

#[test]
fn nan_is_a_missing_height_or_a_null_and_no_place() {
    let text = r#"{"type":"Feature","properties":{"a":NaN,"b":-Infinity,"c":"\" NaN"},
        "geometry":{"type":"LineString","coordinates":[[1,2,NaN],[3,4,null],[5,6,7]]}}"#;
    for file in [
        shapes("m.json", text).unwrap(),
        shapes("m.wkt", "LINESTRING (1 2 nan, 3 4 NaN, 5 6 7)").unwrap(),
    ] {
        assert_eq!(
            format!("{:?}", file.coordinates),
            "[1.0, 2.0, NaN, 3.0, 4.0, NaN, 5.0, 6.0, 7.0]"
        );
    }
    assert_eq!(
        properties(&shapes("m.json", text).unwrap()),
        [r#"{"a":null,"b":-1e999,"c":"\" NaN"}"#]
    );
    assert_refused(
        shapes("m.json", text.replace("[3,4", "[NaN,4")),
        "the coordinate NaN",
    );
    assert_refused(shapes("m.wkt", "POINT (1 NaN)"), "the coordinate NaN");
    assert_refused(shapes("m.wkt", "POINT Z (1 2 inf)"), "the coordinate inf");
}

#[test]
fn each_count_of_a_scan_is_checked() {
    let text = "2\n0 0 0 9\n1 0 0 9\n0\n1\n0 1 0 9\n";
    assert_eq!(points("a.pts", text).unwrap().count(), 3);
    assert_refused(
        points("a.pts", text.replacen('2', "3", 1)),
        "line 4: the number 3 stands above",
    );
    assert_refused(
        points("a.pts", text.replace("\n1\n", "\n2\n")),
        "the number 2 stands above the table, which has 1 rows",
    );
    assert_eq!(
        points("a.txt", "X Y Z\n2\n0 0 0\n1 0 0\n").unwrap().count(),
        2
    );
    assert_refused(points("a.txt", "0 0 0\n1\n1 0 0\n"), "line 2");
}

#[test]
fn the_vertices_of_any_mesh_are_points() {
    let square = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0].map(f64::from);
    let rows = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n";
    let vertices: String = rows.lines().map(|row| format!("v {row}\n")).collect();
    let obj = vertices + "f 1 2 3 4\n";
    let ply = format!(
        "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
         element face 1\nproperty list uchar int vertex_indices\nend_header\n{rows}4 0 1 2 3\n"
    );
    let vtu = format!(
        r#"<VTKFile><UnstructuredGrid><Piece NumberOfPoints="4"><Points><DataArray type="Float32">{rows}</DataArray>
        </Points></Piece></UnstructuredGrid></VTKFile>"#
    );
    for (name, text) in [("m.obj", obj), ("m.ply", ply), ("m.vtu", vtu)] {
        assert_eq!(points(name, &text).unwrap().coordinates, square, "{name}");
        assert!(mesh(name, &text).is_err(), "{name}");
    }
}

/// A scene of one triangle, whose corners are 16 bytes apart.
fn glb(nodes: Value) -> Vec<u8> {
    let root = json!({
        "nodes": nodes,
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3}],
        "bufferViews": [{"buffer": 0, "byteLength": 44, "byteStride": 16}],
    });
    let data = [0, 0, 0, 9, 1, 0, 0, 9, 0, 1, 0]
        .map(|x: u8| f32::from(x).to_le_bytes())
        .concat();
    let chunk =
        |kind: &[u8], bytes: &[u8]| [&(bytes.len() as u32).to_le_bytes(), kind, bytes].concat();
    [
        b"glTF\x02\0\0\0\0\0\0\0".to_vec(),
        chunk(b"JSON", root.to_string().as_bytes()),
        chunk(b"BIN\0", &data),
    ]
    .concat()
}

#[test]
fn the_nodes_of_gltf_place_its_meshes() {
    // The quaternion turns x to y, y to z, and z to x.
    let nodes = json!([
        {"translation": [500000.25, 0, 0], "children": [1]},
        {"mesh": 0, "rotation": [0.5, 0.5, 0.5, 0.5], "scale": [2, 3, 1]},
        {"mesh": 0, "matrix": [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 7, 1]},
    ]);
    let scene = mesh("m.glb", glb(nodes)).unwrap();
    let turned = [
        500000.25, 0.0, 0.0, 500000.25, 2.0, 0.0, 500000.25, 0.0, 3.0,
    ];
    assert_eq!(
        scene.coordinates,
        [turned, [0.0, 0.0, 7.0, -1.0, 0.0, 7.0, 0.0, 1.0, 7.0]].concat()
    );
    // The second copy is mirrored, so two corners of its triangle are swapped.
    assert_eq!(scene.cells, [0, 1, 2, 3, 5, 4]);
    assert_eq!(scene.objects, [0, 1]);

    assert_refused(
        mesh("m.glb", glb(json!([{"children": [1, 1]}, {}]))),
        "two parents",
    );
}

#[test]
fn a_name_cannot_act_as_a_keyword() {
    let mut parts = one_triangle();
    parts.name = Some("a TEXTUREFILE b mtllibmtllib usemtl SPACE=RAS");
    for name in ["m.ply", "m.obj", "m.stl"] {
        let text = String::from_utf8_lossy(&Folder::new().write(name, &parts)).to_lowercase();
        for keyword in ["texturefile", "mtllib", "usemtl", "space="] {
            assert!(!text.contains(keyword), "{text}");
        }
    }
}
