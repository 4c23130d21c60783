//! Where long traces left each face the last time.
//!
//! Between dense contours, a red edge crosses hundreds of thin blue faces, and the next red edge
//! runs right beside it. Two tests then confirm the old way out, where a scan takes four and ends
//! at a branch that cannot be predicted.

use dt2d::{HalfEdge, VertexId};

/// The most ways that are remembered: 256 KiB, so that they stay in the cache.
const PLACES: usize = 1 << 14;

/// A way through a face.
#[derive(Clone, Copy)]
pub(crate) struct Passage {
    /// The edge out of the face's site by which the trace leaves.
    pub(crate) exit: HalfEdge,
    /// Its twin, which is the entry into the next face, and that face's site.
    pub(crate) twin: HalfEdge,
    pub(crate) next: VertexId,
}

/// The last passage for each entry, in a table where one entry may displace another.
#[derive(Default)]
pub(crate) struct Passages {
    table: Vec<(HalfEdge, Passage)>,
}

impl Passages {
    #[inline(always)]
    pub(crate) fn get(&self, entry: HalfEdge) -> Option<Passage> {
        let (known, passage) = self.table.get(entry.index() % PLACES)?;
        if *known == entry {
            Some(*passage)
        } else {
            None
        }
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, entry: HalfEdge, passage: Passage) {
        let at = entry.index() % PLACES;
        if at >= self.table.len() {
            // A copy in a wrong place is never asked for.
            self.table
                .resize((at + 1).next_power_of_two(), (entry, passage));
        }
        self.table[at] = (entry, passage);
    }
}
