//! From the insertion's arrays to a mesh's, in place.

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
        self.fill::<N>(&holes);
        let Self {
            mut corners,
            mut links,
            ..
        } = self;
        let name = |corner: u32| names[corner as usize - 1];
        let cell = |slot: u32| if slot == RIM { RIM } else { slot >> 2 };
        if N < 4 {
            // Narrowing in place cannot be shared, so the numbers are changed in the same pass.
            return work_share::join(|| narrow(corners, name), || narrow(links, cell)).into();
        }
        work_share::update(&mut corners, |_, row| *row = row.map(name));
        work_share::update(&mut links, |_, row| *row = row.map(cell));
        [narrow(corners, |name| name), narrow(links, |cell| cell)]
    }

    /// Marks the ghost's cells dead, and returns all dead cells in order.
    fn remove_ghosts(&mut self) -> Vec<usize> {
        const RUN: usize = 1 << 16;
        let runs = self
            .corners
            .chunks(RUN)
            .zip(self.dead.chunks(RUN))
            .enumerate();
        let holes = work_share::map(runs, |(run, (corners, dead))| {
            let mut holes = Vec::new();
            for (cell, (&[a, b, c, d], &dead)) in (run * RUN..).zip(corners.iter().zip(dead)) {
                if dead | (a.min(b).min(c.min(d)) == GHOST) {
                    holes.push(cell);
                }
            }
            holes
        })
        .concat();
        let slots = self.links.as_flattened_mut();
        for &cell in &holes {
            let was_dead = std::mem::replace(&mut self.dead[cell], true);
            if !was_dead
                && let Some(ghost) = self.corners[cell]
                    .iter()
                    .position(|&corner| corner == GHOST)
            {
                slots[slots[4 * cell + ghost] as usize] = RIM;
            }
        }
        holes
    }

    /// Moves the last cells into the `holes`.
    fn fill<const N: usize>(&mut self, holes: &[usize]) {
        let len = self.dead.len() - holes.len();
        let slots = self.links.as_flattened_mut();
        for (cell, &hole) in (len..self.dead.len())
            .filter(|&cell| !self.dead[cell])
            .zip(holes)
        {
            self.corners[hole] = self.corners[cell];
            slots.copy_within(4 * cell..4 * cell + 4, 4 * hole);
            for slot in 4 * hole..4 * hole + N {
                if slots[slot] != RIM {
                    slots[slots[slot] as usize] = slot as u32;
                }
            }
        }
        self.corners.truncate(len);
        self.links.truncate(len);
    }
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
