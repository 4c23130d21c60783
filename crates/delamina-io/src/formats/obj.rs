//! Wavefront OBJ: an object for each mesh, and a group for each region.
//!
//! The crate `tobj` does not serve: it keeps only the vertices that faces use, and renumbers them.

use std::io::Write;

use super::common::surface::{check_corners, surface};
use crate::base::error::{Result, refuse};
use crate::base::names;
use crate::bytes::rows::{Row, Rows};
use crate::bytes::text;
use crate::data::mesh_file::Wanted;
use crate::{MeshFile, MeshParts};

pub(crate) fn write(out: &mut impl Write, meshes: &[MeshParts<'_>]) -> Result<()> {
    // A file of no bytes would look like one that was lost.
    if meshes.iter().all(|mesh| mesh.point_count() == 0) {
        writeln!(out, "# There are no points.")?;
    }
    for remark in meshes.first().map(MeshParts::remarks).unwrap_or_default() {
        writeln!(out, "# {remark}")?;
    }

    // The vertices of all objects are numbered together, from 1.
    let mut first = 1;
    for (number, mesh) in meshes.iter().enumerate() {
        // A name is one word, in which `#` would start a comment and `\` could join two lines.
        let name = names::without_keywords(mesh.name.unwrap_or_default());
        let name = name.replace(|c: char| c.is_whitespace() || c == '#' || c == '\\', "_");
        match name.as_str() {
            "" if meshes.len() == 1 => {}
            "" => writeln!(out, "o mesh_{number}")?,
            name => writeln!(out, "o {name}")?,
        }

        for [x, y, z] in mesh.points() {
            writeln!(out, "v {x:?} {y:?} {z:?}")?;
        }
        for (i, triangle) in mesh.triangles()?.iter().enumerate() {
            if let Some(regions) = mesh.regions
                && (i == 0 || regions[i] != regions[i - 1])
            {
                writeln!(out, "g region_{}", regions[i])?;
            }
            let [a, b, c] = triangle.map(|point| first + point as usize);
            writeln!(out, "f {a} {b} {c}")?;
        }
        first += mesh.point_count();
    }
    Ok(())
}

/// All objects as one. Only vertices and faces are read.
pub(crate) fn read(bytes: &[u8], wanted: Wanted) -> Result<MeshFile> {
    let text = text::decode(bytes);
    if text.contains('\0') {
        return Err("this is not text, as OBJ must be".into());
    }
    let mut coordinates = Vec::new();
    let mut cells = Vec::new();
    let mut objects = Vec::new();
    let mut first_other = None;
    for row in Rows::new(&text)? {
        match row.words[0] {
            "v" => coordinates.extend(row.point::<3>(1)?),
            "o" => objects.push(cells.len() / 3),
            "f" if wanted == Wanted::Cells => {
                check_corners(row.words.len() - 1).map_err(|problem| row.problem(problem))?;
                for corner in &row.words[1..] {
                    cells.push(vertex(&row, corner, coordinates.len() / 3)?);
                }
            }
            word => first_other = first_other.or(Some((row.line, word))),
        }
    }

    if coordinates.is_empty()
        && let Some((line, word)) = first_other
    {
        refuse!("this is no OBJ mesh: it has no vertices, and line {line} starts with {word:?}");
    }
    Ok(MeshFile {
        objects,
        ..surface(coordinates, cells)?
    })
}

/// The index of the vertex that a face's `corner` names. It starts with the number of one of the
/// `count` vertices so far: from 1, or back from -1.
fn vertex(row: &Row<'_>, corner: &str, count: usize) -> Result<u32> {
    let number = corner.split('/').next().unwrap_or_default();
    if let Ok(number) = number.parse::<i64>() {
        let index = if number < 0 {
            count as i64 + number
        } else {
            number - 1
        };
        if let Ok(index) = u32::try_from(index)
            && (index as usize) < count
        {
            return Ok(index);
        }
    }
    Err(row.problem(format!("there is no vertex {corner:?} before this face")))
}
