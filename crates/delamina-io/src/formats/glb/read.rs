//! Reading the triangles of all meshes as one surface, each where its nodes put it.

use std::borrow::Cow;

use serde_json::Value;

use super::nodes::Transform;
use super::{
    BINARY, FLOAT, JSON, MAGIC, TRIANGLES, UNSIGNED_BYTE, UNSIGNED_INT, UNSIGNED_SHORT, items,
    nodes,
};
use crate::MeshFile;
use crate::base::error::{Problem, Result, refuse};
use crate::base::limits::Expansion;
use crate::bytes::array::{Scalar, little_endian_word};
use crate::data::mesh_file::Wanted;
use crate::formats::common::surface::surface;

const SHORT: &str = "the file is cut short";

pub(crate) fn read(file: &[u8], wanted: Wanted) -> Result<MeshFile> {
    let scene = Scene::parse(file)?;
    let mut whole = surface(Vec::new(), Vec::new())?;
    let mut size = 0;
    for (mesh, transform) in nodes::instances(&scene.root)? {
        whole.objects.push(whole.cells.len() / 3);
        for primitive in items(&scene.root["meshes"][mesh]["primitives"]) {
            let mut part = scene
                .primitive(primitive, wanted)
                .map_err(|problem| problem.at(format!("mesh {mesh}")))?;
            // Parts that share their arrays could fill any memory from a small file.
            size += 64 + size_of_val(&part.coordinates[..]) + size_of_val(&part.cells[..]);
            Expansion::of(file).check(size as u64)?;
            place(&mut part, transform);
            let first = u32::try_from(whole.coordinates.len() / 3)?;
            whole
                .cells
                .extend(part.cells.iter().map(|point| first.saturating_add(*point)));
            whole.coordinates.extend(part.coordinates);
        }
    }

    if nodes::has_transforms(&scene.root) {
        whole
            .notes
            .push("the transforms of its nodes were applied".into());
    }
    Ok(whole)
}

/// Moves `part` by `transform`, so that the fronts of its triangles stay the fronts.
fn place(part: &mut MeshFile, transform: Transform) {
    if transform != Transform::IDENTITY {
        for point in part.coordinates.as_chunks_mut().0 {
            *point = transform.of_point(*point);
        }
    }
    if transform.mirrors() {
        for triangle in part.cells.as_chunks_mut::<3>().0 {
            triangle.swap(1, 2);
        }
    }
}

/// The two chunks of a file: its JSON, and its arrays.
struct Scene<'a> {
    root: Value,
    data: &'a [u8],
}

impl<'a> Scene<'a> {
    fn parse(file: &'a [u8]) -> Result<Self> {
        let rest = file
            .strip_prefix(MAGIC)
            .ok_or("this is not binary glTF 2.0")?;

        // The length of the file is passed over.
        let mut rest = rest.get(4..).ok_or(SHORT)?;
        let root: Value = serde_json::from_slice(chunk(&mut rest, JSON)?)?;
        let data = if rest.is_empty() {
            rest
        } else {
            chunk(&mut rest, BINARY)?
        };
        if let Some(extension) = items(&root["extensionsRequired"]).first() {
            refuse!("the extension {extension} is not supported");
        }
        Ok(Self { root, data })
    }

    fn primitive(&self, primitive: &Value, wanted: Wanted) -> Result<MeshFile> {
        let (scalar, bytes) = self.array(&primitive["attributes"]["POSITION"], "VEC3", 3)?;
        if scalar.kind != 'f' {
            refuse!("its positions are not floats");
        }
        let coordinates = scalar.reals(&bytes)?;
        if wanted == Wanted::Points {
            return surface(coordinates, Vec::new());
        }

        if !primitive["mode"].is_null() && primitive["mode"] != TRIANGLES {
            refuse!("it is not a list of triangles");
        }
        let cells = match &primitive["indices"] {
            Value::Null => (0..coordinates.len() as u32 / 3).collect(),
            index => {
                let (scalar, bytes) = self.array(index, "SCALAR", 1)?;
                scalar.indices(&bytes)?
            }
        };

        if cells.len() % 3 != 0 {
            refuse!(
                "its {} corners are not three for each triangle",
                cells.len()
            );
        }
        surface(coordinates, cells)
    }

    /// The numbers of the accessor at `index`, which has `width` of them in each item.
    fn array(&self, index: &Value, shape: &str, width: usize) -> Result<(Scalar, Cow<'a, [u8]>)> {
        let accessor = &self.root["accessors"][whole(index)?];
        let view = &self.root["bufferViews"][whole(&accessor["bufferView"])?];
        let (kind, size) = match accessor["componentType"].as_u64() {
            Some(UNSIGNED_BYTE) => ('u', 1),
            Some(UNSIGNED_SHORT) => ('u', 2),
            Some(UNSIGNED_INT) => ('u', 4),
            Some(FLOAT) => ('f', 4),
            _ => refuse!("accessor {index} has an unknown type"),
        };

        let item = size * width;
        let stride = view.get("byteStride").map_or(Ok(item), whole)?;
        let is_inside = view["buffer"] == 0 && self.root["buffers"][0]["uri"].is_null();
        if accessor["type"] != shape || !accessor["sparse"].is_null() || stride < item || !is_inside
        {
            refuse!("accessor {index} is not a dense array of {shape} in this file");
        }

        // Other arrays may lie between its items, but nothing need follow the last.
        let length = match whole(&accessor["count"])? {
            0 => 0,
            count => (count - 1).saturating_mul(stride).saturating_add(item),
        };

        let viewed = part(self.data, view, whole(&view["byteLength"])?)?;
        let bytes = part(viewed, accessor, length)?;
        let bytes: Cow<'_, [u8]> = if stride == item {
            bytes.into()
        } else {
            bytes
                .chunks(stride)
                .flat_map(|run| &run[..item])
                .copied()
                .collect()
        };
        Ok((Scalar::little_endian(kind, size), bytes))
    }
}

/// Takes the next chunk, which must be of this `kind`.
fn chunk<'a>(rest: &mut &'a [u8], kind: &[u8; 4]) -> Result<&'a [u8]> {
    let head = rest.split_off(..8).ok_or(SHORT)?;
    let (length, own_kind) = head.split_at(4);
    if own_kind != kind {
        refuse!("the chunks are not those of binary glTF");
    }
    let length = little_endian_word(length) as usize;
    Ok(rest.split_off(..length).ok_or(SHORT)?)
}

/// `length` of `bytes`, from the offset that `owner` gives.
fn part<'a>(bytes: &'a [u8], owner: &Value, length: usize) -> Result<&'a [u8]> {
    let start = owner.get("byteOffset").map_or(Ok(0), whole)?;
    Ok(bytes
        .get(start..start.saturating_add(length))
        .ok_or("an array lies outside its buffer")?)
}

fn whole(value: &Value) -> Result<usize> {
    let number = value.as_u64().and_then(|number| number.try_into().ok());
    number.ok_or_else(|| Problem::from(format!("{value} stands where an index or a size should")))
}
