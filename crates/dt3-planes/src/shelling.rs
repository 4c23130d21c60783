//! The shelling (Theorem 3 of the paper).
//!
//! A queue holds cells that stand on the front, by [priority](shell_order::compare), and its head
//! is the next cell. The paper fills the queue by asking Lemma 2 about each new facet, at O(k log
//! n) apiece.
//!
//! That factor k can mostly be avoided (Seidel, 1986). A cell that covers two or three facets is
//! spanned by two adjacent ones, so every such pair is queued, and dropped if either is covered
//! first. A cell that covers only one facet brings a new site, and those n cells are found
//! [beforehand](crate::entries). The facet through which the shelling first reaches a site is that
//! site's *entry*.
//!
//! Work is counted in *tests*, each of one site or one bounding box. If planes are given, the
//! search for the entries is abandoned after O(n k log n) tests, and the paper's queries take over,
//! which keeps its bound. Without planes the search has no limit.
//!
//! Searching the boxes once for each facet would also avoid the factor k. On stacks it takes two to
//! three times as long, since there are far more facets than sites.

use geom_predicates::lanes::{Job, Lanes, dispatch};
use geom_predicates::{Observer, Point3};
use plane_sets::PlaneSet;
use shell_order::Queue;
use simplex_mesh::{BuildError, Control, Duplicate, Sink, Streamed};
use site_order::Sites;

use crate::candidates::{Candidate, State};
use crate::entries::EntrySearch;
use crate::finder::{Finder, Lemma2};
use crate::{Options, Queries, observer};

/// The tests between two reports: some ten milliseconds' worth.
const TESTS_PER_REPORT: u64 = 1 << 20;

/// The Delaunay cells in the order of a shelling: an iterator over input indices, positively
/// oriented.
///
/// Each cell after the first shares one, two or three facets with those before it, and together
/// they form a ball.
pub struct Shelling<'a> {
    input: &'a [Point3],
    dimension: usize,
    state: State<'a>,
    /// The search for the entries, until it has ended or been given up.
    search: Option<EntrySearch>,
    fallback: Option<Fallback>,
    queue: Queue<Candidate>,
    /// The first cell, until it has been taken.
    first: Option<[u32; 4]>,
    /// How many cells have been taken. It wraps in a long stream.
    count: u32,
    /// The most candidates that the queue has held.
    peak: usize,
}

/// What is needed to give up the search for the entries, and ask the paper's queries.
struct Fallback {
    planes: PlaneSet,
    /// The tests after which the search is given up.
    budget: u64,
}

/// A cell that the shelling has taken.
pub(crate) struct Shelled {
    /// By input index.
    pub(crate) corners: [u32; 4],
    /// For the facet opposite each corner, the [slot](crate::front::Facet::slot) of the earlier
    /// cell's facet that it covers.
    pub(crate) covered: [Option<u32>; 4],
}

/// What a shelling reports besides its cells.
pub(crate) struct Summary {
    pub(crate) duplicates: Vec<Duplicate>,
    pub(crate) dimension: usize,
    pub(crate) work: u64,
}

impl<'a> Shelling<'a> {
    /// Prepares to shell `points`, which lie on `planes` if those are given.
    ///
    /// # Errors
    /// A point is not finite, or the planes are not those of `points`.
    pub fn new(points: &'a [Point3], planes: Option<&PlaneSet>) -> Result<Self, BuildError> {
        Self::with_options(points, planes, Options::default())
    }

    /// [`Shelling::new`] with a chosen observer, or with the paper's own queries.
    ///
    /// ```
    /// use dt3_planes::{Options, Shelling};
    ///
    /// let points: Vec<_> = (0..64).map(|i| [i % 4, i / 4 % 4, i / 16].map(f64::from)).collect();
    /// let mut options = Options::default();
    /// options.observer = Some([3.0, 3.0, 3.0]);
    /// let first = Shelling::with_options(&points, None, options)?.next();
    /// assert!(first.is_some_and(|cell| cell.contains(&63)));
    /// # Ok::<(), dt3_planes::BuildError>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Shelling::new`], the observer is not finite, or the paper's queries have no
    /// planes.
    #[doc(hidden)]
    pub fn with_options(
        input: &'a [Point3],
        planes: Option<&PlaneSet>,
        options: Options,
    ) -> Result<Self, BuildError> {
        let sites = Sites::of(input)?;
        validate(input, planes, options)?;

        let points = work_share::tabulate(sites.order.len(), |i| input[sites.order[i] as usize]);
        let (observer, first, dimension) = match start(&points, options.observer) {
            Ok((observer, first)) => (observer, Some(first), 3),
            // There are no cells, so this observer is never used.
            Err(dimension) => (Observer([[0.0; 3]; 4]), None, dimension),
        };
        let mut shelling = Self {
            input,
            dimension,
            search: None,
            fallback: None,
            state: State::new(sites, points, observer),
            queue: Queue::default(),
            first,
            count: 0,
            peak: 0,
        };
        let Some(first) = first else {
            return Ok(shelling);
        };

        if options.queries == Queries::Paper
            && let Some(planes) = planes
        {
            shelling.ask_lemma_2(planes);
        } else {
            shelling.search = Some(EntrySearch::new(&shelling.state.points, first));
            shelling.fallback = planes.map(|planes| Fallback {
                planes: planes.clone(),
                budget: budget(input.len(), planes.len()),
            });
        }
        Ok(shelling)
    }

