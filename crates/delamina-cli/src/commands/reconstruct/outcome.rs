//! What became of one input.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use delamina_structures::Row;

use super::summary::Summary;

/// What became of one input. It holds no mesh, so that a batch of any size fits in memory.
#[derive(Default)]
pub(super) struct Outcome {
    pub(super) path: PathBuf,
    /// One for each chosen structure, and for each thing that is wrong with the file as a whole.
    pub(super) rows: Vec<Row>,
    /// One for each structure that was rebuilt.
    pub(super) summaries: Vec<Summary>,
    /// The names from `--roi` that chose something in this input.
    pub(super) matched: Vec<String>,
    /// How many contours are open, or are points.
    pub(super) skipped: usize,
    pub(super) seconds: Seconds,
}

/// How long each stage took.
#[derive(Default)]
pub(super) struct Seconds {
    pub(super) read: f64,
    pub(super) compute: f64,
    pub(super) write: f64,
}

impl Outcome {
    /// The outcome of a file or folder from which nothing could be read.
    pub(super) fn failed(path: &Path, error: impl Display) -> Self {
        let mut outcome = Self {
            path: path.to_owned(),
            ..Self::default()
        };
        outcome.add_row("").errors.push(error.to_string());
        outcome
    }

    pub(super) fn add_row(&mut self, name: &str) -> &mut Row {
        self.rows.push(Row::named(name));
        self.rows.last_mut().expect("a row was just added")
    }
}
