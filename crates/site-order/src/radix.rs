//! Sorting by short whole keys, in linear time.

use crate::counting_sort;

/// Sorts `keyed` by the keys in the high halves, which have `bits` bits. `spare` is working space.
///
/// Returns about how many passes that took.
pub fn radix_sort(keyed: &mut Vec<u64>, spare: &mut Vec<u64>, bits: u32) -> u32 {
    if keyed.len() < 128 {
        keyed.sort_unstable();
        return (keyed.len() + 1).ilog2();
    }
    let passes = bits.div_ceil(keyed.len().ilog2().min(12)).max(1);
    let width = bits.div_ceil(passes);
    spare.resize(keyed.len(), 0);
    let mut ends = vec![0; 1 << width];
    for pass in 0..passes {
        let digit = |item: &u64| (item >> (32 + pass * width)) as usize & ((1 << width) - 1);
        let sorted = &mut spare[..];
        ends.fill(0);
        counting_sort(keyed.iter().copied(), digit, &mut ends, |at, item| {
            sorted[at] = item
        });
        std::mem::swap(keyed, spare);
    }
    passes
}
