//! Which Delaunay cells belong to the shape (Edelsbrunner and Mücke 1994), in the plane and in
//! space alike.

use planar_map::UnionFind;
use simplex_mesh::{Mesh, RIM};

use crate::Alpha;
use crate::spheres::{self, Corners};

pub(crate) struct Complex<'a, const D: usize, const N: usize> {
    points: &'a [[f64; D]],
    mesh: &'a Mesh<N>,
    pub(crate) radius: f64,
    pub(crate) is_kept: Vec<bool>,
}

impl<'a, const D: usize, const N: usize> Complex<'a, D, N> {
    pub(crate) fn new(points: &'a [[f64; D]], mesh: &'a Mesh<N>, options: &Alpha) -> Self {
        let mut complex = Self {
            points,
            mesh,
            radius: 0.0,
            is_kept: Vec::new(),
        };
        complex.radius = options.radius.unwrap_or_else(|| complex.least_radius());
        complex.is_kept = work_share::tabulate(mesh.cells.len(), |cell| {
            spheres::fits(&complex.corners(cell, None), complex.radius)
        });
        if options.fills_holes {
            complex.fill_holes();
        }
        complex
    }

    /// The points that are no corner of a kept cell, and repeat none that is.
    pub(crate) fn outside(&self) -> Vec<u32> {
        let mut is_inside = vec![false; self.points.len()];
        for (cell, _) in self
            .mesh
            .cells
            .iter()
            .zip(&self.is_kept)
            .filter(|(_, is_kept)| **is_kept)
        {
            for &corner in cell {
                is_inside[corner as usize] = true;
            }
        }
        for duplicate in &self.mesh.duplicates {
            is_inside[duplicate.index as usize] = is_inside[duplicate.first as usize];
        }
        (0..)
            .zip(is_inside)
            .filter(|(_, is_inside)| !is_inside)
            .map(|(point, _)| point)
            .collect()
    }

    /// The corners of `cell`, without the one at the position `except`.
    fn corners(&self, cell: usize, except: Option<usize>) -> Corners {
        let kept = (0..N).filter(|&i| Some(i) != except);
        Corners::new(kept.map(|i| self.points[self.mesh.cells[cell][i] as usize]))
    }

    /// Adds cells from the smallest up, until they hang together by their facets and have all
    /// points.
    fn least_radius(&self) -> f64 {
        let count = self.mesh.cells.len();
        let mut cells = work_share::tabulate(count, |cell| {
            (spheres::radius_above(&self.corners(cell, None)), cell)
        });
        cells.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        let mut is_added = vec![false; count];
        let mut is_used = vec![false; self.points.len()];
        let mut unused = self.points.len() - self.mesh.duplicates.len();
        let mut sets = UnionFind::new(count);
        let mut pieces = 0;
        for (at, &(radius, cell)) in cells.iter().enumerate() {
            is_added[cell] = true;
            pieces += 1;
            for (corner, beyond) in self.mesh.cells[cell]
                .into_iter()
                .zip(self.mesh.neighbours[cell])
            {
                unused -= usize::from(!std::mem::replace(&mut is_used[corner as usize], true));
                pieces -= usize::from(
                    beyond != RIM && is_added[beyond as usize] && sets.unite(cell as u32, beyond),
                );
            }
            // Cells of nearly the same radius come in with this one, and might make a new piece.
            let is_clear = cells
                .get(at + 1)
                .is_none_or(|next| next.0 > radius * (1.0 + spheres::SLACK).powi(2));
            if unused == 0 && pieces == 1 && is_clear {
                return radius;
            }
        }
        0.0
    }

    /// Keeps each cell that a ball of the radius cannot reach from outside.
    fn fill_holes(&mut self) {
        let neighbours = self.mesh.neighbours.as_flattened();
        let mut is_reached = vec![false; self.is_kept.len()];
        // A door is a facet as it is seen from the cell that it leads into.
        let mut doors: Vec<usize> = (0..neighbours.len())
            .filter(|&slot| neighbours[slot] == RIM)
            .collect();
        while let Some(door) = doors.pop() {
            let cell = door / N;
            if is_reached[cell] || self.is_kept[cell] || self.is_shut(door) {
                continue;
            }
            is_reached[cell] = true;
            doors.extend((N * cell..N * cell + N).filter_map(|slot| self.far_side(slot)));
        }
        self.is_kept = is_reached
            .into_iter()
            .map(|is_reached| !is_reached)
            .collect();
    }

    /// The same facet as `slot`, seen from the cell beyond.
    fn far_side(&self, slot: usize) -> Option<usize> {
        let beyond = self.mesh.neighbours[slot / N][slot % N] as usize;
        let back = self
            .mesh
            .neighbours
            .get(beyond)?
            .iter()
            .position(|&cell| cell as usize == slot / N)?;
        Some(N * beyond + back)
    }

    /// Whether a facet between two large cells is too small to let the ball through.
    fn is_shut(&self, slot: usize) -> bool {
        let facet = self.corners(slot / N, Some(slot % N));
        let apex = |slot: usize| self.points[self.mesh.cells[slot / N][slot % N] as usize];
        // If its least sphere holds an apex, the empty spheres through it are no smaller than those
        // of the cells.
        let mut apexes = [Some(slot), self.far_side(slot)]
            .into_iter()
            .flatten()
            .map(apex);
        spheres::fits(&facet, self.radius) && !apexes.any(|apex| spheres::holds(&facet, apex))
    }
}
