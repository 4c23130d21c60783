//! Delaunay triangulations, whole or by slabs.

use delamina::{Algorithm, BuildError, Control, Delaunay, Effort, PlaneSet, Queries};
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, duplicate_rows};
use crate::errors::{build_error, value_error};
use crate::keywords::{named, with_max_cells};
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
pub(crate) struct DelaunayArrays {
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
        let queries = named("queries", &self.queries, Queries::ALL, Queries::name)?;
        let algorithm = named(
            "algorithm",
            &self.algorithm,
            Algorithm::ALL,
            Algorithm::name,
        )?;
        let mut options = Delaunay::new()
            .queries(queries)
            .algorithm(algorithm)
            .control(with_max_cells(control, self.max_cells));
        if let Some(place) = self.observer {
            options = options.observer(place);
        }

        let Some(labels) = labels_of(&self.points, self.labels.as_ref())? else {
            return build(options);
        };
        match self.points.width {
            ..3 => Err(value_error(
                "planes= needs points of three coordinates or more",
            )),
            3 => {
                let planes =
                    PlaneSet::from_labels(self.points.of()?, labels).map_err(build_error)?;
                build(options.planes(&planes))
            }
            width => {
                let flats = delamina::flats_of_rows(&self.points.flat, width, labels, usize::MAX);
                build(options.flats(&flats.map_err(build_error)?))
            }
        }
    }
}

/// The `labels` of `planes=`, which must be one for each of `points`.
fn labels_of<'a>(
    points: &Rows<f64>,
    labels: Option<&'a Column<u32>>,
) -> PyResult<Option<&'a [u32]>> {
    let Some(Column(labels)) = labels else {
        return Ok(None);
    };
    let found = labels.len();
    let needed = points.count();
    if found != needed {
        return Err(value_error(format!(
            "planes= has {found} labels for {needed} points"
        )));
    }
    Ok(Some(labels))
}

#[pyfunction]
pub(crate) fn triangulate(py: Python<'_>, request: Request) -> PyResult<DelaunayArrays> {
    worker::run(py, request.threads, move |control| {
        let Rows { flat, width } = &request.points;
        let outcome = request.with(control, |options| {
            options.mesh_rows(flat, *width).map_err(build_error)
        })?;
        let mesh = outcome.result;
        Ok(DelaunayArrays {
            cells: Rows::new(mesh.cells, mesh.corners),
            neighbours: Rows::new(mesh.neighbours, mesh.corners),
            duplicates: duplicate_rows(&mesh.duplicates),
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
) -> PyResult<(DelaunayArrays, Vec<usize>, Column<u32>)> {
    worker::run(py, request.threads, move |control| {
        let points = request.points.of()?;
        let planes = match labels_of(&request.points, request.labels.as_ref())? {
            Some(labels) => PlaneSet::from_labels(points, labels).map(Some),
            None => PlaneSet::detect(points, Effort::Thorough),
        };
        let Some(planes) = planes.map_err(build_error)? else {
            return Err(build_error(BuildError::NotOn("parallel planes")));
        };

        let control = with_max_cells(control, request.max_cells);
        let outcome = Delaunay::new()
            .planes(&planes)
            .control(control)
            .slabs(points)
            .map_err(build_error)?;
        let mesh = outcome.result.mesh;
        let triangulated = DelaunayArrays {
            cells: mesh.cells.into(),
            neighbours: mesh.neighbours.into(),
            duplicates: duplicate_rows(&mesh.duplicates),
            dimension: mesh.dimension,
            algorithm: outcome.algorithm.name(),
        };
        let labels = plane_labels(&planes, points.len());
        Ok((triangulated, outcome.result.starts, labels))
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
            .map_err(|_| value_error("snap= needs points of three coordinates"))?;
        let labels = labels_of(&points, labels.as_ref())?;
        let snapped = delamina::snap(points.flat.as_chunks_mut().0, labels, tolerance);
        let snapped =
            snapped.map_err(|error| value_error(format!("with snap={tolerance:?}, {error}")))?;
        let labels = plane_labels(&snapped.planes, points.count());
        Ok((points, labels))
    })
}

/// The number of the plane of each of `count` points.
fn plane_labels(planes: &PlaneSet, count: usize) -> Column<u32> {
    let mut labels = vec![0; count];
    for (label, (_, members)) in (0..).zip(planes.iter()) {
        for &point in members {
            labels[point as usize] = label;
        }
    }
    Column(labels)
}
