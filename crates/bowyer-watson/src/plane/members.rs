//! The geometric tests of a batch, four at a time.
//!
//! Each test has a lane of a vector, and bit i of a mask is for lane i. The filter answers nearly
//! all tests. Those that it declines are settled out of the way of the usual path.

use std::hint::{black_box, cold_path};

use geom_predicates::lanes::{ALL_LANES, Answers, Bounds, Circles, Corner, Lanes};

use super::queue::Test;
use crate::GHOST;
use crate::exact::Exact;
use crate::slot::cell_of;
use crate::store::MARK_POSITION;

/// The most sites in a batch. Tuned on uniform points.
pub(super) const WIDTH: usize = 32;

/// The exit of a walk that has ended. As a side, it would be the place of the triangle's mark.
pub(super) const ARRIVED: u8 = MARK_POSITION as u8;

/// The order of the two tests for conflict is chosen again after so many groups of four.
const TRIAL_GROUPS: u32 = 1 << 10;
/// They change places if the first declined more than one group in this many. Tuned on grids.
const DECLINE_RATIO: u32 = 6;

/// The position of the member that `test` is for, as an index into an array of [`WIDTH`]. The
/// remainder changes nothing, and spares a bounds check.
#[inline(always)]
pub(super) fn member_index(test: &Test) -> usize {
    test.member as usize % WIDTH
}

/// The sites of a batch, and what their tests need.
pub(super) struct Members<'a> {
    pub(super) exact: Exact<'a, 3>,
    bounds: Bounds,
    pub(super) sites: [u32; WIDTH],
    /// The coordinates of the `sites`.
    points: [Corner; WIDTH],
    /// Whether the lattice test comes before the filter.
    is_lattice_first: bool,
    /// The groups of four tests since the order was last chosen, and how many of those the first
    /// test did not settle.
    groups: u32,
    declined: u32,
}

impl<'a> Members<'a> {
    pub(super) fn new(exact: Exact<'a, 3>, bounds: Bounds) -> Self {
        Self {
            exact,
            bounds,
            sites: [0; WIDTH],
            points: [Corner::GHOST; WIDTH],
            is_lattice_first: false,
            groups: 0,
            declined: 0,
        }
    }

    /// Puts `site` at the position `member` of the batch.
    #[inline(always)]
    pub(super) fn set(&mut self, member: usize, site: u32) {
        self.sites[member] = site;
        self.points[member] = *self.exact.view.site(site);
    }

    /// The site that `test` is for.
    #[inline(always)]
    pub(super) fn site(&self, test: Test) -> u32 {
        self.sites[member_index(&test)]
    }

    /// For each test, a side that the site is beyond, or [`ARRIVED`] if it is inside the circle.
    #[inline(always)]
    pub(super) fn exits<L: Lanes>(&self, lanes: L, tests: &[Test; 4]) -> [u8; 4] {
        let circles = self.circles(lanes, tests);
        let beyond = [circles.beyond(0), circles.beyond(1), circles.beyond(2)];
        let is_beyond = |side: usize| beyond[side].certainly_yes();
        let arrived = circles.outside().certainly_no();

        // The two bits of each exit are computed for all lanes at once:
        //
        //     the site is            exit   high  low
        //     inside the circle       3      1     1
        //     else beyond side 0      0      0     0
        //     else beyond side 1      1      0     1
        //     else                    2      1     0
        let low = arrived | (!is_beyond(0) & is_beyond(1));
        let high = arrived | (!is_beyond(0) & !is_beyond(1));
        let mut exits = (bits_to_bytes(low) + 2 * bits_to_bytes(high)).to_le_bytes();

        let doubtful = !(arrived | is_beyond(0) | is_beyond(1) | is_beyond(2)) & ALL_LANES;
        if doubtful != 0 {
            cold_path();
            for lane in (0..4).filter(|lane| doubtful >> lane & 1 == 1) {
                exits[lane] = self.exact_exit(tests[lane], &beyond, lane);
            }
        }
        exits
    }

    /// The exit for the `test` in `lane`, whose site is not certainly `beyond` any side.
    #[inline(always)]
    fn exact_exit(&self, test: Test, beyond: &[Answers; 3], lane: usize) -> u8 {
        // Gather this lane's answers into one mask with a bit for each side.
        let side_bit = |side: usize| (beyond[side].certain >> lane & 1) << side;
        let certain = (0..3).map(side_bit).sum();

        let site = self.site(test);
        match self
            .exact
            .exit(test.slot, site, Answers { certain, yes: 0 })
        {
            Some(side) => side as u8,
            None => {
                let is_repeat = self.exact.repeats_a_corner(test.slot, site);
                assert!(!is_repeat, "two sites are equal");
                ARRIVED
            }
        }
    }

