//! Delaunay triangulations, whole or by slabs.

use delamina::{Algorithm, Control, Delaunay, Effort, PlaneSet, Queries};
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, bad, named, pairs, unbuilt};
use crate::worker;

/// Points, and how to triangulate them.
#[derive(FromPyObject)]
pub(crate) struct Request {
    pub(crate) points: Rows<f64>,
    labels: Option<Column<u32>>,
    algorithm: String,
    max_cells: Option<u64>,
    observer: Option<[f64; 3]>,
    queries: String,
    pub(crate) threads: usize,
}

#[derive(IntoPyObject)]
pub(crate) struct Triangulated {
    cells: Rows<u32>,
    neighbours: Rows<u32>,
    duplicates: Rows<u32>,
    dimension: usize,
    algorithm: &'static str,
}

impl Request {
    /// Gives `build` the options, with the planes or flats verified.
    pub(crate) fn with<T>(
        &self,
        control: Control,
        build: impl FnOnce(Delaunay<'_>) -> PyResult<T>,
    ) -> PyResult<T> {
        let mut options = Delaunay::new()
            .queries(named(
                "queries",
                &self.queries,
                Queries::ALL,
                Queries::name,
            )?)
            .algorithm(named(
                "algorithm",
                &self.algorithm,
                Algorithm::ALL,
                Algorithm::name,
            )?)
            .control(self.max_cells.into_iter().fold(control, Control::max_cells));
        if let Some(place) = self.observer {
            options = options.observer(place);
        }
        match (
            labels_of(&self.points, self.labels.as_ref())?,
            self.points.width,
        ) {
            (Some(labels), 3) => build(
                options.planes(&PlaneSet::from_labels(self.points.of()?, labels).map_err(unbuilt)?),
            ),
            (Some(labels), width @ 4..) => {
                let flats = delamina::flats_of_rows(&self.points.flat, width, labels, usize::MAX);
                build(options.flats(&flats.map_err(unbuilt)?))
            }
            (Some(_), _) => Err(bad("planes= needs points of three coordinates or more")),
            (None, _) => build(options),
        }
    }
}

fn labels_of<'a>(
    points: &Rows<f64>,
    labels: Option<&'a Column<u32>>,
) -> PyResult<Option<&'a [u32]>> {
    match labels {
        Some(Column(labels)) if labels.len() != points.count() => Err(bad(format!(
            "planes= has {} labels for {} points",
            labels.len(),
            points.count()
        ))),
        _ => Ok(labels.map(|labels| &labels.0[..])),
    }
}

#[pyfunction]
pub(crate) fn triangulate(py: Python<'_>, request: Request) -> PyResult<Triangulated> {
    worker::run(py, request.threads, move |control| {
        let Rows { flat, width } = &request.points;
        let outcome = request.with(control, |options| {
            options.mesh_rows(flat, *width).map_err(unbuilt)
        })?;
        let mesh = outcome.result;
        Ok(Triangulated {
            cells: Rows {
                flat: mesh.cells,
                width: mesh.corners,
            },
            neighbours: Rows {
                flat: mesh.neighbours,
                width: mesh.corners,
            },
            duplicates: pairs(&mesh.duplicates),
            dimension: mesh.dimension,
            algorithm: outcome.algorithm.name(),
        })
    })
}

/// The cells, their neighbours, where each slab starts among them, and the plane of each point.
#[pyfunction]
pub(crate) fn slabs(
    py: Python<'_>,
    request: Request,
) -> PyResult<(Triangulated, Vec<usize>, Column<u32>)> {
    worker::run(py, request.threads, move |control| {
        let points = request.points.of()?;
        let planes = match labels_of(&request.points, request.labels.as_ref())? {
            Some(labels) => PlaneSet::from_labels(points, labels).map(Some),
            None => PlaneSet::detect(points, Effort::Thorough),
        };
        let planes = planes
            .map_err(unbuilt)?
            .ok_or_else(|| unbuilt(delamina::BuildError::NotOn("parallel planes")))?;
        let control = request
            .max_cells
            .into_iter()
            .fold(control, Control::max_cells);
        let outcome = Delaunay::new()
            .planes(&planes)
            .control(control)
            .slabs(points)
            .map_err(unbuilt)?;
        let mesh = outcome.result.mesh;
        let triangulated = Triangulated {
            cells: mesh.cells.into(),
            neighbours: mesh.neighbours.into(),
            duplicates: pairs(&mesh.duplicates),
            dimension: mesh.dimension,
            algorithm: outcome.algorithm.name(),
        };
        Ok((
            triangulated,
            outcome.result.starts,
            numbers(&planes, points.len()),
        ))
    })
}

/// The points on their planes, and the plane of each.
#[pyfunction]
pub(crate) fn snap(
    py: Python<'_>,
    mut points: Rows<f64>,
    labels: Option<Column<u32>>,
    tolerance: f64,
    threads: usize,
) -> PyResult<(Rows<f64>, Column<u32>)> {
    worker::run(py, threads, move |_| {
        points
            .of::<3>()
            .map_err(|_| bad("snap= needs points of three coordinates"))?;
        let labels = labels_of(&points, labels.as_ref())?;
        let snapped = delamina::snap(points.flat.as_chunks_mut().0, labels, tolerance);
        let snapped = snapped.map_err(|error| bad(format!("with snap={tolerance:?}, {error}")))?;
        let labels = numbers(&snapped.planes, points.count());
        Ok((points, labels))
    })
}

fn numbers(planes: &PlaneSet, count: usize) -> Column<u32> {
    let mut labels = vec![0; count];
    for (label, (_, members)) in (0..).zip(planes.iter()) {
        for &point in members.iter() {
            labels[point as usize] = label;
        }
    }
    Column(labels)
}
