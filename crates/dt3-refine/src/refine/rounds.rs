//! The rounds of refinement.
//!
//! In a *round*, one thread inserts the points that the queued facets or cells call for, largest
//! first, and skips those whose cells have gone meanwhile. Then all threads assess the new cells,
//! which only reads the mesh, and fill the queues for the next round. So the result does not depend
//! on the threads, and a cell that lives less than a round costs no query of the domain.

use simplex_mesh::BuildError;

use super::refiner::{BadFacet, Refiner};
use crate::batches;
use crate::tetrahedra::Facet;

impl Refiner<'_> {
    /// Splits facets and cells until none is bad.
    pub(super) fn refine_cells(&mut self) -> Result<(), BuildError> {
        self.refine_facets()?;
        while !self.bad_cells.is_empty() {
            let queue = std::mem::take(&mut self.bad_cells);
            for bad in queue.in_order(|bad| self.exists(bad.handle)) {
                // An earlier split of this round may have removed the cell.
                if self.exists(bad.handle) {
                    self.split_cell(bad)?;
                }
            }
            self.refine_facets()?;
        }
        Ok(())
    }

    /// Ends the current round, and splits facets until none is bad.
    pub(super) fn refine_facets(&mut self) -> Result<(), BuildError> {
        self.end_round()?;
        while !self.bad_facets.is_empty() {
            let queue = std::mem::take(&mut self.bad_facets);
            for bad in queue.in_order(|bad| self.has_both_cells(bad)) {
                // If either cell has gone, so has the dual edge. The facet is tested again with its
                // new cell.
                if self.has_both_cells(&bad)
                    && let Some(crossing) = self.surface_centre(bad.facet)
                {
                    self.insert_on_surface(crossing, bad.facet.cell())?;
                }
            }
            self.end_round()?;
        }
        Ok(())
    }

    fn has_both_cells(&self, bad: &BadFacet) -> bool {
        bad.cells.into_iter().all(|handle| self.exists(handle))
    }

    /// Gives the new cells their materials, and queues the bad ones and their bad facets.
    fn end_round(&mut self) -> Result<(), BuildError> {
        let mut fresh = std::mem::take(&mut self.fresh);
        for &cell in &fresh {
            self.cells[cell as usize].is_fresh = self.mesh.is_alive(cell);
        }
        fresh.retain(|&cell| self.mesh.is_alive(cell));

        self.assign_materials(&fresh)?;
        self.check_facets(self.new_interface(&fresh))?;

        for &cell in &fresh {
            self.cells[cell as usize].is_fresh = false;
        }
        Ok(())
    }

    /// Gives each of `cells` the material at its circumcentre, and queues those that are bad.
    fn assign_materials(&mut self, cells: &[u32]) -> Result<(), BuildError> {
        let results = batches::fill(cells, self.control, |batch, results| {
            // In a loop of their own, without branches, the fetches of many cells' corners overlap.
            let centres: Vec<_> = batch.iter().map(|&cell| self.centre(cell)).collect();
            for (&cell, centre) in batch.iter().zip(centres) {
                let material = self.goal.oracle.material(centre);
                results.push((material, self.is_bad(cell, centre, material)));
            }
        })?;
        for (&cell, (material, is_bad)) in cells.iter().zip(results) {
            self.mesh.materials[cell as usize] = material;
            self.note_cell(cell, is_bad);
        }
        Ok(())
    }

    /// The facets of the `fresh` cells that are between two materials, each once.
    fn new_interface(&self, fresh: &[u32]) -> Vec<Facet> {
        let faces_old_cell = |facet| !self.cells[self.mesh.cell_beyond(facet) as usize].is_fresh;
        let mut interface = Vec::new();
        for &cell in fresh {
            for facet in Facet::all(cell) {
                // A facet between two fresh cells is met twice, and is taken where it is outward.
                if self.mesh.is_outward(facet)
                    || (self.mesh.is_interface(facet) && faces_old_cell(facet))
                {
                    interface.push(facet);
                }
            }
        }
        interface
    }
}
