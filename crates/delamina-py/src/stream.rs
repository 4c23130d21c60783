//! Cells in chunks, as they are found.

use std::ops::ControlFlow;
use std::sync::mpsc::SyncSender;

use delamina::Control;
use pyo3::prelude::*;

use crate::arrays::Rows;
use crate::errors::build_error;
use crate::triangulation::Request;
use crate::worker::Worker;

/// An iterator over arrays of cells. The build runs at most two chunks ahead of it.
#[pyclass(frozen, module = "delamina._native")]
pub(crate) struct Stream(Worker<Rows<u32>>);

#[pymethods]
impl Stream {
    #[new]
    fn new(request: Request, chunk: usize, by_slabs: bool) -> PyResult<Self> {
        let worker = Worker::start(request.threads, move |control, sender| {
            send_chunks(&request, chunk, by_slabs, control, sender)
        })?;
        Ok(Self(worker))
    }

    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Rows<u32>>> {
        self.0.next(py)
    }
}

/// Runs the build, and sends its cells in arrays of `chunk` rows. The last may be shorter.
fn send_chunks(
    request: &Request,
    chunk: usize,
    by_slabs: bool,
    control: Control,
    sender: &SyncSender<PyResult<Rows<u32>>>,
) -> PyResult<()> {
    let points = &request.points;
    let corners = points.width + 1;
    let mut pending = Vec::new();
    let mut sink = |cell: &[u32]| {
        pending.extend_from_slice(cell);
        if pending.len() >= chunk.saturating_mul(corners) {
            let cells = Rows::new(std::mem::take(&mut pending), corners);
            // Sending fails once Python has dropped the iterator.
            if sender.send(Ok(cells)).is_err() {
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    };

    request.with(control, |options| {
        if by_slabs {
            let streamed = options.stream_slabs(points.of()?, |cell: [u32; 4]| sink(&cell));
            streamed.map_err(build_error)?;
        } else {
            let streamed = options.stream_rows(&points.flat, points.width, &mut sink);
            streamed.map_err(build_error)?;
        }
        Ok(())
    })?;
    if !pending.is_empty() {
        _ = sender.send(Ok(Rows::new(pending, corners)));
    }
    Ok(())
}
