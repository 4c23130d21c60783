//! One insertion: the walk, and the digging of the cavity.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use geom_predicates::lanes::{Bounds, Corner, Job, Lanes, Probe};

use crate::claims::Permit;
use crate::exact::Exact;
use crate::fill::Filler;
use crate::store::View;

/// The work after which a worker reports back: a few milliseconds' worth.
const LEG: u64 = 1 << 19;
/// The insertions after which a worker drops its claims.
const TENURE: usize = 32;
/// The most cells that a worker takes from the store beyond its need.
pub(crate) const BLOCK: usize = 512;

/// One thread's state between insertions.
pub(crate) struct Worker {
    /// A cell near the last point inserted.
    pub(crate) hint: u32,
    /// Sites put aside because another worker was in the way.
    pub(crate) deferred: Vec<u32>,
    /// The cells that the last insertion wanted and the store did not have.
    pub(crate) lacking: usize,
    /// Dead cells: `spare` of them from before, and above those the cavity.
    stack: Vec<u32>,
    pub(crate) spare: usize,
    /// The cavity's facets, as slots of its own cells.
    boundary: Vec<u32>,
    filler: Filler,
    pub(crate) work: u64,
}

/// The ends of a cavity in [`Worker::stack`] and [`Worker::boundary`].
#[derive(Clone, Copy)]
struct Cavity {
    top: usize,
    facets: usize,
}

/// A stretch of insertions by one worker. It returns how many of the sites it dealt with.
pub(crate) struct Leg<'a, P, const N: usize> {
    pub(crate) worker: &'a mut Worker,
    pub(crate) sites: &'a [u32],
    pub(crate) exact: Exact<'a, N>,
    pub(crate) bounds: Bounds,
    pub(crate) permit: P,
    /// Set by the first worker to end its leg, so that none waits long.
    pub(crate) over: &'a AtomicBool,
}

impl<P: Permit, const N: usize> Job for Leg<'_, P, N> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) -> usize {
        let (view, limit) = (self.exact.view, self.worker.work + LEG);
        let mut done = 0;
        for &site in self.sites {
            let probe = Probe::<L, N>::new(lanes, view.site(site), self.bounds);
            let inserted = self.insert(&probe, site).is_some();
            if self.worker.lacking > 0 {
                break;
            }
            done += 1;
            if !inserted {
                self.worker.deferred.push(site);
            }
            if !inserted || done % TENURE == 0 {
                self.permit.release(&view.corners(self.worker.hint)[..N]);
            }
            if self.worker.work > limit || self.over.load(Relaxed) {
                break;
            }
        }
        self.permit.release(&[]);
        self.over.store(true, Relaxed);
        done
    }
}

impl<P: Permit, const N: usize> Leg<'_, P, N> {
    /// Inserts `site`, or changes nothing if another worker is in the way or the store is short of cells.
    #[inline(always)]
    fn insert<L: Lanes>(&mut self, probe: &Probe<L, N>, site: u32) -> Option<()> {
        let view = self.exact.view;
        self.permit.claim(site).then_some(())?;
        self.worker.walk(self.exact, probe, site, &self.permit)?;
        let mut cavity = self.dig(probe, site)?;
        let worker = &mut *self.worker;
        if cavity.top < cavity.facets {
            cavity.top = worker.restock(view, cavity)?;
        }
        worker.spare = cavity.top - cavity.facets;
        let cells = &worker.stack[worker.spare..cavity.top];
        worker.filler.fill::<N>(view, site, &worker.boundary[..cavity.facets], cells);
        worker.hint = cells[cells.len() - 1] & !3;
        Some(())
    }

    /// Collects the cells whose spheres hold `site`, breadth first from the hint, and the facets around them.
    ///
    /// No branch depends on a filter's answer: each list is written to always, and advanced by 0 or 1.
    #[inline(always)]
    fn dig<L: Lanes>(&mut self, probe: &Probe<L, N>, site: u32) -> Option<Cavity> {
        let (view, worker) = (self.exact.view, &mut *self.worker);
        let (mut next, mut top, mut facets) = (worker.spare, worker.spare + 1, 0);
        let (mut stack, mut boundary) = (&mut worker.stack[..], &mut worker.boundary[..]);
        // The first cell was not entered through a facet: a triangle says so by the unused slot.
        stack[next] = worker.hint + 3;
        let mut labels = worker.filler.start::<N>(view, worker.hint);
        while next < top {
            let slot = stack[next];
            let cell = slot & !3;
            next += 1;
            if top + 8 > stack.len() || facets + 4 > boundary.len() {
                worker.stack.resize(2 * top + 8, 0);
                worker.boundary.resize(2 * facets + 8, 0);
                (stack, boundary) = (&mut worker.stack[..], &mut worker.boundary[..]);
            }
            if !self.permit.claim(view.corner(slot)) {
                drop(labels);
                worker.revive(view, top);
                return None;
            }
            let links =
                [view.link(cell), view.link(cell + 1), view.link(cell + 2), view.link(cell + N as u32 - 1)];
            let apexes =
                [view.corner(links[0]), view.corner(links[1]), view.corner(links[2]), view.corner(links[3])];
            let verdict = probe.conflicts(sites(view, view.corners(cell)), sites(view, apexes));
            // A cavity in the plane is a tree, so only the way back leads to a cell already in it.
            let back = if N == 3 { 1 << (slot & 3) } else { 0 };
            let doubtful = !(verdict.certain | back) & ((1 << N) - 1);
            let yes =
                verdict.yes | if doubtful == 0 { 0 } else { self.exact.conflicts(cell, site, doubtful) };
            let walls = !(yes | back) & ((1 << N) - 1);
            boundary[facets..facets + 4].copy_from_slice(&SET_BITS[walls as usize].map(|i| cell + i));
            facets += walls.count_ones() as usize;
            let (queue, mut queued) = (&mut stack[top..top + 4], 0);
            for (i, &link) in links.iter().enumerate().take(N) {
                let mut fresh = (yes & !back) >> i & 1 == 1;
                if N == 4 {
                    let dead = view.is_dead(link);
                    view.set_dead(link, dead | fresh);
                    fresh &= !dead;
                }
                queue[queued & 3] = link;
                queued += usize::from(fresh);
            }
            top += queued;
            if N == 4 {
                labels.add(view.corner(slot));
            }
        }
        worker.work += (top - worker.spare) as u64;
        Some(Cavity { top, facets })
    }
}

