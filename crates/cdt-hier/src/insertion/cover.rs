//! Which triangles of the hull are in the region, and their numbers in its flat arrays.
//!
//! A *face* is a triangle of the whole hull, as the map numbers it. A *cell* is a face that is in
//! the region, as the arrays number it. The *level* of a face is the fewest boundary edges that
//! part it from the outside. A face is In if its level is odd.

use cdt_edit::Cdt;
use planar_map::{FaceId, GHOST, HalfEdge, VertexId};
use simplex_mesh::RIM;

use crate::triangles::Triangles;

/// Marks an edge that parts In from Out.
pub(crate) const BOUNDARY: u8 = 2;

/// The level of a face that no flood has reached yet.
const UNKNOWN: u32 = u32::MAX;

/// The faces that make up a region.
#[derive(Clone, Debug)]
pub(crate) struct Cover {
    /// Whether the region is what boundary edges enclose, and not the whole hull.
    is_bounded: bool,
    /// The level of each face. Empty unless the region is bounded.
    levels: Vec<u32>,
    /// The cell of each face, or [`RIM`].
    cells: Vec<u32>,
    /// The face of each cell.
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
        work_share::tabulate(self.faces.len(), |cell| {
            named_corners(cdt, names, self.faces[cell])
        })
    }

    /// Brings this cover and its `triangles` up to date with the map's journal, in time
    /// proportional to the length of the journal.
    ///
    /// The edit must not have cut a part of the plane in two. Returns `false`, and leaves both
    /// unusable, if the new triangles cannot take their levels from the old ones around them.
    pub(crate) fn patch(&mut self, cdt: &Cdt, names: &[u32], triangles: &mut Triangles) -> bool {
        let map = cdt.map();
        let touched = || map.journal().iter().map(|touched| touched.face);
        let made: Vec<_> = touched().filter(|&face| map.is_finite(face)).collect();
        if self.is_bounded && !self.spread_levels(cdt, &made) {
            return false;
        }
        let moved = self.renumber(cdt, &made);

        triangles.cells.resize(self.faces.len(), [0; 3]);
        triangles.neighbours.resize(self.faces.len(), [RIM; 3]);
        triangles.depths.resize(self.faces.len(), 0);
        // Not only the finite faces count. Wherever the hull has shrunk, a triangle of the ghost is
        // new, and the cell beside it has a new side on the rim.
        for changed in moved.into_iter().chain(touched()) {
            for side in changed.sides() {
                self.rewrite(cdt, names, map.twin(side).face(), triangles);
            }
            self.rewrite(cdt, names, changed, triangles);
        }
        true
    }

    /// Frees the cells of the faces in the journal, and gives cells to the `made` faces that are
    /// In. Returns the other faces that had to move so that no number stays free.
    fn renumber(&mut self, cdt: &Cdt, made: &[FaceId]) -> Vec<FaceId> {
        let map = cdt.map();
        self.cells.resize(map.face_limit(), RIM);
        let mut free_cells = Vec::new();
        for touched in map.journal() {
            let cell = std::mem::replace(&mut self.cells[touched.face.index()], RIM);
            if cell != RIM {
                free_cells.push(cell);
            }
        }
        free_cells.sort_unstable();

        for &face in made {
            if !self.is_in(face) {
                continue;
            }
            if let Some(cell) = free_cells.pop() {
                self.cells[face.index()] = cell;
                self.faces[cell as usize] = face;
            } else {
                self.cells[face.index()] = self.faces.len() as u32;
                self.faces.push(face);
            }
        }

        // The last cell fills each number that is still free. From the highest down, the last cell
        // is never one that is itself still to be filled.
        let mut moved = Vec::new();
        for &cell in free_cells.iter().rev() {
            self.faces.swap_remove(cell as usize);
            if let Some(&face) = self.faces.get(cell as usize) {
                self.cells[face.index()] = cell;
                moved.push(face);
            }
        }
        moved
    }

    /// Writes the entries of `face` in `triangles`, if it is a cell.
    fn rewrite(&self, cdt: &Cdt, names: &[u32], face: FaceId, triangles: &mut Triangles) {
        let cell = self.cells[face.index()];
        if cell != RIM {
            triangles.cells[cell as usize] = named_corners(cdt, names, face);
            triangles.neighbours[cell as usize] = self.beyond(cdt, face);
            triangles.depths[cell as usize] = self.depth(face);
        }
    }

    /// Gives the `made` triangles the levels of those that they reach without crossing the
    /// boundary.
    ///
    /// Says whether each gets a level, and the levels then differ by one across the boundary and
    /// not at all elsewhere.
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

        // A pending side lets its face take the level of the face beyond, once that is known.
        let is_open = |side: HalfEdge| map.mark(side) & BOUNDARY == 0;
        let sides = made.iter().flat_map(|face| face.sides());
        let mut pending: Vec<_> = sides.filter(|&side| is_open(side)).collect();
        while let Some(side) = pending.pop() {
            let face = side.face();
            let beyond = self.levels[map.twin(side).face().index()];
            if beyond != UNKNOWN && self.levels[face.index()] == UNKNOWN {
                self.levels[face.index()] = beyond;
                let twins = face.sides().map(|side| map.twin(side));
                pending.extend(twins.into_iter().filter(|&twin| is_open(twin)));
            }
        }

        let agrees = |side: HalfEdge| {
            let [own, beyond] = [side, map.twin(side)].map(|half| self.levels[half.face().index()]);
            let step = if is_open(side) { 0 } else { 1 };
            own != UNKNOWN && own.abs_diff(beyond) == step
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

/// The corners of `face`, each written as its entry in `names`.
#[inline]
fn named_corners(cdt: &Cdt, names: &[u32], face: FaceId) -> [u32; 3] {
    cdt.map().corners(face).map(|corner| names[corner.index()])
}

/// The level of each face. Those of the ghost have 0.
///
/// Each round floods all that its seeds reach without crossing the boundary. The faces beyond the
/// boundary are the seeds of the next round.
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
                if levels[beyond.index()] != UNKNOWN {
                    continue;
                }
                if map.mark(side) & BOUNDARY == 0 {
                    stack.push(beyond);
                } else {
                    seeds.push(beyond);
                }
            }
        }
        level += 1;
    }
    levels
}
