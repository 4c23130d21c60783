//! One map made of parts, which are built separately and so can be built on different threads.
//!
//! Each part has a range of the vertices. An edge between two parts is built in both: in the star
//! of its origin in one, and in the star of its head in the other. [`PlanarMap::splice`] then
//! merges the two copies.
//!
//! Twins must stay equally far from the ends of the array, so the parts are nested in it:
//!
//! ```text
//! | front 0 | front 1 | front 2 | back 2 | back 1 | back 0 |
//! ```

use std::ops::Range;

use crate::handle::NONE;
use crate::map::{Entry, NEXT, ORIGIN, PREV};
use crate::{HalfEdge, PlanarMap};

/// The place of one part in the arrays of the whole map.
#[derive(Debug)]
pub struct Slot<'a> {
    /// The entries for the first half of the part's array.
    front: &'a mut [Entry],
    /// The entries for the second half, which holds the twins of `front`.
    back: &'a mut [Entry],
    outgoing: &'a mut [HalfEdge],
    renaming: Renaming,
}

/// Leads from the half-edges of a part to those of the whole map.
#[derive(Clone, Copy, Debug)]
pub struct Renaming {
    /// How many edges the part has room for. Half-edges below this number go to the front.
    edges: u32,
    /// What is added to the number of a half-edge that goes to the front.
    front_shift: u32,
    /// What is added to the number of a half-edge that goes to the back.
    back_shift: u32,
}

impl Renaming {
    /// The whole map's name for `half`. `u32::MAX`, which stands for none, stays as it is.
    #[inline]
    pub fn apply(self, half: HalfEdge) -> HalfEdge {
        let shift = if half.0 < self.edges {
            self.front_shift
        } else {
            self.back_shift
        };
        HalfEdge(half.0.saturating_add(shift))
    }
}

impl PlanarMap {
    /// A part, with these `vertices` and room for `edges` edges. It can be edited and walked, but
    /// not listed.
    ///
    /// Its [loose edges](PlanarMap::loose_edge) may have ends among the vertices of other parts.
    #[doc(hidden)]
    pub fn part(vertices: Range<u32>, edges: usize) -> Self {
        Self {
            first_vertex: vertices.start,
            ..Self::new(vertices.len(), edges)
        }
    }

    /// Divides a new map among parts of the given numbers of vertices and edges, which must add up
    /// to its own.
    ///
    /// Each slot must be [filled](Slot::fill), and the edges that it then returns be
    /// [released](PlanarMap::release).
    #[doc(hidden)]
    pub fn slots(&mut self, sizes: impl Iterator<Item = (usize, usize)>) -> Vec<Slot<'_>> {
        const PARTS_FIT: &str = "the parts fit the map";

        self.used = (self.entries.len() / 2) as u32;
        let mut entries = &mut self.entries[..];
        let mut outgoing = &mut self.outgoing[..];
        let mut front_shift = 0;
        let mut slots = Vec::new();
        for (vertices, edges) in sizes {
            // The parts that come later lie between this part's front and its back.
            let between = entries.len() - 2 * edges;
            let renaming = Renaming {
                edges: edges as u32,
                front_shift,
                back_shift: front_shift + between as u32,
            };
            slots.push(Slot {
                front: entries.split_off_mut(..edges).expect(PARTS_FIT),
                back: entries.split_off_mut(between..).expect(PARTS_FIT),
                outgoing: outgoing.split_off_mut(..vertices).expect(PARTS_FIT),
                renaming,
            });
            front_shift += edges as u32;
        }
        slots
    }

    /// Takes back the edges that a part left unused.
    #[doc(hidden)]
    pub fn release(&mut self, unused: &[HalfEdge]) {
        self.free.extend(unused);
    }

    /// Puts `edge`, which is loose at its head, in the place of `copy`, which is loose at its
    /// origin. Frees `copy`.
    #[doc(hidden)]
    pub fn splice(&mut self, edge: HalfEdge, copy: HalfEdge) {
        let back = self.twin(edge);
        let copy_back = self.twin(copy);
        if self.next(copy) == copy_back {
            // The head has no other edge.
            self.chain(edge, back);
        } else {
            self.chain(edge, self.next(copy));
            self.chain(self.prev(copy_back), back);
        }
        self.set_outgoing(self.head(edge), back);
        self.discard(copy);
    }
}

impl Slot<'_> {
    /// What [`Slot::fill`] does to the part's half-edges.
    pub fn renaming(&self) -> Renaming {
        self.renaming
    }

    /// Copies `part`, which has the size of this slot, and returns the edges that it does not use.
    pub fn fill(self, mut part: PlanarMap) -> Vec<HalfEdge> {
        let edges = self.front.len();
        for edge in part.used..edges as u32 {
            part.discard(HalfEdge(edge));
        }

        let rename = |half: u32| self.renaming.apply(HalfEdge(half)).0;
        let (front, back) = part.entries.split_at(edges);
        for (places, entries) in [(self.front, front), (self.back, back)] {
            for (place, entry) in places.iter_mut().zip(entries) {
                *place = [entry[ORIGIN], rename(entry[NEXT]), rename(entry[PREV])];
            }
        }

        const { assert!(NONE == u32::MAX, "a renaming keeps a vertex isolated") };
        for (place, &edge) in self.outgoing.iter_mut().zip(&part.outgoing) {
            *place = self.renaming.apply(edge);
        }
        part.free
            .iter()
            .map(|&edge| self.renaming.apply(edge))
            .collect()
    }
}
