//! Sets of small numbers as the bits of a `u32`, which is how vector comparisons give them.

/// The set of 0 to 3: all four lanes of a vector.
pub(crate) const ALL_FOUR: u32 = 0b1111;

/// The set of the numbers below `count`, which must be less than 32.
#[inline(always)]
pub(crate) fn below(count: usize) -> u32 {
    (1 << count) - 1
}

/// 1 if `position` is in `mask`, and otherwise 0.
#[inline(always)]
pub(crate) fn get(mask: u32, position: usize) -> u32 {
    (mask >> position) & 1
}

/// The numbers in `mask`, in rising order.
#[inline(always)]
pub(crate) fn positions(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if mask == 0 {
            return None;
        }
        let lowest = mask.trailing_zeros() as usize;
        mask &= mask - 1;
        Some(lowest)
    })
}
