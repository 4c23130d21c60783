//! Voronoi diagrams.

use std::path::PathBuf;

use delamina::voronoi::{Diagram, Error, Metric};
use delamina::{InputError, RIM};
use delamina_cli::DiagramView;
use delamina_io::{Crs, DiagramOutput, DiagramSource, Spelling};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, duplicate_rows};
use crate::errors::{file_error, value_error};
use crate::keywords::{named, rect};
use crate::worker;

/// All that a diagram is built from. Python keeps only these, so each call builds the diagram anew.
#[derive(FromPyObject)]
pub(crate) struct Sites {
    points: Rows<f64>,
    metric: String,
    #[pyo3(attribute("box"))]
    view: Option<[f64; 4]>,
}

#[derive(IntoPyObject)]
pub(crate) struct VoronoiArrays {
    vertices: Rows<f64>,
    vertex_sites: Rows<u32>,
    edge_sites: Rows<u32>,
    edge_vertices: Rows<u32>,
    ideal_ends: Rows<f64>,
    duplicates: Rows<u32>,
}

impl Sites {
    /// The result of `work` on the diagram.
    fn with<T: Send + 'static>(
        self,
        py: Python<'_>,
        threads: usize,
        work: impl FnOnce(DiagramView<'_>) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let metric = named("metric", &self.metric, Metric::ALL, Metric::name)?;
        let view = self.view.map(rect).transpose()?;
        worker::run(py, threads, move |control| {
            let points = self.points.of()?;
            let diagram = Diagram::with_control(metric, points, &control).map_err(diagram_error)?;
            work(DiagramView {
                points,
                diagram: &diagram,
                view,
                crs: None,
                file: None,
            })
        })
    }
}

#[pyfunction]
pub(crate) fn voronoi(py: Python<'_>, sites: Sites, threads: usize) -> PyResult<VoronoiArrays> {
    sites.with(py, threads, |source| {
        let arrays = source.arrays();
        Ok(VoronoiArrays {
            vertices: arrays.vertices.to_vec().into(),
            vertex_sites: arrays.vertex_sites.into(),
            edge_sites: arrays.edge_sites.into(),
            edge_vertices: arrays.edge_vertices.into(),
            ideal_ends: arrays.ideal_ends.into(),
            duplicates: duplicate_rows(source.diagram.duplicates()),
        })
    })
}

/// The corners of all cells, and where those of each start.
#[pyfunction]
pub(crate) fn polygons(py: Python<'_>, sites: Sites) -> PyResult<(Rows<f64>, Vec<usize>)> {
    sites.with(py, 0, |source| {
        let polygons = source.diagram.polygons(source.view());
        Ok((polygons.corners.into(), polygons.starts))
    })
}

/// The site nearest to each of `queries`, or [`RIM`] if there are no sites.
#[pyfunction]
pub(crate) fn nearest(py: Python<'_>, sites: Sites, queries: Rows<f64>) -> PyResult<Column<u32>> {
    sites.with(py, 0, move |source| {
        let mut sites = Vec::with_capacity(queries.count());
        for (index, &query) in queries.of()?.iter().enumerate() {
            let Ok(site) = source.diagram.nearest(query) else {
                return Err(value_error(format!(
                    "query {index} is {query:?}, which is not a point of the diagram's plane"
                )));
            };
            sites.push(site.unwrap_or(RIM));
        }
        Ok(Column(sites))
    })
}

/// Returns the warnings.
#[pyfunction]
pub(crate) fn save_diagram(
    py: Python<'_>,
    sites: Sites,
    path: PathBuf,
    crs: Option<&str>,
) -> PyResult<Vec<String>> {
    let output = DiagramOutput::with_format(&path, None).map_err(file_error)?;
    let crs = crs.and_then(Crs::verbatim);
    sites.with(py, 0, move |source| {
        let source = DiagramView {
            crs: crs.as_ref(),
            ..source
        };
        output.write(&source).map_err(file_error)?;
        Ok(output.warnings(&source, Spelling::Keyword))
    })
}

#[pyfunction]
pub(crate) fn draw_diagram(py: Python<'_>, sites: Sites) -> PyResult<String> {
    sites.with(py, 0, |source| Ok(source.picture()))
}

fn diagram_error(error: Error) -> PyErr {
    match error {
        Error::Input(InputError::OutOfMemory { .. }) => PyMemoryError::new_err(error.to_string()),
        other => value_error(other),
    }
}
