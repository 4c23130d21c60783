//! Watching over a build, and the ways it can end.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use site_order::{Duplicate, InputError};

use crate::{MAX_CELLS, Mesh};

/// Why a build gave no result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum BuildError {
    /// The points are at fault.
    Input(InputError),
    /// The algorithm cannot run on these points.
    NotOn(&'static str),
    /// The algorithm does not do what was asked.
    Unsuited {
        /// Its name.
        algorithm: &'static str,
        /// What was asked.
        job: &'static str,
    },
    /// There are more cells than [`Control::max_cells`] allows, or than a mesh can number.
    TooManyCells {
        /// The limit that was passed.
        limit: u64,
    },
    /// The cells do not fit in memory.
    OutOfMemory,
    /// The progress callback or the sink said to stop.
    Stopped,
}

impl BuildError {
    /// The error of a builder that has no control, and so can fail only because of its `count`
    /// points or for lack of memory.
    #[doc(hidden)]
    pub fn into_input(self, count: usize) -> InputError {
        if let Self::Input(error) = self {
            error
        } else {
            InputError::OutOfMemory { count }
        }
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(f),
            Self::NotOn(what) => write!(f, "the points do not lie exactly on {what}"),
            Self::Unsuited { algorithm, job } => {
                write!(f, "the {algorithm} algorithm cannot {job}")
            }
            Self::TooManyCells { limit } => write!(f, "there are more than {limit} cells"),
            Self::OutOfMemory => f.write_str("the cells do not fit in memory"),
            Self::Stopped => f.write_str("the build was stopped"),
        }
    }
}

impl std::error::Error for BuildError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        // `Input` shows the inner error's message as its own, so a source would repeat it.
        None
    }
}

impl From<InputError> for BuildError {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}

/// [`Control::tick`] calls the progress callback once in this many cells.
const CELLS_PER_REPORT: u64 = 1 << 14;

type Progress = dyn Fn(Option<f64>) -> ControlFlow<()> + Send + Sync;

/// A limit on a build's cells, and a callback for its progress. The default has neither.
///
/// Whoever starts a build sets them. The builder obeys them, by calling [`report`](Self::report)
/// between its steps, or [`tick`](Self::tick) for each cell. A builder of your own can do the same:
///
/// ```
/// use simplex_mesh::{BuildError, Control};
///
/// /// Cuts a convex polygon into triangles around its first corner.
/// fn fan(corners: u32, control: &Control) -> Result<Vec<[u32; 3]>, BuildError> {
///     let mut cells = Vec::new();
///     for corner in 2..corners {
///         cells.push([0, corner - 1, corner]);
///         control.tick(cells.len() as u64)?;
///     }
///     Ok(cells)
/// }
///
/// let control = Control::new().max_cells(3);
/// assert_eq!(fan(5, &control)?.len(), 3);
/// assert_eq!(fan(6, &control), Err(BuildError::TooManyCells { limit: 3 }));
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Default)]
pub struct Control {
    max_cells: Option<u64>,
    progress: Option<Arc<Progress>>,
}

impl Control {
    /// No limit and no callback.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fails the build once it has more than `limit` cells.
    #[must_use]
    pub fn max_cells(self, limit: u64) -> Self {
        Self {
            max_cells: Some(limit),
            ..self
        }
    }

    /// Calls `progress` many times a second, with the share that is done where that is known. It
    /// may stop the build.
    #[must_use]
    pub fn progress(
        self,
        progress: impl Fn(Option<f64>) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self {
            progress: Some(Arc::new(progress)),
            ..self
        }
    }

    /// For builders: the limit on the cells, if there is one.
    pub fn cell_limit(&self) -> Option<u64> {
        self.max_cells
    }

    /// For builders: the same control, also limited to the cells that a mesh can hold.
    #[must_use]
    #[doc(hidden)]
    pub fn for_mesh(&self) -> Self {
        let limit = self.max_cells.unwrap_or(MAX_CELLS).min(MAX_CELLS);
        self.clone().max_cells(limit)
    }

    /// For builders: the same control for one part of a build, whose own share done says nothing of
    /// the whole.
    #[must_use]
    pub fn for_part(&self) -> Self {
        let whole = self.progress.clone();
        self.clone().progress(move |_| match &whole {
            Some(progress) => progress(None),
            None => ControlFlow::Continue(()),
        })
    }

    /// For builders: reports the `cells` so far and the share `done`.
    ///
    /// # Errors
    /// The build must end.
    pub fn report(&self, cells: u64, done: Option<f64>) -> Result<(), BuildError> {
        self.admit(cells)?;
        match &self.progress {
            Some(progress) if progress(done).is_break() => Err(BuildError::Stopped),
            _ => Ok(()),
        }
    }

    /// For builders that count `cells` one by one: checks the limit, and now and then reports.
    ///
    /// # Errors
    /// The build must end.
    #[inline]
    pub fn tick(&self, cells: u64) -> Result<(), BuildError> {
        if cells.is_multiple_of(CELLS_PER_REPORT) {
            self.report(cells, None)
        } else {
            self.admit(cells)
        }
    }

    /// For builders: checks `cells` against the limit.
    ///
    /// # Errors
    /// They are too many.
    #[inline]
    pub fn admit(&self, cells: u64) -> Result<(), BuildError> {
        match self.max_cells {
            Some(limit) if cells > limit => Err(BuildError::TooManyCells { limit }),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("max_cells", &self.max_cells)
            .finish_non_exhaustive()
    }
}

/// Takes cells as they are found, each once, positively oriented and in input indices. It may stop
/// the build.
pub trait Sink<const N: usize = 4>: FnMut([u32; N]) -> ControlFlow<()> {}

impl<const N: usize, F: FnMut([u32; N]) -> ControlFlow<()>> Sink<N> for F {}

/// What is left to say when the cells went to a [`Sink`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Streamed {
    /// How many cells there were.
    pub cells: u64,
    /// As [`Mesh::duplicates`](crate::Mesh::duplicates).
    pub duplicates: Vec<Duplicate>,
    /// As [`Mesh::dimension`](crate::Mesh::dimension).
    pub dimension: usize,
    /// As [`Mesh::work`](crate::Mesh::work).
    pub work: u64,
    /// The most open facets or cells that were held at once: the working memory beyond the input's
    /// own.
    pub peak_front: usize,
}

impl Streamed {
    /// For builders: hands the cells of `mesh` to `sink`, and takes over its counts.
    ///
    /// # Errors
    /// The build must end.
    #[doc(hidden)]
    pub fn emit_all<const N: usize>(
        &mut self,
        mesh: Mesh<N>,
        control: &Control,
        sink: &mut impl Sink<N>,
    ) -> Result<(), BuildError> {
        self.duplicates = mesh.duplicates;
        self.dimension = mesh.dimension;
        self.work = mesh.work;
        self.peak_front = mesh.cells.len();
        for cell in mesh.cells {
            self.emit(cell, control, sink)?;
        }
        Ok(())
    }

    /// For builders: counts `cell` and hands it to `sink`.
    ///
    /// # Errors
    /// The build must end.
    #[inline]
    #[doc(hidden)]
    pub fn emit<const N: usize>(
        &mut self,
        cell: [u32; N],
        control: &Control,
        sink: &mut impl Sink<N>,
    ) -> Result<(), BuildError> {
        self.cells += 1;
        control.tick(self.cells)?;
        if sink(cell).is_break() {
            Err(BuildError::Stopped)
        } else {
            Ok(())
        }
    }
}
