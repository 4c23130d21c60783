//! Pairing the crossings that share a hinge on a blue edge, without geometry.
//!
//! Take the hinges that have one red site for their apex. Each belongs to a crossing, where a blue
//! edge crosses the boundary of that site's face. The face is convex, so one blue edge does so at
//! most twice. If it does so twice, the two crossings share their hinge, and are neighbours:
//!
//! ```text
//!        +---------+
//!    ----x---------x----     The blue edge passes through: the two crossings are paired.
//!        |    o----x----     The blue edge ends inside: its crossing stays unpaired.
//!        +---------+
//! ```
//!
//! So the hinges of a site go into a hash table, keyed by their undirected blue edge, and the
//! second hinge of a pair finds the first there. The table uses linear probing. It holds one site's
//! hinges at a time, and so is small enough to stay in the cache.

use dt2d::HalfEdge;

use crate::slot::Slot;

/// The table has at least this many buckets for each hinge, so that few collide.
const BUCKETS_PER_HINGE: usize = 4;
const MIN_BUCKETS: usize = 256;
/// The multiplier of Fibonacci hashing: 2³² divided by the golden ratio.
const FIBONACCI: u32 = 0x9e37_79b9;

/// The hinge of a crossing on its blue edge.
#[derive(Clone, Copy)]
pub(crate) struct BlueHinge {
    /// The blue edge, counterclockwise around the hinge as seen from outside the crossing.
    pub(crate) edge: HalfEdge,
    pub(crate) twin: HalfEdge,
    pub(crate) slot: Slot,
}

/// Working space, emptied after each site and never shrunk.
///
/// For each site, call [`Self::reserve`], then [`Self::pair`] for each hinge, then
/// [`Self::drain_unpaired`].
#[derive(Default)]
pub(crate) struct Matching {
    /// The hash table. Its length is a power of two.
    buckets: Vec<Bucket>,
    /// The first hinge that came on each blue edge, in the order of arrival.
    arrivals: Vec<Arrival>,
}

#[derive(Clone, Copy)]
struct Bucket {
    /// The lesser of the edge's two half-edges, which both hinges of a pair agree on.
    key: u32,
    /// The position in [`Matching::arrivals`].
    arrival: u32,
}

impl Bucket {
    /// The key of a bucket that holds nothing. No half-edge has this number.
    const VACANT: u32 = u32::MAX;
}

#[derive(Clone, Copy)]
struct Arrival {
    /// Its slot becomes [`Slot::NONE`] when the hinge is paired.
    hinge: BlueHinge,
    /// The bucket that points here. With it the table is emptied without a pass over all buckets.
    bucket: u32,
}

impl Matching {
    /// Makes room for the `count` hinges of a site. The table must be empty.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, count: usize) {
        let needed = BUCKETS_PER_HINGE * count;
        if self.buckets.len() < needed {
            let len = needed.next_power_of_two().max(MIN_BUCKETS);
            let vacant = Bucket {
                key: Bucket::VACANT,
                arrival: 0,
            };
            self.buckets.resize(len, vacant);
        }
    }

    /// The slot of the other hinge on the edge of `hinge`, if that one has come already. Otherwise
    /// `hinge` is kept to wait for it.
    #[inline(always)]
    pub(crate) fn pair(&mut self, hinge: BlueHinge) -> Option<Slot> {
        let key = u32::from(hinge.edge.min(hinge.twin));
        let mut at = self.home_bucket(key);
        loop {
            let bucket = &mut self.buckets[at];
            if bucket.key == Bucket::VACANT {
                let arrival = self.arrivals.len() as u32;
                *bucket = Bucket { key, arrival };
                self.arrivals.push(Arrival {
                    hinge,
                    bucket: at as u32,
                });
                return None;
            }
            if bucket.key == key {
                let partner = &mut self.arrivals[bucket.arrival as usize].hinge;
                return Some(std::mem::replace(&mut partner.slot, Slot::NONE));
            }
            // Another edge has this bucket. Try the next, wrapping round at the end.
            at = (at + 1) & (self.buckets.len() - 1);
        }
    }

    /// Hands each hinge that found no partner to `unpaired`, and empties the table.
    #[inline(always)]
    pub(crate) fn drain_unpaired(&mut self, mut unpaired: impl FnMut(BlueHinge)) {
        for &Arrival { hinge, bucket } in &self.arrivals {
            self.buckets[bucket as usize].key = Bucket::VACANT;
            if hinge.slot != Slot::NONE {
                unpaired(hinge);
            }
        }
        self.arrivals.clear();
    }

    /// The bucket at which the probing for `key` starts.
    #[inline(always)]
    fn home_bucket(&self, key: u32) -> usize {
        // Fibonacci hashing spreads a run of numbers evenly, and a trace crosses edges that are
        // numbered in runs.
        let hash = key.wrapping_mul(FIBONACCI);
        // Read as a fraction of 2³², the hash says how far along the table to go.
        ((u64::from(hash) * self.buckets.len() as u64) >> 32) as usize
    }
}
