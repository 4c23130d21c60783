//! Keys as Python's whole numbers.

use delamina::edit::{Key, KeyData};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;

use crate::arrays::Column;

pub(crate) fn number(key: impl Key) -> u64 {
    key.data().as_ffi()
}

/// The numbers of `keys`, for a Python list.
pub(crate) fn number_list(keys: impl IntoIterator<Item: Key>) -> Vec<u64> {
    keys.into_iter().map(number).collect()
}

/// The numbers of `keys`, for a NumPy array.
pub(crate) fn numbers(keys: impl IntoIterator<Item: Key>) -> Column<u64> {
    Column(number_list(keys))
}

/// The key that has the number `given`.
///
/// `from_ffi` makes some key of any number. One that does not convert back, such as an index, was
/// never a key.
pub(crate) fn key<K: Key>(given: u64) -> PyResult<K> {
    let key: K = KeyData::from_ffi(given).into();
    if number(key) == given {
        Ok(key)
    } else {
        Err(PyKeyError::new_err(format!("{given} is not a key")))
    }
}

/// The exception for a `kind` of element that is not there.
pub(crate) fn stale(kind: &str, given: u64) -> PyErr {
    PyKeyError::new_err(format!(
        "there is no {kind} {given}; it may have been removed"
    ))
}
