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

/// What a new epoch adds to a tag. A tag is its worker's number plus a multiple of this.
const EPOCH: u64 = 1 << 16;

/// Who holds each corner.
pub(crate) struct Claims {
    /// For each corner, the tag of the last claim on it. Zero is older than any live tag.
    tags: Vec<AtomicU64>,
    /// For each worker, the tag of its present epoch.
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

    /// The live tag of the worker that `tag` belongs to.
    #[inline(always)]
    fn live_tag(&self, tag: u64) -> &AtomicU64 {
        let worker = tag % EPOCH;
        &self.current[worker as usize].0
    }
}

/// What an insertion must ask before it goes near a corner.
pub(crate) trait Permit {
    /// Takes `corner`, unless another worker holds it.
    fn claim(&self, corner: u32) -> bool;
    /// Drops every claim but those on `kept`, which are held.
    fn release(&mut self, kept: &[u32]);
}

/// The only worker, which needs no claims.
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
    /// Takes over `corner` from the claim `old`, if that has lapsed and no other worker is quicker.
    #[inline]
    fn take(&self, corner: u32, old: u64) -> bool {
        let has_lapsed = self.claims.live_tag(old).load(Acquire) > old;
        if !has_lapsed {
            return false;
        }
        let tag = &self.claims.tags[corner as usize];
        tag.compare_exchange(old, self.tag, AcqRel, Relaxed).is_ok()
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
        // The kept claims move to the new epoch before the old one ends, so they never lapse.
        for &corner in kept {
            self.claims.tags[corner as usize].store(self.tag, Release);
        }
        self.claims.live_tag(self.tag).store(self.tag, Release);
    }
}
