//! Reading ahead, so that a trace finds its data in the cache.
//!
//! The arrays are in curve order. A trace goes through them roughly in order, but too unevenly for the processor
//! to fetch ahead, and it would take their misses one at a time. So a block of each array is read through when
//! the trace first comes to it. On a million points that saves a quarter of the whole time.

use std::ops::Range;

/// How many sites make a block.
pub(crate) const BLOCK: usize = 1024;
/// The calls to [`Warmth::is_cold`] after which a block that none of them named is taken to have left the cache.
const LIFE: u32 = 40_000;

/// When each block was last used.
pub(crate) struct Warmth {
    used: Vec<u32>,
    now: u32,
}

impl Warmth {
    pub(crate) fn new(sites: usize) -> Self {
        Self { used: vec![0; sites / BLOCK + 1], now: LIFE }
    }

    /// Notes a use of `block`, and says whether it should be read through first.
    #[inline(always)]
    pub(crate) fn is_cold(&mut self, block: usize) -> bool {
        self.now = self.now.wrapping_add(1);
        self.now.wrapping_sub(std::mem::replace(&mut self.used[block], self.now)) > LIFE
    }
}

/// The part of an array of `len` items, about `each` to a site, that goes with `block`.
pub(crate) fn span(block: usize, each: usize, len: usize) -> Range<u32> {
    (block * BLOCK * each).min(len) as u32..((block + 1) * BLOCK * each).min(len) as u32
}

/// Reads every `step`th of `items`.
#[inline(always)]
pub(crate) fn touch<T>(items: Range<u32>, step: usize, read: impl Fn(u32) -> T) {
    items.step_by(step).for_each(|i| drop(std::hint::black_box(read(i))));
}
