//! The values of keyword arguments that several functions take.

use delamina::Control;
use delamina::constrained::{Algorithm, Constrained, Crossings};
use delamina::voronoi::Rect;
use pyo3::prelude::*;

use crate::errors::value_error;

/// The one of `choices` whose `name` was `given` as the value of `keyword`.
pub(crate) fn named<T: Copy>(
    keyword: &str,
    given: &str,
    choices: &[T],
    name: fn(T) -> &'static str,
) -> PyResult<T> {
    if let Some(&choice) = choices.iter().find(|&&choice| name(choice) == given) {
        return Ok(choice);
    }
    let names: Vec<_> = choices.iter().copied().map(name).collect();
    let names = names.join(", ");
    Err(value_error(format!(
        "{keyword} cannot be {given:?}; it is one of {names}"
    )))
}

/// The options that `algorithm=` and `crossings=` ask for.
pub(crate) fn constrained_options(algorithm: &str, crossings: &str) -> PyResult<Constrained> {
    let algorithm = named("algorithm", algorithm, Algorithm::ALL, Algorithm::name)?;
    let crossings = named("crossings", crossings, Crossings::ALL, Crossings::name)?;
    Ok(Constrained::new().algorithm(algorithm).crossings(crossings))
}

/// `control` with the limit of `max_cells=`, if one was given.
pub(crate) fn with_max_cells(control: Control, max_cells: Option<u64>) -> Control {
    match max_cells {
        Some(limit) => control.max_cells(limit),
        None => control,
    }
}

/// The rectangle of `box=`.
pub(crate) fn rect([x0, y0, x1, y1]: [f64; 4]) -> PyResult<Rect> {
    Rect::new([x0, y0], [x1, y1])
        .ok_or_else(|| value_error("box must be (x0, y0, x1, y1), with x0 < x1 and y0 < y1"))
}
