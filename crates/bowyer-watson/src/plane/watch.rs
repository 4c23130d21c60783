//! Reports of progress from all threads to the one supervisor, which may stop them.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::Halt;

/// Is told how many sites have been inserted, and says whether to go on.
pub(super) type Supervisor<'a> = &'a (dyn Fn(usize) -> ControlFlow<()> + Sync);

/// What the threads tell the supervisor, and what it answers.
pub(super) struct Watch<'a> {
    supervise: Supervisor<'a>,
    inserted: AtomicUsize,
    is_stopped: AtomicBool,
}

impl<'a> Watch<'a> {
    pub(super) fn new(supervise: Supervisor<'a>) -> Self {
        Self {
            supervise,
            inserted: AtomicUsize::new(0),
            is_stopped: AtomicBool::new(false),
        }
    }

    /// Counts `more` sites as inserted, and returns how many are.
    pub(super) fn count(&self, more: usize) -> usize {
        self.inserted.fetch_add(more, Relaxed) + more
    }

    /// Counts `more` sites, and says whether to go on. One refusal stops every thread.
    pub(super) fn report(&self, more: usize) -> ControlFlow<()> {
        if self.is_stopped.load(Relaxed) || (self.supervise)(self.count(more)).is_break() {
            self.is_stopped.store(true, Relaxed);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    /// Fails if a thread has stopped short. Nothing more may then be inserted.
    pub(super) fn check(&self) -> Result<(), Halt> {
        if self.is_stopped.load(Relaxed) {
            Err(Halt::Stopped)
        } else {
            Ok(())
        }
    }
}
