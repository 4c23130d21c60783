//! Inserting many sites at once, on one thread.
//!
//! One insertion is a chain of tests that each wait for the last, with branches that cannot be
//! predicted. So a *batch* takes one site from each of several *stretches* of the curve. All their
//! walks share one queue, and so do all their cavities. A queue is taken a level at a time: first
//! all its tests, four to a vector, and then all that follows from them. No loop has a branch on a
//! test, or reads what it has just written, so its turns overlap in the processor.
//!
//! Two sites can go in together unless a triangle that one of them destroys is in or beside the
//! other's cavity: every new circle lies within those of the two old triangles at its wall.
//! Otherwise the later one waits for the next batch.

use std::hint::{cold_path, select_unpredictable};

use geom_predicates::lanes::{Answers, Bounds, Circles, Corner, Job, Lanes};

use super::{Owned, Watch, own_cell};
use crate::GHOST;
use crate::exact::Exact;

/// The most sites in a batch. Tuned on uniform points.
pub(super) const WIDTH: usize = 32;

/// How many sites ahead along a stretch the memory is fetched.
const LOOKAHEAD: usize = 16;
/// One step of a walk in this many looks at the lengths of the sides. Most walks end sooner.
const CAREFUL_STEP: u32 = 8;
/// The work after which a thread reports: a few milliseconds' worth.
const REPORT_WORK: u64 = 1 << 18;
/// Stands for no exit. It is the place of a triangle's mark among its links.
const ARRIVED: u8 = 3;

/// Sites that follow each other along the curve, and an owned cell near the first.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub(super) sites: &'a [u32],
    pub(super) hint: u32,
}

pub(super) struct Outcome {
    /// The sites that came too near to another thread's.
    pub(super) deferred: Vec<u32>,
    /// Cells visited by walks or dug out.
    pub(super) work: u64,
}

/// A site's part in a batch.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Inserted,
    Waits,
    Deferred,
}

/// A test of a site against the cell at `slot`.
#[derive(Clone, Copy, Default, PartialEq)]
struct Test {
    /// In a cavity, the slot is that of the side which faces the site.
    slot: u32,
    /// The position of the site in the batch.
    member: u32,
    /// If that side is a wall: the new cell on it, and the one that follows that around the site.
    cell: u32,
    following: u32,
}

/// A list whose end can be written without a branch, and be read past.
struct Queue {
    tests: Vec<Test>,
    len: usize,
}

impl Queue {
    fn new() -> Self {
        Self {
            tests: vec![Test::default(); 16 * WIDTH],
            len: 0,
        }
    }

    #[inline(always)]
    fn as_slice(&self) -> &[Test] {
        &self.tests[..self.len]
    }

    /// The next `count` places, of which the caller then counts those that it has used.
    #[inline(always)]
    fn spare(&mut self, count: usize) -> &mut [Test] {
        if self.len + count > self.tests.len() {
            cold_path();
            self.tests.resize(2 * (self.len + count), Test::default());
        }
        &mut self.tests[self.len..self.len + count]
    }

    /// Repeats the last test past the end, to fill the last four.
    #[inline(always)]
    fn pad(&mut self) {
        let last = self.tests[self.len - 1];
        self.spare(3).fill(last);
    }

    /// The tests in fours, once they are padded.
    #[inline(always)]
    fn fours(&self) -> &[[Test; 4]] {
        self.tests[..self.len + 3].as_chunks().0
    }
}

/// The sites of a batch, and what their tests need.
struct Members<'a> {
    exact: Exact<'a, 3>,
    bounds: Bounds,
    sites: [u32; WIDTH],
    points: [Corner; WIDTH],
}

pub(super) struct Inserter<'a> {
    members: Members<'a>,
    owned: Owned,
    /// Whether some sites are not owned.
    is_shared: bool,
    unbegun: std::vec::IntoIter<Stretch<'a>>,
    /// The batch takes the first site of each of the first `width` of these.
    begun: Vec<Stretch<'a>>,
    width: usize,
    fates: [Fate; WIDTH],
    /// The tests of the current level, and their answers.
    level: Queue,
    answers: Vec<[u8; 4]>,
    /// The tests that found a conflict, and those that did not.
    dead: Queue,
    walls: Queue,
    outcome: Outcome,
    watch: &'a Watch<'a>,
    /// The sites inserted since the last report.
    unreported: usize,
}

