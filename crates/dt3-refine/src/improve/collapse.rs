//! Removing a vertex, by moving it along an edge onto another.

use super::replace::Cells;
use super::{Aim, Cell, GAIN, Improver};
use crate::simplex::EDGES;

impl Improver<'_> {
    /// Collapses an edge of `cell` if that is for the better, and says whether it did.
    pub(super) fn collapse(&mut self, cell: u32) -> bool {
        let corners = self.mesh.corners(cell);
        let mut ways = EDGES
            .into_iter()
            .flat_map(|[i, k]| [[corners[i], corners[k]], [corners[k], corners[i]]]);
        ways.any(|[from, to]| self.collapse_edge(from, to))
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

        let least = self.worst(&star, Aim::Result) + GAIN;
        let mut new = Cells::new();
        for &old in star.iter().filter(|&&cell| !has_edge(cell)) {
            let corners = self
                .mesh
                .corners(old)
                .map(|corner| if corner == from { to } else { corner });
            let cell = Cell {
                corners,
                material: self.mesh.material(old),
            };
            if self.score(cell, Aim::Result) <= least {
                return false;
            }
            new.push(cell);
        }
        self.try_replace(&star, &new).is_some()
    }
}
