//! From the crossings that tracing finds to cells with their neighbours.
//!
//! This needs no geometry, and tracing needs none of its results, so the two run side by side.

use std::hint::{black_box, select_unpredictable};

use dt2d::{HalfEdge, VertexId};
use simplex_mesh::{BuildError, RIM};

use crate::assembly::Assembly;
use crate::chart::Chart;
use crate::matching::Matching;
use crate::overlay::Layer;

/// A red edge that crosses a blue one.
#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    pub(crate) red: [VertexId; 2],
    pub(crate) blue: HalfEdge,
    /// The slot of the cell before it along the red edge, or [`RIM`].
    pub(crate) behind: u32,
    /// The slot of the cone after it, or [`RIM`] if the hull or another crossing comes next.
    pub(crate) ahead: u32,
}

pub(crate) struct Linker<'a, 'b, C: Chart> {
    pub(crate) red: &'a Layer<'a, C>,
    pub(crate) blue: &'a Layer<'a, C>,
    pub(crate) matching: Matching<'a>,
    pub(crate) assembly: &'b mut Assembly,
}

impl<C: Chart> Linker<'_, '_, C> {
    /// Appends a cell for each of `crossings`.
    pub(crate) fn add(&mut self, crossings: &[Crossing]) -> Result<(), BuildError> {
        self.assembly.reserve(crossings.len())?;
        let (red, blue) = (self.red.planar, self.blue.planar);
        self.assembly.cells.extend(crossings.iter().map(|&Crossing { red: [a, b], blue: edge, .. }| {
            let [c, d] = [blue.map().origin(edge), blue.map().head(edge)];
            [red.input_index(a), red.input_index(b), blue.input_index(c), blue.input_index(d)]
        }));
        crossings.chunks(256).for_each(|crossings| self.link(crossings));
        Ok(())
    }

    fn link(&mut self, crossings: &[Crossing]) {
        // Misses overlap in this short loop, and would not among the branches of the matching.
        black_box(crossings.iter().fold(0, |all, crossing| all ^ self.matching.peek(crossing.blue)));
        let (neighbours, cell) =
            (&mut self.assembly.neighbours, |slot| if slot == RIM { RIM } else { slot >> 2 });
        let first = 4 * neighbours.len() as u32;
        neighbours
            .extend(crossings.iter().map(|crossing| [RIM, RIM, cell(crossing.ahead), cell(crossing.behind)]));
        for (slot, crossing) in (first..).step_by(4).zip(crossings) {
            let slots = self.assembly.neighbours.as_flattened_mut();
            for other in [crossing.behind, crossing.ahead] {
                let (at, value) = select_unpredictable(other == RIM, (slot, RIM), (other, slot >> 2));
                slots[at as usize] = value;
            }
            self.matching.add(crossing.blue, crossing.red, slot, self.assembly);
        }
    }
}
