//! Counting the triangles of a refinement, for its limit, its memory and its reports.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use simplex_mesh::{BuildError, Control, ensure_memory};

/// The most bytes for each added vertex: for the triangles, the queue, and the arrays of the
/// result.
const VERTEX_BYTES: usize = 320;

/// The triangles of all domains, as their threads count them.
pub(crate) struct Progress<'a> {
    control: &'a Control,
    cells: AtomicU64,
    /// About how many there will be, if a bound on the area tells.
    expected: Option<f64>,
}

impl<'a> Progress<'a> {
    /// For a coarse mesh of so many `cells`, whose areas call for at least `needed`.
    pub(crate) fn new(control: &'a Control, cells: usize, needed: f64) -> Result<Self, BuildError> {
        control.admit(needed as u64)?;
        ensure_memory(VERTEX_BYTES * (needed as usize / 2))?;
        let expected = (needed > cells as f64).then_some(1.25 * needed);
        Ok(Self {
            control,
            cells: AtomicU64::new(cells as u64),
            expected,
        })
    }
}

/// One domain's part in the [`Progress`].
pub(crate) struct DomainProgress<'a> {
    progress: &'a Progress<'a>,
    /// The added vertices that have been counted.
    counted: usize,
    /// The added vertices up to which the memory has been checked.
    granted: usize,
}

impl<'a> DomainProgress<'a> {
    pub(crate) fn new(progress: &'a Progress<'a>) -> Self {
        Self {
            progress,
            counted: 0,
            granted: 0,
        }
    }

    /// Notes that the domain now has so many `added` vertices.
    pub(crate) fn report(&mut self, added: usize) -> Result<(), BuildError> {
        if added > self.granted {
            self.granted = 2 * added;
            ensure_memory(VERTEX_BYTES * added)?;
        }

        // A vertex brings at least one triangle. A new attempt starts from no added vertices, so
        // the change can be negative, and wraps.
        let change = (added as u64).wrapping_sub(self.counted as u64);
        let before = self.progress.cells.fetch_add(change, Relaxed);
        let cells = before.wrapping_add(change);
        self.counted = added;

        // Most vertices in fact bring two triangles.
        let done = self
            .progress
            .expected
            .map(|expected| (2.0 * cells as f64 / expected).min(1.0));
        self.progress.control.report(cells, done)
    }
}
