//! Insertion in space: the first cell, the rounds, and the team of workers.
//!
//! Each worker takes a *share* of a round: a run of sites that follow each other along the curve. A
//! site that meets another worker's [claims] is deferred, and one worker inserts all such sites at
//! the end of the round.
//!
//! Workers run in [time slices](time_slice). Between two slices no worker runs, so the arrays can
//! grow, idle workers can take over half of a busy one's share, and the supervisor can be asked.

mod claims;
mod conflicts;
mod facet_mask;
mod fill;
mod stepwise;
mod time_slice;
mod worker;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64};

use geom_predicates::Axis;
use geom_predicates::lanes::{Bounds, Corner, Portable, Probe, dispatch};

use self::claims::{Alone, Claims, Permit};
pub use self::stepwise::{Conflict, Stepwise};
use self::time_slice::TimeSlice;
use self::worker::{BLOCK, Worker};
use crate::exact::Exact;
use crate::slot::{SLOTS_PER_CELL, cell_with_number};
use crate::store::{self, View};
use crate::{Complex, Halt, MAX_CELLS, Status, rounds, seed};

/// The fewest sites that are worth a second worker. The crate's own tests share the smallest
/// inputs.
const MIN_SHARE: usize = if cfg!(test) { 2 } else { 1024 };

const MAX_WORKERS: usize = 1 << 10;
/// The room that is reserved at the start. The arrays grow if that is too little.
const CELLS_PER_SITE: usize = 7;

type Supervisor<'a> = &'a mut dyn FnMut(Status) -> ControlFlow<()>;

/// Triangulates `sites`, the first of which is the ghost.
pub(crate) fn run(sites: &[Corner], supervise: Supervisor<'_>) -> Result<Complex, Halt> {
    let mut rounds = rounds::deal(sites.len() - 1);
    // Every other round is reversed, so that each starts where the one before it ended.
    for round in rounds.iter_mut().rev().skip(1).step_by(2) {
        round.reverse();
    }
    let first = seed::take_first_cell::<4>(sites, &mut rounds)?;

    let useful_workers = sites.len() / (8 * MIN_SHARE);
    let team = work_share::threads()
        .min(useful_workers)
        .clamp(1, MAX_WORKERS);
    let claimable_corners = if team > 1 { sites.len() } else { 0 };
    let mut driver = Driver {
        complex: Complex::default(),
        workers: (0..team).map(|_| Worker::new(sites.len())).collect(),
        claims: Claims::new(claimable_corners, team),
        bounds: Bounds::new(sites),
        sites,
        supervise,
    };

    let room = sites.len() * CELLS_PER_SITE + (team + 1) * BLOCK;
    store::reserve(&mut driver.complex, room)?;
    with_view(&mut driver.complex, sites, |view| {
        let places = [0, 1, 2, 3, 4].map(cell_with_number);
        view.fresh_block(places.len())
            .expect("room was reserved for the first cells");
        seed::write(exact(view), first, &places);
    });
    driver.complex.status.inserted = 4;

    for round in rounds {
        let remaining = if team > 1 {
            driver.insert_together(&round)?
        } else {
            round
        };
        driver.insert_alone(&remaining)?;
    }
    Ok(driver.complex)
}

/// Hands sites to the workers, and does all that must happen between their time slices.
struct Driver<'a> {
    complex: Complex,
    workers: Vec<Worker>,
    claims: Claims,
    bounds: Bounds,
    sites: &'a [Corner],
    supervise: Supervisor<'a>,
}

