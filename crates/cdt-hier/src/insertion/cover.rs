//! Which triangles of the hull are in the region, and their numbers in its flat arrays.

use cdt_edit::Cdt;
use planar_map::{FaceId, GHOST, HalfEdge, VertexId};
use simplex_mesh::RIM;

use super::BOUNDARY;
use crate::triangles::Triangles;

const UNKNOWN: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Cover {
    /// Whether the region is what boundary edges enclose, and not the whole hull.
    is_bounded: bool,
    /// If so, for each triangle the fewest boundary edges that part it from outside. It is In if
    /// they are odd.
    levels: Vec<u32>,
    /// For each triangle its cell, or [`RIM`], and for each cell its triangle.
    cells: Vec<u32>,
    faces: Vec<FaceId>,
}

impl Cover {
    pub(crate) fn new(cdt: &Cdt, is_bounded: bool) -> Self {
        let count = cdt.map().face_limit();
        let levels = if is_bounded { flood(cdt) } else { Vec::new() };
        let mut cover = Self {
            is_bounded,
            levels,
            cells: vec![RIM; count],
            faces: Vec::with_capacity(count),
        };
        for face in cdt.map().finite_faces() {
            if cover.is_in(face) {
                cover.cells[face.index()] = cover.faces.len() as u32;
                cover.faces.push(face);
            }
        }
        cover
    }

    /// Whether the edge between two vertices is a side of a cell.
    pub(crate) fn has_side(&self, cdt: &Cdt, [a, b]: [VertexId; 2]) -> bool {
        let has_cell = |half: HalfEdge| self.cells[half.face().index()] != RIM;
        if !self.is_bounded {
            return cdt.has_triangles();
        }
        cdt.map()
            .edge_between(a, b)
            .is_some_and(|edge| has_cell(edge) || has_cell(cdt.map().twin(edge)))
    }

    /// The cells, with each vertex written as its entry in `names`.
    pub(crate) fn triangles(&self, cdt: &Cdt, names: &[u32]) -> Triangles {
        let count = self.faces.len();
        Triangles {
            cells: self.corners(cdt, names),
            neighbours: work_share::tabulate(count, |cell| self.beyond(cdt, self.faces[cell])),
            depths: work_share::tabulate(count, |cell| self.depth(self.faces[cell])),
        }
    }

    /// The corners of the cells alone.
    pub(crate) fn corners(&self, cdt: &Cdt, names: &[u32]) -> Vec<[u32; 3]> {
        let corners = |cell: usize| {
            cdt.map()
                .corners(self.faces[cell])
                .map(|corner| names[corner.index()])
        };
        work_share::tabulate(self.faces.len(), corners)
    }

    /// Brings this cover and its `triangles` up to date with the map's journal, in time that
    /// follows that alone.
    ///
    /// The edit must not have cut a part of the plane in two. Returns `false`, and leaves both
    /// unusable, if the new triangles cannot take their levels from the old ones around them.
    pub(crate) fn patch(&mut self, cdt: &Cdt, names: &[u32], triangles: &mut Triangles) -> bool {
        let map = cdt.map();
        let made = map
            .journal()
            .iter()
            .map(|touched| touched.face)
            .filter(|&face| map.is_finite(face));
        let mut outdated: Vec<_> = made.collect();
        if self.is_bounded && !self.spread_levels(cdt, &outdated) {
            return false;
        }

        self.cells.resize(map.face_limit(), RIM);
        let mut holes = Vec::new();
        for touched in map.journal() {
            let cell = std::mem::replace(&mut self.cells[touched.face.index()], RIM);
            holes.extend((cell != RIM).then_some(cell));
        }
        holes.sort_unstable();
        for &face in &outdated {
            if self.is_in(face) {
                let cell = holes.pop().unwrap_or(self.faces.len() as u32);
                self.faces
                    .resize(self.faces.len().max(cell as usize + 1), face);
                self.faces[cell as usize] = face;
                self.cells[face.index()] = cell;
            }
        }
        // From the highest hole down, so that the last cell, which fills it, is never a hole that
        // is still to come.
        for &hole in holes.iter().rev() {
            self.faces.swap_remove(hole as usize);
            if let Some(&moved) = self.faces.get(hole as usize) {
                self.cells[moved.index()] = hole;
                outdated.push(moved);
            }
        }

        // A triangle of the ghost is new wherever the hull has shrunk, and the cell beside it then
        // has a new rim.
        outdated.extend(map.journal().iter().map(|touched| touched.face));
        triangles.cells.resize(self.faces.len(), [0; 3]);
        triangles.neighbours.resize(self.faces.len(), [RIM; 3]);
        triangles.depths.resize(self.faces.len(), 0);
        for changed in outdated {
            for face in changed
                .sides()
                .map(|side| map.twin(side).face())
                .into_iter()
                .chain([changed])
            {
                let cell = self.cells[face.index()];
                if cell != RIM {
                    triangles.cells[cell as usize] =
                        map.corners(face).map(|corner| names[corner.index()]);
                    triangles.neighbours[cell as usize] = self.beyond(cdt, face);
                    triangles.depths[cell as usize] = self.depth(face);
                }
            }
        }
        true
    }

