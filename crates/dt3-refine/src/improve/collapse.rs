//! Removing a vertex, by moving it along an edge onto another.

use super::improver::{Aim, Improver, MIN_GAIN};
use super::replace::CellSpecs;
use crate::simplex::EDGES;

impl Improver<'_> {
    /// Collapses an edge of `cell` if that is for the better, and says whether it did.
    pub(super) fn collapse(&mut self, cell: u32) -> bool {
        let corners = self.mesh.corners(cell);
        for edge in EDGES {
            let [a, b] = edge.map(|place| corners[place]);
            if self.collapse_edge(a, b) || self.collapse_edge(b, a) {
                return true;
            }
        }
        false
    }

    fn collapse_edge(&mut self, from: u32, to: u32) -> bool {
        let star = self.mesh.star(from);
        let has_edge = |cell: u32| self.mesh.corners(cell).contains(&to);
        // The edge must run along every interface that the vertex is on, or the materials would
        // change their topology.
        let is_along = |material: u32| {
            star.iter()
                .any(|&cell| has_edge(cell) && self.mesh.material(cell) == material)
        };
        if !star.iter().all(|&cell| is_along(self.mesh.material(cell))) {
            return false;
        }

        // The cells that have the edge vanish, and the others are stretched to `to`.
        let least = self.worst(&star, Aim::Result) + MIN_GAIN;
        let mut new = CellSpecs::new();
        for &old in star.iter().filter(|&&cell| !has_edge(cell)) {
            let cell = self.cell(old).with_corner_replaced(from, to);
            if self.score(cell, Aim::Result) <= least {
                return false;
            }
            new.push(cell);
        }
        self.try_replace(&star, &new).is_some()
    }
}
