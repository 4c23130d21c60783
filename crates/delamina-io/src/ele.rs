//! Meshes as the `.node`, `.ele` and `.neigh` files of Triangle and TetGen, numbered from 0.

use std::io::Write;

use crate::MeshParts;
use crate::error::Result;

/// The heights of a mesh of triangles are an attribute, since Triangle takes two dimensions only.
pub(crate) fn write_points(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    let dimension = mesh.dimension.min(mesh.corners - 1);
    writeln!(out, "{} {dimension} {} 0", mesh.point_count(), mesh.dimension - dimension)?;
    for (i, point) in mesh.coordinates.chunks(mesh.dimension).enumerate() {
        write!(out, "{i}")?;
        point.iter().try_for_each(|x| write!(out, " {x:?}"))?;
        writeln!(out)?;
    }
    Ok(())
}

pub(crate) fn write_cells(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    let has_attribute = mesh.attributes.is_some() || mesh.regions.is_some();
    writeln!(out, "{} {} {}", mesh.cell_count(), mesh.corners, u8::from(has_attribute))?;
    mesh.for_each_cell(|i, cell| {
        write!(out, "{i}")?;
        cell.iter().try_for_each(|point| write!(out, " {point}"))?;
        match (mesh.attributes, mesh.regions) {
            (Some(attributes), _) => writeln!(out, " {:?}", attributes[i]),
            (None, Some(regions)) => writeln!(out, " {}", regions[i]),
            (None, None) => writeln!(out),
        }
    })
}

pub(crate) fn write_neighbours(out: &mut impl Write, neighbours: &[u32], corners: usize) -> Result<()> {
    writeln!(out, "{} {corners}", neighbours.len() / corners)?;
    for (i, around) in neighbours.chunks(corners).enumerate() {
        write!(out, "{i}")?;
        for &cell in around {
            write!(out, " {}", if cell == u32::MAX { -1 } else { i64::from(cell) })?;
        }
        writeln!(out)?;
    }
    Ok(())
}
