//! Inserting many sites at once, on one thread.
//!
//! One insertion is a chain of tests that each wait for the last, with branches that cannot be
//! predicted. So the sites are cut into *stretches* of the curve, and a *batch* takes the next site
//! from each of several stretches. Those sites are its *members*. A batch has five steps:
//!
//! 1. [`walk`](Inserter::walk) finds, for each member, a triangle whose circle holds it.
//! 2. [`dig`](Inserter::dig) finds all such triangles, the member's *cavity*, and the sides around
//!    them, its *walls*.
//! 3. [`settle_clashes`](Inserter::settle_clashes) picks the members that can go in together.
//! 4. [`fill`](Inserter::fill) joins each of those to its walls.
//! 5. [`advance`](Inserter::advance) moves on along their stretches.
//!
//! All the walks share one queue, and so do all the cavities. A queue is taken a *level* at a time:
//! first all its tests, four to a vector, and then all that follows from their answers. No loop has
//! a branch on a test, or reads what it has just written, so its iterations overlap in the
//! processor.
//!
//! Two sites can go in together unless a triangle that one of them destroys is in or beside the
//! other's cavity. That suffices because every new circle lies within those of the two old
//! triangles at its wall. If two sites clash, the later one waits for the next batch.

use std::hint::{cold_path, select_unpredictable};

use geom_predicates::lanes::{Bounds, Job, Lanes};

use super::members::{ARRIVED, Members, WIDTH, member_index};
use super::ownership::{Owned, own_cell, second_own_cell};
use super::queue::{Test, TestQueue};
use super::watch::Watch;
use crate::GHOST;
use crate::exact::Exact;
use crate::slot::{cell_of, position_of};

/// How many sites ahead along a stretch the memory is prefetched.
const PREFETCH_DISTANCE: usize = 16;
/// One step of a walk in this many prefers short sides. Most walks end sooner.
const SHORT_SIDE_INTERVAL: u32 = 8;
/// The work after which a thread reports: a few milliseconds' worth.
const REPORT_WORK: u64 = 1 << 18;
/// The room that a queue starts with. The first level of a batch is written without a check for it.
const QUEUE_ROOM: usize = 16 * WIDTH;

/// Sites that follow each other along the curve, and an owned cell near the first.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub(super) sites: &'a [u32],
    pub(super) hint: u32,
}

/// What an [`Inserter`] returns.
#[derive(Default)]
pub(super) struct Outcome {
    /// The sites that came too near to another thread's.
    pub(super) deferred: Vec<u32>,
    /// Cells visited by walks or dug out.
    pub(super) work: u64,
}

/// What becomes of a member of a batch.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    /// It goes in with this batch. Every member starts so.
    Inserted,
    /// It clashes with an earlier member, and is tried again in the next batch.
    Waits,
    /// It needs a triangle that this thread may not enter, and is handed back.
    Deferred,
}