    /// Gives the `made` triangles the levels of those that they reach without crossing the
    /// boundary.
    ///
    /// Says whether each gets one, and they then differ by one across the boundary and not at all
    /// elsewhere.
    fn spread_levels(&mut self, cdt: &Cdt, made: &[FaceId]) -> bool {
        let map = cdt.map();
        self.levels.resize(map.face_limit(), 0);
        for touched in map.journal() {
            self.levels[touched.face.index()] = if map.is_finite(touched.face) {
                UNKNOWN
            } else {
                0
            };
        }
        let is_open = |side: HalfEdge| map.mark(side) & BOUNDARY == 0;
        let mut doors: Vec<_> = made
            .iter()
            .flat_map(|face| face.sides())
            .filter(|&side| is_open(side))
            .collect();
        while let Some(door) = doors.pop() {
            let beyond = self.levels[map.twin(door).face().index()];
            if beyond != UNKNOWN && self.levels[door.face().index()] == UNKNOWN {
                self.levels[door.face().index()] = beyond;
                doors.extend(
                    door.face()
                        .sides()
                        .map(|side| map.twin(side))
                        .into_iter()
                        .filter(|&side| is_open(side)),
                );
            }
        }
        let agrees = |side: HalfEdge| {
            let [own, beyond] = [side, map.twin(side)].map(|half| self.levels[half.face().index()]);
            own != UNKNOWN && own.abs_diff(beyond) == u32::from(!is_open(side))
        };
        // The ghost's new triangles count too, since an old triangle may have come to lie on the
        // hull.
        let living = map
            .journal()
            .iter()
            .filter(|touched| !map.is_vacant(touched.face));
        living.flat_map(|touched| touched.face.sides()).all(agrees)
    }

    fn is_in(&self, face: FaceId) -> bool {
        !self.is_bounded || self.levels[face.index()] % 2 == 1
    }

    /// How many holes lie around `face`.
    fn depth(&self, face: FaceId) -> u32 {
        if self.is_bounded {
            self.levels[face.index()] / 2
        } else {
            0
        }
    }

    /// The cell opposite each corner of `face`.
    fn beyond(&self, cdt: &Cdt, face: FaceId) -> [u32; 3] {
        face.sides()
            .map(|side| self.cells[cdt.map().twin(side.next()).face().index()])
    }
}

/// The level of each triangle. Those of the ghost have 0.
fn flood(cdt: &Cdt) -> Vec<u32> {
    let map = cdt.map();
    let mut levels = vec![UNKNOWN; map.face_limit()];
    let mut seeds = Vec::from_iter(map.outgoing(GHOST).map(HalfEdge::face));
    let mut level = 0;
    while !seeds.is_empty() {
        let mut stack = std::mem::take(&mut seeds);
        while let Some(face) = stack.pop() {
            if levels[face.index()] != UNKNOWN {
                continue;
            }
            levels[face.index()] = level;
            for side in face.sides() {
                let beyond = map.twin(side).face();
                if levels[beyond.index()] == UNKNOWN {
                    let reached = if map.mark(side) & BOUNDARY == 0 {
                        &mut stack
                    } else {
                        &mut seeds
                    };
                    reached.push(beyond);
                }
            }
        }
        level += 1;
    }
    levels
}
