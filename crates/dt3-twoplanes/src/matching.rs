//! Pairing the hinges on blue edges that have one red site for their apex, without geometry.
//!
//! The face of that site is convex, so a blue edge crosses its boundary at most twice. If it does
//! so twice, the two crossings are neighbours. They meet in a hash table that is small enough to
//! stay in the cache.

use dt2d::HalfEdge;

/// A hinge of a crossing.
#[derive(Clone, Copy)]
pub(crate) struct Hinge {
    pub(crate) edge: HalfEdge,
    pub(crate) twin: HalfEdge,
    pub(crate) slot: u32,
}

/// The table has at least this many places for each hinge, so that few collide.
const ROOM: usize = 4;
const EMPTY: u32 = u32::MAX;
/// The slot of a hinge that has met its other side.
const PAIRED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Place {
    /// The lesser half of the edge.
    key: u32,
    /// The position in [`Matching::waiting`].
    hinge: u32,
}

/// Working space, emptied after each site and never shrunk.
#[derive(Default)]
pub(crate) struct Matching {
    table: Vec<Place>,
    /// The hinges that came first, each with its place.
    waiting: Vec<(Hinge, u32)>,
}

impl Matching {
    /// Makes room for the `count` hinges of a site.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, count: usize) {
        if self.table.len() < ROOM * count {
            self.table.resize(
                (ROOM * count).next_power_of_two().max(256),
                Place {
                    key: EMPTY,
                    hinge: 0,
                },
            );
        }
    }

    /// The slot of the other hinge on the edge of `hinge`, if that has come already.
    #[inline(always)]
    pub(crate) fn meet(&mut self, hinge: Hinge) -> Option<u32> {
        let key = u32::from(hinge.edge.min(hinge.twin));
        // Fibonacci hashing spreads a run of numbers evenly, and a trace crosses edges that are
        // numbered in runs.
        let mut at =
            ((u64::from(key.wrapping_mul(0x9e37_79b9)) * self.table.len() as u64) >> 32) as usize;
        loop {
            let place = &mut self.table[at];
            if place.key == EMPTY {
                *place = Place {
                    key,
                    hinge: self.waiting.len() as u32,
                };
                self.waiting.push((hinge, at as u32));
                return None;
            }
            if place.key == key {
                return Some(std::mem::replace(
                    &mut self.waiting[place.hinge as usize].0.slot,
                    PAIRED,
                ));
            }
            at = (at + 1) & (self.table.len() - 1);
        }
    }

    /// Hands each hinge that met no other to `single`, and forgets them all.
    #[inline(always)]
    pub(crate) fn finish(&mut self, mut single: impl FnMut(Hinge)) {
        for &(hinge, at) in &self.waiting {
            self.table[at as usize].key = EMPTY;
            if hinge.slot != PAIRED {
                single(hinge);
            }
        }
        self.waiting.clear();
    }
}