/// The job of one thread: to insert the sites of some stretches, batch by batch.
pub(super) struct Inserter<'a> {
    members: Members<'a>,
    owned: Owned,
    /// Whether some sites are not owned.
    is_shared: bool,
    /// The stretches that have not been started.
    pending: std::vec::IntoIter<Stretch<'a>>,
    /// The stretches under way. The batch takes the first site of each of the first `width`.
    active: Vec<Stretch<'a>>,
    width: usize,
    fates: [Fate; WIDTH],
    /// The tests of the current level, and their answers.
    level: TestQueue,
    answers: Vec<[u8; 4]>,
    /// The cells of all cavities: the tests that found a conflict.
    dead: TestQueue,
    /// The walls of all cavities: the tests that found none.
    walls: TestQueue,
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
                let inserted = std::mem::take(&mut self.unreported);
                if self.watch.report(inserted).is_break() {
                    return self.outcome;
                }
            }

            // Start new stretches in place of those that have ended.
            let vacancies = WIDTH - self.active.len();
            self.active.extend(self.pending.by_ref().take(vacancies));
            self.width = self.width.min(self.active.len());
            if self.active.is_empty() {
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
            members: Members::new(exact, bounds),
            owned,
            is_shared: owned.count() + 1 < exact.view.site_count(),
            pending: stretches.into_iter(),
            active: Vec::with_capacity(WIDTH),
            width: 4,
            fates: [Fate::Inserted; WIDTH],
            level: TestQueue::with_room(QUEUE_ROOM),
            answers: Vec::new(),
            dead: TestQueue::with_room(QUEUE_ROOM),
            walls: TestQueue::with_room(QUEUE_ROOM),
            outcome: Outcome::default(),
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
        self.start_walks();

        let mut steps = 0;
        while self.level.len > 0 {
            steps += 1;
            self.outcome.work += self.level.len as u64;

            self.pad_level();
            for (exits, tests) in self.answers.iter_mut().zip(self.level.fours()) {
                *exits = self.members.exits(lanes, tests);
            }
            if steps % SHORT_SIDE_INTERVAL == 0 {
                self.prefer_short_sides();
            }

            // Each walk's next test is written at `going`, which moves on only if the walk does.
            let tests = &mut self.level.tests[..self.level.len];
            let exits = &self.answers.as_flattened()[..tests.len()];
            let mut going = 0;
            for (at, &exit) in exits.iter().enumerate() {
                let test = tests[at];
                hints[member_index(&test)] = test.slot;
                // A walk that has arrived reads the mark in place of a link, and nothing uses that.
                tests[going].slot = cell_of(view.link(test.slot + u32::from(exit)));
                tests[going].member = test.member;
                going += usize::from(exit != ARRIVED);
            }
            self.level.len = going;

            if self.is_shared {
                self.stop_at_borders();
            }
        }

        for (stretch, hint) in self.active[..self.width].iter_mut().zip(hints) {
            stretch.hint = hint;
        }
    }

    /// Takes the members of a new batch, and queues the test of each against its stretch's hint.
    #[inline(always)]
    fn start_walks(&mut self) {
        let view = self.members.exact.view;
        self.fates = [Fate::Inserted; WIDTH];
        for (member, stretch) in self.active[..self.width].iter().enumerate() {
            let later = stretch.sites[PREFETCH_DISTANCE.min(stretch.sites.len() - 1)];
            view.prefetch(own_cell(later), later);
            self.members.set(member, stretch.sites[0]);
            self.level.tests[member] = Test::new(stretch.hint, member as u32);
        }
        self.level.len = self.width;
    }

    /// Pads the level to whole groups of four, and makes room for their answers.
    #[inline(always)]
    fn pad_level(&mut self) {
        self.level.pad();
        let groups = self.answers.len().max(self.level.fours().len());
        self.answers.resize(groups, [0; 4]);
    }

    /// Changes the exit of each walk to the shortest side that has the site beyond it.
    ///
    /// In a fan of slivers, a site just past one short side is also beyond thousands of the long
    /// ones.
    #[inline(never)]
    fn prefer_short_sides(&mut self) {
        let exact = self.members.exact;
        let exits = self.answers.as_flattened_mut();
        for (test, exit) in self.level.as_slice().iter().zip(exits) {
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
            let corners = self.members.exact.view.corners(test.slot);
            if self.owned.has_cell(corners) {
                at += 1;
            } else {
                self.fates[test.member as usize] = Fate::Deferred;
                self.level.len -= 1;
                self.level.tests[at] = self.level.tests[self.level.len];
            }
        }
    }

    /// Collects the cells of all cavities, and their walls.
    ///
    /// The cells of a cavity form a tree, so none is reached twice, and its walls form a cycle.
    /// Each queued side carries the place of the new cell that it gets if it is a wall, and the
    /// place of the next new cell around the site. So the new cells can be linked without a search.
    ///
    /// If the cell abq beyond the side ab conflicts too, then ab gives way to aq and qb. The first
    /// keeps the place that was meant for ab, and the second gets the place of abq itself:
    ///
    /// ```text
    ///       q
    ///      / \        side   cell   following
    ///     a---b        ab     C       F
    ///      \ /         aq     C       abq
    ///      site        qb     abq     F
    /// ```
    #[inline(always)]
    fn dig<L: Lanes>(&mut self, lanes: L) {
        self.start_cavities();
        while self.level.len > 0 {
            self.pad_level();
            self.members
                .find_conflicts(lanes, self.level.fours(), &mut self.answers);
            if self.is_shared {
                self.stop_digging_at_borders();
            }
            self.expand_level();
        }
        self.outcome.work += self.dead.len as u64;
    }

    /// Starts each cavity with the cell where the walk ended, and queues that cell's three sides.
    #[inline(always)]
    fn start_cavities(&mut self) {
        let view = self.members.exact.view;
        self.dead.len = 0;
        self.walls.len = 0;
        for member in 0..self.width {
            if self.fates[member] != Fate::Inserted {
                continue;
            }
            // The three new cells take the place of the old one, and the site's own two.
            let site = self.members.sites[member];
            let first = self.active[member].hint;
            let second = own_cell(site);
            let third = second_own_cell(site);

            let member = member as u32;
            let side = |i: u32, cell, following| Test {
                slot: view.link(first + i),
                member,
                cell,
                following,
            };
            let sides = [
                side(0, first, second),
                side(1, second, third),
                side(2, third, first),
            ];
            self.level.spare(3).copy_from_slice(&sides);
            self.level.len += 3;

            self.dead.tests[self.dead.len] = Test::new(first, member);
            self.dead.len += 1;
        }
    }

    /// Puts aside the sites that conflict with a cell that is not owned, and cancels those
    /// conflicts so that the cell is not entered.
    #[inline(always)]
    fn stop_digging_at_borders(&mut self) {
        let view = self.members.exact.view;
        let answers = &mut self.answers.as_flattened_mut()[..self.level.len];
        for (test, conflicts) in self.level.as_slice().iter().zip(answers) {
            // The cell's other two corners are shared with the cavity, and so are owned.
            if !self.owned.includes(view.corner(test.slot)) && *conflicts == 1 {
                self.fates[test.member as usize] = Fate::Deferred;
                *conflicts = 0;
            }
        }
    }

    /// Sorts the answered level into dead cells and walls. The far sides of those dead cells become
    /// the next level.
    #[inline(always)]
    fn expand_level(&mut self) {
        let view = self.members.exact.view;
        let count = self.level.len;
        let answers = &self.answers.as_flattened()[..count];

        // Each test is written to the end of both lists, and only one of the two ends moves on.
        let dead = self.dead.spare(count);
        let walls = self.walls.spare(count);
        let mut died = 0;
        for (at, (&test, &conflicts)) in self.level.as_slice().iter().zip(answers).enumerate() {
            dead[died] = test;
            walls[at - died] = test;
            died += usize::from(conflicts);
        }

        self.level.len = 0;
        let (pairs, _) = self.level.spare(2 * died).as_chunks_mut();
        for (pair, &test) in pairs.iter_mut().zip(&dead[..died]) {
            let dead_cell = cell_of(test.slot);
            let first = Test {
                slot: view.link(next_side(test.slot)),
                following: dead_cell,
                ..test
            };
            let second = Test {
                slot: view.link(previous_side(test.slot)),
                cell: dead_cell,
                ..test
            };
            *pair = [first, second];
        }

        self.level.len = 2 * died;
        self.dead.len += died;
        self.walls.len += count - died;
    }

    /// Makes each member wait that has met a cell which an earlier member would destroy.
    #[inline(always)]
    fn settle_clashes(&mut self) {
        let view = self.members.exact.view;
        // Each cell of a cavity ends up with the mark of the earliest member that would destroy it.
        for test in self.dead.as_slice() {
            view.set_mark(test.slot, view.mark(test.slot).max(mark_of(test.member)));
        }

        // The slot of a wall is in the cell outside it, so this covers the cells beside a cavity.
        for tests in [self.dead.as_slice(), self.walls.as_slice()] {
            for test in tests {
                if view.mark(test.slot) > mark_of(test.member) {
                    cold_path();
                    let fate = &mut self.fates[test.member as usize];
                    if *fate != Fate::Deferred {
                        *fate = Fate::Waits;
                    }
                }
            }
        }
    }

    /// Joins each site that goes in to the walls of its cavity, and clears all marks.
    #[inline(always)]
    fn fill(&mut self) {
        let view = self.members.exact.view;
        let mut next_hints = [NextHint::NONE; WIDTH];
        for &wall in self.walls.as_slice() {
            let Test {
                slot,
                cell,
                following,
                ..
            } = wall;
            // Each cell that was marked is the place for the new cell of some wall.
            view.set_mark(cell, 0);
            if self.fates[member_index(&wall)] != Fate::Inserted {
                cold_path();
                continue;
            }

            // The wall runs from a to b, and the other way in the cell outside, which `slot` is in.
            // The fourth corner repeats the first, so only the last side must wrap around to find
            // a.
            let is_last_side = position_of(slot) == 2;
            let b = view.corner(slot + 1);
            let a = view.corner(select_unpredictable(is_last_side, slot ^ 3, slot + 2));
            let site = self.members.site(wall);
            view.set_corners(cell, [site, a, b, site]);

            // Side 0 is the wall. Side 1, from b to the site, is side 2 of the following cell.
            view.set_link(cell, slot);
            view.set_link(slot, cell);
            view.set_link(cell + 1, following + 2);
            view.set_link(following + 2, cell + 1);

            next_hints[member_index(&wall)].offer(site, a, cell);
        }

        for (stretch, next_hint) in self.active.iter_mut().zip(next_hints) {
            stretch.hint = next_hint.cell_or(stretch.hint);
        }
    }

    /// Moves on along the stretches, and fits the width of the next batch to how many of this one
    /// had to wait.
    #[inline(always)]
    fn advance(&mut self) {
        let mut waiting = 0;
        let mut has_ended = false;
        for member in 0..self.width {
            let stretch = &mut self.active[member];
            match self.fates[member] {
                Fate::Inserted => self.unreported += 1,
                Fate::Deferred => self.outcome.deferred.push(self.members.sites[member]),
                Fate::Waits => {
                    // Members that wait go first next time, so that a large cavity is not dug again
                    // and again.
                    self.active.swap(waiting, member);
                    waiting += 1;
                    continue;
                }
            }
            stretch.sites = &stretch.sites[1..];
            has_ended |= stretch.sites.is_empty();
        }
        if has_ended {
            self.active.retain(|stretch| !stretch.sites.is_empty());
        }

        // The work on a member that waits is lost, so the batch narrows if over a third did.
        let width = if 3 * waiting > self.width {
            self.width - self.width / 4 - 1
        } else {
            self.width + 1
        };
        self.width = width.clamp(1, WIDTH);
    }
}