impl Driver<'_> {
    /// Inserts all of `sites` with the first worker.
    fn insert_alone(&mut self, mut sites: &[u32]) -> Result<(), Halt> {
        while !sites.is_empty() {
            let worker = &mut self.workers[0];
            let bounds = self.bounds;
            let done = with_view(&mut self.complex, self.sites, |view| {
                worker.hint = live_cell(view, worker.hint);
                dispatch(TimeSlice {
                    worker,
                    sites,
                    exact: exact(view),
                    bounds,
                    permit: Alone,
                    is_over: &AtomicBool::new(false),
                })
            });
            // Nobody is in a lone worker's way, so it defers only a site that repeats a corner.
            assert!(self.workers[0].deferred.is_empty(), "two sites are equal");
            sites = &sites[done..];
            self.end_slice(done)?;
        }
        Ok(())
    }

    /// Inserts what the team can of `round`, and returns the rest.
    fn insert_together(&mut self, round: &[u32]) -> Result<Vec<u32>, Halt> {
        let mut shares: Vec<&[u32]> = vec![&[]; self.workers.len()];
        shares[0] = round;

        let mut remaining = Vec::new();
        while balance(&mut shares) > 1 {
            let done = self.run_slice(&mut shares);
            let mut deferred = 0;
            for worker in &mut self.workers {
                deferred += worker.deferred.len();
                remaining.append(&mut worker.deferred);
            }
            self.complex.status.deferred += deferred;
            self.end_slice(done - deferred)?;
        }
        remaining.extend(shares.concat());
        Ok(remaining)
    }

    /// Runs one time slice of every worker that has sites and can claim a cell to start from. Takes
    /// the sites that they insert or defer off their `shares`, and returns how many those are.
    fn run_slice(&mut self, shares: &mut [&[u32]]) -> usize {
        let bounds = self.bounds;
        let is_over = &AtomicBool::new(false);
        with_view(&mut self.complex, self.sites, |view| {
            let exact = exact(view);
            let mut team = Vec::new();
            for (id, (worker, share)) in self.workers.iter_mut().zip(shares).enumerate() {
                let Some(&site) = share.first() else { continue };

                // The walk to the start of a share may cross other workers' regions. So it is made
                // here, while no worker runs and no claims are needed.
                let probe = Probe::new(Portable, view.site(site), bounds);
                worker.hint = live_cell(view, worker.hint);
                worker.walk(exact, &probe, site, &Alone);

                let mut permit = self.claims.holder(id);
                let corners = view.corners(worker.hint);
                if corners.iter().all(|&corner| permit.claim(corner)) {
                    team.push((worker, share, permit));
                } else {
                    permit.release(&[]);
                }
            }

            let done = work_share::map(team, |(worker, share, permit)| {
                let done = dispatch(TimeSlice {
                    worker,
                    sites: share,
                    exact,
                    bounds,
                    permit,
                    is_over,
                });
                *share = &share[done..];
                done
            });
            done.into_iter().sum()
        })
    }

    /// Reports a time slice that inserted so many sites, and grows the arrays if a worker ran
    /// short.
    fn end_slice(&mut self, inserted: usize) -> Result<(), Halt> {
        let used = self.complex.dead.len();
        let spare: usize = self.workers.iter().map(|worker| worker.spare).sum();
        let status = &mut self.complex.status;
        status.inserted += inserted;
        status.cells = used - spare;
        status.work = self.workers.iter().map(|worker| worker.work).sum();
        if (self.supervise)(*status).is_break() {
            return Err(Halt::Stopped);
        }

        let mut missing = 0;
        for worker in &mut self.workers {
            missing += std::mem::take(&mut worker.missing_cells);
        }
        if missing == 0 {
            Ok(())
        } else if used + missing > MAX_CELLS {
            Err(Halt::Full)
        } else {
            store::reserve(&mut self.complex, missing + used / 2)
        }
    }
}

/// Lends the arrays to `work`, which is a step of this module's insertion.
#[expect(
    unsafe_code,
    reason = "this module and its children keep the contract of the view"
)]
fn with_view<R>(complex: &mut Complex, sites: &[Corner], work: impl FnOnce(View<'_>) -> R) -> R {
    // SAFETY: the sites are finite, and a walk to one that repeats a corner gives up before
    // anything is written. Each walk starts from a living cell, and workers keep apart by `claims`.
    unsafe { store::share(complex, sites, work) }
}

/// The exact tests in space, where the sites keep the order of their coordinates.
fn exact(view: View<'_>) -> Exact<'_, 4> {
    Exact {
        view,
        axis: Axis::Z,
    }
}

/// `hint` if that cell is alive, or else the first cell that is.
fn live_cell(view: View<'_>, hint: u32) -> u32 {
    if !view.is_dead(hint) {
        return hint;
    }
    let mut cells = (0..).step_by(SLOTS_PER_CELL as usize);
    cells
        .find(|&cell| !view.is_dead(cell))
        .expect("some cell is alive")
}

/// Gives each idle worker half of the longest share, and returns how many workers have sites.
fn balance(shares: &mut [&[u32]]) -> usize {
    for idle in 0..shares.len() {
        let longest = (0..shares.len())
            .max_by_key(|&i| shares[i].len())
            .unwrap_or(idle);
        let sites = shares[longest];
        if shares[idle].is_empty() && sites.len() >= MIN_SHARE {
            let (kept, given) = sites.split_at(sites.len() / 2);
            shares[longest] = kept;
            shares[idle] = given;
        }
    }
    shares.iter().filter(|share| !share.is_empty()).count()
}
