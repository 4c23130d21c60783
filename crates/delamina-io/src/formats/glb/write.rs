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
    let chunks = [(JSON, text), (BINARY, data)]
        .into_iter()
        .filter(|(_, bytes)| !bytes.is_empty());
    let chunks: Vec<_> = chunks.collect();
    let Ok(length) = u32::try_from(
        12 + chunks
            .iter()
            .map(|(_, bytes)| 8 + bytes.len())
            .sum::<usize>(),
    ) else {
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

/// glTF allows no empty list, so each is made when its first item comes.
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
            let rounded = rounded_points(mesh)?;
            let points = self.add_points(&rounded);
            let accessor = json!({"componentType": FLOAT, "type": "VEC3", "count": rounded.len()});
            let components = normals(&rounded, triangles).into_iter().flatten();
            let normals = self.add_array(accessor, VERTICES, components.map(f32::to_bits));
            let accessor = json!({"componentType": UNSIGNED_INT, "type": "SCALAR", "count": 3 * triangles.len()});
            let indices =
                self.add_array(accessor, INDICES, triangles.as_flattened().iter().copied());
            let material = self.push("materials", named(material(mesh.colour.unwrap_or(GREY))));
            let primitive = json!({"attributes": {"POSITION": points, "NORMAL": normals}, "indices": indices, "material": material, "mode": TRIANGLES});
            node["mesh"] = self
                .push("meshes", named(json!({"primitives": [primitive]})))
                .into();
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
        let accessor = json!({"componentType": FLOAT, "type": "VEC3", "count": points.len(), "min": min, "max": max});
        self.add_array(
            accessor,
            VERTICES,
            points.as_flattened().iter().map(|x| x.to_bits()),
        )
    }

    fn add_array(
        &mut self,
        mut accessor: Value,
        target: u64,
        words: impl Iterator<Item = u32>,
    ) -> usize {
        let start = self.data.len();
        self.data.extend(words.flat_map(u32::to_le_bytes));
        let view = json!({"buffer": 0, "byteOffset": start, "byteLength": self.data.len() - start, "target": target});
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