    /// Hands the remaining cells to `sink`, and counts them.
    ///
    /// # Errors
    /// `control` or the sink ended the build.
    pub fn stream(self, control: &Control, sink: impl Sink) -> Result<Streamed, BuildError> {
        self.stream_after(Streamed::default(), control, sink)
    }

    /// [`Shelling::stream`], counting on from the cells that have been `streamed`.
    pub(crate) fn stream_after(
        mut self,
        mut streamed: Streamed,
        control: &Control,
        mut sink: impl Sink,
    ) -> Result<Streamed, BuildError> {
        self.prepare(u64::MAX, control)?;
        for cell in self.by_ref() {
            streamed.emit(cell, control, &mut sink)?;
        }
        streamed.peak_front = streamed.peak_front.max(self.peak);
        let summary = self.summary();
        streamed.duplicates = summary.duplicates;
        streamed.dimension = summary.dimension;
        streamed.work = summary.work;
        Ok(streamed)
    }

    /// Goes on with the search for the entries, which must end before the first cell. It pauses
    /// when the search has made `until` tests. Says whether the shelling is prepared.
    pub(crate) fn prepare(&mut self, until: u64, control: &Control) -> Result<bool, BuildError> {
        let budget = match &self.fallback {
            Some(fallback) => fallback.budget,
            None => u64::MAX,
        };
        // The search is put back only if it is to go on.
        while let Some(mut search) = self.search.take() {
            let spent = search.tests;
            // Check the budget before `is_done`. A linear program that overspends stops early, and
            // leaves a wrong entry.
            if spent > budget
                && let Some(fallback) = self.fallback.take()
            {
                self.ask_lemma_2(&fallback.planes);
            } else if search.is_done() {
                self.state.finder = Finder::Entries(search.finish(self.state.points.len()));
                self.fallback = None;
            } else if spent >= until {
                self.search = Some(search);
                return Ok(false);
            } else {
                let tests = TESTS_PER_REPORT.min(until - spent);
                search.advance(&self.state.points, &self.state.observer, tests, budget);
                self.state.charge(search.tests - spent);
                self.search = Some(search);
                control.report(0, None)?;
            }
        }
        Ok(true)
    }

    fn ask_lemma_2(&mut self, planes: &PlaneSet) {
        self.state.finder = Finder::Lemma2(Lemma2::new(self.input, planes, &self.state.sites));
    }

    /// The tests so far, with the exact ones at their cost.
    pub(crate) fn work(&self) -> u64 {
        self.state.work()
    }

    pub(crate) fn summary(self) -> Summary {
        Summary {
            work: self.work(),
            duplicates: self.state.sites.duplicates,
            dimension: self.dimension,
        }
    }

    pub(crate) fn has_begun(&self) -> bool {
        self.count > 0
    }

    /// Takes the next cell. The shelling must be prepared.
    pub(crate) fn step(&mut self) -> Option<Shelled> {
        dispatch(Step(self))
    }

    #[inline(always)]
    fn step_on<L: Lanes>(&mut self, lanes: L) -> Option<Shelled> {
        let (cell, base) = match self.first.take() {
            Some(first) => (first, None),
            None => {
                let next = self.queue.pop(&self.state)?;
                (next.corners, Some(next.base.id))
            }
        };
        let first_slot = self.count.wrapping_mul(4);
        let change = self.state.front.add(cell, first_slot, base);
        self.count = self.count.wrapping_add(1);
        self.state
            .queue_candidates(lanes, &change.exposed, &mut self.queue);

        // At most one candidate a facet and one an edge are live, which is 2.5 a facet. So a purge
        // drops at least half of the queue, and the memory stays O(n).
        if self.queue.held() > 5 * self.state.front.len() + 64 {
            self.queue.purge(&self.state);
        }
        self.peak = self.peak.max(self.queue.held());

        Some(Shelled {
            corners: cell.map(|site| self.state.sites.order[site as usize]),
            covered: change.covered,
        })
    }
}

/// One step of a shelling, as a job so that it is compiled for the processor's vectors.
struct Step<'a, 'b>(&'a mut Shelling<'b>);

