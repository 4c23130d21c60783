//! Giving equal points one index.

use rustc_hash::FxHashMap;

/// The distinct points so far, in the order in which they came. Zeros of either sign are equal.
#[derive(Default)]
pub(crate) struct Merged {
    pub(crate) points: Vec<[f64; 3]>,
    indices: FxHashMap<[u64; 3], u32>,
}

impl Merged {
    /// The index of `point` among the distinct points. A new one is added.
    pub(crate) fn index(&mut self, point: [f64; 3]) -> u32 {
        // Adding zero turns -0 into 0. The bytes are swapped since the hash mixes high bits poorly,
        // and round numbers have no others.
        let key = point.map(|x| (x + 0.0).to_bits().swap_bytes());
        let next = self.points.len() as u32;
        let index = *self.indices.entry(key).or_insert(next);
        if index == next {
            self.points.push(point);
        }
        index
    }
}
