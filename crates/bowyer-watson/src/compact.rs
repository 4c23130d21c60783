//! From the insertion's arrays to a mesh's, in place.

use crate::{Complex, GHOST};

/// Stands for the missing neighbour across a hull facet.
const RIM: u32 = u32::MAX;

impl Complex {
    /// The finite cells, of `N` corners, and the cell opposite each corner, with `u32::MAX` on the hull.
    ///
    /// The site at position i is written as `names[i]`.
    pub fn into_finite<const N: usize>(mut self, names: &[u32]) -> [Vec<[u32; N]>; 2] {
        let holes = self.remove_ghosts();
        self.fill::<N>(&holes);
        let Self { mut corners, mut links, .. } = self;
        work_share::update(&mut corners, |_, cell| *cell = cell.map(|corner| names[corner as usize - 1]));
        work_share::update(&mut links, |_, cell| {
            *cell = cell.map(|slot| if slot == RIM { RIM } else { slot >> 2 })
        });
        work_share::join(|| narrow(corners), || narrow(links)).into()
    }

    /// Marks the ghost's cells dead, and returns all dead cells in order.
    fn remove_ghosts(&mut self) -> Vec<usize> {
        let (slots, mut holes) = (self.links.as_flattened_mut(), Vec::new());
        for (cell, (&[a, b, c, d], dead)) in self.corners.iter().zip(&mut self.dead).enumerate() {
            if *dead | (a == GHOST) | (b == GHOST) | (c == GHOST) | (d == GHOST) {
                if let Some(ghost) =
                    [a, b, c, d].iter().position(|&corner| corner == GHOST).filter(|_| !*dead)
                {
                    slots[slots[4 * cell + ghost] as usize] = RIM;
                }
                *dead = true;
                holes.push(cell);
            }
        }
        holes
    }

    /// Moves the last cells into the `holes`.
    fn fill<const N: usize>(&mut self, holes: &[usize]) {
        let (len, slots) = (self.dead.len() - holes.len(), self.links.as_flattened_mut());
        for (cell, &hole) in (len..self.dead.len()).filter(|&cell| !self.dead[cell]).zip(holes) {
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

/// The first `N` of each four, in the same memory.
fn narrow<const N: usize>(cells: Vec<[u32; 4]>) -> Vec<[u32; N]> {
    // A vector's own iterator is collected in place.
    let mut cells: Vec<_> = cells.into_iter().map(|cell| std::array::from_fn(|i| cell[i])).collect();
    cells.shrink_to_fit();
    cells
}
