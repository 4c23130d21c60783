//! The cells that stand on the front: how they are found, how they are ordered, and when they
//! lapse.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use geom_predicates::lanes::{Four, Lanes, prefetch};
use geom_predicates::{Observer, Point3, orient3d};
use plane_sets::PlaneSet;
use shell_order::{Order, Queue};
use site_order::Sites;

use crate::entries::Entries;
use crate::front::{FacetId, FacetKey, Front};
use crate::priorities::Priorities;
use crate::sections::Sections;
use crate::sphere;

/// The cost of a candidate, and of an exact comparison of two, in tests of a box or a site. Both
/// were timed.
const CANDIDATE: u64 = 16;
const EXACT: u64 = 128;

/// A cell on the facet `on[0]`, which needs `on[1]` too.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub(crate) corners: [u32; 4],
    pub(crate) on: [FacetKey; 2],
}

/// The cells that one step proposes, each with the two facets that it needs.
///
/// A cell that covers k facets exposes 4 - k, and each of those has k neighbours that are not new.
/// So there are at most four.
#[derive(Default)]
struct Batch {
    cells: [[u32; 4]; 4],
    on: [[FacetId; 2]; 4],
    count: usize,
}

impl Batch {
    #[inline(always)]
    fn push(&mut self, cell: [u32; 4], on: [FacetId; 2]) {
        self.cells[self.count] = cell;
        self.on[self.count] = on;
        self.count += 1;
    }
}

/// The positions of the set bits of `mask`.
#[inline(always)]
pub(crate) fn bits(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}

/// Where the cells come from that bring a new site.
pub(crate) enum Finder<'a> {
    /// The shelling is not prepared yet.
    Undecided,
    Entries(Entries),
    Lemma2(Lemma2<'a>),
}

/// Lemma 2, asked about each new facet.
pub(crate) struct Lemma2<'a> {
    sections: Sections<'a>,
    hints: Vec<Option<u32>>,
    /// The site for each input index.
    site_of: Vec<u32>,
}

impl<'a> Lemma2<'a> {
    pub(crate) fn new(points: &'a [Point3], planes: &PlaneSet, sites: &Sites) -> Self {
        let mut site_of = vec![0; points.len()];
        for (site, &index) in (0..).zip(&sites.order) {
            site_of[index as usize] = site;
        }
        Self {
            sections: Sections::of_sites(points, planes, sites),
            hints: vec![None; planes.len()],
            site_of,
        }
    }
}

/// What decides the order and the life of candidates.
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
        self.charge(CANDIDATE * batch.count as u64);
        let place = self.observer.0[0];
        let Priorities {
            mut bounded,
            inverted,
            mut low,
            mut high,
        } = Priorities::new(lanes, &self.points, &batch.cells, place);
        let used = (1 << batch.count) - 1;
        for lane in bits(used & !bounded & !inverted) {
            let cell = batch.cells[lane].map(|site| self.point(site));
            if orient3d(cell).is_positive() {
                self.charge(EXACT);
                [low[lane], high[lane]] = sphere::close_power(cell, place);
                bounded |= 1 << lane;
            }
        }

        // Of two cells on one facet, the later has the other's apex inside its sphere, and is not
        // Delaunay.
        bounded &= used;
        let mut beaten = 0;
        for (rival, &latest) in high.iter().enumerate() {
            let later = Four::new(lanes, low).exceeds(Four::all(lanes, latest));
            let same_facet: u32 = (0..4)
                .map(|lane| u32::from(batch.on[lane][0] == batch.on[rival][0]) << lane)
                .sum();
            beaten |= (later & same_facet) * (bounded >> rival & 1);
        }
        for lane in bits(bounded & !beaten) {
            let [facet, other] = batch.on[lane];
            let on = [self.front.key(facet), self.front.key(other)];
            queue.push(
                [low[lane], high[lane]],
                Candidate {
                    corners: batch.cells[lane],
                    on,
                },
                self,
            );
        }
    }

    /// Adds the cells on the facet `id` to `batch`. Two facets that were `exposed` together fold
    /// inwards, and span none.
    #[inline(always)]
    fn propose(&mut self, id: FacetId, exposed: &[FacetId], batch: &mut Batch) {
        let facet = self.front[id];
        let [a, b, c] = facet.corners;
        match &mut self.finder {
            Finder::Undecided => unreachable!("a shelling is prepared before its first cell"),
            Finder::Lemma2(Lemma2 {
                sections,
                hints,
                site_of,
            }) => {
                let (apex, tests) =
                    sections.ahead(facet.corners.map(|site| self.points[site as usize]), hints);
                if let Some(index) = apex {
                    batch.push([a, b, c, site_of[index as usize]], [id, id]);
                }
                self.charge(tests);
            }
            Finder::Entries(entries) => {
                if let Some(site) = entries.beyond(facet.corners) {
                    return batch.push([a, b, c, site], [id, id]);
                }
                for (i, &other) in facet
                    .beside
                    .iter()
                    .enumerate()
                    .filter(|(_, other)| !exposed.contains(other))
                {
                    let beside = &self.front[other];
                    batch.push(
                        [a, b, c, beside.corners[beside.opposite(facet.edge(i))]],
                        [id, other],
                    );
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
        if first
            .corners
            .iter()
            .all(|corner| second.corners.contains(corner))
        {
            return false;
        }
        self.charge(EXACT);
        let points = |candidate: &Candidate| candidate.corners.map(|site| self.point(site));
        shell_order::compare(&self.observer, points(first), points(second)).is_negative()
    }

    /// The order leaps all over the front. Fetching ahead, in loops whose misses overlap, hides
    /// most of that.
    fn expect(&self, candidates: impl Iterator<Item = Candidate> + Clone) {
        let facets = |candidate: Candidate| candidate.on.map(|key| &self.front[key.id]);
        let prefetch_point = |site: u32| prefetch(self.points.as_ptr().wrapping_add(site as usize));
        for beside in candidates
            .clone()
            .flat_map(facets)
            .flat_map(|facet| facet.beside)
        {
            self.front.prefetch(beside);
        }
        for Candidate { corners, .. } in candidates.clone() {
            for corner in corners {
                prefetch_point(corner);
                prefetch(self.sites.order.as_ptr().wrapping_add(corner as usize));
            }
            if let Finder::Entries(entries) = &self.finder {
                entries.prefetch(corners);
            }
        }
        for facet in candidates.flat_map(facets) {
            for (i, &beside) in facet.beside.iter().enumerate() {
                // The corner that is not on the common edge.
                let [a, b, c] = self.front[beside].corners;
                let [u, v] = facet.edge(i);
                prefetch_point(a ^ b ^ c ^ u ^ v);
            }
        }
    }

    #[inline]
    fn is_live(&self, candidate: &Candidate) -> bool {
        self.front.has(candidate.on[0]) & self.front.has(candidate.on[1])
    }

    #[inline]
    fn prefetch(&self, candidate: &Candidate) {
        self.front.prefetch(candidate.on[0].id);
        self.front.prefetch(candidate.on[1].id);
    }
}
