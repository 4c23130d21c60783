//! Giving equal points one index.

use rustc_hash::FxHashMap;

/// The distinct points so far, in the order in which they came. Zeros of either sign are equal.
#[derive(Default)]
pub(crate) struct Merged {
    pub(crate) points: Vec<[f64; 3]>,
    indices: FxHashMap<[u64; 3], u32>,
}

impl Merged {
    pub(crate) fn index(&mut self, point: [f64; 3]) -> u32 {
        // The bytes are swapped since the hash mixes high bits poorly, and round numbers have no
        // others.
        *self
            .indices
            .entry(point.map(|x| (x + 0.0).to_bits().swap_bytes()))
            .or_insert_with(|| {
                self.points.push(point);
                self.points.len() as u32 - 1
            })
    }
}
