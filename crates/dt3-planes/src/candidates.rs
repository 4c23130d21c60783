//! The cells that stand on the front: how they are found, how they are ordered, and when they lapse.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use geom_predicates::lanes::prefetch;
use geom_predicates::{Observer, Point3};
use plane_sets::PlaneSet;
use shell_order::{Order, Queue};
use site_order::Sites;

use crate::entries::Entries;
use crate::front::{FacetId, FacetKey, Front};
use crate::sections::Sections;
use crate::sphere::{self, Sphere};

/// The cost of a candidate, and of an exact comparison of two, in tests of a box or a site. Both were timed.
const CANDIDATE: u64 = 16;
const EXACT: u64 = 128;
/// Bounds on a priority that are wider than this share of it are worked out again, more closely. One sliver with wide
/// bounds draws all that they span into the queue's heap, which on contours of pixels took a third of the time.
const WIDE: f64 = 1e-6;

/// A cell on the facet `on[0]`, which needs `on[1]` too.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub(crate) corners: [u32; 4],
    pub(crate) on: [FacetKey; 2],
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
        Self { sections: Sections::of_sites(points, planes, sites), hints: vec![None; planes.len()], site_of }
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
    /// Comparisons count too, and have only a shared reference. A `Cell` would keep a shelling from being `Sync`.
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

    /// Queues the cells on the facet `id`. Two facets that were `exposed` together fold inwards, and span none.
    #[inline(always)]
    pub(crate) fn queue_candidates(
        &mut self,
        id: FacetId,
        exposed: &[FacetId],
        queue: &mut Queue<Candidate>,
    ) {
        let facet = self.front[id];
        let [a, b, c] = facet.corners;
        let triangle = [self.point(a), self.point(b), self.point(c)];
        let mut apexes = [(0, id); 3];
        let mut count = 0;
        match &mut self.finder {
            Finder::Undecided => unreachable!("a shelling is prepared before its first cell"),
            Finder::Lemma2(Lemma2 { sections, hints, site_of }) => {
                let (apex, tests) = sections.ahead(triangle, hints);
                if let Some(index) = apex {
                    apexes[0].0 = site_of[index as usize];
                    count = 1;
                }
                self.charge(tests);
            }
            Finder::Entries(entries) => {
                if let Some(site) = entries.beyond(facet.corners) {
                    apexes[0].0 = site;
                    count = 1;
                } else {
                    for (i, &other) in
                        facet.beside.iter().enumerate().filter(|(_, other)| !exposed.contains(other))
                    {
                        let beside = &self.front[other];
                        apexes[count] = (beside.corners[beside.opposite(facet.edge(i))], other);
                        count += 1;
                    }
                }
            }
        }
        self.charge(CANDIDATE * count as u64);

        let mut priorities = [None; 3];
        let mut least = f64::INFINITY;
        for (priority, &(apex, _)) in priorities.iter_mut().zip(&apexes[..count]) {
            *priority = self.priority([triangle[0], triangle[1], triangle[2], self.point(apex)]);
            least = priority.map_or(least, |[_, high]| least.min(high));
        }
        for (priority, (apex, other)) in priorities.into_iter().zip(apexes) {
            // Of two cells on one facet, the later has the other's apex inside its sphere, and is not Delaunay.
            if let Some(bounds) = priority.filter(|&[low, _]| low <= least) {
                let on = [self.front.key(id), self.front.key(other)];
                queue.push(bounds, Candidate { corners: [a, b, c, apex], on }, self);
            }
        }
    }

    /// Bounds on the observer's power for the sphere of `cell`, if that is positively oriented.
    #[inline(always)]
    fn priority(&self, cell: [Point3; 4]) -> Option<[f64; 2]> {
        let place = self.observer.0[0];
        let [low, high] = Sphere::if_positive(cell)?.power(place);
        if high - low < WIDE * high.abs() {
            return Some([low, high]);
        }
        self.charge(EXACT);
        Some(sphere::close_power(cell, place))
    }

    #[inline(always)]
    fn point(&self, site: u32) -> Point3 {
        self.points[site as usize]
    }
}

impl Order<Candidate> for State<'_> {
    #[inline(never)]
    fn precedes(&self, first: &Candidate, second: &Candidate) -> bool {
        if first.corners.iter().all(|corner| second.corners.contains(corner)) {
            return false;
        }
        self.charge(EXACT);
        let points = |candidate: &Candidate| candidate.corners.map(|site| self.point(site));
        shell_order::compare(&self.observer, points(first), points(second)).is_negative()
    }

    /// The order leaps all over the front. Fetching ahead, in loops whose misses overlap, hides most of that.
    fn expect(&self, candidates: impl Iterator<Item = Candidate> + Clone) {
        let facets = |candidate: Candidate| candidate.on.map(|key| &self.front[key.id]);
        let prefetch_point = |site: u32| prefetch(self.points.as_ptr().wrapping_add(site as usize));
        for beside in candidates.clone().flat_map(facets).flat_map(|facet| facet.beside) {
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
