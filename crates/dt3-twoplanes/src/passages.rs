//! Where long traces left each face the last time.
//!
//! Between dense contours, a red edge crosses hundreds of thin blue faces, and the next red edge
//! runs right beside it. Two tests then confirm the old way out, where a scan takes four and ends
//! at a branch that cannot be predicted.

use dt2d::{HalfEdge, VertexId};

/// The most passages that are remembered: 256 KiB, so that they stay in the cache.
const CAPACITY: usize = 1 << 14;

/// A way through a face.
#[derive(Clone, Copy)]
pub(crate) struct Passage {
    /// The edge out of the face's site by which the trace leaves.
    pub(crate) exit: HalfEdge,
    /// Its twin, which is the entry into the next face, and that face's site.
    pub(crate) twin: HalfEdge,
    pub(crate) next: VertexId,
}

/// The last passage for each edge of entry, in a direct-mapped cache.
#[derive(Default)]
pub(crate) struct Passages {
    table: Vec<CachedPassage>,
}

#[derive(Clone, Copy)]
struct CachedPassage {
    entry: HalfEdge,
    passage: Passage,
}

impl Passages {
    #[inline(always)]
    pub(crate) fn get(&self, entry: HalfEdge) -> Option<Passage> {
        let cached = self.table.get(entry.index() % CAPACITY)?;
        if cached.entry == entry {
            Some(cached.passage)
        } else {
            None
        }
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, entry: HalfEdge, passage: Passage) {
        let cached = CachedPassage { entry, passage };
        let at = entry.index() % CAPACITY;
        if at >= self.table.len() {
            // The new places are filled with copies of this entry. They are harmless, since `get`
            // looks for an entry only in its own place.
            self.table.resize((at + 1).next_power_of_two(), cached);
        }
        self.table[at] = cached;
    }
}
