//! The biased random order of insertion.

use rand_pcg::{Pcg64Mcg, rand_core::Rng};

/// Each round is 2^`GROWTH` times the one before.
const GROWTH: u32 = 3;

/// Deals the corners `1..=count` into rounds, each ascending.
pub(crate) fn deal(count: usize) -> Vec<Vec<u32>> {
    let first = (count / 8).max(1).ilog2() / GROWTH;
    let mut rounds: Vec<Vec<u32>> = (0..=first)
        .map(|r| Vec::with_capacity(count >> (r * GROWTH)))
        .collect();
    let mut random = Pcg64Mcg::new(0x5eed);
    for corner in 1..=count as u32 {
        rounds[(random.next_u32().trailing_zeros() / GROWTH).min(first) as usize].push(corner);
    }
    rounds.reverse();
    rounds
}
