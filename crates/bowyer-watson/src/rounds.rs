//! The biased random order of insertion.
//!
//! Each site goes to the last round with probability 7/8, otherwise to the one before with
//! probability 7/8, and so on. The first round takes all that remain. The seed is fixed.

use rand_pcg::{Pcg64Mcg, rand_core::Rng};

/// Each round is 2^`GROWTH` times the one before.
const GROWTH: u32 = 3;

/// Deals the corners `1..=count` into rounds, each ascending. The smallest round comes first.
pub(crate) fn deal(count: usize) -> Vec<Vec<u32>> {
    // Until the end, the rounds are numbered from the largest.
    let smallest = (count / 8).max(1).ilog2() / GROWTH;
    let mut rounds: Vec<Vec<u32>> = (0..=smallest)
        .map(|round| Vec::with_capacity(count >> (round * GROWTH)))
        .collect();

    let mut random = Pcg64Mcg::new(0x5eed);
    for corner in 1..=count as u32 {
        // Each further zero bit halves the probability.
        let round = random.next_u32().trailing_zeros() / GROWTH;
        rounds[round.min(smallest) as usize].push(corner);
    }

    rounds.reverse();
    rounds
}