impl Job for Inserter<'_> {
    type Output = Outcome;

    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) -> Outcome {
        let mut next_report = REPORT_WORK;
        loop {
            if self.outcome.work > next_report {
                next_report = self.outcome.work + REPORT_WORK;
                if self
                    .watch
                    .report(std::mem::take(&mut self.unreported))
                    .is_break()
                {
                    return self.outcome;
                }
            }
            self.begun
                .extend(self.unbegun.by_ref().take(WIDTH - self.begun.len()));
            self.width = self.width.min(self.begun.len());
            if self.begun.is_empty() {
                self.watch.count(self.unreported);
                return self.outcome;
            }
            self.walk(lanes);
            self.dig(lanes);
            self.settle_clashes();
            self.fill();
            self.advance();
        }
    }
}

impl<'a> Inserter<'a> {
    pub(super) fn new(
        exact: Exact<'a, 3>,
        bounds: Bounds,
        owned: Owned,
        stretches: Vec<Stretch<'a>>,
        watch: &'a Watch<'a>,
    ) -> Self {
        Self {
            members: Members {
                exact,
                bounds,
                sites: [0; WIDTH],
                points: [Corner::GHOST; WIDTH],
            },
            owned,
            is_shared: owned.count as usize + 1 < exact.view.site_count(),
            unbegun: stretches.into_iter(),
            begun: Vec::with_capacity(WIDTH),
            width: 4,
            fates: [Fate::Inserted; WIDTH],
            level: Queue::new(),
            answers: Vec::new(),
            dead: Queue::new(),
            walls: Queue::new(),
            outcome: Outcome {
                deferred: Vec::new(),
                work: 0,
            },
            watch,
            unreported: 0,
        }
    }

    /// Moves the hint of each member to a cell whose circle holds its site.
    ///
    /// Each step crosses a side that has the site beyond it, which in a Delaunay triangulation
    /// never cycles.
    #[inline(always)]
    fn walk<L: Lanes>(&mut self, lanes: L) {
        let view = self.members.exact.view;
        let mut hints = [0; WIDTH];
        self.fates = [Fate::Inserted; WIDTH];
        for (member, stretch) in self.begun[..self.width].iter().enumerate() {
            let later = stretch.sites[LOOKAHEAD.min(stretch.sites.len() - 1)];
            view.prefetch(own_cell(later), later);
            self.members.sites[member] = stretch.sites[0];
            self.members.points[member] = *view.site(stretch.sites[0]);
            self.level.tests[member] = Test {
                slot: stretch.hint,
                member: member as u32,
                ..Test::default()
            };
        }
        self.level.len = self.width;
        let mut steps = 0;
        while self.level.len > 0 {
            steps += 1;
            self.outcome.work += self.level.len as u64;
            self.level.pad();
            self.answers
                .resize(self.answers.len().max(self.level.fours().len()), [0; 4]);
            for (exits, tests) in self.answers.iter_mut().zip(self.level.fours()) {
                *exits = self.members.exits(lanes, tests);
            }
            if steps % CAREFUL_STEP == 0 {
                self.prefer_short_sides();
            }
            let tests = &mut self.level.tests[..self.level.len];
            let mut going = 0;
            for (at, &exit) in self.answers.as_flattened()[..tests.len()]
                .iter()
                .enumerate()
            {
                let Test { slot, member, .. } = tests[at];
                hints[member as usize % WIDTH] = slot;
                // A site that has arrived reads the mark, which is zero, and goes nowhere.
                tests[going].slot = view.link(slot + u32::from(exit)) & !3;
                tests[going].member = member;
                going += usize::from(exit != ARRIVED);
            }
            self.level.len = going;
            if self.is_shared {
                self.stop_at_borders();
            }
        }
        for (stretch, hint) in self.begun[..self.width].iter_mut().zip(hints) {
            stretch.hint = hint;
        }
    }

