//! One insertion: the walk, and the digging of the cavity.

use std::hint::{black_box, cold_path};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use geom_predicates::lanes::{Answers, Bounds, Corner, Job, Lanes, Probe};

use super::claims::Permit;
use super::fill::Filler;
use crate::GHOST;
use crate::exact::Exact;
use crate::store::View;

/// The work after which a worker reports back: a few milliseconds' worth.
const LEG: u64 = 1 << 19;
/// The insertions after which a worker drops its claims.
const TENURE: usize = 32;
/// The most cells that a worker takes from the store beyond its need.
pub(crate) const BLOCK: usize = 512;

/// The second test is needed *often* from once in this many cells on. Tuned on grids.
const RETRIES: u64 = 8;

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
    pub(super) filler: Filler,
    pub(crate) work: u64,
    /// Whether the lattice's test comes before the filter, and how often in this leg the second of
    /// them has been of use.
    is_on_lattice: bool,
    retries: u64,
}

/// The ends of a cavity in [`Worker::stack`] and [`Worker::boundary`].
#[derive(Clone, Copy)]
pub(super) struct Cavity {
    top: usize,
    pub(super) facets: usize,
}

/// A stretch of insertions by one worker. It returns how many of the sites it dealt with.
pub(crate) struct Leg<'a, P> {
    pub(crate) worker: &'a mut Worker,
    pub(crate) sites: &'a [u32],
    pub(crate) exact: Exact<'a, 4>,
    pub(crate) bounds: Bounds,
    pub(crate) permit: P,
    /// Set by the first worker to end its leg, so that none waits long.
    pub(crate) over: &'a AtomicBool,
}

impl<P: Permit> Job for Leg<'_, P> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> usize {
        if self.worker.is_on_lattice {
            self.insert_all::<L, true>(lanes)
        } else {
            self.insert_all::<L, false>(lanes)
        }
    }
}

impl<P: Permit> Leg<'_, P> {
    #[inline(always)]
    fn insert_all<L: Lanes, const ON_LATTICE: bool>(mut self, lanes: L) -> usize {
        let work_before = self.worker.work;
        self.worker.retries = 0;
        let view = self.exact.view;
        let limit = self.worker.work + LEG;
        let mut done = 0;
        for &site in self.sites {
            let probe = Probe::new(lanes, view.site(site), self.bounds);
            let inserted = self.insert::<L, ON_LATTICE>(&probe, site).is_some();
            if self.worker.lacking > 0 {
                break;
            }
            done += 1;
            if !inserted {
                self.worker.deferred.push(site);
            }
            if !inserted || done % TENURE == 0 {
                self.permit.release(&view.corners(self.worker.hint));
            }
            if self.worker.work > limit || self.over.load(Relaxed) {
                break;
            }
        }
        self.permit.release(&[]);
        self.over.store(true, Relaxed);
        // The two tests change places if the second was often needed.
        self.worker.is_on_lattice ^= self.worker.retries * RETRIES > self.worker.work - work_before;
        done
    }

    /// Inserts `site`, or changes nothing if another worker is in the way or the store is short of
    /// cells.
    #[inline(always)]
    fn insert<L: Lanes, const ON_LATTICE: bool>(
        &mut self,
        probe: &Probe<L>,
        site: u32,
    ) -> Option<()> {
        self.permit.claim(site).then_some(())?;
        self.worker.walk(self.exact, probe, site, &self.permit)?;
        let cavity = self.dig::<L, ON_LATTICE>(probe, site)?;
        self.worker.fill(self.exact.view, site, cavity)
    }

    /// Collects the cells whose spheres hold `site`, breadth first from the hint, and the facets
    /// around them.
    ///
    /// No branch depends on a filter's answer, which could not be predicted: the lists grow by
    /// table look-up.
    #[inline(always)]
    pub(super) fn dig<L: Lanes, const ON_LATTICE: bool>(
        &mut self,
        probe: &Probe<L>,
        site: u32,
    ) -> Option<Cavity> {
        let view = self.exact.view;
        let worker = &mut *self.worker;
        let mut next = worker.spare;
        let mut top = worker.spare + 1;
        let mut facets = 0;
        let mut stack = &mut worker.stack[..];
        let mut boundary = &mut worker.boundary[..];
        let mut labels = worker.filler.start(view, worker.hint);
        stack[next] = worker.hint;
        while next < top {
            let slot = stack[next];
            if !self.permit.claim(view.corner(slot)) {
                drop(labels);
                worker.revive(view, Cavity { top, facets });
                return None;
            }
            let yes = conflicts::<L, ON_LATTICE>(
                self.exact,
                probe,
                self.bounds,
                [slot, site],
                &mut worker.retries,
            );
            if top + 8 > stack.len() || facets + 4 > boundary.len() {
                worker.stack.resize(2 * top + 8, 0);
                worker.boundary.resize(2 * facets + 8, 0);
                stack = &mut worker.stack[..];
                boundary = &mut worker.boundary[..];
            }
            let cell = slot & !3;
            let links = view.links(slot);
            labels.add(view.corner(slot));
            // Facets whose far cell also conflicts extend the cavity. The others are its wall.
            let walls = !yes & 15;
            // A cell can be reached through several facets, so skip those already queued.
            let fresh = yes
                & !(0..4)
                    .map(|i| u32::from(view.is_dead(links[i])) << i)
                    .sum::<u32>();
            for (i, link) in links.into_iter().enumerate() {
                view.set_dead(link, yes >> i & 1 == 1);
            }
            let queued = SET_BITS[fresh as usize & 15].map(|i| view.link(cell + i));
            stack[top..top + 4].copy_from_slice(&queued);
            boundary[facets..facets + 4]
                .copy_from_slice(&SET_BITS[walls as usize].map(|i| cell + i));
            next += 1;
            top += fresh.count_ones() as usize;
            facets += walls.count_ones() as usize;
        }
        worker.work += (top - worker.spare) as u64;
        Some(Cavity { top, facets })
    }
}

