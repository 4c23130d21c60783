//! The shelling (Theorem 3).
//!
//! A queue holds cells that stand on the front, by [priority](shell_order::compare), and its head
//! is the next cell. The paper fills the queue by asking Lemma 2 about each new facet, at O(k log
//! n) apiece.
//!
//! That factor k can mostly be avoided (Seidel, 1986). A cell that covers two or three facets is
//! spanned by two adjacent ones, so every such pair is queued, and dropped if either is covered
//! first. A cell that covers one brings a new site, and those n cells are found
//! [beforehand](crate::entries). If that would cost more than O(n k log n), the paper's way is used
//! instead, so its bound always holds.

use geom_predicates::lanes::{Job, Lanes, dispatch};
use geom_predicates::{Observer, Point3};
use plane_sets::PlaneSet;
use shell_order::Queue;
use simplex_mesh::{BuildError, Control, Sink, Streamed};
use site_order::Sites;

use crate::candidates::{Candidate, Finder, Lemma2, State};
use crate::entries::Search;
use crate::{Options, Queries, observer};

/// The tests between two reports: some ten milliseconds' worth.
const TURN: u64 = 1 << 20;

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
    search: Option<Search>,
    /// The planes that the paper's queries need, and the tests after which those take over from the
    /// search.
    fallback: Option<(PlaneSet, u64)>,
    queue: Queue<Candidate>,
    first: Option<[u32; 4]>,
    count: u32,
    peak: usize,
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
    /// let points: Vec<_> = (0..64).map(|i| [i & 3, i >> 2 & 3, i >> 4].map(f64::from)).collect();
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
        if planes.is_some_and(|planes| !planes.describes(input)) {
            return Err(BuildError::NotOn("the planes given"));
        } else if planes.is_none() && options.queries == Queries::Paper {
            return Err(BuildError::NotOn("planes, which the paper's queries need"));
        } else if options
            .observer
            .is_some_and(|place| !place.iter().all(|x| x.is_finite()))
        {
            return Err(BuildError::Unsuited {
                algorithm: "shelling",
                job: "start from a place that is not finite",
            });
        }
        let points = work_share::tabulate(sites.order.len(), |i| input[sites.order[i] as usize]);
        let start = start(&points, options.observer);
        let (observer, first) = start.ok().unzip();
        let mut shelling = Self {
            input,
            dimension: start.err().unwrap_or(3),
            search: None,
            fallback: None,
            state: State::new(sites, points, observer.unwrap_or(Observer([[0.0; 3]; 4]))),
            queue: Queue::default(),
            first,
            count: 0,
            peak: 0,
        };
        match (first, planes) {
            (None, _) => {}
            (Some(_), Some(planes)) if options.queries == Queries::Paper => {
                shelling.ask_lemma_2(planes)
            }
            (Some(first), _) => {
                shelling.search = Some(Search::new(&shelling.state.points, first));
                shelling.fallback =
                    planes.map(|planes| (planes.clone(), budget(input.len(), planes.len())));
            }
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
        (streamed.duplicates, streamed.dimension, streamed.work) = self.summary();
        Ok(streamed)
    }

    /// Goes on with what comes before the first cell, until the work is `until`. Says whether that
    /// is done.
    pub(crate) fn prepare(&mut self, until: u64, control: &Control) -> Result<bool, BuildError> {
        let budget = self
            .fallback
            .as_ref()
            .map_or(u64::MAX, |&(_, budget)| budget);
        while let Some(mut search) = self.search.take() {
            let before = search.tests;
            if before > budget
                && let Some((planes, _)) = self.fallback.take()
            {
                self.ask_lemma_2(&planes);
            } else if search.is_done() {
                self.state.finder = Finder::Entries(search.finish(self.state.points.len()));
                self.fallback = None;
            } else if before >= until {
                self.search = Some(search);
                return Ok(false);
            } else {
                search.advance(
                    &self.state.points,
                    &self.state.observer,
                    TURN.min(until - before),
                    budget,
                );
                self.state.charge(search.tests - before);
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

    /// The duplicates, the dimension and the work.
    pub(crate) fn summary(self) -> (Vec<simplex_mesh::Duplicate>, usize, u64) {
        let work = self.work();
        (self.state.sites.duplicates, self.dimension, work)
    }

    pub(crate) fn has_begun(&self) -> bool {
        self.count > 0
    }

    /// The next cell, and the slots of the earlier cells' facets that it covers. The shelling must
    /// be prepared.
    pub(crate) fn step(&mut self) -> Option<([u32; 4], [Option<u32>; 4])> {
        dispatch(Step(self))
    }

    #[inline(always)]
    fn step_on<L: Lanes>(&mut self, lanes: L) -> Option<([u32; 4], [Option<u32>; 4])> {
        let (cell, base) = match self.first.take() {
            Some(first) => (first, None),
            None => self
                .queue
                .pop(&self.state)
                .map(|next| (next.corners, Some(next.on[0].id)))?,
        };
        let change = self.state.front.add(cell, self.count.wrapping_mul(4), base);
        self.count = self.count.wrapping_add(1);
        self.state
            .queue_candidates(lanes, &change.exposed, &mut self.queue);
        // At most one candidate a facet and one an edge are live.
        if self.queue.held() > 5 * self.state.front.len() + 64 {
            self.queue.purge(&self.state);
        }
        self.peak = self.peak.max(self.queue.held());
        Some((
            cell.map(|site| self.state.sites.order[site as usize]),
            change.covered,
        ))
    }
}

/// One step of a shelling, as a job so that it is compiled for the processor's vectors.
struct Step<'a, 'b>(&'a mut Shelling<'b>);

impl Job for Step<'_, '_> {
    type Output = Option<([u32; 4], [Option<u32>; 4])>;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        self.0.step_on(lanes)
    }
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
    points * u64::from((points + 1).ilog2()) * (128 + 16 * planes as u64).min(1 << 28)
}

impl Iterator for Shelling<'_> {
    type Item = [u32; 4];

    fn next(&mut self) -> Option<[u32; 4]> {
        if self.search.is_some() {
            self.prepare(u64::MAX, &Control::default())
                .expect("this control ends nothing");
        }
        self.step().map(|(cell, _)| cell)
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
            let (points, labels) = samples::on_planes(
                seed,
                2 + seed as u32 % 5,
                if seed % 10 == 0 { 80 } else { 8 },
            );
            let points = scaled(
                &points,
                if seed % 10 == 0 {
                    0
                } else {
                    EXPONENTS[seed as usize % 7]
                },
            );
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
            let mut poor = Shelling::new(&points, Some(&planes)).unwrap();
            poor.fallback = Some((planes, 0));
            assert_eq!(order(&mut poor), expected, "{points:?}");
            fell_back += usize::from(matches!(poor.state.finder, Finder::Lemma2(_)));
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
