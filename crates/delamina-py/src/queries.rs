//! Location and interpolation, in meshes whose dimension is known at run time.

use std::any::Any;
use std::sync::Arc;

use delamina::query::{self, Query, QueryError};
use delamina::{Control, in_dimension};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, copy};
use crate::errors::{build_error, value_error};
use crate::worker;

/// Queries of fewer coordinates than this in all are answered on the caller's thread, and no values
/// are copied.
const FEW: usize = 4000;

/// A mesh that is ready for queries. It has its own copy of the arrays.
#[pyclass(frozen, module = "delamina._native")]
pub(crate) struct Locator {
    dimension: usize,
    /// A [`query::Locator`] of that dimension.
    inner: Arc<dyn Any + Send + Sync>,
}

/// The arrays of a mesh, and what is known of it.
#[derive(FromPyObject)]
pub(crate) struct Simplices {
    points: Rows<f64>,
    cells: Rows<u32>,
    neighbours: Rows<u32>,
    walls: Rows<u32>,
    is_convex: bool,
    is_oriented: bool,
}

impl Simplices {
    /// The [`query::Locator`] of the mesh's dimension.
    fn into_locator(mut self) -> PyResult<Arc<dyn Any + Send + Sync>> {
        let dimension = self.points.width;
        if !self.is_oriented {
            let cells = &mut self.cells.flat;
            let neighbours = &mut self.neighbours.flat;
            delamina::orient_rows(&self.points.flat, dimension, cells, neighbours)
                .map_err(build_error)?;
        }
        in_dimension!(dimension, build_error, {
            let points = self.points.into_rows()?;
            let cells = self.cells.into_rows()?;
            let neighbours = self.neighbours.into_rows()?;
            let locator = if self.is_convex {
                query::Locator::<D, N>::of_hull(points, cells, neighbours)
            } else {
                query::Locator::<D, N>::of_region(points, cells, neighbours)
            };
            let locator = locator.map_err(|error| {
                value_error(format!("the mesh was changed after it was built: {error}"))
            })?;
            Ok(Arc::new(locator.with_walls(self.walls.of::<D>()?)))
        })
    }
}

#[pymethods]
impl Locator {
    #[new]
    fn new(py: Python<'_>, mesh: Simplices) -> PyResult<Self> {
        let dimension = mesh.points.width;
        let inner = py.detach(|| work_share::alone(|| mesh.into_locator()))?;
        Ok(Self { dimension, inner })
    }

    /// The cell of each query, or the rim.
    fn find(
        &self,
        py: Python<'_>,
        queries: Rows<f64>,
        tolerance: Option<f64>,
        threads: usize,
    ) -> PyResult<Column<u32>> {
        in_dimension!(self.dimension, build_error, {
            let locator = self.typed::<D, N>()?;
            ask(py, queries, [], threads, move |queries, [], mut query| {
                if let Some(tolerance) = tolerance {
                    query = query.tolerance(tolerance);
                }
                locator.find_cells(queries, &query)
            })
        })
    }

    fn linear(
        &self,
        py: Python<'_>,
        values: PyReadonlyArray1<'_, f64>,
        queries: Rows<f64>,
        fill: f64,
        threads: usize,
    ) -> PyResult<Column<f64>> {
        in_dimension!(self.dimension, build_error, {
            let locator = self.typed::<D, N>()?;
            let arrays = [values.as_slice()?];
            ask(
                py,
                queries,
                arrays,
                threads,
                move |queries, [values], query| locator.linear(values, queries, &query.fill(fill)),
            )
        })
    }

    fn natural(
        &self,
        py: Python<'_>,
        values: PyReadonlyArray1<'_, f64>,
        queries: Rows<f64>,
        fill: f64,
        threads: usize,
    ) -> PyResult<Column<f64>> {
        let locator = self.typed::<2, 3>()?;
        let arrays = [values.as_slice()?];
        ask(
            py,
            queries,
            arrays,
            threads,
            move |queries, [values], query| locator.natural(values, queries, &query.fill(fill)),
        )
    }

    fn clough_tocher(
        &self,
        py: Python<'_>,
        values: PyReadonlyArray1<'_, f64>,
        gradients: PyReadonlyArray1<'_, f64>,
        queries: Rows<f64>,
        fill: f64,
        threads: usize,
    ) -> PyResult<Column<f64>> {
        let locator = self.typed::<2, 3>()?;
        let arrays = [values.as_slice()?, gradients.as_slice()?];
        ask(
            py,
            queries,
            arrays,
            threads,
            move |queries, [values, gradients], query| {
                locator.clough_tocher(values, gradients.as_chunks().0, queries, &query.fill(fill))
            },
        )
    }