impl Worker {
    pub(crate) fn new(corners: usize) -> Self {
        let stack = vec![0; 64];
        let boundary = vec![0; 64];
        let filler = Filler::new(corners);
        Self {
            hint: 0,
            deferred: Vec::new(),
            lacking: 0,
            stack,
            spare: 0,
            boundary,
            filler,
            work: 0,
            is_on_lattice: false,
            retries: 0,
        }
    }

    /// Moves the hint to a cell whose sphere holds `site`, unless another worker is in the way, or
    /// the site is at a corner.
    ///
    /// Each step crosses a facet that has the site beyond it, which in a Delaunay triangulation
    /// never cycles.
    #[inline(always)]
    pub(crate) fn walk<L: Lanes>(
        &mut self,
        exact: Exact<'_, 4>,
        probe: &Probe<L>,
        site: u32,
        permit: &impl Permit,
    ) -> Option<()> {
        let view = exact.view;
        loop {
            self.work += 1;
            let (inside, beyond) = probe.locate(sites(view, view.corners(self.hint)));
            let mut facet = beyond.yes.trailing_zeros();
            if inside {
                return Some(());
            } else if beyond.certain.unbounded_shr(facet) & 1 == 0 {
                cold_path();
                let Some(exit) = exact.exit(self.hint, site, beyond) else {
                    return (!exact.repeats_a_corner(self.hint, site)).then_some(());
                };
                facet = exit;
            }
            let slot = view.link(self.hint + facet);
            permit.claim(view.corner(slot)).then_some(())?;
            self.hint = slot & !3;
        }
    }

    /// Joins `site` to the walls of `cavity`, or abandons that if the store is short of cells.
    #[inline(always)]
    pub(super) fn fill(&mut self, view: View<'_>, site: u32, mut cavity: Cavity) -> Option<()> {
        if cavity.top < cavity.facets {
            cavity.top = self.restock(view, cavity)?;
        }
        self.spare = cavity.top - cavity.facets;
        let cells = &self.stack[self.spare..cavity.top];
        self.filler
            .fill(view, site, &self.boundary[..cavity.facets], cells);
        self.hint = cells[cells.len() - 1] & !3;
        Some(())
    }

