//! A sort key and an index, packed into one `u64` with the key in the high half.
//!
//! So plain integer order sorts by key, and then by index.

#[inline(always)]
pub(crate) fn pack(key: u32, index: u32) -> u64 {
    u64::from(key) << 32 | u64::from(index)
}

#[inline(always)]
pub(crate) fn key_of(keyed: u64) -> u32 {
    (keyed >> 32) as u32
}

#[inline(always)]
pub(crate) fn index_of(keyed: u64) -> u32 {
    keyed as u32
}

/// The key without its lowest `dropped` bits.
#[inline(always)]
pub(crate) fn key_above(keyed: u64, dropped: u32) -> usize {
    (keyed >> (32 + dropped)) as usize
}
