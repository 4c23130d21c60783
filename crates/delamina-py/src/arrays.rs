//! Arrays on their way between NumPy and Rust.

use bytemuck::Pod;
use delamina::Duplicate;
use numpy::ndarray::Array2;
use numpy::{
    Element, IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2,
    PyUntypedArrayMethods,
};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::errors::value_error;

/// A matrix, row by row. It is copied on its way in, so that no Python thread can change it under a
/// build. On its way out, NumPy takes over its memory.
#[derive(Clone)]
pub(crate) struct Rows<T> {
    pub(crate) flat: Vec<T>,
    pub(crate) width: usize,
}

/// A vector, which passes between the languages as [`Rows`] does.
pub(crate) struct Column<T>(pub(crate) Vec<T>);

impl<T> Rows<T> {
    pub(crate) fn new(flat: Vec<T>, width: usize) -> Self {
        Self { flat, width }
    }

    pub(crate) fn count(&self) -> usize {
        self.flat.len().checked_div(self.width).unwrap_or(0)
    }

    pub(crate) fn as_flat(&self) -> &[T] {
        &self.flat
    }

    /// Each row. The width must not be 0.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[T]> {
        self.flat.chunks(self.width)
    }

    /// The rows, which must have `N` entries.
    pub(crate) fn of<const N: usize>(&self) -> PyResult<&[[T; N]]> {
        let width = self.width;
        if width != N {
            return Err(value_error(format!(
                "this needs an array of {N} columns, and has one of {width}"
            )));
        }
        Ok(self.flat.as_chunks().0)
    }

    /// The rows, which must have `N` entries, as a vector.
    pub(crate) fn into_rows<const N: usize>(self) -> PyResult<Vec<[T; N]>>
    where
        T: Pod,
    {
        self.of::<N>()?;
        // The memory is kept if its capacity is a whole number of rows, as that of a copy is.
        bytemuck::try_cast_vec(self.flat).or_else(|(_, flat)| copy(flat.as_chunks().0))
    }
}

impl<T> Column<T> {
    pub(crate) fn as_slice(&self) -> &[T] {
        &self.0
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
        let view = array.as_array();
        let Some(flat) = view.as_slice() else {
            return Err(value_error("the array is not in C order"));
        };
        Ok(Self::new(copy(flat)?, array.shape()[1]))
    }
}

impl<'py, T: Element + Copy> FromPyObject<'_, 'py> for Column<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let array: PyReadonlyArray1<'py, T> = object.extract()?;
        Ok(Self(copy(array.as_slice()?)?))
    }
}

/// A copy of `items`. If memory is short, it raises `MemoryError` where `to_vec` would abort.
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
        let shape = (self.count(), self.width);
        let array = Array2::from_shape_vec(shape, self.flat).map_err(value_error)?;
        Ok(array.into_pyarray(py))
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
pub(crate) fn duplicate_rows(duplicates: &[Duplicate]) -> Rows<u32> {
    let row = |duplicate: &Duplicate| [duplicate.index, duplicate.first];
    let rows: Vec<_> = duplicates.iter().map(row).collect();
    rows.into()
}
