//! Meshes as `.node`, `.ele`, `.neigh` and `.edge` files. They are written numbered from 0.

use std::io::Write;

use super::node::Vertices;
use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::bytes::input::Input;
use crate::bytes::rows::{Row, Rows};
use crate::bytes::text;
use crate::data::mesh_file::Wanted;
use crate::{MeshFile, MeshParts};

/// Writes the `.node` file. The heights of a mesh of triangles are its first attribute, since
/// Triangle takes two dimensions only.
pub(crate) fn write_points(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    let dimension = mesh.dimension.min(mesh.corners - 1);
    let (attributes, width) = mesh.point_attributes().unwrap_or_default();

    // With further attributes, a point gets a third number even if that is NaN, so that they do not
    // slip into the place of the heights.
    let coordinates = if width > 0 { 3 } else { mesh.dimension };
    let markers = mesh.point_markers();
    let extra = coordinates - dimension + width;
    let marker_count = u8::from(markers.is_some());
    writeln!(
        out,
        "{} {dimension} {extra} {marker_count}",
        mesh.point_count()
    )?;
    let write_block = |first: usize, block: &[f64]| {
        for (i, point) in (first..).zip(block.chunks(mesh.dimension)) {
            write!(out, "{i}")?;
            let padded = point.iter().chain(&[f64::NAN]).take(coordinates);
            for x in padded.chain(&attributes[i * width..][..width]) {
                write!(out, " {x:?}")?;
            }
            match markers {
                Some(markers) => writeln!(out, " {}", markers[i])?,
                None => writeln!(out)?,
            }
        }
        Ok(())
    };
    Ok(mesh.for_each_block(write_block)?)
}

/// Writes the `.ele` file. A cell's one attribute is its own, or else its region or its material.
pub(crate) fn write_cells(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    let regions = mesh.regions.or(mesh.materials.map(|parts| parts.of_cells));
    let has_attribute = mesh.attributes.is_some() || regions.is_some();
    writeln!(
        out,
        "{} {} {}",
        mesh.cell_count(),
        mesh.corners,
        u8::from(has_attribute)
    )?;
    mesh.for_each_cell(|i, cell| {
        write!(out, "{i}")?;
        for point in cell.iter() {
            write!(out, " {point}")?;
        }

        match (mesh.attributes, regions) {
            (Some(attributes), _) => writeln!(out, " {:?}", attributes[i]),
            (None, Some(regions)) => writeln!(out, " {}", regions[i]),
            (None, None) => writeln!(out),
        }
    })
}

/// Writes the `.neigh` file, with -1 on the rim.
pub(crate) fn write_neighbours(
    out: &mut impl Write,
    neighbours: &[u32],
    corners: usize,
) -> Result<()> {
    writeln!(out, "{} {corners}", neighbours.len() / corners)?;
    for (i, around) in neighbours.chunks(corners).enumerate() {
        write!(out, "{i}")?;
        for &cell in around {
            match cell {
                u32::MAX => write!(out, " -1")?,
                _ => write!(out, " {cell}")?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Writes the `.edge` file: the constrained edges, each with its marker.
pub(crate) fn write_edges(out: &mut impl Write, ends: &[u32], markers: &[i32]) -> Result<()> {
    writeln!(out, "{} 1", markers.len())?;
    for (i, ([a, b], marker)) in ends.as_chunks().0.iter().zip(markers).enumerate() {
        writeln!(out, "{i} {a} {b} {marker}")?;
    }
    Ok(())
}

/// Reads the `bytes` of an `.ele` file, with the `.node` and any `.neigh` beside it. Cells keep
/// their first attribute.
pub(crate) fn read(input: Input<'_>, bytes: &[u8], wanted: Wanted) -> Result<MeshFile> {
    let vertices = Vertices::beside(input)?;
    let corners = if vertices.is_planar { 3 } else { 4 };
    let mut mesh = MeshFile {
        dimension: vertices.dimension(),
        coordinates: vertices.coordinates(),
        corners,
        ..MeshFile::default()
    };

    if wanted == Wanted::Cells {
        read_cells(bytes, &vertices, &mut mesh)?;
        if let Some(file) = input.sibling("neigh")? {
            let neighbours = read_neighbours(&file.bytes, corners, vertices.first);
            mesh.neighbours = Some(neighbours.map_err(|problem| file.blame(problem))?);
        }
    }
    Ok(MeshFile {
        point_data: vertices.data,
        ..mesh
    })
}

/// Gives `mesh` the cells in the `bytes` of an `.ele` file, and their first attributes.
fn read_cells(bytes: &[u8], vertices: &Vertices, mesh: &mut MeshFile) -> Result<()> {
    let corners = mesh.corners;
    let mut attributes = Vec::new();
    mesh.cells = read_rows(bytes, corners, |header, row, word| {
        // The attribute follows the last corner.
        if word == corners && header.get_or(2, "a number of attributes", 0u32)? > 0 {
            attributes.push(row.real(corners + 1, "an attribute")?);
        }
        vertices.index(row, word)
    })?;
    if !attributes.is_empty() {
        mesh.attributes = Some(attributes);
    }
    Ok(())
}

/// The neighbours in the `bytes` of a `.neigh` file, whose cells are numbered from `first`.
fn read_neighbours(bytes: &[u8], corners: usize, first: u32) -> Result<Vec<u32>> {
    read_rows(bytes, corners, |_, row, word| {
        match row.get::<i32>(word, "the number of a cell")? {
            -1 => Ok(u32::MAX),
            cell if cell >= first as i32 => Ok(cell as u32 - first),
            cell => Err(row.problem(format!("there is no cell {cell}"))),
        }
    })
}

/// The entries of a file with a row for each cell. `entry` gets the header, the row, and the place
/// of a word in it.
fn read_rows(
    bytes: &[u8],
    corners: usize,
    mut entry: impl FnMut(&Row<'_>, &Row<'_>, usize) -> Result<u32>,
) -> Result<Vec<u32>> {
    let text = text::decode(bytes);
    let mut rows = Rows::new(&text)?;
    let header = rows.expect("the number of cells")?;
    let count = header.get(0, "a number of cells")?;
    limits::check_cells(count)?;
    let nodes = header.get_or(1, "a number of nodes", corners)?;
    if nodes != corners {
        refuse!(
            "its cells have {nodes} nodes each, and those of its .node file have {corners} corners"
        );
    }

    let last = format!("the last of its {count} cells");
    let mut entries = Vec::new();
    for _ in 0..count {
        let row = rows.expect(&last)?;
        for word in 1..=corners {
            entries.push(entry(&header, &row, word)?);
        }
    }
    rows.end()?;
    Ok(entries)
}
