//! A triangulation in flat arrays, and what its dual needs to know of it: the spheres, the cells at
//! each site, and their order.

use std::ops::Range;

use convex_hull::Points;
use geom_predicates::rows::{circumcentre, in_sphere};
use planar_map::UnionFind;
use simplex_mesh::RIM;
use site_order::counting_sort;

use crate::Lists;

/// How many cells or sites make one task.
pub(crate) const BATCH: usize = 1 << 12;

/// A Delaunay triangulation, for the nearest sites or the furthest. The arrays are those of a mesh,
/// but flat.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "`Mesh` describes them")]
pub struct Triangulation<'a> {
    pub points: Points<'a>,
    pub cells: &'a [u32],
    pub neighbours: &'a [u32],
}

/// The centres of the spheres of `cells`, one after another.
pub fn circumcentres(points: Points<'_>, cells: &[u32]) -> Vec<f64> {
    let width = points.dimension() + 1;
    let centres = |batch: &[u32]| {
        let mut coordinates = Vec::with_capacity(batch.len());
        for cell in batch.chunks(width) {
            coordinates.extend(circumcentre(&points.gather(cell)));
        }
        coordinates
    };
    work_share::map(cells.chunks(BATCH * width), centres).concat()
}

/// The distinct spheres of the cells.
pub(crate) struct Spheres {
    /// For each cell, the number of its sphere.
    pub(crate) of_cell: Vec<u32>,
    /// The corners of the first cell of each sphere, one cell after another.
    pub(crate) first_cells: Vec<u32>,
}

/// One facet of a cell.
#[derive(Clone, Copy)]
struct CellFacet {
    /// The cell's corner that is not on the facet.
    opposite: u32,
    /// The cell beyond the facet, or [`RIM`].
    neighbour: u32,
}

impl<'a> Triangulation<'a> {
    pub(crate) fn corners_per_cell(self) -> usize {
        self.points.dimension() + 1
    }

    pub(crate) fn corners(self, cell: u32) -> &'a [u32] {
        let width = self.corners_per_cell();
        &self.cells[cell as usize * width..][..width]
    }

    /// Groups the cells by their spheres, which is decided exactly.
    pub(crate) fn spheres(self) -> Spheres {
        let width = self.corners_per_cell();
        let count = (self.cells.len() / width) as u32;
        let ties_of_batch =
            |first: u32| self.cospherical_pairs(first..count.min(first + BATCH as u32));
        let ties = work_share::map((0..count).step_by(BATCH), ties_of_batch);
        let mut groups = UnionFind::new(count as usize);
        for [near, far] in ties.into_iter().flatten() {
            groups.unite(near, far);
        }

        // A group is named by its least cell, which therefore gets its number first.
        let mut of_cell = Vec::new();
        let mut first_cells = Vec::new();
        for cell in 0..count {
            let first = groups.find(cell);
            if first == cell {
                of_cell.push((first_cells.len() / width) as u32);
                first_cells.extend_from_slice(self.corners(cell));
            } else {
                of_cell.push(of_cell[first as usize]);
            }
        }
        Spheres {
            of_cell,
            first_cells,
        }
    }

    /// The cells at each point.
    pub(crate) fn stars(self) -> Lists {
        let width = self.corners_per_cell();
        let mut starts = vec![0; self.points.count() + 1];
        let mut items = vec![0; self.cells.len()];
        // The sort leaves the end of each list, which is the start of the next.
        counting_sort(
            self.cells.iter().enumerate(),
            |&(_, &corner)| corner as usize,
            &mut starts[1..],
            |rank, (slot, _)| items[rank] = (slot / width) as u32,
        );
        let starts = starts.into_iter().map(|start| start as usize).collect();
        Lists { starts, items }
    }

    /// The facets of the rim that belong to `cell` and have all these `sites`, each by the corner
    /// opposite.
    pub(crate) fn rim_facets(self, cell: u32, sites: &[u32]) -> impl Iterator<Item = u32> {
        self.facets_at(cell, sites)
            .filter(|facet| facet.neighbour == RIM)
            .map(|facet| facet.opposite)
    }

    /// Puts `cells` in their order around `hinge`, which is all but two of the corners of each. An
    /// open fan starts at the rim.
    pub(crate) fn order_around(self, hinge: &[u32], cells: &mut [u32]) {
        // Two facets of each cell have the hinge. They lead to the cells before it and after it.
        let neighbours = |cell: u32| self.facets_at(cell, hinge).map(|facet| facet.neighbour);
        let is_at_rim = |&cell: &u32| neighbours(cell).any(|neighbour| neighbour == RIM);

        let mut cell = cells.iter().copied().find(is_at_rim).unwrap_or(cells[0]);
        let mut previous = RIM;
        for place in cells {
            *place = cell;
            let next = neighbours(cell)
                .find(|&neighbour| neighbour != previous)
                .unwrap_or(RIM);
            previous = cell;
            cell = next;
        }
    }

    /// Whether `triangles`, which are in their order around `site`, run clockwise.
    pub(crate) fn runs_clockwise(self, site: u32, triangles: &[u32]) -> bool {
        let &[first, second, ..] = triangles else {
            return false;
        };
        let position = self
            .corners(first)
            .iter()
            .position(|&corner| corner == site)
            .expect("it is at the site");
        // In a positive triangle, the next one counterclockwise around a corner is opposite the
        // next corner.
        self.neighbours[3 * first as usize + (position + 1) % 3] != second
    }

    /// Each of `cells`, paired with each earlier neighbour that has the same sphere.
    fn cospherical_pairs(self, cells: Range<u32>) -> Vec<[u32; 2]> {
        let mut pairs = Vec::new();
        for near in cells {
            let corners = self.points.gather(self.corners(near));
            // `RIM` is greater than any cell, so this leaves out the rim too.
            for far in self
                .facets(near)
                .map(|facet| facet.neighbour)
                .filter(|&far| far < near)
            {
                let back = self.facets(far).find(|facet| facet.neighbour == near);
                let apex = back.expect("neighbours name each other").opposite;
                if in_sphere(&corners, self.points.get(apex)).is_zero() {
                    pairs.push([near, far]);
                }
            }
        }
        pairs
    }

    fn facets(self, cell: u32) -> impl Iterator<Item = CellFacet> {
        let neighbours = &self.neighbours[cell as usize * self.corners_per_cell()..];
        let pairs = self.corners(cell).iter().zip(neighbours);
        pairs.map(|(&opposite, &neighbour)| CellFacet {
            opposite,
            neighbour,
        })
    }

    /// The facets of `cell` that have all these `sites`, which are corners of the cell.
    fn facets_at(self, cell: u32, sites: &[u32]) -> impl Iterator<Item = CellFacet> {
        self.facets(cell)
            .filter(|facet| !sites.contains(&facet.opposite))
    }
}
