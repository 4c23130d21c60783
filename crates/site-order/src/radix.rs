//! Sorting by short whole keys, in linear time.

use crate::counting_sort;
use crate::keyed::key_above;

/// Fewer items than this are sorted by comparison.
const MIN_RADIX_LEN: usize = 128;
/// The most bits that one pass sorts by.
const MAX_DIGIT_BITS: u32 = 12;

/// Sorts `keyed` by the keys in the high halves, which have `bits` bits. `spare` is working space.
///
/// Returns about how many passes that took.
pub fn radix_sort(keyed: &mut Vec<u64>, spare: &mut Vec<u64>, bits: u32) -> u32 {
    if keyed.len() < MIN_RADIX_LEN {
        keyed.sort_unstable();
        return (keyed.len() + 1).ilog2();
    }

    // A pass should not have more counters than items. The bits are spread evenly over the passes.
    let widest = keyed.len().ilog2().min(MAX_DIGIT_BITS);
    let passes = bits.div_ceil(widest).max(1);
    let width = bits.div_ceil(passes);
    let digit_mask = (1 << width) - 1;

    // The lowest digit comes first. Each pass is stable, and so keeps the work of those before.
    spare.resize(keyed.len(), 0);
    let mut ends = vec![0; 1 << width];
    for pass in 0..passes {
        let digit = |item: &u64| key_above(*item, pass * width) & digit_mask;
        let sorted = &mut spare[..];
        let place = |at: usize, item| sorted[at] = item;
        ends.fill(0);
        counting_sort(keyed.iter().copied(), digit, &mut ends, place);
        std::mem::swap(keyed, spare);
    }
    passes
}
