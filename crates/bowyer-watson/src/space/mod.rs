//! Insertion in space: the first cell, the rounds, and the team of workers.
//!
//! Workers go in *legs*. Between two legs no worker runs, so the arrays can grow, idle workers can
//! take over half of a busy one's sites, and the supervisor can look.

mod claims;
mod fill;
mod stepwise;
mod worker;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64};

use geom_predicates::Axis;
use geom_predicates::lanes::{Bounds, Corner, Portable, Probe, dispatch};

use self::claims::{Alone, Claims, Permit};
pub use self::stepwise::{Conflict, Stepwise};
use self::worker::{BLOCK, Leg, Worker};
use crate::exact::Exact;
use crate::store::{self, View};
use crate::{Complex, Halt, MAX_CELLS, Status, rounds, seed};

/// The fewest sites that are worth a second worker. The crate's own tests share the smallest
/// inputs.
const SHARE: usize = if cfg!(test) { 2 } else { 1024 };

type Supervisor<'a> = &'a mut dyn FnMut(Status) -> ControlFlow<()>;

pub(crate) fn run(sites: &[Corner], supervise: Supervisor<'_>) -> Result<Complex, Halt> {
    let mut rounds = rounds::deal(sites.len() - 1);
    // Each round runs back along the curve from where the last ended.
    for round in rounds.iter_mut().rev().skip(1).step_by(2) {
        round.reverse();
    }
    let first = seed::take_first_cell::<4>(sites, &mut rounds)?;
    let team = work_share::threads()
        .min(sites.len() / (8 * SHARE))
        .clamp(1, 1 << 10);
    let mut driver = Driver {
        complex: Complex::default(),
        workers: (0..team).map(|_| Worker::new(sites.len())).collect(),
        claims: Claims::new(if team > 1 { sites.len() } else { 0 }, team),
        bounds: Bounds::new(sites),
        sites,
        supervise,
    };
    store::reserve(&mut driver.complex, sites.len() * 7 + (team + 1) * BLOCK)?;
    share(&mut driver.complex, sites, |view| {
        view.fresh_block(5)
            .expect("room was reserved for the first cells");
        seed::write(exact(view), first, &[0, 4, 8, 12, 16]);
    });
    driver.complex.status.inserted = 4;
    for round in rounds {
        let left = if team > 1 {
            driver.insert_together(&round)?
        } else {
            round
        };
        driver.insert_alone(&left)?;
    }
    Ok(driver.complex)
}

struct Driver<'a> {
    complex: Complex,
    workers: Vec<Worker>,
    claims: Claims,
    bounds: Bounds,
    sites: &'a [Corner],
    supervise: Supervisor<'a>,
}

impl Driver<'_> {
    fn insert_alone(&mut self, mut sites: &[u32]) -> Result<(), Halt> {
        while !sites.is_empty() {
            let worker = &mut self.workers[0];
            let bounds = self.bounds;
            let done = share(&mut self.complex, self.sites, |view| {
                worker.hint = live_cell(view, worker.hint);
                let over = &AtomicBool::new(false);
                dispatch(Leg {
                    worker,
                    sites,
                    exact: exact(view),
                    bounds,
                    permit: Alone,
                    over,
                })
            });
            assert!(self.workers[0].deferred.is_empty(), "two sites are equal");
            sites = &sites[done..];
            self.review(done)?;
        }
        Ok(())
    }

    /// Inserts what the team can of `round`, and returns the rest.
    fn insert_together(&mut self, round: &[u32]) -> Result<Vec<u32>, Halt> {
        let mut shares = vec![&round[..0]; self.workers.len()];
        shares[0] = round;
        let mut left = Vec::new();
        while balance(&mut shares) > 1 {
            let done = self.leg(&mut shares);
            let before = left.len();
            for worker in self.workers.iter_mut() {
                left.append(&mut worker.deferred);
            }
            self.complex.status.deferred += left.len() - before;
            self.review(done - (left.len() - before))?;
        }
        left.extend(shares.concat());
        Ok(left)
    }

    /// One leg by every worker that has sites and can hold a cell to start from.
    fn leg(&mut self, shares: &mut [&[u32]]) -> usize {
        let bounds = self.bounds;
        let over = &AtomicBool::new(false);
        share(&mut self.complex, self.sites, |view| {
            let exact = exact(view);
            let mut team = Vec::new();
            for (id, (worker, share)) in self.workers.iter_mut().zip(shares).enumerate() {
                let Some(&site) = share.first() else { continue };
                worker.hint = live_cell(view, worker.hint);
                worker.walk(
                    exact,
                    &Probe::new(Portable, view.site(site), bounds),
                    site,
                    &Alone,
                );
                let mut permit = self.claims.holder(id);
                if view
                    .corners(worker.hint)
                    .iter()
                    .all(|&corner| permit.claim(corner))
                {
                    team.push((worker, share, permit));
                } else {
                    permit.release(&[]);
                }
            }
            let exact = &exact;
            let done = work_share::map(team, |(worker, share, permit)| {
                let done = dispatch(Leg {
                    worker,
                    sites: share,
                    exact: *exact,
                    bounds,
                    permit,
                    over,
                });
                *share = &share[done..];
                done
            });
            done.into_iter().sum()
        })
    }

    /// Ends a leg that inserted `inserted` sites.
    fn review(&mut self, inserted: usize) -> Result<(), Halt> {
        let used = self.complex.dead.len();
        let status = &mut self.complex.status;
        status.inserted += inserted;
        status.cells = used
            - self
                .workers
                .iter()
                .map(|worker| worker.spare)
                .sum::<usize>();
        status.work = self.workers.iter().map(|worker| worker.work).sum();
        if (self.supervise)(*status).is_break() {
            return Err(Halt::Stopped);
        }
        match self
            .workers
            .iter_mut()
            .map(|worker| std::mem::take(&mut worker.lacking))
            .sum()
        {
            0 => Ok(()),
            lacking if used + lacking > MAX_CELLS => Err(Halt::Full),
            lacking => store::reserve(&mut self.complex, lacking + used / 2),
        }
    }
}

/// Lends the arrays to `work`, which is a step of this module's insertion.
#[expect(
    unsafe_code,
    reason = "this module and its children keep the contract of the view"
)]
fn share<R>(complex: &mut Complex, sites: &[Corner], work: impl FnOnce(View<'_>) -> R) -> R {
    // SAFETY: the sites are finite, and a walk to one that repeats a corner gives up before
    // anything is written. Each walk starts from a living cell, and workers keep apart by `claims`.
    unsafe { store::share(complex, sites, work) }
}

fn exact(view: View<'_>) -> Exact<'_, 4> {
    Exact {
        view,
        axis: Axis::Z,
    }
}

/// `hint` if it is still a cell, or else the first one.
fn live_cell(view: View<'_>, hint: u32) -> u32 {
    let mut cells = std::iter::once(hint).chain((0..).step_by(4));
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
        if shares[idle].is_empty() && shares[longest].len() >= SHARE {
            (shares[longest], shares[idle]) = shares[longest].split_at(shares[longest].len() / 2);
        }
    }
    shares.iter().filter(|share| !share.is_empty()).count()
}
