//! The shelling (Theorem 3).
//!
//! A queue holds cells that stand on the front, by [priority](shell_order::compare), and its head is the next cell.
//! The paper fills the queue by asking Lemma 2 about each new facet, at O(k log n) apiece.
//!
//! That factor k can mostly be avoided (Seidel, 1986). A cell that covers two or three facets is spanned by two
//! adjacent ones, so every such pair is queued, and dropped if either is covered first. A cell that covers one
//! brings a new site, and those n cells are found [beforehand](crate::entries). If that would cost more than
//! O(n k log n), the paper's way is used instead, so its bound always holds.

use geom_predicates::{Observer, Point3};
use plane_sets::PlaneSet;
use shell_order::{Order, Queue};
use simplex_mesh::{BuildError, Control, Sink, Streamed};
use site_order::Sites;
use smallvec::SmallVec;

use crate::entries::Entries;
use crate::front::{FacetId, Front};
use crate::sections::Sections;
use crate::sphere::Sphere;

/// The Delaunay cells in the order of a shelling: an iterator over input indices, positively oriented.
///
/// Each cell after the first shares one, two or three facets with those before it, and together they form a ball.
pub struct Shelling<'a> {
    dimension: usize,
    state: State,
    /// Stands in where there are no [`State::entries`].
    queries: Option<Queries<'a>>,
    queue: Queue<Candidate>,
    first: Option<[u32; 4]>,
    count: u32,
    work: u64,
    peak: usize,
}

/// What decides the order and the life of candidates.
struct State {
    sites: Sites,
    /// The sites, in curve order. Corners are positions here.
    points: Vec<Point3>,
    observer: Observer,
    front: Front,
    entries: Option<Entries>,
}

/// Lemma 2, asked about each new facet.
struct Queries<'a> {
    sections: Sections<'a>,
    hints: Vec<Option<u32>>,
    /// The site for each input index.
    site_of: Vec<u32>,
}

/// A cell on the facet `on[0]`, which needs `on[1]` too.
#[derive(Clone, Copy)]
struct Candidate {
    corners: [u32; 4],
    on: [FacetId; 2],
}

impl<'a> Shelling<'a> {
    /// Prepares to shell `points`, which lie on `planes` if those are given.
    ///
    /// # Errors
    /// A point is not finite, or the planes are not those of `points`.
    pub fn new(points: &'a [Point3], planes: Option<&PlaneSet>) -> Result<Self, BuildError> {
        let n = points.len() as u64;
        Self::with_budget(
            points,
            planes,
            n * u64::from((n + 1).ilog2()) * (128 + 16 * planes.map_or(0, PlaneSet::len) as u64).min(1 << 28),
        )
    }

    fn with_budget(input: &'a [Point3], planes: Option<&PlaneSet>, budget: u64) -> Result<Self, BuildError> {
        if planes.is_some_and(|planes| !planes.describes(input)) {
            return Err(BuildError::NotOn("the planes given"));
        }
        let sites = Sites::of(input)?;
        let points: Vec<_> = sites.order.iter().map(|&i| input[i as usize]).collect();
        let found = shell_order::first_cell(points.len(), |i| points[i])
            .map(|(observer, cell)| (observer, cell.map(|i| i as u32)));
        let (entries, work) = match &found {
            Ok((observer, first)) => {
                Entries::new(&points, observer, *first, if planes.is_some() { budget } else { u64::MAX })
            }
            Err(_) => (None, 0),
        };
        let planes = planes.filter(|_| found.is_ok() && entries.is_none());
        let queries = planes.map(|planes| Queries::new(input, planes, &sites));
        let (observer, first) = found.ok().unzip();
        let state = State {
            sites,
            points,
            observer: observer.unwrap_or(Observer([[0.0; 3]; 4])),
            front: Front::default(),
            entries,
        };
        Ok(Self {
            dimension: found.err().unwrap_or(3),
            state,
            queries,
            queue: Queue::default(),
            first,
            count: 0,
            work,
            peak: 0,
        })
    }

    /// Hands the remaining cells to `sink`, and counts them.
    ///
    /// # Errors
    /// `control` or the sink ended the build.
    pub fn stream(mut self, control: &Control, mut sink: impl Sink) -> Result<Streamed, BuildError> {
        let mut streamed = Streamed::default();
        self.by_ref().try_for_each(|cell| streamed.emit(cell, control, &mut sink))?;
        streamed.peak_front = self.peak;
        (streamed.duplicates, streamed.dimension, streamed.work) = self.summary();
        Ok(streamed)
    }

    /// The duplicates, the dimension and the work.
    pub(crate) fn summary(self) -> (Vec<simplex_mesh::Duplicate>, usize, u64) {
        (self.state.sites.duplicates, self.dimension, self.work)
    }

    pub(crate) fn has_begun(&self) -> bool {
        self.count > 0
    }

    /// The next cell, and the slots of the earlier cells' facets that it covers.
    pub(crate) fn step(&mut self) -> Option<([u32; 4], [Option<u32>; 4])> {
        let (cell, base) = match self.first.take() {
            Some(first) => (first, None),
            None => self.queue.pop(&self.state).map(|next| (next.corners, Some(next.on[0])))?,
        };
        let change = self.state.front.add(cell, self.count.wrapping_mul(4), base);
        self.count = self.count.wrapping_add(1);
        for &facet in &change.exposed {
            self.queue_candidates(facet, &change.exposed);
        }
        // At most one candidate a facet and one an edge are live.
        if self.queue.held() > 5 * self.state.front.facets.len() + 64 {
            self.queue.purge(&self.state);
        }
        self.peak = self.peak.max(self.queue.held());
        Some((cell.map(|site| self.state.sites.order[site as usize]), change.covered))
    }