    /// The gradient of each value, and whether they converged.
    fn gradients(
        &self,
        py: Python<'_>,
        values: Column<f64>,
        tolerance: f64,
        most_steps: usize,
        threads: usize,
    ) -> PyResult<(Rows<f64>, bool)> {
        let locator = self.typed::<2, 3>()?;
        worker::run(py, threads, move |control| {
            let found = locator
                .gradients(&values.0, tolerance, most_steps, &control)
                .map_err(query_error)?;
            Ok((found.vectors.into(), found.has_converged))
        })
    }

    /// The gradient of the weight of each corner of each cell, or NaN for a cell that is thinner
    /// than rounding.
    fn weight_gradients(&self, py: Python<'_>, threads: usize) -> PyResult<Rows<f64>> {
        in_dimension!(self.dimension, build_error, {
            let locator = self.typed::<D, N>()?;
            worker::run(py, threads, move |_| {
                let gradients = |cell: usize| {
                    locator
                        .weight_gradients(cell as u32)
                        .unwrap_or([[f64::NAN; D]; N])
                };
                let of_cells = work_share::tabulate(locator.cell_count(), gradients);
                Ok(of_cells.into_flattened().into())
            })
        })
    }
}

impl Locator {
    /// The locator within, which must be of dimension `D`.
    fn typed<const D: usize, const N: usize>(
        &self,
    ) -> PyResult<Arc<query::Locator<'static, D, N>>> {
        Arc::clone(&self.inner)
            .downcast()
            .map_err(|_| value_error(format!("this needs points of {D} coordinates")))
    }
}

/// Points that are ready for queries for the nearest.
#[pyclass(frozen, module = "delamina._native")]
pub(crate) struct Nearest {
    dimension: usize,
    /// A [`query::Nearest`] of that dimension.
    inner: Arc<dyn Any + Send + Sync>,
}

#[pymethods]
impl Nearest {
    #[new]
    fn new(py: Python<'_>, points: Rows<f64>) -> PyResult<Self> {
        let dimension = points.width;
        worker::run(py, 1, move |_| {
            in_dimension!(dimension, build_error, {
                let inner = Arc::new(query::Nearest::<D>::new(points.of()?).map_err(query_error)?);
                Ok(Self { dimension, inner })
            })
        })
    }

    /// The nearest point to each query in the norm of this `power`, or the rim if none is within
    /// `reach`.
    fn find(
        &self,
        py: Python<'_>,
        queries: Rows<f64>,
        power: f64,
        reach: f64,
        threads: usize,
    ) -> PyResult<Column<u32>> {
        in_dimension!(self.dimension, build_error, {
            let nearest = Arc::clone(&self.inner)
                .downcast::<query::Nearest<D>>()
                .expect("that is its dimension");
            ask(py, queries, [], threads, move |queries, [], query| {
                nearest.find_within(queries, power, reach, &query)
            })
        })
    }
}

/// The answers of `job` for `queries`.
///
/// `job` also gets `arrays`, which are borrowed from NumPy. If the GIL is released they are copied
/// first, since another Python thread could change them.
fn ask<const D: usize, const K: usize, T, F>(
    py: Python<'_>,
    queries: Rows<f64>,
    arrays: [&[f64]; K],
    threads: usize,
    job: F,
) -> PyResult<Column<T>>
where
    T: Send + 'static,
    F: FnOnce(&[[f64; D]], [&[f64]; K], Query) -> Result<Vec<T>, QueryError> + Send + 'static,
{
    if queries.flat.len() < FEW {
        let queries = queries.of()?;
        let answers = work_share::alone(|| job(queries, arrays, Query::new()));
        return answers.map(Column).map_err(query_error);
    }
    let copies = arrays.into_iter().map(copy).collect::<PyResult<Vec<_>>>()?;
    worker::run(py, threads, move |control: Control| {
        let arrays = std::array::from_fn(|k| &copies[k][..]);
        let answers = job(queries.of()?, arrays, Query::new().control(control));
        answers.map(Column).map_err(query_error)
    })
}

fn query_error(error: QueryError) -> PyErr {
    match error {
        QueryError::Ended(delamina::BuildError::OutOfMemory) => {
            pyo3::exceptions::PyMemoryError::new_err("the answers do not fit in memory")
        }
        other => value_error(other),
    }
}
