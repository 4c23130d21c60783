//! Binary glTF 2.0: a header, a chunk of JSON that describes the scene, and a chunk of arrays.
//!
//! The crate `gltf` does not serve: its transforms are `f32`, which cannot hold the origin of a
//! map.

mod nodes;
mod normals;
mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;

/// The first word of the file, and the version.
const MAGIC: &[u8; 8] = b"glTF\x02\0\0\0";
/// The types of the chunks.
const JSON: &[u8; 4] = b"JSON";
const BINARY: &[u8; 4] = b"BIN\0";
/// glTF's numbers for the types of components, and for a list of triangles.
const UNSIGNED_BYTE: u64 = 5121;
const UNSIGNED_SHORT: u64 = 5123;
const UNSIGNED_INT: u64 = 5125;
const FLOAT: u64 = 5126;
const TRIANGLES: u64 = 4;

fn items(list: &serde_json::Value) -> &[serde_json::Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}
