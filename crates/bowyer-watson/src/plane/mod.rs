//! Insertion in the plane: the rounds, and their division among threads.
//!
//! Each site adds two triangles, so it has two places in the arrays from the start, and no cell is
//! ever dead.
//!
//! A thread *owns* a range of the sites, which along the curve is one region. It *enters* only
//! triangles whose finite corners are all its own, and it reads or relinks their neighbours. Such a
//! neighbour shares a side, and so a finite corner, with a triangle of this thread. Hence no other
//! thread can enter it, or use the link of that side. A site whose walk or cavity would go further
//! is *deferred*: put aside, and inserted at the end of the round.

mod batch;
mod members;
mod ownership;
mod queue;
mod watch;

use std::borrow::Cow;

use geom_predicates::Axis;
use geom_predicates::lanes::{Bounds, Corner, dispatch};

use self::batch::{Inserter, Outcome, Stretch};
use self::members::WIDTH;
use self::ownership::{Owned, own_cell, second_own_cell};
use self::watch::{Supervisor, Watch};
use crate::exact::Exact;
use crate::slot::cell_number;
use crate::store::{self, View};
use crate::{Complex, Halt, Status, rounds, seed};

/// The fewest sites of a round that are worth a task. The crate's own tests share the smallest
/// inputs.
const MIN_SHARE: usize = if cfg!(test) { 8 } else { 4096 };
/// The most sites in a stretch. Longer ones meet less often, and shorter ones stay in the cache
/// together.
const LONGEST_STRETCH: usize = 256;
const SHORTEST_STRETCH: usize = 16;
/// How many sites of the round before are tried for a cell to start a stretch from.
const HINT_CANDIDATES: usize = 8;

/// Triangulates `sites`, the first of which is the ghost. They have their `axis` coordinate last.
pub(crate) fn run(
    sites: &[Corner],
    axis: Axis,
    supervise: Supervisor<'_>,
) -> Result<Complex, Halt> {
    let count = sites.len() - 1;
    let (mut rounds, bounds) = work_share::join(|| rounds::deal(count), || Bounds::new(sites));
    let first = seed::take_first_cell::<3>(sites, &mut rounds)?;
    let watch = Watch::new(supervise);
    if watch.report(3).is_break() {
        return Err(Halt::Stopped);
    }

    // With the ghost there are 2n - 2 triangles: the first three sites fill four of their six
    // places.
    let mut complex = store::zeroed(2 * count)?;
    let places = [
        own_cell(first[0]),
        second_own_cell(first[0]),
        own_cell(first[1]),
        own_cell(first[2]),
    ];
    for site in [first[1], first[2]] {
        complex.dead[cell_number(second_own_cell(site)) as usize] = true;
    }

    let insert_all = |view: View<'_>| {
        let exact = Exact { view, axis };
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
    let mut remaining = Cow::Borrowed(round);
    // More tasks than threads even out their times, at the price of more borders. The sites that
    // are deferred at those borders are shared once more, among fewer tasks.
    for most_tasks in [4 * threads, threads] {
        let tasks = (remaining.len() / MIN_SHARE).min(most_tasks);
        if threads > 1 && tasks > 1 {
            let outcome = insert_together(exact, bounds, &remaining, earlier, tasks, watch);
            watch.check()?;
            status.work += outcome.work;
            status.deferred += outcome.deferred.len();
            remaining = Cow::Owned(outcome.deferred);
        }
    }

    // One thread, which owns every site, inserts the rest.
    let owned = Owned::new(1..exact.view.site_count() as u32);
    let (stretches, _) = stretches(exact.view, &remaining, earlier, owned);
    let outcome = dispatch(Inserter::new(exact, bounds, owned, stretches, watch));
    status.work += outcome.work;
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
    let mut all = Outcome::default();

    // The starting cells are chosen before any thread runs, since that reads cells which may be
    // another's.
    let mut inserters = Vec::new();
    let size = round.len().div_ceil(tasks);
    for (task, sites) in round.chunks(size).enumerate() {
        // A task owns all sites up to the next task's first, whichever round they are in.
        let next_first = round.get((task + 1) * size).copied().unwrap_or(end);
        let owned = Owned::new(sites[0]..next_first);
        let (stretches, without_hint) = stretches(exact.view, sites, earlier, owned);
        all.deferred.extend(without_hint);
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
    let mut without_hint = Vec::new();
    let length = (sites.len() / WIDTH).clamp(SHORTEST_STRETCH, LONGEST_STRETCH);
    for sites in sites.chunks(length) {
        // Sites are numbered along the curve, so those with near numbers are near.
        let after = earlier.partition_point(|&site| site < sites[0]);
        let near = &earlier[after.min(earlier.len() - 1)..];
        let mut cells = near
            .iter()
            .take(HINT_CANDIDATES)
            .map(|&site| own_cell(site));
        match cells.find(|&cell| owned.has_cell(view.corners(cell))) {
            Some(hint) => stretches.push(Stretch { sites, hint }),
            None => without_hint.extend(sites),
        }
    }
    (stretches, without_hint)
}
