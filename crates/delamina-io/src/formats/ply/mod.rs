//! The polygon file format. Written in binary with `double` coordinates, and read in binary or
//! text.
//!
//! Faces get no property but their corners, since meshio reads no binary file that has one.
//!
//! The crate `ply-rs` does not serve, since it cannot say where a binary file is damaged.

mod header;
mod read;

use std::io::Write;

use crate::MeshParts;
use crate::base::error::{Result, refuse};
use crate::base::names;
pub(crate) use read::{declared, read};

pub(crate) fn write(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    // This checks the corners of a mesh in memory. Those on disk come from our own builder.
    if mesh.cloud.is_none() {
        mesh.triangles()?;
    }
    if mesh.point_count() > i32::MAX as usize {
        refuse!("there are too many points for this format");
    }

    write_header(out, mesh)?;
    mesh.for_each_block(|_, block| {
        for point in mesh.points_of(block) {
            out.write_all(point.map(f64::to_le_bytes).as_flattened())?;
        }
        Ok(())
    })?;
    mesh.for_each_cell(|_, corners| {
        out.write_all(&[3])?;
        out.write_all([0, 1, 2].map(|i| corners[i].to_le_bytes()).as_flattened())
    })
}

fn write_header(out: &mut impl Write, mesh: &MeshParts<'_>) -> std::io::Result<()> {
    writeln!(out, "ply\nformat binary_little_endian 1.0")?;
    for remark in mesh.remarks() {
        writeln!(out, "comment {remark}")?;
    }
    if let Some(name) = mesh.name {
        // The header is ASCII.
        let name: String = names::without_keywords(name).chars().take(100).collect();
        let name = name.replace(|c: char| !c.is_ascii(), "?");
        writeln!(out, "comment name {name}")?;
    }

    writeln!(out, "element vertex {}", mesh.point_count())?;
    for axis in ["x", "y", "z"] {
        writeln!(out, "property double {axis}")?;
    }
    writeln!(out, "element face {}", mesh.cell_count())?;
    writeln!(out, "property list uchar int vertex_indices")?;
    writeln!(out, "end_header")
}
