//! Finds the cell that holds a point, by an exact walk.
//!
//! A walk that crosses any facet with the point beyond it cannot circle in a Delaunay triangulation. Queries are taken
//! in curve order, each from the cell of the one before, so most walks are short.

use delamina::RIM;
use geom_predicates::general::orientation;
use numpy::{PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use site_order::Sites;

use crate::arrays::{Column, Rows, bad, unbuilt};

/// Signals are looked for after this many queries.
const BATCH: usize = 1 << 14;

/// The cell that holds each of the finite `queries`, or the rim.
#[pyfunction]
pub(crate) fn locate(
    py: Python<'_>,
    points: PyReadonlyArray2<'_, f64>,
    cells: PyReadonlyArray2<'_, u32>,
    neighbours: PyReadonlyArray2<'_, u32>,
    queries: Rows<f64>,
) -> PyResult<Column<u32>> {
    let mesh = (points.as_slice()?, cells.as_slice()?, neighbours.as_slice()?);
    match points.shape()[1] {
        2 => Walker::<2, 3>::new(mesh).find_all(py, queries.of()?),
        3 => Walker::<3, 4>::new(mesh).find_all(py, queries.of()?),
        4 => Walker::<4, 5>::new(mesh).find_all(py, queries.of()?),
        5 => Walker::<5, 6>::new(mesh).find_all(py, queries.of()?),
        _ => Walker::<6, 7>::new(mesh).find_all(py, queries.of()?),
    }
}

/// The arrays are the caller's, who may have changed them. So nothing in them is trusted.
struct Walker<'a, const D: usize, const N: usize> {
    points: &'a [[f64; D]],
    cells: &'a [[u32; N]],
    neighbours: &'a [[u32; N]],
    cell: u32,
}

impl<'a, const D: usize, const N: usize> Walker<'a, D, N> {
    fn new((points, cells, neighbours): (&'a [f64], &'a [u32], &'a [u32])) -> Self {
        Self {
            points: points.as_chunks().0,
            cells: cells.as_chunks().0,
            neighbours: neighbours.as_chunks().0,
            cell: 0,
        }
    }

    fn find_all(mut self, py: Python<'_>, queries: &[[f64; D]]) -> PyResult<Column<u32>> {
        let (sites, mut found) =
            (py.detach(|| Sites::of(queries)).map_err(unbuilt)?, vec![RIM; queries.len()]);
        for batch in sites.order.chunks(BATCH) {
            let find = |&at: &u32| self.find(queries[at as usize]).map(|cell| found[at as usize] = cell);
            py.detach(|| batch.iter().try_for_each(find)).ok_or_else(|| {
                bad("the points, simplices or neighbors were changed after they were built")
            })?;
            py.check_signals()?;
        }
        sites.duplicates.iter().for_each(|twin| found[twin.index as usize] = found[twin.first as usize]);
        Ok(Column(found))
    }

    /// `None` if the arrays are not a Delaunay triangulation.
    fn find(&mut self, p: [f64; D]) -> Option<u32> {
        for _ in self.cells {
            let mut corners = [p; N];
            for (corner, &v) in corners.iter_mut().zip(self.cells.get(self.cell as usize)?) {
                *corner = self.points.get(v as usize).copied().filter(|q| q.iter().all(|x| x.is_finite()))?;
            }
            let is_beyond = |&facet: &usize| {
                orientation::<D, N>(std::array::from_fn(|k| if k == facet { p } else { corners[k] }))
                    .is_negative()
            };
            let Some(facet) = (0..N).find(is_beyond) else { return Some(self.cell) };
            match self.neighbours.get(self.cell as usize)?[facet] {
                RIM => return Some(RIM),
                next => self.cell = next,
            }
        }
        None
    }
}
