//! What can go wrong with a file.

use std::fmt::Display;
use std::path::Path;

/// A file that could not be read or written, with the place in it where there is one. It reads as one line.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// How many bytes of a long message are kept, at its start and at its end.
const HEAD: usize = 4000;
const TAIL: usize = 200;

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
        self.in_named(if crate::is_standard(path) { Path::new("standard input") } else { path })
    }

    pub(crate) fn in_output(self, path: &Path) -> Error {
        self.in_named(if crate::is_standard(path) { Path::new("standard output") } else { path })
    }

    /// A message may quote the file, so it is made printable, and loses its middle if it is very long.
    fn in_named(mut self, path: &Path) -> Error {
        if let Some(tail) = self.0.len().checked_sub(TAIL).filter(|&tail| tail > HEAD) {
            self.0.replace_range(self.0.floor_char_boundary(HEAD)..self.0.floor_char_boundary(tail), " ... ");
        }
        Error(crate::printable(&format!("{}: {}", path.display(), self.0)))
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