impl Job for Step<'_, '_> {
    type Output = Option<Shelled>;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        self.0.step_on(lanes)
    }
}

fn validate(
    input: &[Point3],
    planes: Option<&PlaneSet>,
    options: Options,
) -> Result<(), BuildError> {
    if planes.is_some_and(|planes| !planes.describes(input)) {
        return Err(BuildError::NotOn("the planes given"));
    }
    if planes.is_none() && options.queries == Queries::Paper {
        return Err(BuildError::NotOn("planes, which the paper's queries need"));
    }
    if let Some(place) = options.observer
        && !place.iter().all(|x| x.is_finite())
    {
        return Err(BuildError::Unsuited {
            algorithm: "shelling",
            job: "start from a place that is not finite",
        });
    }
    Ok(())
}

/// The observer and the Delaunay cell around it, or else how many dimensions the `sites` span.
fn start(sites: &[Point3], place: Option<Point3>) -> Result<(Observer, [u32; 4]), usize> {
    let (mut observer, mut cell) = shell_order::first_cell(sites.len(), |i| sites[i])?;
    if let Some(place) = place {
        (observer, cell) = observer::at(place, sites, &observer, cell);
        cell = shell_order::cell_around(&observer, cell, sites.len(), |i| sites[i]);
    }
    Ok((observer, cell.map(|i| i as u32)))
}

/// The tests that the search for the entries may take: O(n k log n), and about what the paper's
/// queries would.
fn budget(points: usize, planes: usize) -> u64 {
    let points = points as u64;
    let log = u64::from((points + 1).ilog2());
    // The cap keeps the product from overflowing.
    let factor = (128 + 16 * planes as u64).min(1 << 28);
    points * log * factor
}

impl Iterator for Shelling<'_> {
    type Item = [u32; 4];

    fn next(&mut self) -> Option<[u32; 4]> {
        if self.search.is_some() {
            self.prepare(u64::MAX, &Control::default())
                .expect("this control ends nothing");
        }
        self.step().map(|cell| cell.corners)
    }
}

impl std::fmt::Debug for Shelling<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Shelling")
            .field("front", &self.state.front.len())
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use test_kit::samples::{self, EXPONENTS, scaled};

    use super::*;

    #[test]
    fn the_queries_of_lemma_2_give_the_same_order_when_named_and_past_the_budget() {
        let mut fell_back = 0;
        for seed in 0..500 {
            let is_large = seed % 10 == 0;
            let size = if is_large { 80 } else { 8 };
            let exponent = if is_large {
                0
            } else {
                EXPONENTS[seed as usize % 7]
            };
            let (points, labels) = samples::on_planes(seed, 2 + seed as u32 % 5, size);
            let points = scaled(&points, exponent);
            let planes = PlaneSet::from_labels(&points, &labels).unwrap();
            let order = |shelling: &mut Shelling<'_>| {
                let mut cells: Vec<_> = shelling.collect();
                for cell in cells.iter_mut() {
                    cell.sort_unstable();
                }
                cells
            };
            let expected = order(&mut Shelling::new(&points, None).unwrap());

            let paper = Options {
                queries: Queries::Paper,
                observer: None,
            };
            assert_eq!(
                order(&mut Shelling::with_options(&points, Some(&planes), paper).unwrap()),
                expected
            );
            let mut no_budget = Shelling::new(&points, Some(&planes)).unwrap();
            no_budget.fallback = Some(Fallback { planes, budget: 0 });
            assert_eq!(order(&mut no_budget), expected, "{points:?}");
            fell_back += usize::from(matches!(no_budget.state.finder, Finder::Lemma2(_)));
        }
        assert!(fell_back > 300, "{fell_back}");
    }

    #[test]
    fn exact_tests_count_at_their_cost_so_even_a_small_sliced_sphere_falls_back() {
        let random = &mut test_kit::Random::new(1);
        let mut sphere = Vec::new();
        for z in (0..8).map(|level| (f64::from(level) - 3.5) / 4.0) {
            let radius = (1.0 - z * z).sqrt();
            sphere.extend(
                samples::circle(random, 100)
                    .iter()
                    .map(|&[x, y]| [x * radius, y * radius, z]),
            );
        }
        for (points, falls_back) in [
            (sphere, true),
            (samples::layers(random, 8, 800, 0.1), false),
        ] {
            let planes = PlaneSet::detect(&points, plane_sets::Effort::Quick).unwrap();
            let mut shelling = Shelling::new(&points, planes.as_ref()).unwrap();
            assert_eq!(shelling.prepare(u64::MAX, &Control::default()), Ok(true));
            assert_eq!(
                matches!(shelling.state.finder, Finder::Lemma2(_)),
                falls_back
            );
            assert!(shelling.work() < 2 * budget(800, 8), "{}", shelling.work());
        }
    }
}
