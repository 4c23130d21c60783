//! Insertion in the plane: the rounds, and their division among threads.
//!
//! Each site adds two triangles, so it has two places in the arrays from the start, and no cell is
//! ever dead.
//!
//! A thread *owns* a range of the sites, which along the curve is one region. It enters only
//! triangles whose finite corners are all its own, and reads or relinks those across their sides.
//! Each of these has a side with a corner of its own, so no other thread can enter it, or use the
//! link of that side. A site whose walk or cavity would go further is put aside, and inserted after
//! the round.

mod batch;

use std::borrow::Cow;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use geom_predicates::Axis;
use geom_predicates::lanes::{Bounds, Corner, dispatch};

use self::batch::{Inserter, Outcome, Stretch};
use crate::exact::Exact;
use crate::store::{self, View};
use crate::{Complex, GHOST, Halt, Status, rounds, seed};

/// The fewest sites of a round that are worth a task. The crate's own tests share the smallest
/// inputs.
const SHARE: usize = if cfg!(test) { 8 } else { 4096 };
/// The most sites in a stretch. Longer ones meet less often, and shorter ones stay in the cache
/// together.
const LONGEST_STRETCH: usize = 256;

type Supervisor<'a> = &'a (dyn Fn(usize) -> ControlFlow<()> + Sync);

pub(crate) fn run(
    sites: &[Corner],
    axis: Axis,
    supervise: Supervisor<'_>,
) -> Result<Complex, Halt> {
    let count = sites.len() - 1;
    let (mut rounds, bounds) = work_share::join(|| rounds::deal(count), || Bounds::new(sites));
    let first = seed::take_first_cell::<3>(sites, &mut rounds)?;
    let watch = Watch {
        supervise,
        inserted: AtomicUsize::new(0),
        is_stopped: AtomicBool::new(false),
    };
    if watch.report(3).is_break() {
        return Err(Halt::Stopped);
    }
    let mut complex = store::zeroed(2 * count)?;
    // With the ghost there are 2n - 2 triangles.
    for site in [first[1], first[2]] {
        complex.dead[own_cell(site) as usize / 4 + 1] = true;
    }
    let insert_all = |view: View<'_>| {
        let exact = Exact { view, axis };
        let places = [
            own_cell(first[0]),
            own_cell(first[0]) + 4,
            own_cell(first[1]),
            own_cell(first[2]),
        ];
        seed::write(exact, first, &places);
        let mut earlier = &first[..1];
        let mut status = Status {
            inserted: count,
            cells: 2 * count - 2,
            ..Status::default()
        };
        for round in rounds.iter().filter(|round| !round.is_empty()) {
            insert_round(exact, bounds, round, earlier, &watch, &mut status)?;
            earlier = round;
        }
        Ok(status)
    };
    // SAFETY: the sites are finite and coplanar, and a walk to one that repeats another panics
    // before it writes. A round starts only from the cells of sites that are in, and threads keep
    // apart as the module's docs explain.
    #[expect(unsafe_code, reason = "the contract of the view is kept here")]
    let status = unsafe { store::share(&mut complex, sites, insert_all) }?;
    Ok(Complex { status, ..complex })
}

/// What the threads tell the supervisor, and what it answers.
struct Watch<'a> {
    supervise: Supervisor<'a>,
    inserted: AtomicUsize,
    is_stopped: AtomicBool,
}

