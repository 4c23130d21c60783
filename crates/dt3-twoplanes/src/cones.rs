//! The cones of one colour, laid out in the assembly before their apexes are known.
//!
//! Each triangle gets a cell for each side that the other plane's sites are on. A cone starts out linked to
//! those of the triangles beside it, which is right unless a crossing comes between them.

use std::ops::Range;

use dt2d::{FaceId, HalfEdge, VertexId};
use geom_predicates::Sign;
use simplex_mesh::{BuildError, RIM};

use crate::assembly::Assembly;
use crate::cache::{span, touch};
use crate::chart::Chart;
use crate::overlay::Layer;

const UNKNOWN: VertexId = VertexId::new(u32::MAX);

pub(crate) struct Cones<'a, C: Chart> {
    layer: &'a Layer<'a, C>,
    other: &'a Layer<'a, C>,
    first: u32,
    /// 1 if a triangle has two cones, and otherwise 0.
    shift: u32,
    apexes: Vec<VertexId>,
}

impl<'a, C: Chart> Cones<'a, C> {
    /// Appends the cones on `layer`'s triangles to `assembly`.
    pub(crate) fn new(
        layer: &'a Layer<'a, C>,
        other: &'a Layer<'a, C>,
        assembly: &mut Assembly,
    ) -> Result<Self, BuildError> {
        let (first, shift) = (assembly.cells.len() as u32, u32::from(other.occupied.len() == 2));
        let cones = Self {
            layer,
            other,
            first,
            shift,
            apexes: vec![UNKNOWN; layer.faces.count() * other.occupied.len()],
        };
        assembly.reserve(cones.apexes.len())?;
        let (planar, map, faces, count) = (layer.planar, layer.map, layer.faces, cones.apexes.len());
        let cone = |at: usize| (FaceId::new(at as u32 >> shift), other.occupied[at & shift as usize]);
        // Swapping the first two corners turns a cone to the negative side.
        let turned =
            |[a, b, c, d]: [u32; 4], side: Sign| if side.is_positive() { [a, b, c, d] } else { [b, a, c, d] };
        work_share::extend(&mut assembly.cells, count, |at| {
            let ((face, side), index) = (cone(at), |corner| planar.input_index(corner));
            let [a, b, c] = planar.corners(face);
            turned([index(a), index(b), index(c), RIM], side)
        });
        work_share::extend(&mut assembly.neighbours, count, |at| {
            let (face, side) = cone(at);
            let across = |edge| faces.left_of(map.twin(edge)).map_or(RIM, |face| cones.cell(face, side));
            let [ab, bc, ca] = planar.sides(face);
            turned(
                [across(bc), across(ca), across(ab), if shift == 1 { cones.cell(face, -side) } else { RIM }],
                side,
            )
        });
        Ok(cones)
    }

    /// The cells, whether they turn out to exist or not.
    #[inline(always)]
    pub(crate) fn cells(&self) -> Range<u32> {
        self.first..self.first + self.apexes.len() as u32
    }

    #[inline(always)]
    pub(crate) fn cell(&self, face: FaceId, side: Sign) -> u32 {
        self.first + (u32::from(face) << self.shift | self.shift & u32::from(side.is_negative()))
    }

    #[inline(always)]
    pub(crate) fn face(&self, cell: u32) -> FaceId {
        FaceId::new((cell - self.first) >> self.shift)
    }

    #[inline(always)]
    pub(crate) fn apex(&self, cell: u32) -> Option<VertexId> {
        Some(self.apexes[(cell - self.first) as usize]).filter(|&apex| apex != UNKNOWN)
    }

    #[inline(always)]
    pub(crate) fn set_apex(&mut self, cell: u32, apex: VertexId) {
        self.apexes[(cell - self.first) as usize] = apex;
    }

    /// Reads through the apexes of the triangles near the sites of `block`.
    pub(crate) fn warm(&self, block: usize) {
        touch(span(block, 2 << self.shift, self.apexes.len()), 16, |i| self.apexes[i as usize]);
    }

    /// The slot of the cone on `side` of `face` that a hinge on `edge` meets.
    #[inline(always)]
    pub(crate) fn slot(&self, face: FaceId, side: Sign, edge: HalfEdge) -> u32 {
        let ([_, bc, ca], back) = (self.layer.hinges(face, side), self.layer.map.twin(edge));
        4 * self.cell(face, side) + 2 - 2 * u32::from(bc == back) - u32::from(ca == back)
    }

    /// Passes each known apex on to the cones that are still linked to its own.
    pub(crate) fn spread(&mut self, assembly: &Assembly) {
        let mut behind = Vec::new();
        for cursor in self.cells() {
            let mut next = Some(cursor);
            while let Some((cell, apex)) = next.and_then(|cell| Some((cell, self.apex(cell)?))) {
                for &beside in &assembly.neighbours[cell as usize][..3] {
                    // Whatever is not a cone of this colour is looked up as the cell itself, whose apex is known.
                    let at = beside.wrapping_sub(self.first) as usize;
                    let at = std::hint::select_unpredictable(
                        at < self.apexes.len(),
                        at,
                        (cell - self.first) as usize,
                    );
                    if self.apexes[at] == UNKNOWN {
                        self.apexes[at] = apex;
                        behind.extend((beside < cursor).then_some(beside));
                    }
                }
                next = behind.pop();
            }
        }
    }

    /// Writes the apexes into `assembly`, and returns the cells that have none.
    pub(crate) fn finish(&self, assembly: &mut Assembly) -> Vec<u32> {
        let mut holes = Vec::new();
        for ((cell, corners), &apex) in
            self.cells().zip(&mut assembly.cells[self.first as usize..]).zip(&self.apexes)
        {
            if apex == UNKNOWN { holes.push(cell) } else { corners[3] = self.other.planar.input_index(apex) }
        }
        holes
    }
}
