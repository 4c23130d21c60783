//! Voronoi diagrams.

use std::path::PathBuf;

use delamina::voronoi::{Diagram, Error, Metric, Rect};
use delamina::{InputError, RIM};
use delamina_cli::DiagramView;
use delamina_io::{Crs, DiagramOutput, DiagramSource, Spelling};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, bad, bad_file, named, pairs};
use crate::worker;

#[derive(FromPyObject)]
pub(crate) struct Sites {
    points: Rows<f64>,
    metric: String,
    #[pyo3(attribute("box"))]
    view: Option<[f64; 4]>,
}

#[derive(IntoPyObject)]
pub(crate) struct Divided {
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
            let undivided = |error| match error {
                Error::Input(InputError::OutOfMemory { .. }) => {
                    PyMemoryError::new_err(error.to_string())
                }
                other => bad(other),
            };
            let points = self.points.of()?;
            work(DiagramView {
                points,
                diagram: &Diagram::with_control(metric, points, &control).map_err(undivided)?,
                view,
                crs: None,
                file: None,
            })
        })
    }
}

pub(crate) fn rect([x0, y0, x1, y1]: [f64; 4]) -> PyResult<Rect> {
    Rect::new([x0, y0], [x1, y1])
        .ok_or_else(|| bad("box must be (x0, y0, x1, y1), with x0 < x1 and y0 < y1"))
}

#[pyfunction]
pub(crate) fn voronoi(py: Python<'_>, sites: Sites, threads: usize) -> PyResult<Divided> {
    sites.with(py, threads, |source| {
        let arrays = source.arrays();
        Ok(Divided {
            vertices: arrays.vertices.to_vec().into(),
            vertex_sites: arrays.vertex_sites.into(),
            edge_sites: arrays.edge_sites.into(),
            edge_vertices: arrays.edge_vertices.into(),
            ideal_ends: arrays.ideal_ends.into(),
            duplicates: pairs(source.diagram.duplicates()),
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

#[pyfunction]
pub(crate) fn nearest(py: Python<'_>, sites: Sites, queries: Rows<f64>) -> PyResult<Column<u32>> {
    sites.with(py, 0, move |source| {
        let nearest = |(at, &p): (usize, &[f64; 2])| match source.diagram.nearest(p) {
            Ok(site) => Ok(site.unwrap_or(RIM)),
            Err(_) => Err(bad(format!(
                "query {at} is {p:?}, which is not a point of the diagram's plane"
            ))),
        };
        queries
            .of()?
            .iter()
            .enumerate()
            .map(nearest)
            .collect::<PyResult<_>>()
            .map(Column)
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
    let output = DiagramOutput::with_format(&path, None).map_err(bad_file)?;
    let crs = crs.and_then(Crs::verbatim);
    sites.with(py, 0, move |source| {
        let source = DiagramView {
            crs: crs.as_ref(),
            ..source
        };
        output.write(&source).map_err(bad_file)?;
        Ok(output.warnings(&source, Spelling::Keyword))
    })
}

#[pyfunction]
pub(crate) fn draw_diagram(py: Python<'_>, sites: Sites) -> PyResult<String> {
    sites.with(py, 0, |source| Ok(source.picture()))
}