    /// Changes the exit of each walk to the shortest side that has the site beyond it.
    ///
    /// In a fan of slivers, a site just past one short side is also beyond thousands of the long
    /// ones.
    #[inline(never)]
    fn prefer_short_sides(&mut self) {
        let exact = self.members.exact;
        for (test, exit) in self
            .level
            .as_slice()
            .iter()
            .zip(self.answers.as_flattened_mut())
        {
            let corners = exact.view.corners(test.slot);
            if *exit == ARRIVED || corners.contains(&GHOST) {
                continue;
            }
            let site = exact.point(self.members.site(*test));
            let length = |side: usize| {
                let [a, b] = [1, 2].map(|k| exact.point(corners[(side + k) % 3]));
                (a[0] - b[0]).abs() + (a[1] - b[1]).abs()
            };
            for side in 0..3 {
                if length(side) < length(*exit as usize)
                    && exact.side(corners, side, site).is_negative()
                {
                    *exit = side as u8;
                }
            }
        }
    }

    /// Puts aside the sites whose walks are about to enter a cell that is not owned.
    #[inline(always)]
    fn stop_at_borders(&mut self) {
        let mut at = 0;
        while at < self.level.len {
            let test = self.level.tests[at];
            if self
                .owned
                .has_cell(self.members.exact.view.corners(test.slot))
            {
                at += 1;
            } else {
                self.fates[test.member as usize] = Fate::Deferred;
                self.level.len -= 1;
                self.level.tests[at] = self.level.tests[self.level.len];
            }
        }
    }

    /// Collects the walls of all cavities, and the cells within them.
    ///
    /// A cavity is a tree, and its boundary a cycle. A side whose far cell also conflicts gives way
    /// to that cell's other two. The first of these takes over the new cell that was meant for it,
    /// and the second gets the cell that has died.
    ///
    /// ```text
    ///         q
    ///   cell /:\ dead
    ///       a---b        following
    ///        \ /
    ///        site
    /// ```
    #[inline(always)]
    fn dig<L: Lanes>(&mut self, lanes: L) {
        let view = self.members.exact.view;
        self.dead.len = 0;
        self.walls.len = 0;
        for member in (0..self.width).filter(|&member| self.fates[member] == Fate::Inserted) {
            let first = self.begun[member].hint;
            let own = own_cell(self.members.sites[member]);
            let member = member as u32;
            let side = |i: u32, cell, following| Test {
                slot: view.link(first + i),
                member,
                cell,
                following,
            };
            let sides = [
                side(0, first, own),
                side(1, own, own + 4),
                side(2, own + 4, first),
            ];
            self.level.spare(3).copy_from_slice(&sides);
            self.level.len += 3;
            self.dead.tests[self.dead.len] = Test {
                slot: first,
                member,
                ..Test::default()
            };
            self.dead.len += 1;
        }

        while self.level.len > 0 {
            self.level.pad();
            self.answers
                .resize(self.answers.len().max(self.level.fours().len()), [0; 4]);
            for (conflicts, tests) in self.answers.iter_mut().zip(self.level.fours()) {
                *conflicts = self.members.conflicts(lanes, tests);
            }
            let count = self.level.len;
            let conflicts = &mut self.answers.as_flattened_mut()[..count];
            if self.is_shared {
                for (test, conflicts) in self.level.as_slice().iter().zip(&mut *conflicts) {
                    if !self.owned.includes(view.corner(test.slot)) && *conflicts == 1 {
                        self.fates[test.member as usize] = Fate::Deferred;
                        *conflicts = 0;
                    }
                }
            }

            let dead = self.dead.spare(count);
            let walls = self.walls.spare(count);
            let mut died = 0;
            for (at, (&test, &conflicts)) in
                self.level.as_slice().iter().zip(&*conflicts).enumerate()
            {
                dead[died] = test;
                walls[at - died] = test;
                died += usize::from(conflicts);
            }
            self.level.len = 0;
            for (sides, &test) in self
                .level
                .spare(2 * died)
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(&dead[..died])
            {
                let cell = test.slot & !3;
                // Each table has two bits for each side: the one after it, or the one before.
                let turn = |table: u32| view.link(cell | table >> (2 * (test.slot & 3)) & 3);
                *sides = [
                    Test {
                        slot: turn(0b00_10_01),
                        following: cell,
                        ..test
                    },
                    Test {
                        slot: turn(0b01_00_10),
                        cell,
                        ..test
                    },
                ];
            }
            self.level.len = 2 * died;
            self.dead.len += died;
            self.walls.len += count - died;
        }
        self.outcome.work += self.dead.len as u64;
    }

