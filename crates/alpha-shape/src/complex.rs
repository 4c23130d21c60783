//! Which Delaunay cells belong to the shape (Edelsbrunner and Mücke 1994), in the plane and in
//! space alike.
//!
//! A cell is *kept* if the radius of its sphere is at most the given one. The *slot* N c + i names
//! corner i of cell c, and the facet opposite that corner as cell c has it.

use planar_map::UnionFind;
use simplex_mesh::{Mesh, RIM};

use crate::spheres::{self, Corners};

/// A Delaunay triangulation, and which of its cells are in the shape.
pub(crate) struct AlphaComplex<'a, const D: usize, const N: usize> {
    pub(crate) points: &'a [[f64; D]],
    pub(crate) mesh: &'a Mesh<N>,
    pub(crate) radius: f64,
    /// For each cell, whether it is in the shape.
    pub(crate) is_kept: Vec<bool>,
}

impl<'a, const D: usize, const N: usize> AlphaComplex<'a, D, N> {
    /// Keeps the cells that fit `radius`, or else the [least radius](Self::least_radius).
    pub(crate) fn new(points: &'a [[f64; D]], mesh: &'a Mesh<N>, radius: Option<f64>) -> Self {
        let mut complex = Self {
            points,
            mesh,
            radius: 0.0,
            is_kept: Vec::new(),
        };
        complex.radius = radius.unwrap_or_else(|| complex.least_radius());
        let fits = |cell| spheres::fits(&complex.cell_corners(cell), complex.radius);
        complex.is_kept = work_share::tabulate(mesh.cells.len(), fits);
        complex
    }

    /// Also keeps each cell that a ball of the radius cannot reach from outside.
    pub(crate) fn fill_holes(&mut self) {
        // A flood fill from the rim. Each entry is the slot by which the ball tries to enter a
        // cell.
        let neighbours = self.mesh.neighbours.as_flattened();
        let mut entries: Vec<usize> = (0..neighbours.len())
            .filter(|&slot| neighbours[slot] == RIM)
            .collect();
        let mut is_reached = vec![false; self.is_kept.len()];
        while let Some(entry) = entries.pop() {
            let cell = entry / N;
            if is_reached[cell] || self.is_kept[cell] || self.blocks_ball(entry) {
                continue;
            }
            is_reached[cell] = true;
            entries.extend((N * cell..N * cell + N).filter_map(|slot| self.far_side(slot)));
        }

        for (is_kept, is_reached) in self.is_kept.iter_mut().zip(is_reached) {
            *is_kept = !is_reached;
        }
    }

    /// The number and the corners of each kept cell.
    pub(crate) fn kept_cells(&self) -> impl Iterator<Item = (usize, [u32; N])> {
        let cells = self.mesh.cells.iter().copied().enumerate();
        cells.filter(|&(cell, _)| self.is_kept[cell])
    }

    /// The points that are no corner of a kept cell, and repeat none that is.
    pub(crate) fn outside(&self) -> Vec<u32> {
        let mut is_inside = vec![false; self.points.len()];
        for (_, corners) in self.kept_cells() {
            for corner in corners {
                is_inside[corner as usize] = true;
            }
        }
        for duplicate in &self.mesh.duplicates {
            is_inside[duplicate.index as usize] = is_inside[duplicate.first as usize];
        }
        (0..self.points.len() as u32)
            .filter(|&point| !is_inside[point as usize])
            .collect()
    }

    /// The least radius at which the kept cells are connected through their facets and have all
    /// points, or 0 if there are no cells. The cells are added from the smallest up until that
    /// holds.
    fn least_radius(&self) -> f64 {
        let count = self.mesh.cells.len();
        let with_radius = |cell| (spheres::radius_above(&self.cell_corners(cell)), cell);
        let mut by_radius = work_share::tabulate(count, with_radius);
        by_radius.sort_unstable_by(|(a, _), (b, _)| a.total_cmp(b));

        let mut is_added = vec![false; count];
        let mut is_used = vec![false; self.points.len()];
        let mut unused_count = self.points.len() - self.mesh.duplicates.len();
        let mut pieces = UnionFind::new(count);
        let mut piece_count = 0;
        for (rank, &(radius, cell)) in by_radius.iter().enumerate() {
            for corner in self.mesh.cells[cell] {
                if !is_used[corner as usize] {
                    is_used[corner as usize] = true;
                    unused_count -= 1;
                }
            }

            is_added[cell] = true;
            piece_count += 1;
            for beyond in self.mesh.neighbours[cell] {
                if beyond != RIM && is_added[beyond as usize] && pieces.unite(cell as u32, beyond) {
                    piece_count -= 1;
                }
            }

            // The radii are rounded up, so a cell of nearly the same radius may be kept with this
            // one, and might make a new piece. Stop only where the next radius is clearly greater.
            let clearly_greater = radius * (1.0 + spheres::SLACK).powi(2);
            let next = by_radius.get(rank + 1);
            let is_before_gap = next.is_none_or(|&(next_radius, _)| next_radius > clearly_greater);
            if unused_count == 0 && piece_count == 1 && is_before_gap {
                return radius;
            }
        }
        0.0
    }

    /// Whether the facet of `slot`, between two large cells, is too small to let the ball through.
    fn blocks_ball(&self, slot: usize) -> bool {
        let facet = self.facet_corners(slot);
        if !spheres::fits(&facet, self.radius) {
            return false;
        }
        // If the facet's least sphere holds the apex of one of its cells, the empty spheres through
        // the facet are no smaller than those of the cells, and so are large.
        let holds_apex = |slot: usize| spheres::holds(&facet, self.point_at(slot));
        !holds_apex(slot) && !self.far_side(slot).is_some_and(holds_apex)
    }

    /// The slot of the same facet in the cell beyond, unless the facet is on the rim.
    fn far_side(&self, slot: usize) -> Option<usize> {
        let cell = slot / N;
        let beyond = self.mesh.neighbours[cell][slot % N];
        if beyond == RIM {
            return None;
        }
        let far_neighbours = self.mesh.neighbours[beyond as usize];
        let back = far_neighbours
            .iter()
            .position(|&other| other as usize == cell)?;
        Some(N * beyond as usize + back)
    }

    fn cell_corners(&self, cell: usize) -> Corners {
        let corners = self.mesh.cells[cell].iter();
        Corners::new(corners.map(|&corner| self.points[corner as usize]))
    }

    fn facet_corners(&self, slot: usize) -> Corners {
        let first = slot - slot % N;
        let others = (first..first + N).filter(|&other| other != slot);
        Corners::new(others.map(|other| self.point_at(other)))
    }

    /// The point at the corner of `slot`.
    fn point_at(&self, slot: usize) -> [f64; D] {
        self.points[self.mesh.cells.as_flattened()[slot] as usize]
    }
}
