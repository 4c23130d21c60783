//! The 3D Manufacturing Format, for printing: an object for each mesh, with its name and its
//! colour.

use std::io::{BufWriter, Cursor, Read, Seek, Write};

use roxmltree::Node;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::common::surface::{rounded_points, surface};
use crate::base::contained::contained;
use crate::base::error::{Problem, Result, refuse};
use crate::base::limits::Expansion;
use crate::base::names;
use crate::bytes::xml;
use crate::data::mesh_parts::check_indices;
use crate::{MeshFile, MeshParts};

const MODEL: &str = "3D/3dmodel.model";

/// What the archive must hold beside the model.
const PACKAGING: [(&str, &str); 2] = [
    (
        "[Content_Types].xml",
        r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#,
    ),
    (
        "_rels/.rels",
        r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#,
    ),
];

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

/// The units that the format can name beside the millimetre, with their lengths in millimetres.
const UNITS: [(&str, f64); 4] = [
    ("micron", 0.001),
    ("centimeter", 10.0),
    ("inch", 25.4),
    ("meter", 1000.0),
];

/// The colour of an object that has none.
const GREY: [u8; 3] = [200; 3];

pub(crate) fn write(out: &mut (impl Write + Seek), meshes: &[MeshParts<'_>]) -> Result<()> {
    let mut archive = ZipWriter::new(out);
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
    for (name, text) in PACKAGING {
        archive.start_file(name, options)?;
        writeln!(archive, "{DECLARATION}\n{text}")?;
    }

    // Some printers' programs do not open the 64-bit form, so it is used only where 50 bytes a
    // triangle and 40 more for its half of a point may call for that.
    let is_large =
        meshes.iter().map(MeshParts::cell_count).sum::<u64>() > u64::from(u32::MAX) / 128;
    archive.start_file(
        MODEL,
        options.compression_level(Some(3)).large_file(is_large),
    )?;
    let mut model = BufWriter::with_capacity(1 << 16, &mut archive);
    write_model(&mut model, meshes)?;
    model.flush()?;
    drop(model);
    Ok(archive.finish()?.flush()?)
}

fn write_model(out: &mut impl Write, meshes: &[MeshParts<'_>]) -> Result<()> {
    let length = meshes.first().and_then(|mesh| mesh.unit);
    let unit = UNITS
        .into_iter()
        .find(|&(_, own)| Some(own) == length)
        .map_or("millimeter", |(name, _)| name);
    writeln!(out, "{DECLARATION}")?;
    writeln!(
        out,
        r#"<model unit="{unit}" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">"#
    )?;

    // An object may not be empty. The colours are the resource 1, and the objects follow.
    let objects = || (2..).zip(meshes.iter().filter(|mesh| mesh.cell_count() > 0));
    let name = |mesh: &MeshParts<'_>| escaped(mesh.name.unwrap_or("surface"));
    writeln!(out, "<resources>")?;
    if objects().next().is_some() {
        writeln!(out, r#"<basematerials id="1">"#)?;
        for (_, mesh) in objects() {
            let [red, green, blue] = mesh.colour.unwrap_or(GREY);
            writeln!(
                out,
                r##"<base name="{}" displaycolor="#{red:02X}{green:02X}{blue:02X}"/>"##,
                name(mesh)
            )?;
        }
        writeln!(out, "</basematerials>")?;
    }

    for (id, mesh) in objects() {
        writeln!(
            out,
            r#"<object id="{id}" type="model" name="{}" pid="1" pindex="{}">"#,
            name(mesh),
            id - 2
        )?;
        write_mesh(out, mesh)?;
        writeln!(out, "</object>")?;
    }

    writeln!(out, "</resources>\n<build>")?;
    for (id, _) in objects() {
        writeln!(out, r#"<item objectid="{id}"/>"#)?;
    }
    Ok(writeln!(out, "</build>\n</model>")?)
}

fn write_mesh(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    writeln!(out, "<mesh>\n<vertices>")?;
    // Printers read `f32`, and other programs `f64`. With all the digits of the first, both get
    // the same points.
    for point in rounded_points(mesh)? {
        let [x, y, z] = point.map(f64::from);
        writeln!(out, r#"<vertex x="{x:?}" y="{y:?}" z="{z:?}"/>"#)?;
    }

    writeln!(out, "</vertices>\n<triangles>")?;
    for [a, b, c] in mesh.triangles()? {
        writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#)?;
    }
    Ok(writeln!(out, "</triangles>\n</mesh>")?)
}

/// `name` as the value of an attribute.
fn escaped(name: &str) -> String {
    let name = names::one_line(name).replace(['\u{fffe}', '\u{ffff}'], " ");
    name.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// The objects of all the models in the archive, each once and where it was drawn.
pub(crate) fn read(file: &[u8]) -> Result<MeshFile> {
    let archive = contained(|| ZipArchive::new(Cursor::new(file)))?;
    let mut archive =
        archive.map_err(|error| Problem::from(error).at("not a whole 3MF archive"))?;
    let is_model = |name: &str| name.to_lowercase().ends_with(".model");
    let names: Vec<String> = archive
        .file_names()
        .flatten()
        .filter(|name| is_model(name))
        .map(Into::into)
        .collect();
    if names.is_empty() {
        refuse!("the archive has no model");
    }

    let mut mesh = surface(Vec::new(), Vec::new())?;
    let mut is_moved = false;
    let mut expanded = 0u64;
    for name in names {
        let mut text = String::new();
        contained(|| -> Result<_> {
            let entry = archive.by_name(&name)?;
            let size = entry.size();
            expanded = expanded.saturating_add(size);
            Expansion::of(file).check(expanded)?;
            Ok(entry.take(size + 1).read_to_string(&mut text)?)
        })??;

        let document = xml::parse(&text, "not a 3MF model")?;
        for object in document
            .descendants()
            .filter(|node| node.has_tag_name("mesh"))
        {
            let number = mesh.objects.len();
            add_object(&mut mesh, object)
                .map_err(|problem| problem.at(format!("object {number}")))?;
        }
        is_moved |= document
            .descendants()
            .any(|node| node.has_attribute("transform"));
    }

    if is_moved {
        let note = "the transforms that place its objects were not applied";
        mesh.notes.push(note.to_owned());
    }
    Ok(mesh)
}

fn add_object(mesh: &mut MeshFile, object: Node<'_, '_>) -> Result<()> {
    let first = mesh.coordinates.len() / 3;
    let mut corners = Vec::new();
    for node in object.descendants() {
        if node.has_tag_name("vertex") {
            mesh.coordinates
                .extend(numbers::<f64>(node, ["x", "y", "z"])?);
        } else if node.has_tag_name("triangle") {
            corners.extend(numbers::<u32>(node, ["v1", "v2", "v3"])?);
        }
    }

    let total = u32::try_from(mesh.coordinates.len() / 3)?;
    check_indices("vertex", &corners, total as usize - first)?;
    mesh.objects.push(mesh.cells.len() / 3);
    mesh.cells
        .extend(corners.into_iter().map(|corner| first as u32 + corner));
    Ok(())
}

fn numbers<T: std::str::FromStr>(node: Node<'_, '_>, attributes: [&str; 3]) -> Result<[T; 3]> {
    let number = |name: &str| {
        let parsed = node
            .attribute(name)
            .and_then(|text| text.trim().parse().ok());
        parsed.ok_or_else(|| format!("a {} has no number as its {name}", node.tag_name().name()))
    };
    Ok([
        number(attributes[0])?,
        number(attributes[1])?,
        number(attributes[2])?,
    ])
}
