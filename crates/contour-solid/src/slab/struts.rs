//! Finds the struts and channels that no contour calls for.
//!
//! The cells that are solid near both planes form *columns*, and so do those that are empty near both. Each column
//! more than the regions need is a handle of the surface. A column is needed where the regions overlap, or their
//! complements do, or where it alone joins two rings. The rest are noise in the cells' preferences.

use std::cmp::Reverse;

use planar_map::Sets;
use simplex_mesh::RIM;

use super::Slab;
use super::labels::{Forced, Label};

impl Slab<'_> {
    /// The cells of the columns that are not needed.
    pub(super) fn struts(&self, forced: &[Forced], labels: &[Label]) -> Vec<u32> {
        let mut struts = Vec::new();
        for kind in [false, true] {
            let is_anchor = |&cell: &u32| {
                let is_outer =
                    !kind && self.neighbours[cell as usize].contains(&RIM) && self.count_on(cell, 0) == 2;
                is_outer || self.disks(cell, forced[cell as usize]) == [kind; 2]
            };
            let mut columns: Vec<_> = self
                .columns(labels, kind)
                .into_iter()
                .map(|column| (column.iter().any(is_anchor), column))
                .collect();
            if columns.iter().all(|column| column.0) {
                continue;
            }
            columns.sort_by_key(|(is_anchored, column)| Reverse((*is_anchored, column.len())));
            let (rings, count) = self.rings();
            let mut joined = Sets::new(count);
            for (is_anchored, column) in columns {
                let mut own = column
                    .iter()
                    .flat_map(|&cell| self.cells[cell as usize])
                    .filter_map(|v| rings[v as usize]);
                let joins = own.next().is_some_and(|first| {
                    own.filter(|&ring| ring != first && joined.unite(first, ring)).count() > 0
                });
                if !is_anchored && !joins {
                    struts.extend(column);
                }
            }
        }
        struts
    }

    /// The sets of cells that are of `kind` near both planes, and are connected through facets.
    fn columns(&self, labels: &[Label], kind: bool) -> Vec<Vec<u32>> {
        let mut is_left: Vec<_> = labels.iter().map(|&label| label == [kind; 2]).collect();
        let mut take = |cell: u32| is_left.get_mut(cell as usize).is_some_and(std::mem::take);
        let mut columns = Vec::new();
        for seed in 0..self.cells.len() as u32 {
            if take(seed) {
                let (mut column, mut done) = (vec![seed], 0);
                while let Some(&cell) = column.get(done) {
                    column.extend(self.neighbours[cell as usize].into_iter().filter(|&next| take(next)));
                    done += 1;
                }
                columns.push(column);
            }
        }
        columns
    }

    /// The ring of each point that is on one, and how many rings there are.
    fn rings(&self) -> (Vec<Option<u32>>, usize) {
        let mut count = 0;
        let ring = |v: u32| {
            let [before, _] = *self.outline(self.side(v)).links.get(self.local(v) as usize)?;
            count += u32::from(before > self.local(v));
            Some(count - 1)
        };
        ((0..self.points.len() as u32).map(ring).collect(), count as usize)
    }
}
