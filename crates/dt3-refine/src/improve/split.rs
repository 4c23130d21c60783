//! Adding a vertex on an edge. Where all the corners of a cell are held in place, the new one may
//! be free to move.

use geom_predicates::vector::between;

use super::replace::Cells;
use super::{Aim, Cell, GAIN, Improver};
use crate::simplex::EDGES;

impl Improver<'_> {
    /// Splits an edge of `cell` if that is for the better, and says whether it did.
    pub(super) fn split(&mut self, cell: u32) -> bool {
        let corners = self.mesh.corners(cell);
        EDGES
            .into_iter()
            .any(|edge| self.split_edge(cell, edge.map(|place| corners[place])))
    }

    fn split_edge(&mut self, cell: u32, [a, b]: [u32; 2]) -> bool {
        let old = self.mesh.edge_star(cell, [a, b]).cells;
        let former: Cells = old.iter().map(|&cell| self.cell(cell)).collect();
        let least = self.worst(&old, Aim::Result) + GAIN;
        let changed = self.changed.len();

        let vertex = self.mesh.points.len() as u32;
        self.mesh.points.push(self.goal.oracle.round(between(
            self.mesh.point(a),
            self.mesh.point(b),
            0.5,
        )));
        self.mesh.homes.push(cell);
        let half = |cell: Cell, end: u32| Cell {
            corners: cell
                .corners
                .map(|corner| if corner == end { vertex } else { corner }),
            ..cell
        };
        let new: Cells = former
            .iter()
            .flat_map(|&cell| [half(cell, a), half(cell, b)])
            .collect();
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
        self.mesh.homes.pop();
        false
    }
}
