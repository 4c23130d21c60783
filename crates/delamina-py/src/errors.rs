//! The errors that several modules share, as Python's exceptions.

use std::fmt::Display;

use delamina::{BuildError, InputError};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

/// The exception for bad input.
pub(crate) fn value_error(problem: impl Display) -> PyErr {
    PyValueError::new_err(problem.to_string())
}

/// An `OSError` of the right class if the system refused the file, and otherwise the exception for
/// bad input.
pub(crate) fn file_error(error: delamina_io::Error) -> PyErr {
    match error.io_kind() {
        Some(kind) => std::io::Error::new(kind, error.to_string()).into(),
        None => value_error(error),
    }
}

/// The exception for a build that gave no result.
pub(crate) fn build_error(error: impl Into<BuildError>) -> PyErr {
    match error.into() {
        error @ BuildError::OutOfMemory => {
            PyMemoryError::new_err(format!("{error}; in space, delamina.stream holds none"))
        }
        error @ (BuildError::NotOn(_) | BuildError::Input(InputError::OffPlane { .. })) => {
            value_error(format!("{error}; snap= moves points onto their planes"))
        }
        error => value_error(error),
    }
}
