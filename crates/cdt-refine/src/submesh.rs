//! Some cells of a layer's mesh in numbers of their own, and the triangles that fill their hull.
//!
//! A *slot* is a position in the flattened array of neighbours: slot 3 c + i is the side of cell c
//! opposite its corner i.

use std::ops::Range;

use cdt_hier::{Constrained, LayerMesh, RIM, Region, RegionMesh};
use geom_predicates::Point2;
use rustc_hash::{FxBuildHasher, FxHashMap};
use simplex_mesh::Control;

use crate::RefineError;

/// Some cells of a mesh, in numbers of their own.
pub(crate) struct SubMesh {
    /// The layer's number of each point.
    pub(crate) names: Vec<u32>,
    pub(crate) places: Vec<Point2>,
    pub(crate) cells: Vec<[u32; 3]>,
    pub(crate) neighbours: Vec<[u32; 3]>,
}

impl SubMesh {
    /// The `cells` of `mesh`. Their points are numbered in the order in which they are met.
    pub(crate) fn of<const D: usize>(
        points: &[[f64; D]],
        mesh: &LayerMesh<D>,
        cells: Range<usize>,
    ) -> Self {
        let mut names = Vec::new();
        let mut numbers = FxHashMap::with_capacity_and_hasher(cells.len() / 2, FxBuildHasher);
        let mut own_cells = mesh.cells[cells.clone()].to_vec();
        for corner in own_cells.as_flattened_mut() {
            let name = *corner;
            *corner = *numbers.entry(name).or_insert_with(|| {
                names.push(name);
                names.len() as u32 - 1
            });
        }

        let mut neighbours = mesh.neighbours[cells.clone()].to_vec();
        for beyond in neighbours.as_flattened_mut() {
            if *beyond != RIM {
                *beyond -= cells.start as u32;
            }
        }

        Self {
            places: names.iter().map(|&name| mesh.place(points, name)).collect(),
            names,
            cells: own_cells,
            neighbours,
        }
    }

    /// The ends of the side at `slot`, with its cell on the left.
    pub(crate) fn side(&self, slot: usize) -> [u32; 2] {
        side(&self.cells, slot)
    }

    /// Appends the triangles between the rim and the hull.
    pub(crate) fn fill_hull(&mut self, control: &Control) -> Result<(), RefineError> {
        let neighbours = self.neighbours.as_flattened();
        let rim: Vec<usize> = (0..neighbours.len())
            .filter(|&slot| neighbours[slot] == RIM)
            .collect();
        let hull = self.triangulate_rim(&rim, control)?;

        // A triangle outside has a side of the rim in the opposite direction.
        let rim_slots: FxHashMap<_, _> = rim.iter().map(|&slot| (self.side(slot), slot)).collect();
        let rim_slot_facing = |cell: usize, i: usize| {
            let [a, b] = side(&hull.cells, 3 * cell + i);
            rim_slots.get(&[b, a]).copied()
        };

        // The triangles to the right of the rim are outside, and so are all that they reach without
        // crossing it.
        let mut stack = Vec::new();
        for slot in 0..3 * hull.cells.len() {
            if rim_slot_facing(slot / 3, slot % 3).is_some() {
                stack.push(slot / 3);
            }
        }
        let mut outside: Vec<usize> = Vec::new();
        // For each triangle of the hull that is outside, the number that it gets here.
        let mut numbers = vec![RIM; hull.cells.len()];
        while let Some(cell) = stack.pop() {
            if numbers[cell] != RIM {
                continue;
            }
            numbers[cell] = (self.cells.len() + outside.len()) as u32;
            outside.push(cell);
            for (i, &beyond) in hull.neighbours[cell].iter().enumerate() {
                if beyond != RIM && rim_slot_facing(cell, i).is_none() {
                    stack.push(beyond as usize);
                }
            }
        }

        for cell in outside {
            let mut neighbours = hull.neighbours[cell];
            for (i, beyond) in neighbours.iter_mut().enumerate() {
                if let Some(slot) = rim_slot_facing(cell, i) {
                    self.neighbours[slot / 3][slot % 3] = numbers[cell];
                    *beyond = (slot / 3) as u32;
                } else if *beyond != RIM {
                    *beyond = numbers[*beyond as usize];
                }
            }
            self.cells.push(hull.cells[cell]);
            self.neighbours.push(neighbours);
        }
        Ok(())
    }

    /// The constrained triangulation of the sides at the slots of `rim`, with its corners in the
    /// numbers of this mesh. Nothing within the rim affects the triangles outside it.
    fn triangulate_rim(&self, rim: &[usize], control: &Control) -> Result<RegionMesh, RefineError> {
        // Each side of the rim brings its own two points, so point i of the region is an end of
        // side i / 2.
        let ends: Vec<u32> = rim.iter().flat_map(|&slot| self.side(slot)).collect();
        let places: Vec<_> = ends.iter().map(|&end| self.places[end as usize]).collect();
        let edges: Vec<_> = (0..rim.len() as u32).map(|i| [2 * i, 2 * i + 1]).collect();
        let region = Region::new().points(&places).edges(&edges);

        let unlimited = control.for_part().max_cells(u64::MAX);
        let mut hull = Constrained::new()
            .mesh_with(&region, &unlimited)
            .map_err(RefineError::of_region)?;
        for corner in hull.cells.as_flattened_mut() {
            *corner = ends[*corner as usize];
        }
        Ok(hull)
    }
}

/// The side opposite corner `slot % 3` of cell `slot / 3`, with that cell on its left.
fn side(cells: &[[u32; 3]], slot: usize) -> [u32; 2] {
    [1, 2].map(|step| cells[slot / 3][(slot + step) % 3])
}
