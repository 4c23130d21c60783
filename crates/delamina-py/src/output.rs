//! Meshes to files and pictures.

use std::path::PathBuf;

use delamina_io::{Cells, Crs, MaterialParts, MeshParts, Output, PointData, Space, Spelling};
use delamina_structures::check_single_precision;
use delamina_svg::Triangles;
use pyo3::prelude::*;

use crate::arrays::{Column, Rows};
use crate::errors::{file_error, value_error};
use crate::map_source::{FeatureJson, features};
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
    properties: Option<Vec<FeatureJson>>,
    name: Option<String>,
    colour: Option<[u8; 3]>,
    crs: Option<String>,
    space: Option<String>,
    attributes: Option<Column<f64>>,
    point_markers: Option<Column<i32>>,
    point_attributes: Option<Rows<f64>>,
    edge_markers: Option<Column<i32>>,
    origin: Option<[f64; 3]>,
    /// Whether the origin is to be the middle of the points.
    is_centred: bool,
    per_triangle: bool,
    unit: Option<f64>,
    materials: Option<Materials>,
}

/// The fields of [`MaterialParts`], in their order.
#[derive(FromPyObject)]
struct Materials(Column<u32>, Vec<(u32, String)>, Rows<u32>, Rows<u32>);

/// What a save has written, and what there is to warn of.
#[derive(IntoPyObject)]
pub(crate) struct Saved {
    files: Vec<PathBuf>,
    origin: Option<(f64, f64, f64)>,
    warnings: Vec<String>,
}

#[pyfunction]
pub(crate) fn save(py: Python<'_>, mut parts: Parts, path: PathBuf) -> PyResult<Saved> {
    let output = Output::new(&path).map_err(file_error)?;
    output.accepts(parts.cells.width).map_err(value_error)?;
    worker::run(py, 1, move |_| {
        let properties = parts.properties.as_deref().map(features).transpose()?;
        let crs = parts.crs.as_deref().and_then(Crs::verbatim);
        let point_data = parts.take_point_data();
        let mut mesh = parts.borrowed()?;
        mesh.properties = properties.as_deref();
        mesh.crs = crs.as_ref();
        mesh.point_data = Some(&point_data);
        mesh.origin = if parts.is_centred {
            Some(mesh.centre())
        } else {
            parts.origin
        };
        output.write(&mesh).map_err(file_error)?;
        let warnings = output.warnings_in(&mesh, Spelling::Keyword);
        Ok(Saved {
            files: output.files(),
            origin: mesh.origin.map(Into::into),
            warnings,
        })
    })
}

/// Writes the closed `surfaces`, which have this `tolerance`, into one file, unless its format
/// would spoil any.
#[pyfunction]
pub(crate) fn save_surfaces(
    py: Python<'_>,
    surfaces: Vec<Parts>,
    tolerance: f64,
    path: PathBuf,
) -> PyResult<Saved> {
    let output = Output::new(&path).map_err(file_error)?;
    worker::run(py, 1, move |_| {
        if output.is_single_precision() {
            for surface in &surfaces {
                let points = surface.points.of()?;
                let triangles = surface.cells.of()?;
                check_single_precision(points, triangles, tolerance).map_err(value_error)?;
            }
        }
        let meshes = surfaces
            .iter()
            .map(Parts::borrowed)
            .collect::<PyResult<Vec<_>>>()?;
        output.write_many(&meshes).map_err(file_error)?;
        Ok(Saved {
            files: output.files(),
            origin: None,
            warnings: Vec::new(),
        })
    })
}

impl Parts {
    /// Moves out the markers and the attributes of the points, since [`PointData`] owns its arrays.
    fn take_point_data(&mut self) -> PointData {
        let mut data = PointData::default();
        if let Some(Column(markers)) = self.point_markers.take() {
            data.markers = markers;
        }
        if let Some(attributes) = self.point_attributes.take() {
            data.attributes = attributes.flat;
            data.width = attributes.width;
        }
        data
    }

    /// The mesh, with every part that can be borrowed as it is. [`save`] converts and adds the
    /// rest.
    fn borrowed(&self) -> PyResult<MeshParts<'_>> {
        let dimension = self.points.width;
        let corners = self.cells.width;
        let is_surface = dimension == 3 && corners == 3;
        let fills_its_dimension = (2..=6).contains(&dimension) && corners == dimension + 1;
        if !is_surface && !fills_its_dimension {
            return Err(value_error(format!(
                "cells of {corners} corners in {dimension} dimensions cannot be saved"
            )));
        }

        let cells = Cells::Held(&self.cells.flat);
        let mut mesh = MeshParts::new(dimension, &self.points.flat, corners, cells);
        mesh.neighbours = self.neighbours.as_ref().map(Rows::as_flat);
        mesh.edges = self.edges.as_ref().map(Rows::as_flat);
        mesh.edge_sources = self.edge_sources.as_ref().map(Rows::as_flat);
        mesh.regions = self.regions.as_ref().map(Column::as_slice);
        mesh.depths = self.depths.as_ref().map(Column::as_slice);
        mesh.features = self.features.as_ref().map(Column::as_slice);
        mesh.slab_starts = self.slab_starts.as_deref();
        mesh.name = self.name.as_deref();
        mesh.colour = self.colour;
        mesh.attributes = self.attributes.as_ref().map(Column::as_slice);
        mesh.edge_markers = self.edge_markers.as_ref().map(Column::as_slice);
        mesh.space = self.space.as_deref().and_then(Space::named);
        mesh.per_triangle = self.per_triangle;
        mesh.unit = self.unit;
        if let Some(Materials(of_cells, names, triangles, sides)) = &self.materials {
            mesh.materials = Some(MaterialParts {
                of_cells: of_cells.as_slice(),
                names,
                triangles: triangles.of()?,
                sides: sides.of()?,
            });
        }
        Ok(mesh)
    }
}

/// The triangles as SVG, seen from above.
#[pyfunction]
pub(crate) fn draw(py: Python<'_>, parts: Parts) -> PyResult<String> {
    worker::run(py, 1, move |_| {
        let points: Vec<_> = parts.points.iter().map(|p| [p[0], p[1]]).collect();
        let mut triangles = Triangles::new(&points, parts.cells.of()?);
        if let Some(regions) = &parts.regions
            && let Some(edges) = &parts.edges
        {
            triangles = triangles.regions(regions.as_slice()).edges(edges.of()?);
        }
        Ok(triangles.draw().to_string())
    })
}

#[pyfunction]
pub(crate) fn safe_file_name(name: &str) -> String {
    delamina_io::safe_file_name(name)
}
