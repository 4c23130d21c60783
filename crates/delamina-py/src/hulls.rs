//! Convex hulls, the triangulations that are found through them, and Voronoi diagrams, in up to ten
//! dimensions.

use delamina::hull::{Hull, HullError, Lifted, Points, Side};
use pyo3::prelude::*;
use voronoi_dual::{Dual, Lists, Triangulation};

use crate::arrays::{Column, Rows, duplicate_rows};
use crate::errors::{build_error, value_error};
use crate::worker;

#[derive(IntoPyObject)]
pub(crate) struct HullArrays {
    vertices: Column<u32>,
    facets: Rows<u32>,
    neighbours: Rows<u32>,
    equations: Rows<f64>,
    volume: f64,
    area: f64,
}

#[pyfunction]
pub(crate) fn convex_hull(py: Python<'_>, points: Rows<f64>) -> PyResult<HullArrays> {
    worker::run(py, 1, move |control| {
        let width = points.width;
        let hull = Hull::new(&points.flat, width, &control).map_err(hull_error)?;
        Ok(HullArrays {
            vertices: Column(hull.vertices),
            facets: Rows::new(hull.facets, width),
            neighbours: Rows::new(hull.neighbours, width),
            equations: Rows::new(hull.equations, width + 1),
            volume: hull.volume,
            area: hull.area,
        })
    })
}

/// The cells of a side of the lifted hull, their neighbours, and the duplicates.
#[pyfunction]
pub(crate) fn lifted(
    py: Python<'_>,
    points: Rows<f64>,
    is_furthest: bool,
    max_cells: Option<u64>,
) -> PyResult<(Rows<u32>, Rows<u32>, Rows<u32>)> {
    worker::run(py, 1, move |control| {
        let side = if is_furthest {
            Side::Upper
        } else {
            Side::Lower
        };
        let control = control.max_cells(max_cells.unwrap_or(u64::MAX));
        let mesh = Lifted::new(&points.flat, points.width, side, &control).map_err(hull_error)?;
        let rows = |flat| Rows::new(flat, points.width + 1);
        Ok((
            rows(mesh.cells),
            rows(mesh.neighbours),
            duplicate_rows(&mesh.duplicates),
        ))
    })
}

#[pyfunction]
pub(crate) fn circumcentres(
    py: Python<'_>,
    points: Rows<f64>,
    cells: Rows<u32>,
    threads: usize,
) -> PyResult<Rows<f64>> {
    worker::run(py, threads, move |_| {
        let is_point = |&corner: &u32| (corner as usize) < points.count();
        if cells.width != points.width + 1 || !cells.flat.iter().all(is_point) {
            return Err(value_error("the mesh was changed after it was built"));
        }
        Ok(Rows::new(
            voronoi_dual::circumcentres(checked(&points)?, &cells.flat),
            points.width,
        ))
    })
}

/// A [`Dual`] as arrays. Each of its [`Lists`] is a pair of the starts and the items. Python keeps
/// this dict, and hands it back for the volumes.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct DualArrays {
    vertices: Rows<f64>,
    regions: (Column<usize>, Column<u32>),
    ridge_sites: Rows<u32>,
    ridges: (Column<usize>, Column<u32>),
}

#[pyfunction]
pub(crate) fn dual(
    py: Python<'_>,
    points: Rows<f64>,
    cells: Rows<u32>,
    neighbours: Rows<u32>,
    threads: usize,
) -> PyResult<DualArrays> {
    worker::run(py, threads, move |control| {
        let mesh = Triangulation {
            points: checked(&points)?,
            cells: &cells.flat,
            neighbours: &neighbours.flat,
        };
        let dual = Dual::new(mesh, &control).map_err(build_error)?;
        let columns = |lists: Lists| (Column(lists.starts), Column(lists.items));
        Ok(DualArrays {
            vertices: Rows::new(dual.vertices, points.width),
            regions: columns(dual.regions),
            ridge_sites: dual.ridge_sites.into(),
            ridges: columns(dual.ridges),
        })
    })
}

#[pyfunction]
pub(crate) fn region_volumes(
    py: Python<'_>,
    points: Rows<f64>,
    arrays: DualArrays,
    threads: usize,
) -> PyResult<Column<f64>> {
    worker::run(py, threads, move |control| {
        let lists = |(Column(starts), Column(items))| Lists { starts, items };
        let dual = Dual {
            vertices: arrays.vertices.flat,
            regions: lists(arrays.regions),
            ridge_sites: arrays.ridge_sites.into_rows()?,
            ridges: lists(arrays.ridges),
        };
        dual.volumes(checked(&points)?, &control)
            .map(Column)
            .map_err(build_error)
    })
}

fn checked(points: &Rows<f64>) -> PyResult<Points<'_>> {
    Points::new(&points.flat, points.width).map_err(hull_error)
}

fn hull_error(error: HullError) -> PyErr {
    match error {
        HullError::Build(error) => build_error(error),
        other => value_error(other),
    }
}
