//! Arguments and results on their way between the two languages.

use std::fmt::Display;

use bytemuck::Pod;
use delamina::{BuildError, Duplicate};
use numpy::ndarray::Array2;
use numpy::{
    Element, IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2,
    PyUntypedArrayMethods,
};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

/// A matrix, row by row. It is copied on its way in, so that no Python thread can change it under a
/// build. On its way out, NumPy takes over its memory.
#[derive(Clone)]
pub(crate) struct Rows<T> {
    pub(crate) flat: Vec<T>,
    pub(crate) width: usize,
}

/// A vector, likewise.
pub(crate) struct Column<T>(pub(crate) Vec<T>);

impl<T> Rows<T> {
    pub(crate) fn count(&self) -> usize {
        self.flat.len().checked_div(self.width).unwrap_or(0)
    }

    /// The rows, which must have `N` entries.
    pub(crate) fn of<const N: usize>(&self) -> PyResult<&[[T; N]]> {
        match self.width {
            width if width == N => Ok(self.flat.as_chunks().0),
            width => Err(bad(format!(
                "this needs an array of {N} columns, and has one of {width}"
            ))),
        }
    }

    /// Likewise, as a vector.
    pub(crate) fn into_rows<const N: usize>(self) -> PyResult<Vec<[T; N]>>
    where
        T: Pod,
    {
        self.of::<N>()?;
        // The memory is kept if its capacity is a whole number of rows, as that of a copy is.
        bytemuck::try_cast_vec(self.flat).or_else(|(_, flat)| copy(flat.as_chunks().0))
    }
}

impl<T, const N: usize> From<Vec<[T; N]>> for Rows<T> {
    fn from(rows: Vec<[T; N]>) -> Self {
        Self {
            flat: rows.into_flattened(),
            width: N,
        }
    }
}

impl<'py, T: Element + Copy> FromPyObject<'_, 'py> for Rows<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let array: PyReadonlyArray2<'py, T> = object.extract()?;
        let flat = copy(
            array
                .as_array()
                .as_slice()
                .ok_or_else(|| bad("the array is not in C order"))?,
        )?;
        Ok(Self {
            flat,
            width: array.shape()[1],
        })
    }
}

impl<'py, T: Element + Copy> FromPyObject<'_, 'py> for Column<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        copy(object.extract::<PyReadonlyArray1<'py, T>>()?.as_slice()?).map(Self)
    }
}

pub(crate) fn copy<T: Copy>(items: &[T]) -> PyResult<Vec<T>> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(items.len())
        .map_err(|error| PyMemoryError::new_err(error.to_string()))?;
    copy.extend_from_slice(items);
    Ok(copy)
}

impl<'py, T: Element> IntoPyObject<'py> for Rows<T> {
    type Target = PyArray2<T>;
    type Output = Bound<'py, PyArray2<T>>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Ok(
            Array2::from_shape_vec((self.count(), self.width), self.flat)
                .map_err(bad)?
                .into_pyarray(py),
        )
    }
}

impl<'py, T: Element> IntoPyObject<'py> for Column<T> {
    type Target = PyArray1<T>;
    type Output = Bound<'py, PyArray1<T>>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Ok(self.0.into_pyarray(py))
    }
}

/// Each duplicate, and the point that it repeats.
pub(crate) fn pairs(duplicates: &[Duplicate]) -> Rows<u32> {
    duplicates
        .iter()
        .map(|duplicate| [duplicate.index, duplicate.first])
        .collect::<Vec<_>>()
        .into()
}

/// The one of `all` that has the name `given`, as the value of `keyword`.
pub(crate) fn named<T: Copy>(
    keyword: &str,
    given: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> PyResult<T> {
    all.iter()
        .copied()
        .find(|&each| name(each) == given)
        .ok_or_else(|| {
            let names: Vec<_> = all.iter().copied().map(name).collect();
            bad(format!(
                "{keyword} cannot be {given:?}; it is one of {}",
                names.join(", ")
            ))
        })
}

/// The exception for bad input.
pub(crate) fn bad(problem: impl Display) -> PyErr {
    PyValueError::new_err(problem.to_string())
}

/// An `OSError` of the right class if the system refused the file, and otherwise the exception for
/// bad input.
pub(crate) fn bad_file(error: delamina_io::Error) -> PyErr {
    match error.io_kind() {
        Some(kind) => std::io::Error::new(kind, error.to_string()).into(),
        None => bad(error),
    }
}

/// The exception for a build that gave no result.
pub(crate) fn unbuilt(error: impl Into<BuildError>) -> PyErr {
    match error.into() {
        error @ BuildError::OutOfMemory => {
            PyMemoryError::new_err(format!("{error}; in space, delamina.stream holds none"))
        }
        error @ (BuildError::NotOn(_)
        | BuildError::Input(delamina::InputError::OffPlane { .. })) => {
            bad(format!("{error}; snap= moves points onto their planes"))
        }
        error => bad(error),
    }
}
