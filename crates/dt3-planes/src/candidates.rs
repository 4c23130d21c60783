//! The candidates: cells that stand on the front. How they are proposed, how they are ordered, and
//! when they go stale.
//!
//! A candidate need not be Delaunay. But the next cell of the shelling is always among the live
//! candidates, and has the least priority of them. That is because the observer is behind every
//! facet of the front: a wrong candidate's sphere reaches further beyond its facet than the
//! Delaunay cell's does, so the observer's power for it is greater. The others go stale when one of
//! their facets is covered.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use geom_predicates::lanes::{Four, Lanes, prefetch};
use geom_predicates::{Observer, Point3, orient3d};
use shell_order::{Order, Queue};
use site_order::Sites;

use crate::finder::Finder;
use crate::front::{FacetId, FacetKey, Front};
use crate::priorities::Priorities;
use crate::{bits, sphere};

/// The cost of a candidate, and of an exact comparison of two, in tests of a box or a site. Both
/// were timed.
const CANDIDATE_COST: u64 = 16;
const EXACT_COST: u64 = 128;

/// A cell that stands on the front.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    /// The corners of `base`, and then the apex.
    pub(crate) corners: [u32; 4],
    pub(crate) base: FacetKey,
    /// The facet beside `base` that gave the apex. If the apex was found otherwise, `base` again.
    partner: FacetKey,
}

/// The candidates that one step proposes, one to a lane of a vector.
///
/// A cell that covers c facets exposes 4 - c, and each of those has c neighbours that are not new.
/// So there are at most four.
#[derive(Default)]
struct Batch {
    cells: [[u32; 4]; 4],
    bases: [FacetId; 4],
    partners: [FacetId; 4],
    count: usize,
}

impl Batch {
    #[inline(always)]
    fn push(&mut self, cell: [u32; 4], base: FacetId, partner: FacetId) {
        self.cells[self.count] = cell;
        self.bases[self.count] = base;
        self.partners[self.count] = partner;
        self.count += 1;
    }

    /// A bit for each cell that comes certainly later than another on the same base. It has the
    /// other's apex inside its sphere, and so is not Delaunay.
    #[inline(always)]
    fn superseded<L: Lanes>(&self, lanes: L, priorities: &Priorities) -> u32 {
        let lows = Four::new(lanes, priorities.low);
        let mut superseded = 0;
        for (other, &high) in priorities.high.iter().enumerate() {
            let later = lows.exceeds(Four::all(lanes, high));
            let same_base: u32 = (0..4)
                .map(|lane| u32::from(self.bases[lane] == self.bases[other]) << lane)
                .sum();
            // Only a cell that has bounds counts. Multiplying by its bit avoids a branch.
            superseded |= (later & same_base) * bits::get(priorities.bounded, other);
        }
        superseded
    }
}

/// All of a shelling but its queue: what decides the order of candidates, and whether they are
/// live.
pub(crate) struct State<'a> {
    pub(crate) sites: Sites,
    /// The sites, in curve order. Corners are positions here.
    pub(crate) points: Vec<Point3>,
    pub(crate) observer: Observer,
    pub(crate) front: Front,
    pub(crate) finder: Finder<'a>,
    /// Comparisons count too, and have only a shared reference. A `Cell` would keep a shelling from
    /// being `Sync`.
    work: AtomicU64,
}

