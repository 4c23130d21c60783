//! The options of a set of queries.

use simplex_mesh::Control;

use crate::QueryError;

/// How near to the mesh a query must be, what those outside get, and who watches the work.
#[derive(Clone, Debug)]
#[must_use]
pub struct Query {
    pub(crate) tolerance: Tolerance,
    pub(crate) fill: f64,
    pub(crate) control: Control,
}

/// How far outside a cell a point may be, and still count as in it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tolerance {
    /// As far as the rounding of the coordinates could have put it.
    Rounding,
    /// Until a weight is this far below zero.
    Weight(f64),
}

impl Default for Query {
    fn default() -> Self {
        Self {
            tolerance: Tolerance::Rounding,
            fill: f64::NAN,
            control: Control::new(),
        }
    }
}

impl Query {
    /// A point within rounding of the mesh counts as inside, and any other gets NaN.
    pub fn new() -> Self {
        Self::default()
    }

    /// Counts a point as in a cell if none of its weights is below `-tolerance`. With 0 the answer
    /// is exact.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self {
            tolerance: Tolerance::Weight(tolerance),
            ..self
        }
    }

    /// The value of points outside the mesh, and of those that are not finite.
    pub fn fill(self, fill: f64) -> Self {
        Self { fill, ..self }
    }

    /// Watches the work.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), QueryError> {
        match self.tolerance {
            Tolerance::Weight(value) if !(value >= 0.0 && value.is_finite()) => {
                Err(QueryError::Option {
                    option: "tolerance",
                    value,
                })
            }
            _ => Ok(()),
        }
    }
}
