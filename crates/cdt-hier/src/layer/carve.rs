//! Holes and zones that spread from seeds until constraints stop them.
//!
//! The constraints, or *walls*, part the triangles into connected *components*. A component is
//! removed if it lies open to the outside or holds a hole seed.

use geom_predicates::vector::{sorted, sorted_ends};
use mesh_query::Location;
use planar_map::UnionFind;
use rustc_hash::FxHashSet;

use super::assembly::{LayerMesh, side};
use super::input::Seeds;
use crate::RIM;

/// The zone of a triangle that no seed reaches.
const NO_ZONE: u32 = u32::MAX;

/// The constraints, by their sorted ends.
type Walls = FxHashSet<[u32; 2]>;

impl Seeds<'_> {
    /// Removes the holes from `mesh`, and gives the other triangles their zones.
    pub(super) fn carve<const D: usize>(&self, points: &[[f64; D]], mesh: &mut LayerMesh<D>) {
        let walls: Walls = mesh
            .constraints
            .iter()
            .map(|constraint| sorted_ends(constraint.ends))
            .collect();
        let (component_of, open_cells) = components(mesh, &walls);

        // These two are indexed by component.
        let mut kept = vec![true; mesh.cells.len()];
        let mut zones = vec![NO_ZONE; mesh.cells.len()];
        for cell in open_cells {
            kept[component_of[cell]] = false;
        }

        let mut seeds_on_walls = Vec::new();
        for (seed, holders) in self.holders(points, mesh).iter().enumerate() {
            // A seed on an edge or a vertex is in several triangles. The least by its corners is
            // the same whichever algorithm built them.
            let corners = |at: &&Location<3>| sorted(mesh.cells[at.cell as usize]);
            let Some(first) = holders.iter().min_by_key(corners) else {
                continue;
            };
            let component = component_of[first.cell as usize];
            match seed.checked_sub(self.holes.len()) {
                None => kept[component] = false,
                Some(zone) => zones[component] = zone as u32,
            }

            // The weight of a corner is 0 on the side opposite to it.
            let is_on_wall = |at: &Location<3>| {
                let cell = &mesh.cells[at.cell as usize];
                (0..3).any(|i| at.weights[i] == 0.0 && walls.contains(&side(cell, i)))
            };
            if holders.iter().any(is_on_wall) {
                seeds_on_walls.push(seed);
            }
        }

        mesh.seeds_on_walls = seeds_on_walls;
        mesh.zones = component_of
            .iter()
            .map(|&component| zones[component])
            .collect();
        let cells = 0..mesh.cells.len() as u32;
        let kept_cells: Vec<u32> = cells
            .filter(|&cell| kept[component_of[cell as usize]])
            .collect();
        mesh.keep(&kept_cells);
    }

    /// The triangles that hold each seed, the holes first.
    fn holders<const D: usize>(
        &self,
        points: &[[f64; D]],
        mesh: &LayerMesh<D>,
    ) -> Vec<Vec<Location<3>>> {
        // Making a locator copies and checks the whole mesh, which no seed then needs.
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

/// The component of each triangle, named by one of its triangles, and the triangles that have a
/// side on the rim which is no wall.
fn components<const D: usize>(mesh: &LayerMesh<D>, walls: &Walls) -> (Vec<usize>, Vec<usize>) {
    let count = mesh.cells.len();
    let mut sets = UnionFind::new(count);
    let mut open_cells = Vec::new();
    for (cell, corners) in mesh.cells.iter().enumerate() {
        for (i, &neighbour) in mesh.neighbours[cell].iter().enumerate() {
            if walls.contains(&side(corners, i)) {
                continue;
            }
            if neighbour == RIM {
                open_cells.push(cell);
            } else {
                sets.unite(cell as u32, neighbour);
            }
        }
    }
    let roots = (0..count as u32).map(|cell| sets.find(cell) as usize);
    (roots.collect(), open_cells)
}
