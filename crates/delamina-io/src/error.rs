//! What can go wrong with a file.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// A file that could not be read or written, with the place in it where there is one.
#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
pub struct Error {
    path: PathBuf,
    problem: String,
}

/// A problem whose file is yet to be named.
#[derive(Debug)]
pub(crate) struct Problem(String);

impl<E: Display> From<E> for Problem {
    fn from(problem: E) -> Self {
        Self(problem.to_string())
    }
}

impl Problem {
    pub(crate) fn in_file(self, path: &Path) -> Error {
        Error { path: path.to_owned(), problem: self.0 }
    }

    /// The same problem, said to be at `place`.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self(format!("{place}: {}", self.0))
    }
}

pub(crate) type Result<T> = std::result::Result<T, Problem>;

/// Returns a [`Problem`] with this message.
macro_rules! refuse {
    ($($message:tt)*) => { return Err(format!($($message)*).into()) };
}
pub(crate) use refuse;