impl State<'_> {
    pub(crate) fn new(sites: Sites, points: Vec<Point3>, observer: Observer) -> Self {
        Self {
            sites,
            points,
            observer,
            front: Front::default(),
            finder: Finder::Undecided,
            work: AtomicU64::new(0),
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    /// Adds to the work. Only one thread does so, so this need not be one atomic step.
    #[inline(always)]
    pub(crate) fn charge(&self, tests: u64) {
        self.work.store(self.work() + tests, Relaxed);
    }

    /// Queues the cells on the facets that one cell has `exposed`.
    #[inline(always)]
    pub(crate) fn queue_candidates<L: Lanes>(
        &mut self,
        lanes: L,
        exposed: &[FacetId],
        queue: &mut Queue<Candidate>,
    ) {
        let mut batch = Batch::default();
        for &id in exposed {
            self.propose(id, exposed, &mut batch);
        }
        self.charge(CANDIDATE_COST * batch.count as u64);

        let priorities = self.priorities(lanes, &batch);
        let wanted = priorities.bounded & !batch.superseded(lanes, &priorities);
        for lane in bits::positions(wanted) {
            let candidate = Candidate {
                corners: batch.cells[lane],
                base: self.front.key(batch.bases[lane]),
                partner: self.front.key(batch.partners[lane]),
            };
            let bounds = [priorities.low[lane], priorities.high[lane]];
            queue.push(bounds, candidate, self);
        }
    }

    /// Bounds on the priorities of `batch`. Those that are `bounded` in the result are exactly its
    /// positively oriented cells. The others would lie behind the front.
    #[inline(always)]
    fn priorities<L: Lanes>(&self, lanes: L, batch: &Batch) -> Priorities {
        let place = self.observer.0[0];
        let mut priorities = Priorities::new(lanes, &self.points, &batch.cells, place);
        let used = bits::below(batch.count);

        let undecided = used & !priorities.bounded & !priorities.inverted;
        for lane in bits::positions(undecided) {
            let cell = batch.cells[lane].map(|site| self.point(site));
            if orient3d(cell).is_positive() {
                self.charge(EXACT_COST);
                [priorities.low[lane], priorities.high[lane]] = sphere::close_power(cell, place);
                priorities.bounded |= 1 << lane;
            }
        }
        priorities.bounded &= used;
        priorities
    }

    /// Adds the cells on the facet `id` to `batch`.
    #[inline(always)]
    fn propose(&mut self, id: FacetId, exposed: &[FacetId], batch: &mut Batch) {
        let facet = self.front[id];
        let [a, b, c] = facet.corners;
        match &mut self.finder {
            Finder::Undecided => unreachable!("a shelling is prepared before its first cell"),
            Finder::Lemma2(lemma) => {
                let triangle = facet.corners.map(|site| self.points[site as usize]);
                let (apex, tests) = lemma.beyond(triangle);
                if let Some(apex) = apex {
                    batch.push([a, b, c, apex], id, id);
                }
                self.charge(tests);
            }
            Finder::Entries(entries) => {
                // If the Delaunay cell on this facet is known, no pair with the facet is needed.
                if let Some(apex) = entries.beyond(facet.corners) {
                    batch.push([a, b, c, apex], id, id);
                    return;
                }
                // Otherwise the facet may span a cell with each of its neighbours.
                for (i, &partner) in facet.beside.iter().enumerate() {
                    // Two facets that were exposed together span only the cell behind them.
                    if exposed.contains(&partner) {
                        continue;
                    }
                    let neighbour = &self.front[partner];
                    let apex = neighbour.corners[neighbour.opposite(facet.edge(i))];
                    batch.push([a, b, c, apex], id, partner);
                }
            }
        }
    }

    #[inline(always)]
    fn point(&self, site: u32) -> Point3 {
        self.points[site as usize]
    }
}

impl Order<Candidate> for State<'_> {
    #[inline(never)]
    fn precedes(&self, first: &Candidate, second: &Candidate) -> bool {
        // One cell may be queued from several of its facets.
        let is_shared = |corner| second.corners.contains(corner);
        if first.corners.iter().all(is_shared) {
            return false;
        }
        self.charge(EXACT_COST);
        let points = |candidate: &Candidate| candidate.corners.map(|site| self.point(site));
        shell_order::compare(&self.observer, points(first), points(second)).is_negative()
    }

    /// Prefetches what taking these candidates will read.
    ///
    /// Consecutive cells of a shelling are far apart on the front, so each misses the cache.
    /// Fetching ahead, in loops whose misses overlap, hides most of that.
    fn prefetch_due(&self, candidates: impl Iterator<Item = Candidate> + Clone) {
        let facets = |candidate: Candidate| {
            [
                &self.front[candidate.base.id],
                &self.front[candidate.partner.id],
            ]
        };
        let prefetch_point = |site: u32| prefetch(self.points.as_ptr().wrapping_add(site as usize));

        // The facets beside those that will be covered.
        for facet in candidates.clone().flat_map(facets) {
            for beside in facet.beside {
                self.front.prefetch(beside);
            }
        }

        // What belongs to the cells' own corners.
        for Candidate { corners, .. } in candidates.clone() {
            for corner in corners {
                prefetch_point(corner);
                prefetch(self.sites.order.as_ptr().wrapping_add(corner as usize));
            }
            if let Finder::Entries(entries) = &self.finder {
                entries.prefetch(corners);
            }
        }

        // The apexes of the next candidates. They are read from the facets of the first loop, which
        // have had time to arrive.
        for facet in candidates.flat_map(facets) {
            for (i, &beside) in facet.beside.iter().enumerate() {
                // The ends of the common edge cancel, which leaves the third corner.
                let [a, b, c] = self.front[beside].corners;
                let [u, v] = facet.edge(i);
                prefetch_point(a ^ b ^ c ^ u ^ v);
            }
        }
    }

    #[inline]
    fn is_live(&self, candidate: &Candidate) -> bool {
        self.front.has(candidate.base) & self.front.has(candidate.partner)
    }

    #[inline]
    fn prefetch(&self, candidate: &Candidate) {
        self.front.prefetch(candidate.base.id);
        self.front.prefetch(candidate.partner.id);
    }
}
