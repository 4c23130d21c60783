//! Location and interpolation, in meshes whose dimension is known at run time.

use std::any::Any;
use std::sync::Arc;

use delamina::query::{self, Query, QueryError};
use delamina::{Control, in_dimension};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, bad, copy, unbuilt};
use crate::worker;

/// So few coordinates are answered at once, with no thread started and no value copied.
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

#[pymethods]
impl Locator {
    #[new]
    fn new(py: Python<'_>, mut mesh: Simplices) -> PyResult<Self> {
        let dimension = mesh.points.width;
        let build = move || -> PyResult<Arc<dyn Any + Send + Sync>> {
            if !mesh.is_oriented {
                delamina::orient_rows(
                    &mesh.points.flat,
                    dimension,
                    &mut mesh.cells.flat,
                    &mut mesh.neighbours.flat,
                )
                .map_err(unbuilt)?;
            }
            in_dimension!(dimension, unbuilt, {
                let new = if mesh.is_convex {
                    query::Locator::<D, N>::of_hull
                } else {
                    query::Locator::of_region
                };
                let locator = new(
                    mesh.points.into_rows()?,
                    mesh.cells.into_rows()?,
                    mesh.neighbours.into_rows()?,
                );
                let locator = locator.map_err(|error| {
                    bad(format!("the mesh was changed after it was built: {error}"))
                })?;
                Ok(Arc::new(locator.with_walls(mesh.walls.of::<D>()?)))
            })
        };
        Ok(Self {
            dimension,
            inner: py.detach(|| work_share::alone(build))?,
        })
    }

    /// The cell of each query, or the rim.
    fn find(
        &self,
        py: Python<'_>,
        queries: Rows<f64>,
        tolerance: Option<f64>,
        threads: usize,
    ) -> PyResult<Column<u32>> {
        in_dimension!(self.dimension, unbuilt, {
            let locator = self.of::<D, N>()?;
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
        values: PyReadonlyArray1<'_, f64>,
        queries: Rows<f64>,
        fill: f64,
        threads: usize,
    ) -> PyResult<Column<f64>> {
        in_dimension!(self.dimension, unbuilt, {
            let locator = self.of::<D, N>()?;
            ask(
                values.py(),
                queries,
                [values.as_slice()?],
                threads,
                move |queries, [values], query| locator.linear(values, queries, &query.fill(fill)),
            )
        })
    }

    fn natural(
        &self,
        values: PyReadonlyArray1<'_, f64>,
        queries: Rows<f64>,
        fill: f64,
        threads: usize,
    ) -> PyResult<Column<f64>> {
        let locator = self.of::<2, 3>()?;
        ask(
            values.py(),
            queries,
            [values.as_slice()?],
            threads,
            move |queries, [values], query| locator.natural(values, queries, &query.fill(fill)),
        )
    }

    fn clough_tocher(
        &self,
        values: PyReadonlyArray1<'_, f64>,
        gradients: PyReadonlyArray1<'_, f64>,
        queries: Rows<f64>,
        fill: f64,
        threads: usize,
    ) -> PyResult<Column<f64>> {
        let locator = self.of::<2, 3>()?;
        let arrays = [values.as_slice()?, gradients.as_slice()?];
        ask(
            values.py(),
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
        let locator = self.of::<2, 3>()?;
        worker::run(py, threads, move |control| {
            let found = locator
                .gradients(&values.0, tolerance, most_steps, &control)
                .map_err(unanswered)?;
            Ok((found.vectors.into(), found.has_converged))
        })
    }

    /// The gradient of the weight of each corner of each cell, or NaN for a cell that is thinner
    /// than rounding.
    fn weight_gradients(&self, py: Python<'_>, threads: usize) -> PyResult<Rows<f64>> {
        in_dimension!(self.dimension, unbuilt, {
            let locator = self.of::<D, N>()?;
            worker::run(py, threads, move |_| {
                let gradients = |cell: usize| {
                    locator
                        .weight_gradients(cell as u32)
                        .unwrap_or([[f64::NAN; D]; N])
                };
                Ok(work_share::tabulate(locator.cell_count(), gradients)
                    .into_flattened()
                    .into())
            })
        })
    }
}

impl Locator {
    fn of<const D: usize, const N: usize>(&self) -> PyResult<Arc<query::Locator<'static, D, N>>> {
        Arc::clone(&self.inner)
            .downcast()
            .map_err(|_| bad(format!("this needs points of {D} coordinates")))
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
            in_dimension!(dimension, unbuilt, {
                let inner = Arc::new(query::Nearest::<D>::new(points.of()?).map_err(unanswered)?);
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
        in_dimension!(self.dimension, unbuilt, {
            let nearest = Arc::clone(&self.inner)
                .downcast::<query::Nearest<D>>()
                .expect("that is its dimension");
            ask(py, queries, [], threads, move |queries, [], query| {
                nearest.find_within(queries, power, reach, &query)
            })
        })
    }
}

/// The answers of `job` for `queries`. It also gets `arrays`, which are copied if other Python
/// threads can run meanwhile.
fn ask<const D: usize, const K: usize, T: Send + 'static>(
    py: Python<'_>,
    queries: Rows<f64>,
    arrays: [&[f64]; K],
    threads: usize,
    job: impl FnOnce(&[[f64; D]], [&[f64]; K], Query) -> Result<Vec<T>, QueryError> + Send + 'static,
) -> PyResult<Column<T>> {
    if queries.flat.len() < FEW {
        let queries = queries.of()?;
        return work_share::alone(|| job(queries, arrays, Query::new()))
            .map(Column)
            .map_err(unanswered);
    }
    let copies = arrays.into_iter().map(copy).collect::<PyResult<Vec<_>>>()?;
    worker::run(py, threads, move |control: Control| {
        let arrays = std::array::from_fn(|k| &copies[k][..]);
        job(queries.of()?, arrays, Query::new().control(control))
            .map(Column)
            .map_err(unanswered)
    })
}

fn unanswered(error: QueryError) -> PyErr {
    match error {
        QueryError::Ended(delamina::BuildError::OutOfMemory) => {
            pyo3::exceptions::PyMemoryError::new_err("the answers do not fit in memory")
        }
        other => bad(other),
    }
}
