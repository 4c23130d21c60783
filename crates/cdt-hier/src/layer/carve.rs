//! Holes and zones that spread from seeds until constraints stop them.

use geom_predicates::Point2;
use geom_predicates::vector::{sorted, sorted_ends};
use mesh_query::Location;
use planar_map::UnionFind;
use rustc_hash::FxHashSet;

use super::LayerMesh;
use super::assembly::side;
use crate::RIM;

#[derive(Clone, Copy, Debug)]
pub(super) struct Seeds<'a> {
    pub(super) holes: &'a [Point2],
    pub(super) zones: &'a [Point2],
}

impl Seeds<'_> {
    pub(super) fn carve<const D: usize>(&self, points: &[[f64; D]], mesh: &mut LayerMesh<D>) {
        let walls: FxHashSet<_> = mesh
            .constraints
            .iter()
            .map(|constraint| sorted_ends(constraint.ends))
            .collect();
        let (mut rooms, open) = rooms(mesh, &walls);
        let mut kept = vec![true; mesh.cells.len()];
        for cell in open {
            kept[rooms.find(cell) as usize] = false;
        }

        let mut zones = vec![u32::MAX; mesh.cells.len()];
        let mut seeds_on_walls = Vec::new();
        for (seed, holders) in self.holders(points, mesh).iter().enumerate() {
            // The first by its corners is the same whichever algorithm built the triangles.
            let Some(first) = holders
                .iter()
                .min_by_key(|at| sorted(mesh.cells[at.cell as usize]))
            else {
                continue;
            };
            let room = rooms.find(first.cell) as usize;
            match seed.checked_sub(self.holes.len()) {
                None => kept[room] = false,
                Some(zone) => zones[room] = zone as u32,
            }
            let is_on_wall = |at: &Location<3>| {
                (0..3).any(|i| {
                    at.weights[i] == 0.0 && walls.contains(&side(&mesh.cells[at.cell as usize], i))
                })
            };
            if holders.iter().any(is_on_wall) {
                seeds_on_walls.push(seed);
            }
        }
        mesh.seeds_on_walls = seeds_on_walls;
        let rooms: Vec<usize> = (0..mesh.cells.len() as u32)
            .map(|cell| rooms.find(cell) as usize)
            .collect();
        mesh.zones = rooms.iter().map(|&room| zones[room]).collect();
        mesh.keep(
            &(0..)
                .zip(rooms)
                .filter(|&(_, room)| kept[room])
                .map(|(cell, _)| cell)
                .collect::<Vec<_>>(),
        );
    }

    /// The triangles that hold each seed, the holes first.
    fn holders<const D: usize>(
        &self,
        points: &[[f64; D]],
        mesh: &LayerMesh<D>,
    ) -> Vec<Vec<Location<3>>> {
        // A locator copies and checks the whole mesh.
        if self.holes.is_empty() && self.zones.is_empty() {
            return Vec::new();
        }
        let locator = mesh.locator(points);
        self.holes
            .iter()
            .chain(self.zones)
            .map(|&seed| locator.holders(seed).collect())
            .collect()
    }
}

/// The sets of triangles that no constraint parts, and the triangles that lie open to the outside.
fn rooms<const D: usize>(
    mesh: &LayerMesh<D>,
    walls: &FxHashSet<[u32; 2]>,
) -> (UnionFind, Vec<u32>) {
    let mut rooms = UnionFind::new(mesh.cells.len());
    let mut open = Vec::new();
    for (at, (cell, neighbours)) in (0..).zip(mesh.cells.iter().zip(&mesh.neighbours)) {
        for i in (0..3).filter(|&i| !walls.contains(&side(cell, i))) {
            if neighbours[i] == RIM {
                open.push(at);
            } else {
                rooms.unite(at, neighbours[i]);
            }
        }
    }
    (rooms, open)
}