    /// Queues the cells on the facet `id`. Two facets that were `exposed` together fold inwards, and span none.
    #[inline(always)]
    fn queue_candidates(&mut self, id: FacetId, exposed: &[FacetId]) {
        let (state, facet) = (&self.state, &self.state.front.facets[id]);
        let ([a, b, c], point) = (facet.corners, |site: u32| state.points[site as usize]);
        let triangle = [point(a), point(b), point(c)];
        let mut apexes = SmallVec::<[(u32, FacetId); 4]>::new();
        if let Some(entries) = &state.entries {
            entries.beyond(facet.corners).into_iter().for_each(|site| apexes.push((site, id)));
            for (i, &other) in facet.beside.iter().enumerate().filter(|(_, other)| !exposed.contains(other)) {
                let beside = &state.front.facets[other];
                apexes.push((beside.corners[beside.opposite(facet.edge(i))], other));
            }
        } else if let Some(Queries { sections, hints, site_of }) = &mut self.queries {
            let (apex, tests) = sections.ahead(triangle, hints);
            self.work += tests;
            apexes.extend(apex.map(|index| (site_of[index as usize], id)));
        }
        for (apex, other) in apexes {
            let cell = [triangle[0], triangle[1], triangle[2], point(apex)];
            self.work += 1;
            if let Some(sphere) = Sphere::if_positive(cell) {
                let bounds = sphere.power(state.observer.0[0]);
                self.queue.push(bounds, Candidate { corners: [a, b, c, apex], on: [id, other] }, state);
            }
        }
    }
}

impl Iterator for Shelling<'_> {
    type Item = [u32; 4];

    fn next(&mut self) -> Option<[u32; 4]> {
        self.step().map(|(cell, _)| cell)
    }
}

impl std::fmt::Debug for Shelling<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Shelling").field("front", &self.state.front.facets.len()).finish_non_exhaustive()
    }
}

impl<'a> Queries<'a> {
    fn new(points: &'a [Point3], planes: &PlaneSet, sites: &Sites) -> Self {
        let mut site_of = vec![0; points.len()];
        (0..).zip(&sites.order).for_each(|(site, &index)| site_of[index as usize] = site);
        Self { sections: Sections::of_sites(points, planes, sites), hints: vec![None; planes.len()], site_of }
    }
}

impl Order<Candidate> for State {
    #[inline(never)]
    fn precedes(&self, first: &Candidate, second: &Candidate) -> bool {
        let points = |candidate: &Candidate| candidate.corners.map(|site| self.points[site as usize]);
        let same = first.corners.iter().all(|corner| second.corners.contains(corner));
        !same && shell_order::compare(&self.observer, points(first), points(second)).is_negative()
    }

    /// The order leaps all over the front. Reading ahead, in loops whose misses overlap, hides most of that.
    fn expect(&self, candidates: impl Iterator<Item = Candidate>) {
        let (facets, site) = (&self.front.facets, |site: u32| self.points[site as usize][1].to_bits() as u32);
        let (mut apexes, mut read) = (SmallVec::<[u32; 256]>::new(), 0);
        for Candidate { corners, on } in candidates {
            for corner in corners {
                read ^= site(corner) ^ self.sites.order[corner as usize];
            }
            read ^= self.entries.as_ref().map_or(0, |entries| entries.touch(corners));
            for facet in [&facets[on[0]], &facets[on[1]]] {
                for (i, &beside) in facet.beside.iter().enumerate() {
                    let ([a, b, c], [u, v]) = (facets[beside].corners, facet.edge(i));
                    apexes.push(a ^ b ^ c ^ u ^ v);
                }
            }
        }
        std::hint::black_box(apexes.iter().fold(read, |read, &apex| read ^ site(apex)));
    }

    #[inline]
    fn is_live(&self, candidate: &Candidate) -> bool {
        self.front.facets.contains_key(candidate.on[0]) & self.front.facets.contains_key(candidate.on[1])
    }
}

#[cfg(test)]
mod tests {
    use test_kit::samples::{self, EXPONENTS, scaled};

    use super::*;

    #[test]
    fn without_a_budget_the_queries_of_lemma_2_give_the_same_order() {
        let mut asked = 0;
        for seed in 0..500 {
            let (points, labels) =
                samples::on_planes(seed, 2 + seed as u32 % 5, if seed % 10 == 0 { 80 } else { 8 });
            let points = scaled(&points, if seed % 10 == 0 { 0 } else { EXPONENTS[seed as usize % 7] });
            let planes = PlaneSet::from_labels(&points, &labels).unwrap();
            let [queried, entered] =
                [0, u64::MAX].map(|budget| Shelling::with_budget(&points, Some(&planes), budget).unwrap());
            asked += usize::from(queried.queries.is_some());
            let sorted = |mut cell: [u32; 4]| (cell.sort_unstable(), cell).1;
            assert!(queried.map(sorted).eq(entered.map(sorted)), "{points:?}");
        }
        assert!(asked > 300, "{asked}");
    }
}
