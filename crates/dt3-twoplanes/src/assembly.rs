//! The mesh while it is being put together. A *slot* is 4 c + i, for the facet opposite corner i of
//! cell c.

use std::ops::Range;

use simplex_mesh::{BuildError, RIM};

/// An array of zeros. The system hands out its memory as it is first written, so threads share that
/// cost.
pub(crate) fn zeroed<T: bytemuck::Zeroable>(len: usize) -> Result<Vec<T>, BuildError> {
    bytemuck::allocation::try_zeroed_vec(len).map_err(|()| BuildError::OutOfMemory)
}

/// The cell that stands on each triangle of a plane.
pub(crate) enum ConeCells {
    Consecutive(Range<u32>),
    Listed(Vec<u32>),
}

impl Default for ConeCells {
    fn default() -> Self {
        Self::Consecutive(0..0)
    }
}

impl ConeCells {
    pub(crate) fn into_vec(self) -> Vec<u32> {
        match self {
            Self::Consecutive(cells) => cells.collect(),
            Self::Listed(cells) => cells,
        }
    }
}

#[derive(Default)]
pub(crate) struct Assembly {
    pub(crate) cells: Vec<[u32; 4]>,
    pub(crate) neighbours: Vec<[u32; 4]>,
    /// Entries that turned out not to be cells, in ascending order.
    pub(crate) holes: Vec<u32>,
    /// The cones of each colour, which have the apex last. Only for parallel planes.
    pub(crate) cones: [ConeCells; 2],
    pub(crate) work: u64,
}

impl Assembly {
    /// Makes room for `more` cells.
    #[inline]
    pub(crate) fn reserve(&mut self, more: usize) -> Result<(), BuildError> {
        if (self.cells.len() + more) >> 30 > 0 {
            return Err(BuildError::TooManyCells {
                limit: simplex_mesh::MAX_CELLS,
            });
        }
        self.cells
            .try_reserve(more)
            .and(self.neighbours.try_reserve(more))
            .map_err(|_| BuildError::OutOfMemory)
    }

    /// Adds a cell, whose neighbours are not told of it, and returns its first slot.
    #[inline(always)]
    pub(crate) fn push(&mut self, corners: [u32; 4], neighbours: [u32; 4]) -> u32 {
        self.cells.push(corners);
        self.neighbours.push(neighbours);
        ((self.cells.len() - 1) << 2) as u32
    }

    #[inline(always)]
    pub(crate) fn link(&mut self, first: u32, second: u32) {
        let slots = self.neighbours.as_flattened_mut();
        slots[first as usize] = second >> 2;
        slots[second as usize] = first >> 2;
    }

    /// Moves the last cells into the holes.
    pub(crate) fn close_holes(&mut self) {
        while let Some(hole) = self.holes.pop() {
            self.cells.swap_remove(hole as usize);
            self.neighbours.swap_remove(hole as usize);
            let moved = self.cells.len() as u32;
            for beside in self
                .neighbours
                .get(hole as usize)
                .copied()
                .into_iter()
                .flatten()
                .filter(|&cell| cell != RIM)
            {
                for cell in self.neighbours[beside as usize]
                    .iter_mut()
                    .filter(|cell| **cell == moved)
                {
                    *cell = hole;
                }
            }
        }
    }
}
