//! A time slice: the insertions that one worker makes before it reports back to the driver.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use geom_predicates::lanes::{Bounds, Job, Lanes, Probe};

use super::claims::Permit;
use super::worker::Worker;
use crate::exact::Exact;

/// The work after which a slice ends: a few milliseconds' worth.
const SLICE_WORK: u64 = 1 << 19;
/// A worker drops its claims after this many insertions.
const RELEASE_INTERVAL: usize = 32;
/// The filter and the lattice test change places if the second of them was needed more than once in
/// this many cells. Tuned on grids.
const CELLS_PER_FALLBACK: u64 = 8;

/// The job of one worker for one slice. It returns how many of the sites it inserted or deferred.
pub(super) struct TimeSlice<'a, P> {
    pub(super) worker: &'a mut Worker,
    pub(super) sites: &'a [u32],
    pub(super) exact: Exact<'a, 4>,
    pub(super) bounds: Bounds,
    pub(super) permit: P,
    /// Set by the first worker to end its slice. The others then end theirs, so none waits long.
    pub(super) is_over: &'a AtomicBool,
}

impl<P: Permit> Job for TimeSlice<'_, P> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> usize {
        if self.worker.is_lattice_first {
            self.insert_all::<L, true>(lanes)
        } else {
            self.insert_all::<L, false>(lanes)
        }
    }
}

impl<P: Permit> TimeSlice<'_, P> {
    #[inline(always)]
    fn insert_all<L: Lanes, const LATTICE_FIRST: bool>(mut self, lanes: L) -> usize {
        let view = self.exact.view;
        let work_before = self.worker.work;
        let work_limit = work_before + SLICE_WORK;
        self.worker.fallbacks = 0;

        let mut done = 0;
        for &site in self.sites {
            let probe = Probe::new(lanes, view.site(site), self.bounds);
            let is_inserted = self.insert::<L, LATTICE_FIRST>(&probe, site);
            if self.worker.missing_cells > 0 {
                // The driver grows the arrays, and the next slice starts with this site.
                break;
            }

            done += 1;
            if !is_inserted {
                self.worker.deferred.push(site);
            }
            if !is_inserted || done % RELEASE_INTERVAL == 0 {
                // The next walk starts in the hint, so its corners stay claimed.
                self.permit.release(&view.corners(self.worker.hint));
            }
            if self.worker.work > work_limit || self.is_over.load(Relaxed) {
                break;
            }
        }
        self.permit.release(&[]);
        self.is_over.store(true, Relaxed);

        let work = self.worker.work - work_before;
        if self.worker.fallbacks * CELLS_PER_FALLBACK > work {
            self.worker.is_lattice_first = !self.worker.is_lattice_first;
        }
        done
    }

    /// Inserts `site`. Returns false, and changes no cell, if another worker is in the way or the
    /// store is short of cells.
    #[inline(always)]
    fn insert<L: Lanes, const LATTICE_FIRST: bool>(&mut self, probe: &Probe<L>, site: u32) -> bool {
        let Self { exact, bounds, .. } = *self;
        let worker = &mut *self.worker;
        let permit = &self.permit;

        if !permit.claim(site) || !worker.walk(exact, probe, site, permit) {
            return false;
        }
        match worker.dig::<L, LATTICE_FIRST>(exact, bounds, probe, site, permit) {
            Some(cavity) => worker.fill(exact.view, site, cavity),
            None => false,
        }
    }
}
