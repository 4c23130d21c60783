//! Binary glTF as it is written: its nodes, its materials and its normals.

use serde_json::{Value, json};

use crate::meshes::{AWKWARD, FACES, surface};
use crate::*;

// Where a file has its own length, the length of its JSON, and the JSON itself.
const FILE_LENGTH: usize = 8;
const JSON_LENGTH: usize = 12;
const JSON_START: usize = 20;
/// The size of a chunk's length and type.
const CHUNK_HEADER: usize = 8;

fn word(bytes: &[u8], at: usize) -> usize {
    u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize
}

/// The JSON of a file, and the binary data that follows it.
fn chunks(bytes: &[u8]) -> (Value, &[u8]) {
    let (json, rest) = bytes[JSON_START..].split_at(word(bytes, JSON_LENGTH));
    (serde_json::from_slice(json).unwrap(), &rest[CHUNK_HEADER..])
}

#[test]
fn gltf_has_a_named_and_coloured_node_for_each_surface() {
    let folder = Folder::new();
    let path = folder.path("m.glb");
    let empty = MeshParts::new(3, &[], 3, Cells::Held(&[]));
    let surfaces = [surface(AWKWARD), empty, surface("b")];
    Output::new(&path).unwrap().write_many(&surfaces).unwrap();

    let bytes = std::fs::read(&path).unwrap();
    assert_eq!(word(&bytes, FILE_LENGTH), bytes.len());
    assert_eq!(word(&bytes, JSON_LENGTH) % 4, 0);

    let (root, _) = chunks(&bytes);
    let nodes = json!([{"name": AWKWARD, "mesh": 0}, {}, {"name": "b", "mesh": 1}]);
    assert_eq!(root["nodes"], nodes);
    assert_eq!(root["scenes"], json!([{"nodes": [0, 1, 2]}]));
    // The colour is linear, where the surface's is in sRGB.
    let colour = &root["materials"][1]["pbrMetallicRoughness"]["baseColorFactor"];
    assert_eq!(*colour, json!([1.0, 0.215861, 0.0, 1.0]));
    assert_eq!(root["accessors"][0]["min"], json!([0.0, 0.0, -3.0]));

    let both = [FACES, FACES.map(|point| point + 4)].concat();
    assert_eq!(read_mesh(&path).unwrap().cells, both);
}

#[test]
fn gltf_normals_do_not_depend_on_how_a_face_is_divided() {
    // A cube, whose corner `i` has the bits of `i` as its coordinates. Its corners are in 3 to 6
    // triangles.
    let corners: Vec<_> = (0..8)
        .flat_map(|i| [i & 1, i >> 1 & 1, i >> 2].map(f64::from))
        .collect();
    let faces = [
        [0, 2, 3, 1],
        [4, 5, 7, 6],
        [0, 1, 5, 4],
        [2, 6, 7, 3],
        [0, 4, 6, 2],
        [1, 3, 7, 5],
    ];
    let triangles = faces.map(|[a, b, c, d]| [a, b, c, a, c, d]).concat();
    let cube = MeshParts::new(3, &corners, 3, Cells::Held(&triangles));
    let bytes = Folder::new().write("m.glb", &cube);

    let (root, data) = chunks(&bytes);
    let index = |value: &Value| value.as_u64().unwrap_or(0) as usize;
    let attributes = &root["meshes"][0]["primitives"][0]["attributes"];
    let accessor = &root["accessors"][index(&attributes["NORMAL"])];
    let view = &root["bufferViews"][index(&accessor["bufferView"])];
    let normals = &data[index(&view["byteOffset"])..];

    assert_eq!(accessor["count"], 8);
    assert!(normals.len() >= size_of::<f32>() * corners.len());
    for (word, coordinate) in normals.as_chunks().0.iter().zip(corners) {
        let outward = (2.0 * coordinate - 1.0) / 3.0_f64.sqrt();
        assert!((f64::from(f32::from_le_bytes(*word)) - outward).abs() < 1e-6);
    }
}