impl Watch<'_> {
    /// Counts `more` sites as inserted, and returns how many are.
    fn count(&self, more: usize) -> usize {
        self.inserted.fetch_add(more, Relaxed) + more
    }

    /// Counts `more` sites, and says whether to go on. One refusal stops every thread.
    fn report(&self, more: usize) -> ControlFlow<()> {
        if self.is_stopped.load(Relaxed) || (self.supervise)(self.count(more)).is_break() {
            self.is_stopped.store(true, Relaxed);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    /// Fails if a thread has stopped short. Nothing more may then be inserted.
    fn check(&self) -> Result<(), Halt> {
        if self.is_stopped.load(Relaxed) {
            Err(Halt::Stopped)
        } else {
            Ok(())
        }
    }
}

/// The first slot of the first of the two cells that `site` adds. Both are near it from then on.
#[inline(always)]
fn own_cell(site: u32) -> u32 {
    8 * (site - 1)
}

/// The sites whose triangles a thread may enter.
#[derive(Clone, Copy)]
struct Owned {
    first: u32,
    count: u32,
}

impl Owned {
    fn new(sites: Range<u32>) -> Self {
        Self {
            first: sites.start,
            count: sites.end - sites.start,
        }
    }

    #[inline(always)]
    fn includes(self, corner: u32) -> bool {
        (corner.wrapping_sub(self.first) < self.count) | (corner == GHOST)
    }

    #[inline(always)]
    fn has_cell(self, [a, b, c, _]: [u32; 4]) -> bool {
        self.includes(a) & self.includes(b) & self.includes(c)
    }
}

/// Inserts `round`, given some of the sites that are in already. Both lists ascend.
fn insert_round(
    exact: Exact<'_, 3>,
    bounds: Bounds,
    round: &[u32],
    earlier: &[u32],
    watch: &Watch<'_>,
    status: &mut Status,
) -> Result<(), Halt> {
    let threads = work_share::threads();
    let mut left = Cow::Borrowed(round);
    // More tasks than threads even out their times, at the price of more borders. What is put aside
    // at those is shared once more, across fewer.
    for most_tasks in [4 * threads, threads] {
        let tasks = (left.len() / SHARE).min(most_tasks);
        if threads > 1 && tasks > 1 {
            let outcome = insert_together(exact, bounds, &left, earlier, tasks, watch);
            watch.check()?;
            status.work += outcome.work;
            status.deferred += outcome.deferred.len();
            left = Cow::Owned(outcome.deferred);
        }
    }
    let owned = Owned::new(1..exact.view.site_count() as u32);
    let stretches = stretches(exact.view, &left, earlier, owned).0;
    status.work += dispatch(Inserter::new(exact, bounds, owned, stretches, watch)).work;
    watch.check()
}

/// Inserts what a number of `tasks` can of `round`. The sites that they put aside ascend.
fn insert_together(
    exact: Exact<'_, 3>,
    bounds: Bounds,
    round: &[u32],
    earlier: &[u32],
    tasks: usize,
    watch: &Watch<'_>,
) -> Outcome {
    let end = exact.view.site_count() as u32;
    let mut all = Outcome {
        deferred: Vec::new(),
        work: 0,
    };
    // The starting cells are chosen before any thread runs, since that reads cells which may be
    // another's.
    let mut inserters = Vec::new();
    let size = round.len().div_ceil(tasks);
    for (task, sites) in round.chunks(size).enumerate() {
        let owned = Owned::new(sites[0]..round.get((task + 1) * size).copied().unwrap_or(end));
        let (stretches, stranded) = stretches(exact.view, sites, earlier, owned);
        all.deferred.extend(stranded);
        inserters.push(Inserter::new(exact, bounds, owned, stretches, watch));
    }
    for outcome in work_share::map(inserters, dispatch) {
        all.work += outcome.work;
        all.deferred.extend(outcome.deferred);
    }
    all.deferred.sort_unstable();
    all
}

/// Cuts `sites` into stretches, each with an owned cell near its start. Also returns the sites that
/// have no such cell.
fn stretches<'a>(
    view: View<'_>,
    sites: &'a [u32],
    earlier: &[u32],
    owned: Owned,
) -> (Vec<Stretch<'a>>, Vec<u32>) {
    let mut stretches = Vec::new();
    let mut stranded = Vec::new();
    for sites in sites.chunks((sites.len() / batch::WIDTH).clamp(16, LONGEST_STRETCH)) {
        let near = earlier
            .partition_point(|&site| site < sites[0])
            .min(earlier.len() - 1);
        let mut cells = earlier[near..].iter().take(8).map(|&site| own_cell(site));
        match cells.find(|&cell| owned.has_cell(view.corners(cell))) {
            Some(hint) => stretches.push(Stretch { sites, hint }),
            None => stranded.extend(sites),
        }
    }
    (stretches, stranded)
}
