//! The cones of one colour: where they are among the cells, and their corners and neighbours.
//!
//! Each triangle gets a cell for each side that the other plane's sites are on. A cone's neighbours
//! are those of the triangles beside it, unless a crossing comes between them.

use std::hint::select_unpredictable;
use std::ops::Range;

use dt2d::{FaceId, HalfEdge, VertexId};
use geom_predicates::Sign;
use simplex_mesh::RIM;

use crate::assembly::Assembly;
use crate::chart::Chart;
use crate::overlay::Layer;
use crate::planar::Planar;

/// The apex of a cone that has not been found, or does not exist.
pub(crate) const UNKNOWN: VertexId = VertexId::new(u32::MAX);
/// A cone's link that no crossing has claimed. Cell 0 is a cone, so no crossing has this number.
pub(crate) const UNCROSSED: u32 = 0;
/// How many cones one task writes.
const RUN: usize = 1 << 14;

pub(crate) struct Cones<'a, C: Chart> {
    pub(crate) layer: &'a Layer<'a, C>,
    pub(crate) other: &'a Layer<'a, C>,
    first: u32,
    /// 1 if a triangle has two cones, and otherwise 0.
    shift: u32,
}

impl<'a, C: Chart> Cones<'a, C> {
    /// The cones on `layer`'s triangles, as the cells from `first` on.
    pub(crate) fn new(layer: &'a Layer<'a, C>, other: &'a Layer<'a, C>, first: u32) -> Self {
        Self {
            layer,
            other,
            first,
            shift: u32::from(other.occupied.len() == 2),
        }
    }

    /// The cells, whether they turn out to exist or not.
    pub(crate) fn cells(&self) -> Range<u32> {
        self.cells_of(0..self.layer.planar.face_count() as u32)
    }

    /// The cells of a range of triangles.
    #[inline(always)]
    pub(crate) fn cells_of(&self, faces: Range<u32>) -> Range<u32> {
        self.first + (faces.start << self.shift)..self.first + (faces.end << self.shift)
    }

    #[inline(always)]
    pub(crate) fn cell(&self, face: FaceId, side: Sign) -> u32 {
        self.first + (u32::from(face) << self.shift | self.shift & u32::from(side.is_negative()))
    }

    /// The triangle of `cell`, and the side of it that the apex is on.
    #[inline(always)]
    pub(crate) fn base(&self, cell: u32) -> (FaceId, Sign) {
        let at = cell - self.first;
        (
            FaceId::new(at >> self.shift),
            self.other.occupied[(at & self.shift) as usize],
        )
    }

    /// The slot of the hinge on side number `position` of `face`, in its cone on `side`.
    #[inline(always)]
    pub(crate) fn slot(&self, face: FaceId, side: Sign, position: usize) -> u32 {
        // Two bits for each position. A cone on the negative side has its first two corners
        // swapped.
        let opposite = select_unpredictable(side.is_positive(), 0b01_00_10, 0b00_01_10);
        4 * self.cell(face, side) + (opposite >> (2 * position) & 3)
    }

    /// The slot of the hinge on `edge`, in the cone on `side` of the triangle on its left. On the
    /// hull there is none.
    #[inline(always)]
    pub(crate) fn slot_at(&self, edge: HalfEdge, side: Sign) -> Option<u32> {
        let planar = self.layer.planar;
        Some(self.slot(planar.left_of(edge)?, side, planar.position(edge)))
    }

    /// Writes the corners of the cones, and the links that are still [`UNCROSSED`]. Those without
    /// an apex become holes.
    pub(crate) fn fill(&self, apexes: &[VertexId], assembly: &mut Assembly) {
        let cells = assembly.cells[self.first as usize..].chunks_mut(RUN);
        let neighbours = assembly.neighbours[self.first as usize..].chunks_mut(RUN);
        let runs = self
            .cells()
            .step_by(RUN)
            .zip(apexes.chunks(RUN))
            .zip(cells.zip(neighbours));
        let holes = work_share::map(runs, |((first, apexes), (cells, neighbours))| {
            self.fill_run(first, apexes, cells, neighbours)
        });
        assembly.holes.extend(holes.into_iter().flatten());
    }

    fn fill_run(
        &self,
        first: u32,
        apexes: &[VertexId],
        cells: &mut [[u32; 4]],
        neighbours: &mut [[u32; 4]],
    ) -> Vec<u32> {
        let planar = self.layer.planar;
        let mut holes = Vec::new();
        for (((cell, &apex), corners), links) in (first..).zip(apexes).zip(cells).zip(neighbours) {
            let (face, side) = self.base(cell);
            let turned = |[a, b, c, d]: [u32; 4]| {
                if side.is_positive() {
                    [a, b, c, d]
                } else {
                    [b, a, c, d]
                }
            };
            let across = |twin| {
                planar
                    .left_of(twin)
                    .map_or(RIM, |face| self.cell(face, side))
            };
            let [ab, bc, ca] = planar.twins(face);
            let below = if self.shift == 1 {
                self.cell(face, -side)
            } else {
                RIM
            };
            let beside = turned([across(bc), across(ca), across(ab), below]);
            *links = std::array::from_fn(|i| {
                select_unpredictable(links[i] == UNCROSSED, beside[i], links[i])
            });
            if apex == UNKNOWN {
                holes.push(cell);
                continue;
            }
            let [a, b, c] = planar.corners(face);
            let index = |corner| planar.input_index(corner);
            *corners = turned([
                index(a),
                index(b),
                index(c),
                self.other.planar.input_index(apex),
            ]);
        }
        holes
    }
}
