//! Cells in chunks, as they are found.

use std::ops::ControlFlow;

use pyo3::prelude::*;

use crate::arrays::{Rows, unbuilt};
use crate::triangulation::Request;
use crate::worker::Worker;

/// An iterator over arrays of cells. The build runs at most two chunks ahead of it.
#[pyclass(frozen, module = "delamina._native")]
pub(crate) struct Stream(Worker<Rows<u32>>);

#[pymethods]
impl Stream {
    #[new]
    fn new(request: Request, chunk: usize, by_slabs: bool) -> PyResult<Self> {
        let worker = Worker::start(request.threads, move |control, chunks| {
            let points = &request.points;
            let mut flat = Vec::new();
            let width = points.width + 1;
            let send = |flat| chunks.send(Ok(Rows { flat, width })).is_ok();
            let mut sink = |cell: &[u32]| {
                flat.extend_from_slice(cell);
                let goes_on =
                    flat.len() < chunk.saturating_mul(width) || send(std::mem::take(&mut flat));
                if goes_on {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            };
            request.with(control, |options| {
                let ending = match by_slabs {
                    true => options
                        .stream_slabs(points.of()?, |cell: [u32; 4]| sink(&cell))
                        .map(drop),
                    false => options
                        .stream_rows(&points.flat, points.width, &mut sink)
                        .map(drop),
                };
                ending.map_err(unbuilt)
            })?;
            if !flat.is_empty() {
                send(flat);
            }
            Ok(())
        });
        worker.map(Self)
    }

    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Rows<u32>>> {
        self.0.next(py)
    }
}
