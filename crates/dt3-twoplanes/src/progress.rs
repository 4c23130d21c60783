//! How far all the threads of a [tracing](crate::trace) have come, and what their searches cost.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use simplex_mesh::{BuildError, Control};

/// The counts of one part.
#[derive(Clone, Copy, Default)]
pub(crate) struct PartCounts {
    /// The red triangles that are done.
    pub(crate) done: usize,
    pub(crate) crossings: usize,
    /// The tests of the searches that take more than constant time.
    pub(crate) search_cost: u64,
}

impl PartCounts {
    /// A rough measure of the time spent.
    #[inline(always)]
    pub(crate) fn effort(self) -> usize {
        self.done + self.crossings + self.search_cost as usize
    }
}

/// The [`PartCounts`] of all parts together.
pub(crate) struct Totals<'a> {
    /// The search cost beyond which tracing is given up.
    allowance: u64,
    control: &'a Control,
    /// How many red triangles there are.
    faces: u32,
    done: AtomicU64,
    crossings: AtomicU64,
    search_cost: AtomicU64,
}

impl<'a> Totals<'a> {
    pub(crate) fn new(faces: u32, allowance: u64, control: &'a Control) -> Self {
        Self {
            allowance,
            control,
            faces,
            done: 0.into(),
            crossings: 0.into(),
            search_cost: 0.into(),
        }
    }

    /// Adds what a part has done between two of its counts, and tells the control.
    pub(crate) fn add(&self, before: PartCounts, now: PartCounts) -> Result<(), BuildError> {
        let add = |total: &AtomicU64, more: u64| total.fetch_add(more, Relaxed) + more;
        let done = add(&self.done, (now.done - before.done) as u64);
        let crossings = add(&self.crossings, (now.crossings - before.crossings) as u64);
        add(&self.search_cost, now.search_cost - before.search_cost);

        let fraction = done as f64 / f64::from(self.faces);
        self.control.report(crossings, Some(fraction))
    }

    pub(crate) fn is_within_allowance(&self) -> bool {
        self.search_cost.load(Relaxed) <= self.allowance
    }
}
