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
use super::label::Label;

struct Column {
    is_solid: bool,
    cells: Vec<u32>,
    /// Whether the regions need it, whatever other columns there are.
    is_anchored: bool,
}

impl Slab<'_> {
    /// The cells of the columns that are not needed. A column with a cell that `is_anchor` accepts
    /// is needed.
    pub(super) fn handles(
        &self,
        mesh: &Mesh,
        labels: &[Label],
        is_anchor: impl Fn(u32) -> bool,
    ) -> Vec<u32> {
        let mut columns = columns(mesh, labels);
        for column in &mut columns {
            // An empty column that reaches the side of the hull is the space around the solid.
            let is_outer_space =
                |cell: u32| !column.is_solid && self.is_on_side_of_hull(mesh, cell);
            column.is_anchored = column
                .cells
                .iter()
                .any(|&cell| is_outer_space(cell) || is_anchor(cell));
        }
        if columns.iter().all(|column| column.is_anchored) {
            return Vec::new();
        }

        let ring_of = self.ring_of_each_point();
        let ring_count = self.outlines[0].rings.len() + self.outlines[1].rings.len();
        let mut joined_by_solid = UnionFind::new(ring_count);
        let mut joined_by_empty = UnionFind::new(ring_count);

        // Anchored and large columns come first, so it is the small ones that are found redundant.
        columns.sort_by_key(|column| Reverse((column.is_anchored, column.cells.len())));
        let mut handles = Vec::new();
        for column in columns {
            let joined = if column.is_solid {
                &mut joined_by_solid
            } else {
                &mut joined_by_empty
            };
            let corners = column
                .cells
                .iter()
                .flat_map(|&cell| mesh.cells[cell as usize]);
            let mut rings = corners.filter_map(|v| ring_of[v as usize]);
            let first = rings.next().unwrap_or(0);
            let mut joins_rings = false;
            for ring in rings.filter(|&ring| ring != first) {
                joins_rings |= joined.unite(first, ring);
            }
            if !column.is_anchored && !joins_rings {
                handles.extend(column.cells);
            }
        }
        handles
    }

    /// Whether `cell` has two corners on each plane and a facet on the hull. Such a cell has no
    /// facet in a plane, so that one is on the side of the hull.
    fn is_on_side_of_hull(&self, mesh: &Mesh, cell: u32) -> bool {
        let on_second: usize = mesh.cells[cell as usize]
            .iter()
            .map(|&v| self.side(v))
            .sum();
        on_second == 2 && mesh.neighbours[cell as usize].contains(&RIM)
    }

    /// The ring of each point of the slab, unless it is free. The rings of side 0 are numbered
    /// first.
    fn ring_of_each_point(&self) -> Vec<Option<u32>> {
        let mut ring_of = Vec::new();
        let mut number = 0;
        for outline in self.outlines {
            let start = ring_of.len();
            ring_of.resize(start + outline.points.len(), None);
            for ring in &outline.rings {
                for v in ring.clone() {
                    ring_of[start + v as usize] = Some(number);
                }
                number += 1;
            }
        }
        ring_of
    }
}

/// The sets of cells that are alike near both planes, and are connected through facets.
fn columns(mesh: &Mesh, labels: &[Label]) -> Vec<Column> {
    // Whether each cell is solid, while it belongs in a column and is not in one yet.
    let mut unvisited: Vec<_> = labels
        .iter()
        .map(|&[first, second]| (first == second).then_some(first))
        .collect();
    let mut columns = Vec::new();
    for seed in 0..mesh.cells.len() as u32 {
        let Some(is_solid) = unvisited[seed as usize].take() else {
            continue;
        };
        let mut cells = vec![seed];
        let mut done = 0;
        while let Some(&cell) = cells.get(done) {
            for next in mesh.neighbours[cell as usize] {
                if next != RIM && unvisited[next as usize] == Some(is_solid) {
                    unvisited[next as usize] = None;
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
