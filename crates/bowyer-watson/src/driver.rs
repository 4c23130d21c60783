//! The course of a whole triangulation: the first cell, the rounds, and the team of workers.
//!
//! Workers go in *legs*. Between two legs no worker runs, so the arrays can grow, idle workers can take
//! over half of a busy one's sites, and the supervisor can look.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use geom_predicates::lanes::{Bounds, Corner, Portable, Probe, dispatch};
use geom_predicates::{Axis, Flat, Point3};

use crate::claims::{Alone, Claims, Permit};
use crate::exact::Exact;
use crate::store::{self, View};
use crate::worker::{BLOCK, Leg, Worker};
use crate::{Complex, GHOST, Halt, MAX_CELLS, Status, rounds};

/// The fewest sites that are worth a second worker.
const SHARE: usize = 1024;

type Supervisor<'a> = &'a mut dyn FnMut(Status) -> ControlFlow<()>;

pub(crate) fn run<const N: usize>(
    points: impl Iterator<Item = Point3>,
    axis: Axis,
    supervise: Supervisor<'_>,
) -> Result<Complex, Halt> {
    let sites: Vec<Corner> = std::iter::once(Corner::GHOST).chain(points.map(Corner::new)).collect();
    let mut rounds = rounds::deal(sites.len() - 1);
    let first = take_first_cell::<N>(&sites, &mut rounds)?;
    let team = work_share::threads().min(sites.len() / (8 * SHARE)).clamp(1, 1 << 10);
    let mut driver = Driver::<N> {
        complex: Complex::default(),
        workers: (0..team).map(|_| Worker::new(sites.len())).collect(),
        claims: Claims::new(if team > 1 { sites.len() } else { 0 }, team),
        bounds: Bounds::new(&sites),
        sites: &sites,
        axis,
        supervise,
    };
    store::reserve(&mut driver.complex, sites.len() * if N == 3 { 2 } else { 7 } + (team + 1) * BLOCK)?;
    store::share(&mut driver.complex, &sites, |view| seed(Exact::<N> { view, axis }, first));
    driver.complex.status.inserted = N;
    for round in rounds {
        let left = driver.insert_together(&round)?;
        driver.insert_alone(&left)?;
    }
    Ok(driver.complex)
}

/// Takes the first `N` independent sites out of the rounds.
fn take_first_cell<const N: usize>(sites: &[Corner], rounds: &mut [Vec<u32>]) -> Result<[u32; 4], Halt> {
    let (mut flat, mut first) = (Flat::default(), [GHOST; 4]);
    for round in rounds {
        round.retain(|&site| {
            let taken = flat.basis().len() < N && flat.include(sites[site as usize].point());
            if taken {
                first[flat.dimension()] = site;
            }
            !taken
        });
    }
    if flat.dimension() + 1 == N { Ok(first) } else { Err(Halt::Flat(flat.dimension())) }
}

/// Writes the first cell, and a ghost cell on each of its facets.
fn seed<const N: usize>(exact: Exact<'_, N>, mut first: [u32; 4]) {
    let view = exact.view;
    if exact.side(first, 0, exact.point(first[0])).is_negative() {
        first.swap(0, 1);
    }
    let mut cells = vec![first; N + 1];
    for (i, cell) in cells[1..].iter_mut().enumerate() {
        cell[i] = GHOST;
        cell.swap((i + 1) % N, (i + 2) % N);
    }
    cells.iter_mut().for_each(|cell| cell[3] = cell[3 % N]);
    view.fresh_block(N + 1).expect("room was reserved for the first cells");
    for (at, cell) in cells.iter().enumerate() {
        // Any two of these cells differ in one corner each, and meet opposite those.
        let link = |i: usize| {
            let other = cells.iter().position(|other| !other[..N].contains(&cell[i % N]))?;
            Some(4 * other + cells[other].iter().position(|corner| !cell[..N].contains(corner))?)
        };
        view.set_cell(4 * at as u32, *cell, std::array::from_fn(|i| link(i).unwrap_or(0) as u32));
    }
}

struct Driver<'a, const N: usize> {
    complex: Complex,
    workers: Vec<Worker>,
    claims: Claims,
    bounds: Bounds,
    sites: &'a [Corner],
    axis: Axis,
    supervise: Supervisor<'a>,
}

impl<const N: usize> Driver<'_, N> {
    fn insert_alone(&mut self, mut sites: &[u32]) -> Result<(), Halt> {
        while !sites.is_empty() {
            let (worker, axis, bounds) = (&mut self.workers[0], self.axis, self.bounds);
            let done = store::share(&mut self.complex, self.sites, |view| {
                worker.hint = live_cell(view, worker.hint);
                let (exact, over) = (Exact::<N> { view, axis }, &AtomicBool::new(false));
                dispatch(Leg { worker, sites, exact, bounds, permit: Alone, over })
            });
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
            self.workers.iter_mut().for_each(|worker| left.append(&mut worker.deferred));
            self.review(done - (left.len() - before))?;
        }
        left.extend(shares.concat());
        Ok(left)
    }

    /// One leg by every worker that has sites and can hold a cell to start from.
    fn leg(&mut self, shares: &mut [&[u32]]) -> usize {
        let (axis, bounds, over) = (self.axis, self.bounds, &AtomicBool::new(false));
        store::share(&mut self.complex, self.sites, |view| {
            let exact = Exact::<N> { view, axis };
            let mut team = Vec::new();
            for (id, (worker, share)) in self.workers.iter_mut().zip(shares).enumerate() {
                let Some(&site) = share.first() else { continue };
                worker.hint = live_cell(view, worker.hint);
                worker.walk(exact, &Probe::new(Portable, view.site(site), bounds), site, &Alone);
                let mut permit = self.claims.holder::<N>(id);
                if view.corners(worker.hint)[..N].iter().all(|&corner| permit.claim(corner)) {
                    team.push((worker, share, permit));
                } else {
                    permit.release(&[]);
                }
            }
            let exact = &exact;
            let done = work_share::map(team, |(worker, share, permit)| {
                let done = dispatch(Leg { worker, sites: share, exact: *exact, bounds, permit, over });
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
        status.cells = used - self.workers.iter().map(|worker| worker.spare).sum::<usize>();
        status.work = self.workers.iter().map(|worker| worker.work).sum();
        if (self.supervise)(*status).is_break() {
            return Err(Halt::Stopped);
        }
        match self.workers.iter_mut().map(|worker| std::mem::take(&mut worker.lacking)).sum() {
            0 => Ok(()),
            lacking if used + lacking > MAX_CELLS => Err(Halt::Full),
            lacking => store::reserve(&mut self.complex, lacking + used / 2),
        }
    }
}

/// `hint` if it is still a cell, or else the first one.
fn live_cell(view: View<'_>, hint: u32) -> u32 {
    let mut cells = std::iter::once(hint).chain((0..).step_by(4));
    cells.find(|&cell| !view.is_dead(cell)).expect("some cell is alive")
}

/// Gives each idle worker half of the longest share, and returns how many workers have sites.
fn balance(shares: &mut [&[u32]]) -> usize {
    for idle in 0..shares.len() {
        let longest = (0..shares.len()).max_by_key(|&i| shares[i].len()).unwrap_or(idle);
        if shares[idle].is_empty() && shares[longest].len() >= SHARE {
            (shares[longest], shares[idle]) = shares[longest].split_at(shares[longest].len() / 2);
        }
    }
    shares.iter().filter(|share| !share.is_empty()).count()
}
