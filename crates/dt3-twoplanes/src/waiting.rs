//! Hinges that wait for the cell beyond them, in a table by half-edge.

use dt2d::{HalfEdge, VertexId};
use geom_predicates::Sign;

use crate::overlay::Layer;

/// A hinge of a cell in the assembly.
#[derive(Clone, Copy)]
pub(crate) struct Hinge {
    pub(crate) edge: HalfEdge,
    pub(crate) apex: VertexId,
    pub(crate) slot: u32,
}

/// Room for one hinge for each half-edge of a layer and each side that an apex can be on.
pub(crate) struct Waiting {
    /// The apex plus one, or zero, and the slot.
    entries: Vec<[u32; 2]>,
    /// 1 if the other layer has sites on both sides, and otherwise 0.
    shift: usize,
}

impl Waiting {
    pub(crate) fn new(layer: &Layer<'_>, other: &Layer<'_>) -> Self {
        let shift = other.occupied.len().saturating_sub(1);
        Self { entries: vec![[0; 2]; layer.map.capacity() << shift], shift }
    }

    #[inline(always)]
    fn index(&self, edge: HalfEdge, side: Sign) -> usize {
        edge.index() << self.shift | self.shift & usize::from(side.is_negative())
    }

    #[inline(always)]
    pub(crate) fn get(&self, edge: HalfEdge, side: Sign) -> Option<Hinge> {
        let [apex, slot] = self.entries[self.index(edge, side)];
        (apex != 0).then(|| Hinge { edge, apex: VertexId::new(apex - 1), slot })
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, edge: HalfEdge, side: Sign) -> Option<Hinge> {
        let (hinge, index) = (self.get(edge, side), self.index(edge, side));
        self.entries[index][0] = 0;
        hinge
    }

    /// Stores `hinge`, whose apex is on `side`, and returns the one that was in its place.
    #[inline(always)]
    pub(crate) fn put(&mut self, hinge: Hinge, side: Sign) -> Option<Hinge> {
        let (old, index) = (self.get(hinge.edge, side), self.index(hinge.edge, side));
        self.entries[index] = [u32::from(hinge.apex) + 1, hinge.slot];
        old
    }

    /// Takes out every hinge whose apex is `wanted`.
    pub(crate) fn extract(&mut self, wanted: impl Fn(VertexId) -> bool) -> Vec<Hinge> {
        let mut hinges = Vec::new();
        for (index, [apex, slot]) in self.entries.iter_mut().enumerate() {
            if *apex != 0 && wanted(VertexId::new(*apex - 1)) {
                let edge = HalfEdge::new((index >> self.shift) as u32);
                hinges.push(Hinge { edge, apex: VertexId::new(std::mem::take(apex) - 1), slot: *slot });
            }
        }
        hinges
    }
}
