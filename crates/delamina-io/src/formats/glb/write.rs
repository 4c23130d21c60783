//! Writing a scene with one node, mesh and material for each surface.

use std::io::Write;

use serde_json::{Value, json};

use super::normals::normals;
use super::{BINARY, FLOAT, JSON, MAGIC, TRIANGLES, UNSIGNED_INT};
use crate::MeshParts;
use crate::base::error::{Result, refuse};
use crate::formats::common::surface::rounded_points;

/// What a view of the buffer is for.
const VERTICES: u64 = 34962;
const INDICES: u64 = 34963;
/// The colour of a surface that has none.
const GREY: [u8; 3] = [204; 3];

pub(crate) fn write(out: &mut impl Write, meshes: &[MeshParts<'_>]) -> Result<()> {
    let mut scene = Scene {
        root: json!({"asset": {"version": "2.0", "generator": "Delamina"}}),
        data: Vec::new(),
    };
    for mesh in meshes.iter() {
        scene.add(mesh)?;
    }
    let (text, data) = scene.finish();
    let mut chunks = vec![(JSON, text), (BINARY, data)];
    chunks.retain(|(_, bytes)| !bytes.is_empty());

    // The file's header has 12 bytes, and that of each chunk 8.
    let chunk_bytes: usize = chunks.iter().map(|(_, bytes)| 8 + bytes.len()).sum();
    let Ok(length) = u32::try_from(12 + chunk_bytes) else {
        refuse!("the surfaces take more than the 4 GiB that this format holds");
    };
    out.write_all(MAGIC)?;
    out.write_all(&length.to_le_bytes())?;
    for (kind, bytes) in chunks {
        out.write_all(&(bytes.len() as u32).to_le_bytes())?;
        out.write_all(kind)?;
        out.write_all(&bytes)?;
    }
    Ok(())
}

/// The JSON and the arrays of a file so far. glTF allows no empty list, so each is made when its
/// first item comes.
struct Scene {
    root: Value,
    data: Vec<u8>,
}

impl Scene {
    /// A surface without triangles is a node without a mesh.
    fn add(&mut self, mesh: &MeshParts<'_>) -> Result<()> {
        let named = |mut object: Value| {
            if let Some(name) = mesh.name {
                object["name"] = name.into();
            }
            object
        };

        let triangles = mesh.triangles()?;
        let mut node = named(json!({}));
        if !triangles.is_empty() {
            let mut primitive = self.add_primitive(&rounded_points(mesh)?, triangles);
            let material = named(material(mesh.colour.unwrap_or(GREY)));
            primitive["material"] = self.push("materials", material).into();
            primitive["mode"] = TRIANGLES.into();
            let surface = named(json!({"primitives": [primitive]}));
            node["mesh"] = self.push("meshes", surface).into();
        }

        if let Some(origin) = mesh.origin {
            node["translation"] = json!(origin);
        }
        if let Some(space) = mesh.space {
            node["extras"] = json!({"SPACE": space.name()});
        }
        self.push("nodes", node);
        Ok(())
    }

    /// Adds the arrays of a surface, and returns a primitive that names them.
    fn add_primitive(&mut self, points: &[[f32; 3]], triangles: &[[u32; 3]]) -> Value {
        let positions = self.add_points(points);

        let accessor = json!({"componentType": FLOAT, "type": "VEC3", "count": points.len()});
        let components = normals(points, triangles).into_iter().flatten();
        let normals = self.add_array(accessor, VERTICES, components.map(f32::to_bits));

        let corners = triangles.as_flattened();
        let count = corners.len();
        let accessor = json!({"componentType": UNSIGNED_INT, "type": "SCALAR", "count": count});
        let indices = self.add_array(accessor, INDICES, corners.iter().copied());

        json!({"attributes": {"POSITION": positions, "NORMAL": normals}, "indices": indices})
    }

    fn add_points(&mut self, points: &[[f32; 3]]) -> usize {
        let bound = |pick: fn(f32, f32) -> f32| {
            [0, 1, 2].map(|axis| {
                points
                    .iter()
                    .map(|point| point[axis])
                    .reduce(pick)
                    .map(f64::from)
            })
        };

        let min = bound(f32::min);
        let max = bound(f32::max);
        let accessor = json!({
            "componentType": FLOAT,
            "type": "VEC3",
            "count": points.len(),
            "min": min,
            "max": max,
        });
        let words = points.as_flattened().iter().map(|x| x.to_bits());
        self.add_array(accessor, VERTICES, words)
    }

    /// Adds `words` to the buffer, with a view of them and this `accessor`. Returns the accessor's
    /// index.
    fn add_array(
        &mut self,
        mut accessor: Value,
        target: u64,
        words: impl Iterator<Item = u32>,
    ) -> usize {
        let start = self.data.len();
        self.data.extend(words.flat_map(u32::to_le_bytes));
        let view = json!({
            "buffer": 0,
            "byteOffset": start,
            "byteLength": self.data.len() - start,
            "target": target,
        });
        accessor["bufferView"] = self.push("bufferViews", view).into();
        self.push("accessors", accessor)
    }

    /// Adds `item` to a list, and returns its index.
    fn push(&mut self, list: &str, item: Value) -> usize {
        let Some(items) = self.root[list].as_array_mut() else {
            self.root[list] = json!([item]);
            return 0;
        };
        items.push(item);
        items.len() - 1
    }

    /// The contents of the two chunks, each a whole number of words.
    fn finish(mut self) -> (Vec<u8>, Vec<u8>) {
        if let Some(count) = self.root["nodes"].as_array().map(Vec::len) {
            self.root["scene"] = self
                .push("scenes", json!({"nodes": Vec::from_iter(0..count)}))
                .into();
        }
        if !self.data.is_empty() {
            self.push("buffers", json!({"byteLength": self.data.len()}));
        }
        let mut text = self.root.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        (text, self.data)
    }
}

/// A matt material, seen from both sides. Its factors are linear, and `colour` is in sRGB.
fn material(colour: [u8; 3]) -> Value {
    let [r, g, b] = colour.map(|level| match f64::from(level) / 255.0 {
        share if share <= 0.04045 => share / 12.92,
        // Rounded, so that the file does not depend on the last bit of this machine's powers.
        share => (((share + 0.055) / 1.055).powf(2.4) * 1e6).round() / 1e6,
    });
    let surface =
        json!({"baseColorFactor": [r, g, b, 1.0], "metallicFactor": 0.0, "roughnessFactor": 0.8});
    json!({"pbrMetallicRoughness": surface, "doubleSided": true})
}
