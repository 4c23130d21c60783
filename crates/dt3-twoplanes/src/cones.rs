//! The cones of one colour: their numbers among the cells, and pass 3, which writes their corners
//! and neighbours.
//!
//! Each triangle gets a cell for each side that the other plane's sites are on, the positive side
//! first. A cone's corners are those of its triangle and then its apex. Its neighbours are the
//! cones of the triangles beside it, unless a crossing comes between them.

use std::hint::select_unpredictable;
use std::ops::Range;

use dt2d::{FaceId, HalfEdge, VertexId};
use geom_predicates::Sign;
use simplex_mesh::RIM;

use crate::assembly::Assembly;
use crate::chart::Chart;
use crate::overlay::SectionDiagram;
use crate::planar::Planar;
use crate::slot::Slot;

/// The apex of a cone that has not been found, or does not exist.
pub(crate) const UNKNOWN: VertexId = VertexId::new(u32::MAX);
/// A cone's link that no crossing has claimed. Cell 0 is a cone, so no crossing has this number.
pub(crate) const UNCROSSED: u32 = 0;
/// How many cones one task writes.
const CONES_PER_TASK: usize = 1 << 14;

/// The numbering of the cones on the triangles of `diagram`, whose apexes are in `other`.
pub(crate) struct Cones<'a, C: Chart> {
    pub(crate) diagram: &'a SectionDiagram<'a, C>,
    pub(crate) other: &'a SectionDiagram<'a, C>,
    /// The number of the first cone among all cells.
    first: u32,
    /// How many low bits of a cone's offset give its side: 1 if a triangle has two cones, and
    /// otherwise 0. So it is also the mask of those bits.
    side_bits: u32,
}

impl<'a, C: Chart> Cones<'a, C> {
    /// The cones on `diagram`'s triangles, as the cells from `first` on.
    pub(crate) fn new(
        diagram: &'a SectionDiagram<'a, C>,
        other: &'a SectionDiagram<'a, C>,
        first: u32,
    ) -> Self {
        Self {
            diagram,
            other,
            first,
            side_bits: u32::from(other.occupied.len() == 2),
        }
    }

    /// The cells, whether they turn out to exist or not.
    pub(crate) fn cells(&self) -> Range<u32> {
        self.cells_of(0..self.diagram.planar.face_count() as u32)
    }

    /// The cells of a range of triangles.
    #[inline(always)]
    pub(crate) fn cells_of(&self, faces: Range<u32>) -> Range<u32> {
        self.first + (faces.start << self.side_bits)..self.first + (faces.end << self.side_bits)
    }

    /// The number of the cone on `side` of `face`.
    #[inline(always)]
    pub(crate) fn cell(&self, face: FaceId, side: Sign) -> u32 {
        let side_bit = self.side_bits & u32::from(side.is_negative());
        self.first + (u32::from(face) << self.side_bits | side_bit)
    }

    /// The triangle of `cell`, and the side of it that the apex is on.
    #[inline(always)]
    pub(crate) fn base(&self, cell: u32) -> (FaceId, Sign) {
        let offset = cell - self.first;
        let face = FaceId::new(offset >> self.side_bits);
        let side = self.other.occupied[(offset & self.side_bits) as usize];
        (face, side)
    }

    /// The slot of the hinge on edge number `position` of `face`, in its cone on `side`.
    #[inline(always)]
    pub(crate) fn slot(&self, face: FaceId, side: Sign, position: usize) -> Slot {
        // The corner opposite each of the edges ab, bc and ca, in two bits each from the right. On
        // the positive side the corners are a, b, c. On the negative side they are b, a, c.
        const POSITIVE: u32 = 0b01_00_10;
        const NEGATIVE: u32 = 0b00_01_10;
        let table = select_unpredictable(side.is_positive(), POSITIVE, NEGATIVE);
        let corner = (table >> (2 * position)) & 0b11;
        Slot::new(self.cell(face, side), corner)
    }

    /// The slot of the hinge on `edge`, in the cone on `side` of the triangle on its left. On the
    /// hull there is none.
    #[inline(always)]
    pub(crate) fn slot_at(&self, edge: HalfEdge, side: Sign) -> Option<Slot> {
        let planar = self.diagram.planar;
        Some(self.slot(planar.left_of(edge)?, side, planar.position(edge)))
    }

    /// Writes the corners of the cones, and the links that are still [`UNCROSSED`]. Those without
    /// an apex become holes.
    pub(crate) fn fill(&self, apexes: &[VertexId], assembly: &mut Assembly) {
        let cells = assembly.cells[self.first as usize..].chunks_mut(CONES_PER_TASK);
        let neighbours = assembly.neighbours[self.first as usize..].chunks_mut(CONES_PER_TASK);
        let inputs = self
            .cells()
            .step_by(CONES_PER_TASK)
            .zip(apexes.chunks(CONES_PER_TASK));
        let tasks = inputs.zip(cells.zip(neighbours));
        let holes = work_share::map(tasks, |((first, apexes), (cells, neighbours))| {
            self.fill_run(first, apexes, cells, neighbours)
        });
        assembly.holes.extend(holes.into_iter().flatten());
    }

    /// Does [`Self::fill`] for the cones from number `first` on, and returns their holes.
    fn fill_run(
        &self,
        first: u32,
        apexes: &[VertexId],
        cells: &mut [[u32; 4]],
        neighbours: &mut [[u32; 4]],
    ) -> Vec<u32> {
        let planar = self.diagram.planar;
        let mut holes = Vec::new();
        for (((cell, &apex), corners), links) in (first..).zip(apexes).zip(cells).zip(neighbours) {
            let (face, side) = self.base(cell);
            // On the negative side two corners are swapped, to keep the orientation positive.
            let oriented = |[a, b, c, d]: [u32; 4]| {
                if side.is_positive() {
                    [a, b, c, d]
                } else {
                    [b, a, c, d]
                }
            };

            // Where no crossing has claimed a link, the neighbour is another cone or the hull.
            let across = |twin| match planar.left_of(twin) {
                Some(face) => self.cell(face, side),
                None => RIM,
            };
            let [ba, cb, ac] = planar.twins(face);
            let across_base = if self.side_bits == 1 {
                self.cell(face, -side)
            } else {
                RIM
            };
            let cones = oriented([across(cb), across(ac), across(ba), across_base]);
            *links = std::array::from_fn(|i| {
                select_unpredictable(links[i] == UNCROSSED, cones[i], links[i])
            });

            if apex == UNKNOWN {
                holes.push(cell);
                continue;
            }
            let [a, b, c] = planar.corners(face);
            let index = |corner| planar.input_index(corner);
            let apex = self.other.planar.input_index(apex);
            *corners = oriented([index(a), index(b), index(c), apex]);
        }
        holes
    }
}
