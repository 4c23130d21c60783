//! The lists of tests that a batch works through.

use std::hint::cold_path;

/// A test of a site against the cell at `slot`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Test {
    /// In a walk, the first slot of the cell. In a cavity, that of the side which faces the site.
    pub(super) slot: u32,
    /// The position of the site in the batch.
    pub(super) member: u32,
    /// The place for the new cell on that side, should the side turn out to be a wall.
    pub(super) cell: u32,
    /// The place for the new cell that comes next around the site.
    pub(super) following: u32,
}

impl Test {
    /// A test that has no use for the places of new cells.
    #[inline(always)]
    pub(super) fn new(slot: u32, member: u32) -> Self {
        Self {
            slot,
            member,
            ..Self::default()
        }
    }
}

/// A list with room past its end, so that it can grow without a branch: a loop writes every
/// candidate at the end, and counts only those that belong.
pub(super) struct TestQueue {
    /// The list, and then scratch space.
    pub(super) tests: Vec<Test>,
    pub(super) len: usize,
}

impl TestQueue {
    pub(super) fn with_room(room: usize) -> Self {
        Self {
            tests: vec![Test::default(); room],
            len: 0,
        }
    }

    #[inline(always)]
    pub(super) fn as_slice(&self) -> &[Test] {
        &self.tests[..self.len]
    }

    /// The `count` places after the end. The caller adds to `len` as many as it has used.
    #[inline(always)]
    pub(super) fn spare(&mut self, count: usize) -> &mut [Test] {
        if self.len + count > self.tests.len() {
            cold_path();
            self.tests.resize(2 * (self.len + count), Test::default());
        }
        &mut self.tests[self.len..self.len + count]
    }

    /// Repeats the last test past the end, so that the last group of four is full.
    #[inline(always)]
    pub(super) fn pad(&mut self) {
        let last = self.tests[self.len - 1];
        self.spare(3).fill(last);
    }

    /// The tests in groups of four, one to a lane. The list must have been [padded](Self::pad).
    #[inline(always)]
    pub(super) fn fours(&self) -> &[[Test; 4]] {
        self.tests[..self.len + 3].as_chunks().0
    }
}
