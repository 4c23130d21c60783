//! Reading the triangles of all meshes as one surface. What could change their meaning is refused.

use serde_json::Value;

use super::{BINARY, FLOAT, JSON, MAGIC, TRIANGLES, UNSIGNED_BYTE, UNSIGNED_INT, UNSIGNED_SHORT};
use crate::MeshFile;
use crate::array::Scalar;
use crate::error::{Problem, Result, refuse};
use crate::surface::surface;

const SHORT: &str = "the file is cut short";

pub(crate) fn read(file: &[u8]) -> Result<MeshFile> {
    let scene = Scene::parse(file)?;
    let (mut coordinates, mut cells, mut objects) = (Vec::new(), Vec::new(), Vec::new());
    for (i, mesh) in items(&scene.root["meshes"]).iter().enumerate() {
        objects.push(cells.len() / 3);
        for primitive in items(&mesh["primitives"]) {
            let part = scene.primitive(primitive).map_err(|problem| problem.at(format!("mesh {i}")))?;
            // Parts that share their arrays could fill any memory from a small file.
            if coordinates.len() + part.coordinates.len() + cells.len() + part.cells.len() > 4 * file.len() {
                refuse!("mesh {i}: meshes that share their arrays are not supported");
            }
            let first = u32::try_from(coordinates.len() / 3)?;
            cells.extend(part.cells.iter().map(|point| first.saturating_add(*point)));
            coordinates.extend(part.coordinates);
        }
    }
    Ok(MeshFile { objects, ..surface(coordinates, cells)? })
}

struct Scene<'a> {
    root: Value,
    data: &'a [u8],
}

impl<'a> Scene<'a> {
    fn parse(file: &'a [u8]) -> Result<Self> {
        let rest = file.strip_prefix(MAGIC).ok_or("this is not binary glTF 2.0")?;
        let mut rest = rest.get(4..).ok_or(SHORT)?;
        let root: Value = serde_json::from_slice(chunk(&mut rest, JSON)?)?;
        let data = if rest.is_empty() { rest } else { chunk(&mut rest, BINARY)? };
        if let Some(extension) = items(&root["extensionsRequired"]).first() {
            refuse!("the extension {extension} is not supported");
        }
        let is_moved = |node: &Value| {
            ["matrix", "translation", "rotation", "scale"].iter().any(|key| !node[key].is_null())
        };
        if let Some(node) = items(&root["nodes"]).iter().position(is_moved) {
            refuse!("node {node}: transforms are not supported");
        }
        Ok(Self { root, data })
    }

    fn primitive(&self, primitive: &Value) -> Result<MeshFile> {
        if !primitive["mode"].is_null() && primitive["mode"] != TRIANGLES {
            refuse!("it is not a list of triangles");
        }
        let (scalar, bytes) = self.array(&primitive["attributes"]["POSITION"], "VEC3", 3)?;
        if scalar.kind != 'f' {
            refuse!("its positions are not floats");
        }
        let coordinates = scalar.reals(bytes)?;
        let cells = match &primitive["indices"] {
            Value::Null => (0..coordinates.len() as u32 / 3).collect(),
            index => self.array(index, "SCALAR", 1).and_then(|(scalar, bytes)| scalar.indices(bytes))?,
        };
        if cells.len() % 3 != 0 {
            refuse!("its {} corners are not three for each triangle", cells.len());
        }
        surface(coordinates, cells)
    }

    /// The numbers of the accessor at `index`, which has `width` of them in each item.
    fn array(&self, index: &Value, shape: &str, width: usize) -> Result<(Scalar, &'a [u8])> {
        let accessor = &self.root["accessors"][whole(index)?];
        let view = &self.root["bufferViews"][whole(&accessor["bufferView"])?];
        let (kind, size) = match accessor["componentType"].as_u64() {
            Some(UNSIGNED_BYTE) => ('u', 1),
            Some(UNSIGNED_SHORT) => ('u', 2),
            Some(UNSIGNED_INT) => ('u', 4),
            Some(FLOAT) => ('f', 4),
            _ => refuse!("accessor {index} has an unknown type"),
        };
        let is_packed = view["byteStride"].is_null() || view["byteStride"] == size * width;
        let is_inside = view["buffer"] == 0 && self.root["buffers"][0]["uri"].is_null();
        if accessor["type"] != shape || !accessor["sparse"].is_null() || !is_packed || !is_inside {
            refuse!("accessor {index} is not a packed array of {shape} in this file");
        }
        let bytes = part(self.data, view, whole(&view["byteLength"])?)?;
        let bytes = part(bytes, accessor, whole(&accessor["count"])?.saturating_mul(size * width))?;
        Ok((Scalar { kind, size, big_endian: false }, bytes))
    }
}

/// Takes the next chunk, which must be of this `kind`.
fn chunk<'a>(rest: &mut &'a [u8], kind: &[u8; 4]) -> Result<&'a [u8]> {
    let head = rest.split_off(..8).ok_or(SHORT)?.as_chunks::<4>().0;
    if head[1] != *kind {
        refuse!("the chunks are not those of binary glTF");
    }
    Ok(rest.split_off(..u32::from_le_bytes(head[0]) as usize).ok_or(SHORT)?)
}

/// `length` of `bytes`, from the offset that `owner` gives.
fn part<'a>(bytes: &'a [u8], owner: &Value, length: usize) -> Result<&'a [u8]> {
    let start = owner.get("byteOffset").map_or(Ok(0), whole)?;
    Ok(bytes.get(start..start.saturating_add(length)).ok_or("an array lies outside its buffer")?)
}

fn whole(value: &Value) -> Result<usize> {
    let number = value.as_u64().and_then(|number| number.try_into().ok());
    number.ok_or_else(|| Problem::from(format!("{value} stands where an index or a size should")))
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}
