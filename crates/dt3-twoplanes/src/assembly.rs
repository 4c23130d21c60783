//! The mesh while it is being put together.

use std::ops::Range;

use simplex_mesh::{BuildError, RIM};

use crate::slot::Slot;

/// With this many cells, the number of a [`Slot`] would not fit in 32 bits.
const TOO_MANY_CELLS: usize = 1 << 30;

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

/// The cells of one pair of sections, by input index, and their neighbours.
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
        if self.cells.len() + more >= TOO_MANY_CELLS {
            return Err(BuildError::TooManyCells {
                limit: simplex_mesh::MAX_CELLS,
            });
        }
        self.cells
            .try_reserve(more)
            .and(self.neighbours.try_reserve(more))
            .map_err(|_| BuildError::OutOfMemory)
    }

    /// Adds a cell that has no neighbours yet, and returns its number.
    #[inline(always)]
    pub(crate) fn push(&mut self, corners: [u32; 4]) -> u32 {
        self.cells.push(corners);
        self.neighbours.push([RIM; 4]);
        (self.cells.len() - 1) as u32
    }

    /// Makes two cells neighbours across the facet that they have at these slots.
    #[inline(always)]
    pub(crate) fn link(&mut self, first: Slot, second: Slot) {
        let neighbours = self.neighbours.as_flattened_mut();
        neighbours[first.index()] = second.cell();
        neighbours[second.index()] = first.cell();
    }

    /// Moves the last cells into the holes.
    pub(crate) fn close_holes(&mut self) {
        // The highest hole goes first, so that the cell that moves is never a hole itself.
        while let Some(hole) = self.holes.pop() {
            self.cells.swap_remove(hole as usize);
            self.neighbours.swap_remove(hole as usize);
            let last = self.cells.len() as u32;
            if hole < last {
                self.redirect_neighbours(last, hole);
            }
        }
    }

    /// Tells the neighbours of a cell that it has moved from number `old` to number `new`.
    fn redirect_neighbours(&mut self, old: u32, new: u32) {
        for neighbour in self.neighbours[new as usize] {
            if neighbour == RIM {
                continue;
            }
            for link in &mut self.neighbours[neighbour as usize] {
                if *link == old {
                    *link = new;
                }
            }
        }
    }
}
