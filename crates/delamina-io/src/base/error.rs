//! What can go wrong with a file.
//!
//! Readers and writers return a [`Problem`], which does not know its file. On its way up, a caller
//! may put a place before it, such as `line 3`. The entry point adds the file's name, and so makes
//! it an [`Error`].

use std::any::Any;
use std::fmt::Display;
use std::io;
use std::path::Path;

use super::names::printable;
use super::paths;

/// A file that could not be read or written, with the place in it where there is one. It reads as
/// one line.
#[derive(Debug, thiserror::Error)]
#[error("{}", .0.message)]
pub struct Error(Problem);

impl Error {
    /// The `problem` of the file at `path`, which a caller found in what was read.
    #[doc(hidden)]
    pub fn about(path: &Path, problem: impl Display) -> Self {
        Problem::from(problem.to_string()).in_file(path)
    }

    /// Why the system refused the file. `None` if the fault is in its contents, or in what was
    /// asked of it.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.kind
    }
}

/// How many bytes of a long message are kept, at its start and at its end.
const KEPT_START: usize = 4000;
const KEPT_END: usize = 200;

/// A problem whose file is yet to be named.
#[derive(Debug)]
pub(crate) struct Problem {
    message: String,
    kind: Option<io::ErrorKind>,
}

impl<E: Display + Any> From<E> for Problem {
    fn from(problem: E) -> Self {
        // Decoders also report bad contents as an `io::Error`, but never with a code of the system.
        let system = (&problem as &dyn Any)
            .downcast_ref::<io::Error>()
            .filter(|e| e.raw_os_error().is_some());
        Self {
            message: problem.to_string(),
            kind: system.map(io::Error::kind),
        }
    }
}

impl Problem {
    /// A refusal of this `kind` by the operating system, with a `message` of our own.
    pub(crate) fn system(kind: io::ErrorKind, message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            kind: Some(kind),
        }
    }

    /// The error of the input at `path`.
    pub(crate) fn in_file(self, path: &Path) -> Error {
        if paths::is_standard(path) {
            self.in_named(Path::new("standard input"))
        } else {
            self.in_named(path)
        }
    }

    /// The error of the output at `path`.
    pub(crate) fn in_output(self, path: &Path) -> Error {
        if paths::is_standard(path) {
            self.in_named(Path::new("standard output"))
        } else {
            self.in_named(path)
        }
    }

    fn in_named(self, path: &Path) -> Error {
        self.at(path.display()).alone()
    }

    /// The error, without the name of a file. A message may quote a file's contents, so it is made
    /// printable, and loses its middle if it is long.
    pub(crate) fn alone(self) -> Error {
        let Self { mut message, kind } = self;
        if message.len() > KEPT_START + KEPT_END {
            let start = message.floor_char_boundary(KEPT_START);
            let end = message.floor_char_boundary(message.len() - KEPT_END);
            message.replace_range(start..end, " ... ");
        }
        Error(Self {
            message: printable(&message),
            kind,
        })
    }

    /// The same problem, said to be at `place`.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self {
            message: format!("{place}: {}", self.message),
            ..self
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Problem>;

/// Returns a [`Problem`] with this message.
macro_rules! refuse {
    ($($message:tt)*) => { return Err(format!($($message)*).into()) };
}
pub(crate) use refuse;

/// Evaluates `$call`, which gives a [`Result`], unless this build leaves out the format of that
/// `$feature`.
macro_rules! if_built {
    ($feature:literal, $call:expr) => {{
        #[cfg(feature = $feature)]
        let result = $call;
        #[cfg(not(feature = $feature))]
        let result = Err($crate::base::error::Problem::from(concat!(
            "this format needs the feature `",
            $feature,
            "` of delamina-io, which this build leaves out"
        )));
        result
    }};
}
pub(crate) use if_built;

/// `warnings`, each as a line that starts with the name of its file.
pub(crate) fn warnings_of(path: &Path, warnings: Vec<String>) -> Vec<String> {
    warnings
        .into_iter()
        .map(|warning| Problem::from(warning).in_file(path).to_string())
        .collect()
}