/// Picks, among the new cells around a site, the one where the next walk of its stretch starts.
///
/// That is the cell at the neighbour which comes soonest after the site along the curve, since the
/// next site is likely to lie towards it. From other cells, a walk among slivers can be long.
///
/// The high half is that distance along the curve, and the low half is the cell. So one minimum
/// picks both.
#[derive(Clone, Copy)]
struct NextHint(u64);

impl NextHint {
    const NONE: Self = Self(u64::MAX);

    /// Considers the new `cell`, which joins `site` to `neighbour`.
    #[inline(always)]
    fn offer(&mut self, site: u32, neighbour: u32, cell: u32) {
        // A neighbour before the site wraps around, and so loses to any after it.
        let distance = neighbour.wrapping_sub(site);
        self.0 = self.0.min(u64::from(distance) << 32 | u64::from(cell));
    }

    /// The best cell, or `old` if none was offered.
    #[inline(always)]
    fn cell_or(self, old: u32) -> u32 {
        select_unpredictable(self.0 == Self::NONE.0, old, self.0 as u32)
    }
}

/// The slot after `slot` in its triangle: 0 → 1 → 2 → 0.
#[inline(always)]
fn next_side(slot: u32) -> u32 {
    look_up_side(0b00_10_01, slot)
}

/// The slot before `slot` in its triangle: 0 → 2 → 1 → 0.
#[inline(always)]
fn previous_side(slot: u32) -> u32 {
    look_up_side(0b01_00_10, slot)
}

/// Maps `slot` to another of its cell by a `table` of two bits for each position, the first lowest.
#[inline(always)]
fn look_up_side(table: u32, slot: u32) -> u32 {
    let position = (table >> (2 * position_of(slot))) & 0b11;
    cell_of(slot) | position
}

/// The mark that `member` leaves on the cells that it would destroy. An earlier member has a
/// greater mark, and none has zero.
#[inline(always)]
fn mark_of(member: u32) -> u32 {
    WIDTH as u32 - member
}
