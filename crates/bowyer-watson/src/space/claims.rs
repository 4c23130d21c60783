//! How workers keep out of each other's way.
//!
//! A worker enters a cell, to walk on or to dig, only when it holds all its finite corners. From
//! there it may read and relink the cells across each facet. No other worker can reach those, since
//! any two facets of a tetrahedron share a finite corner.
//!
//! A claim is tagged with its worker's epoch, and lapses when that epoch moves on. So a worker
//! drops all its claims with one store. One that meets a live claim never waits: it puts its point
//! aside.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

// The parent names the atomics, so that `tests/claims.rs` can put loom's in their place.
use super::AtomicU64;
use crate::GHOST;

/// The low bits of a tag name the worker, and the rest count its epochs.
const EPOCH: u64 = 1 << 16;

/// Who holds each corner.
pub(crate) struct Claims {
    tags: Vec<AtomicU64>,
    current: Vec<Current>,
}

/// A worker's live tag, on a cache line of its own.
#[repr(align(128))]
struct Current(AtomicU64);

impl Claims {
    pub(crate) fn new(corners: usize, workers: usize) -> Self {
        let current = (0..workers as u64).map(|worker| Current(AtomicU64::new(EPOCH + worker)));
        Self {
            tags: (0..corners).map(|_| AtomicU64::new(0)).collect(),
            current: current.collect(),
        }
    }

    /// The permit of `worker`.
    pub(crate) fn holder(&self, worker: usize) -> Holder<'_> {
        Holder {
            claims: self,
            tag: self.current[worker].0.load(Relaxed),
        }
    }
}

/// What an insertion must ask before it goes near a corner.
pub(crate) trait Permit {
    /// Takes `corner`, unless another worker holds it.
    fn claim(&self, corner: u32) -> bool;
    /// Drops every claim but those on `kept`, which are held.
    fn release(&mut self, kept: &[u32]);
}

/// The only worker, who needs no claims.
pub(crate) struct Alone;

impl Permit for Alone {
    #[inline(always)]
    fn claim(&self, _: u32) -> bool {
        true
    }

    #[inline(always)]
    fn release(&mut self, _: &[u32]) {}
}

/// One of several workers.
pub(crate) struct Holder<'a> {
    claims: &'a Claims,
    tag: u64,
}

impl Holder<'_> {
    #[inline]
    fn take(&self, corner: u32, old: u64) -> bool {
        let lapsed = self.claims.current[(old % EPOCH) as usize].0.load(Acquire) > old;
        lapsed
            && self.claims.tags[corner as usize]
                .compare_exchange(old, self.tag, AcqRel, Relaxed)
                .is_ok()
    }
}

impl Permit for Holder<'_> {
    #[inline(always)]
    fn claim(&self, corner: u32) -> bool {
        let old = self.claims.tags[corner as usize].load(Acquire);
        old == self.tag || corner == GHOST || self.take(corner, old)
    }

    fn release(&mut self, kept: &[u32]) {
        self.tag += EPOCH;
        for &corner in kept.iter() {
            self.claims.tags[corner as usize].store(self.tag, Release);
        }
        self.claims.current[(self.tag % EPOCH) as usize]
            .0
            .store(self.tag, Release);
    }
}
