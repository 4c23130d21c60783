//! From the insertion's arrays to a mesh's, in place.
//!
//! With all sites on the hull, half the cells have the ghost, in an order that cannot be predicted.
//! So the passes below avoid branches on that, which saves 4% of the build on a circle.

use std::hint::select_unpredictable;

use crate::slot::cell_number;
use crate::{Complex, GHOST};

/// Stands for the missing neighbour across a hull facet.
const RIM: u32 = u32::MAX;

impl Complex {
    /// The finite cells, of `N` corners, and the cell opposite each corner, with `u32::MAX` on the
    /// hull.
    ///
    /// The site at position i is written as `names[i]`.
    pub fn into_finite<const N: usize>(mut self, names: &[u32]) -> [Vec<[u32; N]>; 2] {
        let holes = self.remove_ghosts();
        self.fill_holes::<N>(&holes);
        let Self {
            mut corners,
            mut links,
            ..
        } = self;
        let name = |corner: u32| names[corner as usize - 1];
        let cell = |slot: u32| if slot == RIM { RIM } else { cell_number(slot) };
        if N < 4 {
            // Narrowing in place cannot be shared, so the numbers are changed in the same pass.
            let (cells, neighbours) =
                work_share::join(|| narrow(corners, name), || narrow(links, cell));
            return [cells, neighbours];
        }
        work_share::update(&mut corners, |_, row| *row = row.map(name));
        work_share::update(&mut links, |_, row| *row = row.map(cell));
        [narrow(corners, |name| name), narrow(links, |cell| cell)]
    }

    /// Marks the ghost's cells dead, and links the hull facets to [`RIM`]. Returns the numbers of
    /// all dead cells, in order.
    fn remove_ghosts(&mut self) -> Vec<usize> {
        let holes = self.dead_or_ghost_cells();
        let links = self.links.as_flattened_mut();
        for &cell in &holes {
            if self.dead[cell] {
                continue;
            }
            self.dead[cell] = true;
            let hull_facet = links[4 * cell + ghost_position(self.corners[cell])];
            links[hull_facet as usize] = RIM;
        }
        holes
    }

    /// The numbers of the cells that are dead or have the ghost, in order.
    fn dead_or_ghost_cells(&self) -> Vec<usize> {
        /// The cells that one task scans.
        const RUN: usize = 1 << 16;
        let runs = self.corners.chunks(RUN).zip(self.dead.chunks(RUN));
        let found = work_share::map(runs.enumerate(), |(run, (corners, dead))| {
            let mut found = vec![0; corners.len()];
            let mut count = 0;
            for (cell, (&[a, b, c, d], &is_dead)) in (run * RUN..).zip(corners.iter().zip(dead)) {
                // The ghost has the least number of all corners.
                let has_ghost = a.min(b).min(c.min(d)) == GHOST;
                // Each cell is written at the end of the list, which moves on only if it belongs.
                found[count] = cell;
                count += usize::from(is_dead | has_ghost);
            }
            found[..count].to_vec()
        });
        found.concat()
    }

    /// Moves the last living cells into the `holes`, and cuts the arrays to the cells that remain.
    fn fill_holes<const N: usize>(&mut self, holes: &[usize]) {
        let len = self.dead.len() - holes.len();
        let links = self.links.as_flattened_mut();
        // There are as many living cells from `len` on as there are holes before it.
        let to_move = (len..self.dead.len()).filter(|&cell| !self.dead[cell]);
        for (cell, &hole) in to_move.zip(holes) {
            self.corners[hole] = self.corners[cell];
            links.copy_within(4 * cell..4 * cell + 4, 4 * hole);
            // Point the neighbours at the new place. A hull facet has none, and writes its own
            // link again.
            for slot in 4 * hole..4 * hole + N {
                let opposite = links[slot];
                let is_rim = opposite == RIM;
                let place = select_unpredictable(is_rim, slot, opposite as usize);
                links[place] = select_unpredictable(is_rim, RIM, slot as u32);
            }
        }
        self.corners.truncate(len);
        self.links.truncate(len);
    }
}

/// The position of the ghost among `corners`, which have it.
#[inline]
fn ghost_position(corners: [u32; 4]) -> usize {
    let bit = |position: usize| u32::from(corners[position] == GHOST) << position;
    let ghosts = bit(0) | bit(1) | bit(2) | bit(3);
    ghosts.trailing_zeros() as usize
}

/// The first `N` of each four, converted, in the same memory.
fn narrow<const N: usize>(cells: Vec<[u32; 4]>, convert: impl Fn(u32) -> u32) -> Vec<[u32; N]> {
    // A vector's own iterator is collected in place.
    let mut cells: Vec<_> = cells
        .into_iter()
        .map(|cell| std::array::from_fn(|i| convert(cell[i])))
        .collect();
    cells.shrink_to_fit();
    cells
}
