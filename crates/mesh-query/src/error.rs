//! Why queries have no answers.

use simplex_mesh::{BuildError, InputError};

/// A mesh or values that cannot be queried, or work that was ended.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum QueryError {
    /// A point of the mesh is not finite, or there are too many.
    #[error(transparent)]
    Input(#[from] InputError),
    /// A cell has a corner that is none of the points.
    #[error("cell {cell} has a corner that is no point")]
    NoSuchCorner {
        /// Its index.
        cell: usize,
    },
    /// A cell has no row of neighbours, or a neighbour that is neither another cell nor the rim.
    #[error("the neighbours of cell {cell} are not those of this mesh")]
    NoSuchNeighbour {
        /// Its index.
        cell: usize,
    },
    /// The points do not each have the same number of values, or of gradients.
    #[error("there are {values} values for {points} points")]
    Values {
        /// How many were given.
        values: usize,
        /// How many points there are.
        points: usize,
    },
    /// An option is out of its range.
    #[error("the {option} cannot be {value}")]
    Option {
        /// Its name.
        option: &'static str,
        /// What it is.
        value: f64,
    },
    /// The control said to stop, or the answers do not fit in memory.
    #[error(transparent)]
    Ended(#[from] BuildError),
}

/// How many of `values` belong to each of so many `points`.
pub(crate) fn width_of(values: &[f64], points: usize) -> Result<usize, QueryError> {
    if points == 0 && values.is_empty() {
        return Ok(1);
    }
    if values.is_empty() || !values.len().is_multiple_of(points) {
        return Err(QueryError::Values {
            values: values.len(),
            points,
        });
    }
    Ok(values.len() / points)
}
