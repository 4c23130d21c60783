//! Finds the struts and channels that no contour calls for.
//!
//! The cells that are solid near both planes form *columns*, and so do those that are empty near
//! both. Each column more than the regions need is a handle of the surface. A column is needed
//! where the regions overlap, or their complements do, or where it alone joins two rings. The rest
//! are noise in the cells' votes.

use std::cmp::Reverse;

use planar_map::UnionFind;
use simplex_mesh::{Mesh, RIM};

use super::Slab;
use super::labels::Label;

struct Column {
    is_solid: bool,
    cells: Vec<u32>,
    is_anchored: bool,
}

impl Slab<'_> {
    /// The cells of the columns that are not needed. A column is, if it has a cell that `is_anchor`
    /// accepts.
    pub(super) fn handles(
        &self,
        mesh: &Mesh,
        labels: &[Label],
        is_anchor: impl Fn(u32) -> bool,
    ) -> Vec<u32> {
        let mut columns = columns(mesh, labels);
        for column in &mut columns {
            // The sides of the hull lead to the empty space all around.
            let opens = |&cell: &u32| {
                let sides = mesh.cells[cell as usize].map(|v| self.side(v));
                sides.iter().sum::<usize>() == 2 && mesh.neighbours[cell as usize].contains(&RIM)
            };
            column.is_anchored = column
                .cells
                .iter()
                .any(|cell| (!column.is_solid && opens(cell)) || is_anchor(*cell));
        }
        if columns.iter().all(|column| column.is_anchored) {
            return Vec::new();
        }

        let first_rings = self.outlines[0].rings.len() as u32;
        let mut ring_of = vec![
            None;
            self.outlines
                .iter()
                .map(|outline| outline.points.len())
                .sum()
        ];
        for (side, outline) in (0..).zip(self.outlines) {
            for (number, ring) in (side * first_rings..).zip(&outline.rings) {
                for v in ring.clone() {
                    ring_of[(side * self.divide() + v) as usize] = Some(number);
                }
            }
        }
        // The rings that are joined so far, by empty columns and by solid ones.
        let ring_count = self
            .outlines
            .iter()
            .map(|outline| outline.rings.len())
            .sum();
        let mut joined = [UnionFind::new(ring_count), UnionFind::new(ring_count)];
        let mut handles = Vec::new();
        columns.sort_by_key(|column| Reverse((column.is_anchored, column.cells.len())));
        for column in columns {
            let corners = column
                .cells
                .iter()
                .flat_map(|&cell| mesh.cells[cell as usize]);
            let mut rings = corners.filter_map(|v| ring_of[v as usize]);
            let first = rings.next().unwrap_or(0);
            let mut joins_rings = false;
            for ring in rings.filter(|&ring| ring != first) {
                joins_rings |= joined[usize::from(column.is_solid)].unite(first, ring);
            }
            if !column.is_anchored && !joins_rings {
                handles.extend(column.cells);
            }
        }
        handles
    }
}

/// The sets of cells that are alike near both planes, and are connected through facets.
fn columns(mesh: &Mesh, labels: &[Label]) -> Vec<Column> {
    let mut left: Vec<_> = labels
        .iter()
        .map(|&[first, second]| (first == second).then_some(first))
        .collect();
    let mut columns = Vec::new();
    for seed in 0..mesh.cells.len() as u32 {
        let Some(is_solid) = left[seed as usize].take() else {
            continue;
        };
        let mut cells = vec![seed];
        let mut done = 0;
        while let Some(&cell) = cells.get(done) {
            for next in mesh.neighbours[cell as usize] {
                if next != RIM && left[next as usize] == Some(is_solid) {
                    left[next as usize] = None;
                    cells.push(next);
                }
            }
            done += 1;
        }
        columns.push(Column {
            is_solid,
            cells,
            is_anchored: false,
        });
    }
    columns
}