    /// Makes each member wait that has met a cell which an earlier one would destroy.
    #[inline(always)]
    fn settle_clashes(&mut self) {
        let view = self.members.exact.view;
        for test in self.dead.as_slice() {
            view.set_mark(test.slot, view.mark(test.slot).max(mark_of(test.member)));
        }
        for tests in [self.dead.as_slice(), self.walls.as_slice()] {
            for test in tests {
                if view.mark(test.slot) > mark_of(test.member) {
                    cold_path();
                    let fate = &mut self.fates[test.member as usize];
                    *fate = if *fate == Fate::Deferred {
                        Fate::Deferred
                    } else {
                        Fate::Waits
                    };
                }
            }
        }
    }

    /// Joins each site that goes in to the walls of its cavity.
    #[inline(always)]
    fn fill(&mut self) {
        let view = self.members.exact.view;
        // For each member, how far along the curve its next neighbour is, in the high half, and
        // their common cell.
        let mut onward = [u64::MAX; WIDTH];
        for &wall in self.walls.as_slice() {
            let Test {
                slot,
                cell,
                following,
                ..
            } = wall;
            // Each cell that was marked is the new cell of some wall.
            view.set_mark(cell, 0);
            if self.fates[wall.member as usize % WIDTH] != Fate::Inserted {
                cold_path();
                continue;
            }
            // The fourth corner repeats the first, so the next corner is always in the next slot.
            let b = view.corner(slot + 1);
            let a = view.corner(select_unpredictable(slot & 3 == 2, slot ^ 3, slot + 2));
            let site = self.members.site(wall);
            view.set_corners(cell, [site, a, b, site]);
            view.set_link(cell, slot);
            view.set_link(slot, cell);
            view.set_link(cell + 1, following + 2);
            view.set_link(following + 2, cell + 1);
            let best = &mut onward[wall.member as usize % WIDTH];
            *best = (*best).min(u64::from(a.wrapping_sub(site)) << 32 | u64::from(cell));
        }
        // The next site is likely to lie towards that neighbour. From other cells, a walk among
        // slivers can be long.
        for (stretch, onward) in self.begun.iter_mut().zip(onward) {
            stretch.hint = select_unpredictable(onward == u64::MAX, stretch.hint, onward as u32);
        }
    }

    /// Moves on along the stretches, and fits the width of the next batch to how many of this one
    /// had to wait.
    #[inline(always)]
    fn advance(&mut self) {
        let mut waiting = 0;
        let mut has_ended = false;
        for member in 0..self.width {
            let stretch = &mut self.begun[member];
            match self.fates[member] {
                Fate::Inserted => self.unreported += 1,
                Fate::Deferred => self.outcome.deferred.push(self.members.sites[member]),
                Fate::Waits => {
                    // Those who wait go first next time, so that a large cavity is not dug again
                    // and again.
                    self.begun.swap(waiting, member);
                    waiting += 1;
                    continue;
                }
            }
            stretch.sites = &stretch.sites[1..];
            has_ended |= stretch.sites.is_empty();
        }
        if has_ended {
            self.begun.retain(|stretch| !stretch.sites.is_empty());
        }
        self.width = if 3 * waiting > self.width {
            self.width - self.width / 4 - 1
        } else {
            self.width + 1
        };
        self.width = self.width.clamp(1, WIDTH);
    }
}

