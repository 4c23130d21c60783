//! Adding a vertex on an edge. Where all the corners of a cell are held in place, the new one may
//! be free to move.

use geom_predicates::vector::between;

use super::improver::{Aim, Improver, MIN_GAIN};
use super::replace::CellSpecs;
use crate::simplex::EDGES;

impl Improver<'_> {
    /// Splits an edge of `cell` if that is for the better, and says whether it did.
    pub(super) fn split(&mut self, cell: u32) -> bool {
        let corners = self.mesh.corners(cell);
        for [i, k] in EDGES {
            if self.split_edge(cell, [corners[i], corners[k]]) {
                return true;
            }
        }
        false
    }

    fn split_edge(&mut self, cell: u32, [a, b]: [u32; 2]) -> bool {
        let old = self.mesh.edge_star(cell, [a, b]).cells;
        let former: CellSpecs = old.iter().map(|&cell| self.cell(cell)).collect();
        let least = self.worst(&old, Aim::Result) + MIN_GAIN;
        let changed = self.changed.len();

        let vertex = self.mesh.points.len() as u32;
        let middle = between(self.mesh.point(a), self.mesh.point(b), 0.5);
        self.mesh.points.push(self.goal.oracle.round(middle));
        self.mesh.incident_cells.push(cell);

        let mut new = CellSpecs::new();
        for whole in &former {
            new.push(whole.with_corner_replaced(a, vertex));
            new.push(whole.with_corner_replaced(b, vertex));
        }

        // The split is judged only after the new vertex has been smoothed.
        if let Some(made) = self.try_replace(&old, &new) {
            self.smooth(vertex);
            if self.worst(&made, Aim::Result) > least {
                return true;
            }
            // A split that is undone is no change, or the passes would never find that nothing is
            // left to do.
            self.replace(&made, &former);
            self.changed.truncate(changed);
        }
        self.mesh.points.pop();
        self.mesh.incident_cells.pop();
        false
    }
}
