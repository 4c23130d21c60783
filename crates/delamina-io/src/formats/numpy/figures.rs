//! Voronoi diagrams and other figures as `.npz` archives.

use std::io::{Seek, Write};

use super::npz::Archive;
use crate::base::error::Result;
use crate::{DiagramSource, Figure};

pub(crate) fn write_diagram(out: impl Write + Seek, diagram: &impl DiagramSource) -> Result<()> {
    let arrays = diagram.arrays();
    let mut archive = Archive::new(out);
    archive.rows("points", "f8", diagram.points())?;
    archive.rows("vertices", "f8", arrays.vertices)?;
    archive.rows("vertex_sites", "u4", &arrays.vertex_sites)?;
    archive.rows("edge_sites", "u4", &arrays.edge_sites)?;
    archive.rows("edge_vertices", "u4", &arrays.edge_vertices)?;
    archive.rows("ideal_ends", "f8", &arrays.ideal_ends)?;
    archive.crs(diagram.crs())?;
    archive.finish()
}

/// Writes all rings or lines one after another, with where each starts and whose it is.
pub(crate) fn write_figure(out: impl Write + Seek, figure: &Figure<'_>) -> Result<()> {
    let mut end = 0u64;
    let mut starts = vec![end];
    let mut owners = Vec::new();
    let mut holes = Vec::new();
    for shape in &figure.shapes {
        for rings in &shape.polygons {
            for (index, ring) in rings.iter().enumerate() {
                end += ring.len() as u64;
                starts.push(end);
                owners.push(shape.owner);
                holes.push(u8::from(index > 0));
            }
        }

        if figure.is_of_lines {
            end += shape.line.len() as u64;
            starts.push(end);
            owners.push(shape.owner);
        }
    }

    let mut archive = Archive::new(out);
    archive.rows("points", "f8", &figure.corners().collect::<Vec<_>>())?;
    archive.column("starts", "u8", &starts)?;
    archive.column("owners", "u4", &owners)?;
    if figure.is_of_lines {
        let name = if figure.are_isolines {
            "heights"
        } else {
            "radii"
        };
        let vertices = figure.shapes.iter().flat_map(|shape| &shape.line);
        let values: Vec<_> = vertices.map(|vertex| vertex[2]).collect();
        archive.column(name, "f8", &values)?;
    } else {
        archive.column("holes", "b1", &holes)?;
    }
    archive.crs(figure.crs)?;
    archive.finish()
}
