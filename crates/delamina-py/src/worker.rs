//! Work on other threads, while the caller waits without the GIL and heeds Ctrl-C.
//!
//! Each job has a pool of its own, since a shared one would not survive a fork.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use delamina::Control;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// How often signals are looked for.
const PAUSE: Duration = Duration::from_millis(20);

/// The stack of each thread: as much as a main thread has.
const STACK: usize = 8 << 20;

/// A job that sends results. It is told to stop when this is dropped.
pub(crate) struct Worker<T> {
    /// `None` only while this is dropped.
    results: Option<Mutex<Receiver<PyResult<T>>>>,
    /// The process that has the job's threads. A fork copies none of them.
    process: u32,
    is_abandoned: Arc<AtomicBool>,
}

/// The result of `job`, which runs on `threads` threads, or on all if that is 0.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    job: impl FnOnce(Control) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let worker = Worker::start(threads, |control, results| {
        let result = job(control)?;
        // No one listens if the job was abandoned.
        _ = results.send(Ok(result));
        Ok(())
    })?;
    let result = worker.next(py)?;
    Ok(result.expect("a job sends its result or its error"))
}

impl<T: Send + 'static> Worker<T> {
    /// Starts `job` on a new pool. Its control stops it once this worker is dropped, and an error
    /// that it returns is sent as its last result.
    pub(crate) fn start(
        threads: usize,
        job: impl FnOnce(Control, &SyncSender<PyResult<T>>) -> PyResult<()> + Send + 'static,
    ) -> PyResult<Self> {
        let threads = delamina::threads_to_start(threads).map_err(PyValueError::new_err)?;
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK)
            .build()
            .map_err(|error| PyRuntimeError::new_err(error.to_string()))?;

        // With room for one result, a job cannot run far ahead of its reader.
        let (sender, results) = sync_channel(1);
        let is_abandoned = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&is_abandoned);
        let stop_if_abandoned = move |_| {
            if flag.load(Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };

        pool.spawn(move || {
            let control = Control::default().progress(stop_if_abandoned);
            // rayon would abort the whole process on a panic.
            let error = match catch_unwind(AssertUnwindSafe(|| job(control, &sender))) {
                Ok(Ok(())) => return,
                Ok(Err(error)) => error,
                Err(_panic) => {
                    PyRuntimeError::new_err("a bug in delamina; its message is on standard error")
                }
            };
            // No one listens if the job was abandoned.
            _ = sender.send(Err(error));
        });
        Ok(Self {
            results: Some(Mutex::new(results)),
            process: std::process::id(),
            is_abandoned,
        })
    }

    /// The next result, unless the job has ended.
    pub(crate) fn next(&self, py: Python<'_>) -> PyResult<Option<T>> {
        let Some(results) = self.results.as_ref().filter(|_| !self.is_forked()) else {
            return Err(PyRuntimeError::new_err(
                "this stream was started before the process forked, and its threads stayed there; \
                 start it in this process",
            ));
        };
        let wait = || {
            let results = results.lock().unwrap_or_else(PoisonError::into_inner);
            results.recv_timeout(PAUSE)
        };
        loop {
            match py.detach(wait) {
                Ok(result) => return result.map(Some),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            }
        }
    }
}

impl<T> Worker<T> {
    fn is_forked(&self) -> bool {
        self.process != std::process::id()
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        if self.is_forked() {
            // Closing the channel could wait for ever for a thread that was in the midst of
            // sending.
            std::mem::forget(self.results.take());
        }
        self.is_abandoned.store(true, Relaxed);
    }
}
