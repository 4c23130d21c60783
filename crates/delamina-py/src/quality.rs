//! The bounds of a quality mesh, with a size function that is Python's.

use std::sync::{Arc, Mutex, PoisonError};

use delamina::quality::{Refinement, Splitting};
use pyo3::prelude::*;

use crate::arrays::bad;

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
pub(crate) struct Raised(Arc<Mutex<Option<PyErr>>>);

impl Raised {
    pub(crate) fn take(&self) -> Option<PyErr> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

impl Bounds {
    /// The refinement, if any bound is set. Its size function leaves an exception in `raised`, and
    /// then ends the work.
    pub(crate) fn refinement(&mut self, raised: &Raised) -> PyResult<Option<Refinement>> {
        let splitting = match (self.keep_edges.as_deref(), self.conforming) {
            (None, false) => Splitting::AsNeeded,
            (None, true) => Splitting::Conforming,
            (Some("boundary"), false) => Splitting::InnerOnly,
            (Some("all"), false) => Splitting::Never,
            (Some(_), true) => {
                return Err(bad(
                    "conforming splits edges, so it cannot go with keep_edges",
                ));
            }
            (Some(other), _) => {
                return Err(bad(format!(
                    "keep_edges cannot be {other:?}; it is one of boundary, all"
                )));
            }
        };
        let has_size =
            self.max_area.is_some() || self.area_property.is_some() || self.size.is_some();
        if self.min_angle.is_none() && !has_size && !self.conforming {
            let is_idle = self.keep_edges.is_some() || self.smooth > 0;
            return if is_idle {
                Err(bad("keep_edges and smooth need a bound, such as min_angle"))
            } else {
                Ok(None)
            };
        }
        let refinement = Refinement::new()
            .min_angle(self.min_angle.unwrap_or(0.0))
            .max_area(self.max_area.unwrap_or(f64::INFINITY))
            .splitting(splitting)
            .smooth(self.smooth);
        let Some(function) = self.size.take() else {
            return Ok(Some(refinement));
        };

        let raised = raised.clone();
        let size = move |[x, y]: [f64; 2]| {
            // After Ctrl-C the interpreter may be on its way out.
            match Python::try_attach(|py| function.call1(py, (x, y))?.extract::<f64>(py)) {
                Some(Ok(size)) => return size,
                Some(Err(error)) => {
                    _ = raised
                        .0
                        .lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .get_or_insert(error)
                }
                None => {}
            }
            f64::NAN
        };
        Ok(Some(refinement.size(size)))
    }
}
