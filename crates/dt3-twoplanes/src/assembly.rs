//! The mesh while it is being put together. A *slot* is 4 c + i, for the facet opposite corner i of cell c.

use dt2d::FaceId;
use simplex_mesh::{BuildError, RIM};

use crate::overlay::Overlay;

pub(crate) struct Assembly {
    pub(crate) cells: Vec<[u32; 4]>,
    pub(crate) neighbours: Vec<[u32; 4]>,
    /// For each colour and triangle, the first cone found on it, or [`RIM`].
    pub(crate) cones: [Vec<u32>; 2],
    pub(crate) work: u64,
}

impl Assembly {
    pub(crate) fn new(overlay: &Overlay<'_>) -> Self {
        let cones = overlay.layers.each_ref().map(|layer| vec![RIM; layer.faces.count()]);
        Self { cells: Vec::new(), neighbours: Vec::new(), cones, work: 0 }
    }

    /// Makes room for `more` cells.
    #[inline]
    pub(crate) fn reserve(&mut self, more: usize) -> Result<(), BuildError> {
        self.cells
            .try_reserve(more)
            .and(self.neighbours.try_reserve(more))
            .map_err(|_| BuildError::OutOfMemory)
    }

    /// Adds a cell without neighbours, and returns its first slot.
    #[inline(always)]
    pub(crate) fn push(&mut self, corners: [u32; 4]) -> u32 {
        self.cells.push(corners);
        self.neighbours.push([RIM; 4]);
        ((self.cells.len() - 1) << 2) as u32
    }

    #[inline(always)]
    pub(crate) fn link(&mut self, first: u32, second: u32) {
        let slots = self.neighbours.as_flattened_mut();
        slots[first as usize] = second >> 2;
        slots[second as usize] = first >> 2;
    }

    /// Notes that the cell at `slot` is a cone on `face`, and links it to the one on the other side.
    #[inline(always)]
    pub(crate) fn note_cone(&mut self, colour: usize, face: FaceId, slot: u32) {
        match self.cones[colour][face.index()] {
            RIM => self.cones[colour][face.index()] = slot >> 2,
            other => self.link(slot | 3, other << 2 | 3),
        }
    }
}