impl Worker {
    pub(crate) fn new(corners: usize) -> Self {
        let (stack, boundary, filler) = (vec![0; 64], vec![0; 64], Filler::new(corners));
        Self { hint: 0, deferred: Vec::new(), lacking: 0, stack, spare: 0, boundary, filler, work: 0 }
    }

    /// Moves the hint to a cell whose sphere holds `site`, unless another worker is in the way.
    ///
    /// Each step crosses a facet that has the site beyond it, which in a Delaunay triangulation never cycles.
    #[inline(always)]
    pub(crate) fn walk<L: Lanes, const N: usize>(
        &mut self,
        exact: Exact<'_, N>,
        probe: &Probe<L, N>,
        site: u32,
        permit: &impl Permit,
    ) -> Option<()> {
        let view = exact.view;
        loop {
            self.work += 1;
            let (inside, beyond) = probe.locate(sites(view, view.corners(self.hint)));
            let facet = match beyond.yes {
                _ if inside => return Some(()),
                0 => exact.exit(self.hint, site, !beyond.certain),
                yes => Some(yes.trailing_zeros()),
            };
            let Some(facet) = facet else { return Some(()) };
            let slot = view.link(self.hint + facet);
            permit.claim(view.corner(slot)).then_some(())?;
            self.hint = slot & !3;
        }
    }

    /// Puts fresh cells on the stack until it has one for each facet, and returns its new top.
    #[cold]
    fn restock(&mut self, view: View<'_>, cavity: Cavity) -> Option<usize> {
        let count = cavity.facets - cavity.top + BLOCK.min(self.work as usize);
        let Some(block) = view.fresh_block(count) else {
            self.lacking = count;
            self.revive(view, cavity.top);
            return None;
        };
        self.stack.truncate(cavity.top);
        self.stack.splice(self.spare..self.spare, block.rev().map(|cell| cell << 2));
        self.stack.resize(cavity.top + count + 256, 0);
        Some(cavity.top + count)
    }

    /// Abandons the cavity that reaches up to `top`.
    #[cold]
    fn revive(&self, view: View<'_>, top: usize) {
        self.stack[self.spare..top].iter().for_each(|&slot| view.set_dead(slot, false));
    }
}

#[inline(always)]
fn sites<'a>(view: View<'a>, [a, b, c, d]: [u32; 4]) -> [&'a Corner; 4] {
    [view.site(a), view.site(b), view.site(c), view.site(d)]
}

/// The positions of the set bits of each mask, from the front.
static SET_BITS: [[u32; 4]; 16] = {
    let mut table = [[0; 4]; 16];
    let mut at = 0;
    while at < 64 {
        let (mask, bit) = (at / 4, at % 4);
        table[mask][(mask & ((1 << bit) - 1)).count_ones() as usize] = bit as u32;
        at += 1;
    }
    table
};
