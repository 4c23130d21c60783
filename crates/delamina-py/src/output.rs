//! Meshes to files and pictures.

use std::path::PathBuf;

use delamina_io::{Cells, Feature, MeshParts, Output};
use delamina_svg::Triangles;
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, bad, bad_file};
use crate::regions::Described;
use crate::worker;

/// What [`MeshParts`] borrows.
#[derive(FromPyObject)]
pub(crate) struct Parts {
    points: Rows<f64>,
    cells: Rows<u32>,
    neighbours: Option<Rows<u32>>,
    slab_starts: Option<Vec<usize>>,
    regions: Option<Column<u32>>,
    depths: Option<Column<u32>>,
    features: Option<Column<u32>>,
    edges: Option<Rows<u32>>,
    edge_sources: Option<Rows<u32>>,
    properties: Option<Vec<Described>>,
    name: Option<String>,
    colour: Option<[u8; 3]>,
}

#[pyfunction]
pub(crate) fn save(py: Python<'_>, parts: Parts, path: PathBuf) -> PyResult<()> {
    let output = Output::new(&path).map_err(bad_file)?;
    output.accepts(parts.cells.width).map_err(bad)?;
    worker::run(py, 1, move |_| {
        let describe = |(id, properties): &Described| Feature::new(id.as_deref(), properties.as_deref());
        let properties =
            parts.properties.as_ref().map(|all| all.iter().map(describe).collect::<Option<Vec<_>>>());
        let properties = properties
            .map(|all| all.ok_or_else(|| bad("a feature's properties are not JSON")))
            .transpose()?;
        let mut mesh = parts.borrowed()?;
        mesh.properties = properties.as_deref();
        output.write(&mesh).map_err(bad_file)
    })
}

impl Parts {
    fn borrowed(&self) -> PyResult<MeshParts<'_>> {
        let (dimension, corners) = (self.points.width, self.cells.width);
        if (dimension, corners) != (3, 3) && !((2..=6).contains(&dimension) && corners == dimension + 1) {
            return Err(bad(format!("cells of {corners} corners in {dimension} dimensions cannot be saved")));
        }
        let mut mesh = MeshParts::new(dimension, &self.points.flat, corners, Cells::Held(&self.cells.flat));
        [mesh.neighbours, mesh.edges, mesh.edge_sources] =
            [&self.neighbours, &self.edges, &self.edge_sources]
                .map(|rows| rows.as_ref().map(|rows| &rows.flat[..]));
        [mesh.regions, mesh.depths, mesh.features] = [&self.regions, &self.depths, &self.features]
            .map(|column| column.as_ref().map(|column| &column.0[..]));
        (mesh.slab_starts, mesh.name, mesh.colour) =
            (self.slab_starts.as_deref(), self.name.as_deref(), self.colour);
        Ok(mesh)
    }
}

/// The triangles as SVG, seen from above.
#[pyfunction]
pub(crate) fn draw(py: Python<'_>, parts: Parts) -> PyResult<String> {
    worker::run(py, 1, move |_| {
        let points: Vec<_> = parts.points.flat.chunks(parts.points.width).map(|p| [p[0], p[1]]).collect();
        let mut triangles = Triangles::new(&points, parts.cells.of()?);
        if let (Some(regions), Some(edges)) = (&parts.regions, &parts.edges) {
            triangles = triangles.regions(&regions.0).edges(edges.of()?);
        }
        Ok(triangles.draw().to_string())
    })
}

#[pyfunction]
pub(crate) fn safe_file_name(name: &str) -> String {
    delamina_io::safe_file_name(name)
}
