//! The bad triangles, with those of the shortest sides first, and otherwise in the order in which
//! they came.
//!
//! Small features then grow their surroundings before large triangles put points in their way,
//! which saves triangles.

use std::collections::VecDeque;

use planar_map::FaceId;

/// There is a bucket for each doubling of a squared length, from 2^-124 to 2^4 in scaled lengths.
/// Four times as many saved half a percent of the triangles, and took a tenth more time.
const BUCKETS: usize = u128::BITS as usize;
/// The exponent of 2^-124, with the bias that it has in the bits of an `f64`.
const FIRST_EXPONENT: u64 = 1023 - 124;

/// A triangle as it was when it was found to be bad.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) face: FaceId,
    pub(super) version: u32,
}

pub(super) struct Queue {
    buckets: Vec<VecDeque<Entry>>,
    /// A bit for each bucket that is not empty.
    filled: u128,
}

impl Queue {
    pub(super) fn new() -> Self {
        Self {
            buckets: vec![VecDeque::new(); BUCKETS],
            filled: 0,
        }
    }

    /// Queues `entry` by a squared length.
    #[inline(always)]
    pub(super) fn push(&mut self, entry: Entry, square: f64) {
        let exponent = square.to_bits() >> (f64::MANTISSA_DIGITS - 1);
        let bucket = (exponent.saturating_sub(FIRST_EXPONENT) as usize).min(BUCKETS - 1);
        self.buckets[bucket].push_back(entry);
        self.filled |= 1 << bucket;
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Entry> {
        // If no bit is set, the index is one past the last bucket.
        let lowest = self.filled.trailing_zeros() as usize;
        let bucket = self.buckets.get_mut(lowest)?;
        let entry = bucket.pop_front();
        if bucket.is_empty() {
            // This clears the lowest bit.
            self.filled &= self.filled - 1;
        }
        entry
    }
}