impl Members<'_> {
    #[inline(always)]
    fn site(&self, test: Test) -> u32 {
        self.sites[test.member as usize % WIDTH]
    }

    #[inline(always)]
    fn circles<L: Lanes>(&self, lanes: L, [s, t, u, v]: &[Test; 4]) -> Circles<L> {
        let view = self.exact.view;
        let point = |test: &Test| &self.points[test.member as usize % WIDTH];
        let corner = |test: &Test, i: u32| view.site(view.corner(test.slot & !3 | i));
        let corners = |i: u32| [corner(s, i), corner(t, i), corner(u, i), corner(v, i)];
        let points = [point(s), point(t), point(u), point(v)];
        Circles::new(
            lanes,
            points,
            [corners(0), corners(1), corners(2)],
            self.bounds,
        )
    }

    /// For each test, a side that the site is beyond, or [`ARRIVED`] if it is inside the circle.
    #[inline(always)]
    fn exits<L: Lanes>(&self, lanes: L, tests: &[Test; 4]) -> [u8; 4] {
        let circles = self.circles(lanes, tests);
        let beyond = [circles.beyond(0), circles.beyond(1), circles.beyond(2)];
        let is_beyond = |i: usize| beyond[i].yes & beyond[i].certain;
        let outside = circles.outside();
        let arrived = outside.certain & !outside.yes;
        // The two bits of the number of the first side that the site is beyond.
        let low = arrived | !is_beyond(0) & is_beyond(1);
        let high = arrived | !is_beyond(0) & !is_beyond(1);
        let mut exits = (bytes(low) + 2 * bytes(high)).to_le_bytes();
        let doubtful = !(arrived | is_beyond(0) | is_beyond(1) | is_beyond(2)) & 15;
        if doubtful != 0 {
            cold_path();
            for lane in (0..4).filter(|lane| doubtful >> lane & 1 == 1) {
                let certain = (0..3).map(|i| (beyond[i].certain >> lane & 1) << i).sum();
                let cell = tests[lane].slot;
                let site = self.site(tests[lane]);
                let exit = self.exact.exit(cell, site, Answers { certain, yes: 0 });
                assert!(
                    exit.is_some() || !self.exact.repeats_a_corner(cell, site),
                    "two sites are equal"
                );
                exits[lane] = exit.map_or(ARRIVED, |side| side as u8);
            }
        }
        exits
    }

    /// For each test, 1 if the site is inside the circle, and otherwise 0.
    #[inline(always)]
    fn conflicts<L: Lanes>(&self, lanes: L, tests: &[Test; 4]) -> [u8; 4] {
        let outside = self.circles(lanes, tests).outside();
        if outside.certain == 15 {
            return bytes(!outside.yes).to_le_bytes();
        }
        cold_path();
        let view = self.exact.view;
        let mut doubtful = !outside.certain & 15;
        let mut inside = outside.certain & !outside.yes;
        if self.bounds.has_lattice() {
            let outside = self
                .circles(lanes, tests)
                .outside_on_lattice(self.exact.ranking());
            let mut settled = outside.certain & doubtful;
            for (lane, test) in tests.iter().enumerate() {
                let [a, b, c, _] = view.corners(test.slot);
                settled &= !(u32::from(a.min(b).min(c) == GHOST) << lane);
            }
            inside |= settled & !outside.yes;
            doubtful &= !settled;
        }
        while doubtful != 0 {
            let lane = doubtful.trailing_zeros() as usize;
            doubtful &= doubtful - 1;
            // A test that only pads the last four needs no answer.
            let is_repeat = lane > 0 && tests[lane] == tests[lane - 1];
            let holds = !is_repeat
                && self
                    .exact
                    .holds(view.corners(tests[lane].slot), self.site(tests[lane]));
            inside |= u32::from(holds) << lane;
        }
        bytes(inside).to_le_bytes()
    }
}

/// The four low bits of `mask`, one to a byte.
#[inline(always)]
fn bytes(mask: u32) -> u32 {
    ((mask & 15) * 0x0020_4081) & 0x0101_0101
}

/// What `member` leaves on the cells that it would destroy. The greatest mark wins, and cells start
/// with none.
#[inline(always)]
fn mark_of(member: u32) -> u32 {
    WIDTH as u32 - member
}
