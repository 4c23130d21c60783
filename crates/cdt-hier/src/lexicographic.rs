//! Sorting points by x, then y, then position.
//!
//! Whole words sort fastest. So each point becomes one `u64`, a *key*, with its x cut to 32 bits in
//! the high half and its position in the low half. Cutting never reverses the order of two x, but
//! may make them equal, so keys with equal high halves are then sorted by their points.

use std::cmp::Ordering;

use crate::region::place;

/// About how many points are sorted by one task, in the cache.
const BUCKET_POINTS: usize = 1 << 11;

/// The most leading bits of a key that choose its bucket.
const MOST_BUCKET_BITS: u32 = 10;

/// The positions of `points`, by x, then y, then position.
pub(crate) fn left_to_right<const D: usize>(points: &[[f64; D]]) -> Vec<u32> {
    let [low, high] = range_of_half_x(points);
    // If all x are equal, the quotient is infinite, and 0 times that would be NaN.
    let scale = (f64::from(u32::MAX) / (high - low)).min(f64::MAX);
    let keys = points.iter().enumerate().map(|(position, point)| {
        let coarse_x = ((point[0] / 2.0 - low) * scale) as u32;
        (u64::from(coarse_x) << 32) | position as u64
    });

    let mut order = vec![0; points.len()];
    if points.len() < 2 * BUCKET_POINTS {
        for (slot, key) in order.iter_mut().zip(keys) {
            *slot = key;
        }
        sort_keys(points, &mut order);
    } else {
        let bucket_bits = (points.len() / BUCKET_POINTS).ilog2().min(MOST_BUCKET_BITS);
        let bucket_of = |key: &u64| (key >> (u64::BITS - bucket_bits)) as usize;
        let mut ends = vec![0; 1 << bucket_bits];
        site_order::counting_sort(keys, bucket_of, &mut ends, |at, key| order[at] = key);

        let buckets = work_share::runs(&mut order, &ends);
        work_share::map(buckets, |bucket| sort_keys(points, bucket));
    }
    work_share::tabulate(order.len(), |at| position_of(order[at]))
}

/// The least and the greatest x / 2, whose difference cannot overflow.
fn range_of_half_x<const D: usize>(points: &[[f64; D]]) -> [f64; 2] {
    let range_of =
        |chunk: &[[f64; D]]| site_order::bounding_box(chunk.iter().map(|point| [point[0] / 2.0]));
    let ranges = work_share::map(points.chunks(16 * BUCKET_POINTS), range_of);
    let [[low], [high]] = site_order::bounding_box(ranges.into_iter().flatten());
    [low, high]
}

/// Sorts `keys` into the exact order of their `points`.
fn sort_keys<const D: usize>(points: &[[f64; D]], keys: &mut [u64]) {
    keys.sort_unstable();

    let point_of = |key: u64| place(&points[position_of(key) as usize]);
    for tied in keys.chunk_by_mut(|&a, &b| coarse_x_of(a) == coarse_x_of(b)) {
        if tied.len() > 1 {
            tied.sort_unstable_by(|&a, &b| {
                let by_point = point_of(a).partial_cmp(&point_of(b));
                by_point.unwrap_or(Ordering::Equal).then(a.cmp(&b))
            });
        }
    }
}

#[inline(always)]
fn coarse_x_of(key: u64) -> u32 {
    (key >> 32) as u32
}

#[inline(always)]
fn position_of(key: u64) -> u32 {
    key as u32
}
