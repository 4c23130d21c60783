//! A priority queue of numbers by lengths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Yields the least length first. Lengths are held as their bits, which for floats that are not
/// negative are in the same order.
#[derive(Default)]
pub(crate) struct NodeHeap(BinaryHeap<Reverse<(u64, u32)>>);

impl NodeHeap {
    pub(crate) fn push(&mut self, length: f64, node: u32) {
        self.0.push(Reverse((length.to_bits(), node)));
    }

    pub(crate) fn pop(&mut self) -> Option<(f64, u32)> {
        let Reverse((bits, node)) = self.0.pop()?;
        Some((f64::from_bits(bits), node))
    }
}
