//! Polygons and lines that Python hands back, to be written or drawn.

use std::path::PathBuf;

use delamina_io::{Crs, DiagramOutput, Figure, Spelling};
use pyo3::prelude::*;

use crate::arrays::{Column, Rows};
use crate::errors::file_error;
use crate::figures::CellPolygons;
use crate::map_source::{FeatureJson, features};
use crate::worker;

/// A result on its way back, to be written or drawn. It has shapes of one kind.
#[derive(FromPyObject)]
pub(crate) struct Sketch {
    points: Rows<f64>,
    edges: Rows<f64>,
    crs: Option<String>,
    /// For each cell, its site and its polygons.
    cells: Option<Vec<(u32, CellPolygons)>>,
    pieces: Option<Vec<Vec<Column<u32>>>>,
    /// For each line of an axis, its polygon and its vertices.
    lines: Vec<(u32, Column<u32>)>,
    radii: Column<f64>,
    /// The feature of each polygon.
    properties: Vec<FeatureJson>,
    /// For each isoline, its height and its points.
    isolines: Option<Vec<(f64, Rows<f64>)>>,
}

/// Returns the warnings.
#[pyfunction]
pub(crate) fn save_figure(py: Python<'_>, sketch: Sketch, path: PathBuf) -> PyResult<Vec<String>> {
    let output = DiagramOutput::with_format(&path, None).map_err(file_error)?;
    worker::run(py, 1, move |_| {
        sketch.with(|figure| {
            output.write_figure(figure).map_err(file_error)?;
            Ok(output.figure_warnings(figure, Spelling::Keyword))
        })
    })
}

#[pyfunction]
pub(crate) fn draw_figure(py: Python<'_>, sketch: Sketch) -> PyResult<String> {
    worker::run(py, 1, move |_| sketch.with(|figure| Ok(figure.picture())))
}

impl Sketch {
    /// The result of `work` on the figure, which borrows from this sketch.
    fn with<T>(self, work: impl FnOnce(&Figure<'_>) -> PyResult<T>) -> PyResult<T> {
        let points = self.points.of()?;
        let properties = features(&self.properties)?;
        let crs = self.crs.as_deref().and_then(Crs::verbatim);

        let mut figure = if let Some(cells) = self.cells {
            let cells = cells.into_iter().map(|(site, polygons)| {
                (site, polygons.into_iter().map(rings_of_points).collect())
            });
            Figure::of_cells(points, cells, |_| None)
        } else if let Some(pieces) = self.pieces {
            let pieces: Vec<_> = pieces.into_iter().map(rings_of_indices).collect();
            Figure::of_pieces(points, &pieces)
        } else if let Some(lines) = &self.isolines {
            let lines = lines
                .iter()
                .map(|(height, line)| (*height, line.flat.as_chunks().0));
            Figure::of_isolines(lines)
        } else {
            let lines = self
                .lines
                .iter()
                .map(|(polygon, vertices)| (*polygon, vertices.as_slice()));
            let feature_of = |polygon| properties.get(polygon);
            Figure::of_lines(points, self.radii.as_slice(), lines, feature_of)
        };
        figure.crs = crs.as_ref();
        let edge_ends = self.edges.flat.as_chunks().0;
        figure.edges = edge_ends.as_chunks().0;
        work(&figure)
    }
}

fn rings_of_points(rings: Vec<Rows<f64>>) -> Vec<Vec<[f64; 2]>> {
    let points_of = |ring: &Rows<f64>| ring.flat.as_chunks().0.to_vec();
    rings.iter().map(points_of).collect()
}

fn rings_of_indices(rings: Vec<Column<u32>>) -> Vec<Vec<u32>> {
    rings.into_iter().map(|Column(ring)| ring).collect()
}