    /// Puts fresh cells on the stack until it has one for each facet, and returns its new top.
    #[cold]
    fn restock(&mut self, view: View<'_>, cavity: Cavity) -> Option<usize> {
        let count = cavity.facets - cavity.top + BLOCK.min(self.work as usize);
        let Some(block) = view.fresh_block(count) else {
            self.lacking = count;
            self.revive(view, cavity);
            return None;
        };
        self.stack.truncate(cavity.top);
        self.stack
            .splice(self.spare..self.spare, block.rev().map(|cell| cell << 2));
        self.stack.resize(cavity.top + count + 256, 0);
        Some(cavity.top + count)
    }

    /// Abandons `cavity`.
    #[cold]
    pub(super) fn revive(&self, view: View<'_>, cavity: Cavity) {
        for &slot in self.dug(cavity).iter() {
            view.set_dead(slot, false);
        }
    }

    /// A slot of each cell of `cavity`.
    pub(super) fn dug(&self, cavity: Cavity) -> &[u32] {
        &self.stack[self.spare..cavity.top]
    }

    /// A slot of each cell that has just filled `cavity`.
    pub(super) fn made(&self, cavity: Cavity) -> &[u32] {
        &self.stack[self.spare..][..cavity.facets]
    }
}

/// The facets of the cell at `slot` that lead to a cell whose sphere holds `site`, as a mask.
///
/// `ON_LATTICE` puts the lattice's exact test before the filter. `retries` counts the times that
/// the second one was of use.
#[inline(always)]
fn conflicts<L: Lanes, const ON_LATTICE: bool>(
    exact: Exact<'_, 4>,
    probe: &Probe<L>,
    bounds: Bounds,
    [slot, site]: [u32; 2],
    retries: &mut u64,
) -> u32 {
    let first = if ON_LATTICE {
        on_lattice(exact.view, probe, slot)
    } else {
        filtered(exact.view, probe, slot)
    };
    if first.certain & 15 == 15 {
        return first.yes;
    }
    cold_path();
    // If the two tests shared their arithmetic, the first would have to spill its registers each
    // time.
    let slot = black_box(slot);
    let second = if ON_LATTICE {
        filtered(exact.view, probe, slot)
    } else if bounds.has_lattice() {
        on_lattice(exact.view, probe, slot)
    } else {
        first
    };
    *retries += u64::from(second.certain & !first.certain & 15 != 0);
    let yes = first.yes & first.certain | second.yes & second.certain;
    let doubtful = !(first.certain | second.certain) & 15;
    if doubtful == 0 {
        yes
    } else {
        yes | exact.conflicts(slot & !3, site, doubtful)
    }
}

#[inline(always)]
fn filtered<L: Lanes>(view: View<'_>, probe: &Probe<L>, slot: u32) -> Answers {
    probe.conflicts(
        sites(view, view.corners(slot)),
        sites(view, apexes(view, slot)),
    )
}

#[inline(always)]
fn on_lattice<L: Lanes>(view: View<'_>, probe: &Probe<L>, slot: u32) -> Answers {
    let corners = view.corners(slot);
    let apexes = apexes(view, slot);
    let Answers { certain, yes } =
        probe.conflicts_on_lattice(sites(view, corners), sites(view, apexes), [0, 1, 2]);
    let finite = |corners: [u32; 4]| {
        (0..4)
            .map(|i| u32::from(corners[i] != GHOST) << i)
            .sum::<u32>()
    };
    Answers {
        certain: if finite(corners) == 15 {
            certain & finite(apexes)
        } else {
            0
        },
        yes,
    }
}

/// The corner beyond each facet of the cell at `slot`.
#[inline(always)]
fn apexes(view: View<'_>, slot: u32) -> [u32; 4] {
    let links = view.links(slot);
    [
        view.corner(links[0]),
        view.corner(links[1]),
        view.corner(links[2]),
        view.corner(links[3]),
    ]
}

#[inline(always)]
fn sites<'a>(view: View<'a>, [a, b, c, d]: [u32; 4]) -> [&'a Corner; 4] {
    [view.site(a), view.site(b), view.site(c), view.site(d)]
}

/// The positions of the set bits of each mask, from the front.
const SET_BITS: [[u32; 4]; 16] = {
    let mut table = [[0; 4]; 16];
    let mut at = 0;
    while at < 64 {
        let mask = at / 4;
        let bit = at % 4;
        table[mask][(mask & ((1 << bit) - 1)).count_ones() as usize] = bit as u32;
        at += 1;
    }
    table
};