    /// For each of `tests`, writes 1 into `answers` if the site is inside the circle, and else 0.
    ///
    /// On a grid the filter declines a good share of the tests, since they are ties, and that
    /// branch cannot be predicted. The lattice test then goes first. The answers are the same
    /// either way.
    #[inline(always)]
    pub(super) fn find_conflicts<L: Lanes>(
        &mut self,
        lanes: L,
        tests: &[[Test; 4]],
        answers: &mut [[u8; 4]],
    ) {
        if self.is_lattice_first {
            for (conflicts, group) in answers.iter_mut().zip(tests) {
                *conflicts = self.lattice_first(lanes, group);
            }
        } else {
            for (conflicts, group) in answers.iter_mut().zip(tests) {
                *conflicts = self.filter_first(lanes, group);
            }
        }

        self.groups += tests.len() as u32;
        if self.groups >= TRIAL_GROUPS {
            let declines_often = self.declined > self.groups / DECLINE_RATIO;
            self.is_lattice_first ^= declines_often && self.bounds.has_lattice();
            self.groups = 0;
            self.declined = 0;
        }
    }

    #[inline(always)]
    fn lattice_first<L: Lanes>(&mut self, lanes: L, tests: &[Test; 4]) -> [u8; 4] {
        let outside = self.lattice_test(lanes, tests);
        if outside.certain == ALL_LANES {
            return bits_to_bytes(!outside.yes).to_le_bytes();
        }
        cold_path();
        self.declined += 1;
        let by_filter = self.circles(lanes, black_box(tests)).outside();
        self.settle(tests, outside, by_filter)
    }

    #[inline(always)]
    fn filter_first<L: Lanes>(&mut self, lanes: L, tests: &[Test; 4]) -> [u8; 4] {
        let outside = self.circles(lanes, tests).outside();
        if outside.certain == ALL_LANES {
            return bits_to_bytes(!outside.yes).to_le_bytes();
        }
        cold_path();
        self.declined += 1;
        let on_lattice = if self.bounds.has_lattice() {
            self.lattice_test(lanes, tests)
        } else {
            outside
        };
        self.settle(tests, outside, on_lattice)
    }

    /// Whether each site is outside its circle. Among near points of a lattice the lanes are exact,
    /// and can break ties too.
    #[inline(always)]
    fn lattice_test<L: Lanes>(&self, lanes: L, tests: &[Test; 4]) -> Answers {
        let circles = self.circles(lanes, tests);
        let mut outside = circles.outside_on_lattice(self.exact.ranking());
        for (lane, test) in tests.iter().enumerate() {
            // The test is not valid for the ghost, which has the least number of all corners.
            let [a, b, c, _] = self.exact.view.corners(test.slot);
            let has_ghost = a.min(b).min(c) == GHOST;
            outside.certain &= !(u32::from(has_ghost) << lane);
        }
        outside
    }

    /// The conflicts, from what two tests say of whether each site is outside its circle.
    #[inline(always)]
    fn settle(&self, tests: &[Test; 4], first: Answers, second: Answers) -> [u8; 4] {
        let view = self.exact.view;
        let mut doubtful = !(first.certain | second.certain) & ALL_LANES;
        let mut inside = first.certainly_no() | second.certainly_no();

        // The scalar predicates settle the rest, from the lowest lane up.
        while doubtful != 0 {
            let lane = doubtful.trailing_zeros() as usize;
            doubtful &= doubtful - 1;
            let test = tests[lane];
            let is_padding = lane > 0 && test == tests[lane - 1];
            let holds = !is_padding && self.exact.holds(view.corners(test.slot), self.site(test));
            inside |= u32::from(holds) << lane;
        }
        bits_to_bytes(inside).to_le_bytes()
    }

    /// Loads the site and the triangle of each test into its lane.
    #[inline(always)]
    fn circles<L: Lanes>(&self, lanes: L, [s, t, u, v]: &[Test; 4]) -> Circles<L> {
        let view = self.exact.view;
        let point = |test: &Test| &self.points[member_index(test)];
        let corner = |test: &Test, i: u32| view.site(view.corner(cell_of(test.slot) | i));
        let corners = |i: u32| [corner(s, i), corner(t, i), corner(u, i), corner(v, i)];

        let points = [point(s), point(t), point(u), point(v)];
        let triangles = [corners(0), corners(1), corners(2)];
        Circles::new(lanes, points, triangles, self.bounds)
    }
}

/// The four low bits of `mask`, each as the lowest bit of a byte.
#[inline(always)]
fn bits_to_bytes(mask: u32) -> u32 {
    // The product holds copies of the mask shifted by 0, 7, 14 and 21, which do not overlap. Bit i
    // of copy i lands on bit 8i.
    const COPIES: u32 = 1 | 1 << 7 | 1 << 14 | 1 << 21;
    const LOWEST_BITS: u32 = 0x0101_0101;
    ((mask & ALL_LANES) * COPIES) & LOWEST_BITS
}
