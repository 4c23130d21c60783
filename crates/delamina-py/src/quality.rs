//! The bounds of a quality mesh, with a size function that is Python's.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use delamina::quality::{Refinement, Splitting};
use pyo3::prelude::*;

use crate::errors::value_error;

/// The keywords of `constrained` that ask for a quality mesh.
#[derive(FromPyObject)]
pub(crate) struct Bounds {
    min_angle: Option<f64>,
    max_area: Option<f64>,
    pub(crate) area_property: Option<String>,
    size: Option<Py<PyAny>>,
    conforming: bool,
    keep_edges: Option<String>,
    smooth: usize,
    pub(crate) weld: bool,
}

/// The first exception that the size function has raised.
#[derive(Clone, Default)]
pub(crate) struct FirstException(Arc<Mutex<Option<PyErr>>>);

impl FirstException {
    pub(crate) fn take(&self) -> Option<PyErr> {
        self.lock().take()
    }

    /// Keeps `error`, unless an earlier one is kept.
    fn record(&self, error: PyErr) {
        self.lock().get_or_insert(error);
    }

    fn lock(&self) -> MutexGuard<'_, Option<PyErr>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Bounds {
    /// The refinement, if any bound is set. If its size function raises, the exception is left in
    /// `raised` and the work ends.
    pub(crate) fn refinement(&mut self, raised: &FirstException) -> PyResult<Option<Refinement>> {
        let splitting = self.splitting()?;
        let has_size =
            self.max_area.is_some() || self.area_property.is_some() || self.size.is_some();
        let has_bound = self.min_angle.is_some() || has_size || self.conforming;
        if !has_bound {
            if self.keep_edges.is_some() || self.smooth > 0 {
                return Err(value_error(
                    "keep_edges and smooth need a bound, such as min_angle",
                ));
            }
            return Ok(None);
        }

        let mut refinement = Refinement::new()
            .min_angle(self.min_angle.unwrap_or(0.0))
            .max_area(self.max_area.unwrap_or(f64::INFINITY))
            .splitting(splitting)
            .smooth(self.smooth);
        if let Some(function) = self.size.take() {
            let raised = raised.clone();
            refinement = refinement.size(move |place| call_size(&function, place, &raised));
        }
        Ok(Some(refinement))
    }

    fn splitting(&self) -> PyResult<Splitting> {
        match self.keep_edges.as_deref() {
            None if self.conforming => Ok(Splitting::Conforming),
            None => Ok(Splitting::AsNeeded),
            Some(_) if self.conforming => Err(value_error(
                "conforming splits edges, so it cannot go with keep_edges",
            )),
            Some("boundary") => Ok(Splitting::InnerOnly),
            Some("all") => Ok(Splitting::Never),
            Some(other) => Err(value_error(format!(
                "keep_edges cannot be {other:?}; it is one of boundary, all"
            ))),
        }
    }
}

/// The size that Python's `function` gives at a place. If it gives none, this is NaN, which ends
/// the refinement.
fn call_size(function: &Py<PyAny>, [x, y]: [f64; 2], raised: &FirstException) -> f64 {
    match Python::try_attach(|py| function.call1(py, (x, y))?.extract::<f64>(py)) {
        Some(Ok(size)) => size,
        Some(Err(error)) => {
            raised.record(error);
            f64::NAN
        }
        // After Ctrl-C the interpreter may be on its way out.
        None => f64::NAN,
    }
}
