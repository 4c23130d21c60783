//! The seeded source of every generated input.

use rand_pcg::{Pcg64, rand_core::Rng};

/// A reproducible stream of random values.
#[derive(Debug)]
pub struct Random(Pcg64);

impl Random {
    /// The stream that `seed` names.
    pub fn new(seed: u64) -> Self {
        // An odd multiplier spreads small seeds over all the bits of the state.
        let state = u128::from(seed).wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835);
        let stream = 7;
        Self(Pcg64::new(state, stream))
    }

    /// Uniform in [0, 1).
    pub fn unit(&mut self) -> f64 {
        // The top 53 bits are as many as an `f64` holds exactly.
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound as u64) as usize
    }

    /// A whole number in `-reach..=reach`.
    pub fn whole(&mut self, reach: usize) -> f64 {
        self.below(2 * reach + 1) as f64 - reach as f64
    }

    /// Puts `items` in random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for i in 1..items.len() {
            items.swap(i, self.below(i + 1));
        }
    }
}
