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
    for remark in meshes.iter().take(1).flat_map(MeshParts::remarks) {
        writeln!(out, "# {remark}")?;
    }
    let mut first = 1;
    for (number, mesh) in meshes.iter().enumerate() {
        // A name is one word, in which `#` would start a comment and `\` could join two lines.
        let name = names::without_keywords(mesh.name.unwrap_or_default());
        match name
            .replace(|c: char| c.is_whitespace() || c == '#' || c == '\\', "_")
            .as_str()
        {
            "" if meshes.len() == 1 => {}
            "" => writeln!(out, "o mesh_{number}")?,
            name => writeln!(out, "o {name}")?,
        }
        for [x, y, z] in mesh.points() {
            writeln!(out, "v {x:?} {y:?} {z:?}")?;
        }
        for (i, triangle) in mesh.triangles()?.iter().enumerate() {
            if let Some(regions) = mesh
                .regions
                .filter(|regions| i == 0 || regions[i] != regions[i - 1])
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
    let mut stranger = None;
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
            word => stranger = stranger.or(Some((row.line, word))),
        }
    }
    if let Some((line, word)) = stranger.filter(|_| coordinates.is_empty()) {
        refuse!("this is no OBJ mesh: it has no vertices, and line {line} starts with {word:?}");
    }
    Ok(MeshFile {
        objects,
        ..surface(coordinates, cells)?
    })
}

/// A corner starts with the number of one of the `count` vertices so far: from 1, or back from -1.
fn vertex(row: &Row<'_>, corner: &str, count: usize) -> Result<u32> {
    let number = corner
        .split('/')
        .next()
        .and_then(|number| number.parse::<i64>().ok());
    let index = number.map(|number| {
        if number < 0 {
            count as i64 + number
        } else {
            number - 1
        }
    });
    let index = index
        .and_then(|index| u32::try_from(index).ok())
        .filter(|&index| (index as usize) < count);
    index.ok_or_else(|| row.problem(format!("there is no vertex {corner:?} before this face")))
}
