//! What both algorithms build: a planar map whose half-edges are marked, and the way from it to flat arrays.

use planar_map::{HalfEdge, PlanarMap};
use simplex_mesh::RIM;

/// Marks both halves of an edge of the graph.
pub(crate) const FIXED: u8 = 1;
/// Marks a half-edge whose left face is not in the region: the paper's label "Out".
pub(crate) const OUT: u8 = 2;
/// Stands for no half-edge.
pub(crate) const NO_EDGE: HalfEdge = HalfEdge::new(u32::MAX);

/// A map whose faces are triangles, except those marked [`OUT`].
#[derive(Default)]
pub(crate) struct Marked {
    pub(crate) map: PlanarMap,
    pub(crate) marks: Vec<u8>,
    /// For each edge of the graph, its half that runs to the right, or [`NO_EDGE`] if it is not in the map.
    pub(crate) halves: Vec<HalfEdge>,
    /// A half-edge in each part of the region that lies within holes, and the number of those holes.
    pub(crate) islands: Vec<(HalfEdge, u32)>,
    pub(crate) work: u64,
}

/// The triangles of a [`Marked`] map.
#[derive(Default)]
pub(crate) struct Triangles {
    pub(crate) cells: Vec<[u32; 3]>,
    pub(crate) neighbours: Vec<[u32; 3]>,
    pub(crate) depths: Vec<u32>,
}

impl Marked {
    pub(crate) fn new(map: PlanarMap, edges: usize) -> Self {
        Self { marks: vec![0; map.capacity()], map, halves: Vec::with_capacity(edges), ..Self::default() }
    }

    #[inline]
    pub(crate) fn has(&self, edge: HalfEdge, mark: u8) -> bool {
        self.marks[edge.index()] & mark != 0
    }

    #[inline]
    pub(crate) fn mark(&mut self, edge: HalfEdge, mark: u8) {
        self.marks[edge.index()] |= mark;
    }

    /// Whether `edge` is a side of a triangle.
    #[inline]
    pub(crate) fn is_used(&self, edge: HalfEdge) -> bool {
        edge != NO_EDGE && !(self.has(edge, OUT) && self.has(self.map.twin(edge), OUT))
    }

    /// The triangles, with each vertex written as its entry in `names`.
    pub(crate) fn triangles(&self, names: &[u32]) -> Triangles {
        let map = &self.map;
        // For each half-edge, the number of its triangle plus one, so that `RIM` is zero.
        let mut owners = vec![0u32; map.capacity()];
        let mut sides: Vec<[u32; 3]> = Vec::with_capacity(map.capacity() / 3);
        let mut cells = Vec::with_capacity(map.capacity() / 3);
        for edge in map.edges() {
            for ab in [edge, map.twin(edge)] {
                if owners[ab.index()] == 0 && !self.has(ab, OUT) {
                    let (bc, ca) = (map.next(ab), map.prev(ab));
                    let name = |side| names[map.origin(side).index()];
                    cells.push([name(ab), name(bc), name(ca)]);
                    sides.push([map.twin(bc).into(), map.twin(ca).into(), map.twin(ab).into()]);
                    [ab, bc, ca].iter().for_each(|side| owners[side.index()] = cells.len() as u32);
                }
            }
        }
        sides.as_flattened_mut().iter_mut().for_each(|side| *side = owners[*side as usize].wrapping_sub(1));
        let mut triangles = Triangles { depths: vec![0; cells.len()], cells, neighbours: sides };
        self.islands.iter().for_each(|&(edge, depth)| triangles.flood(owners[edge.index()] - 1, depth));
        triangles
    }
}

impl Triangles {
    /// Gives a `depth` other than zero to `first` and all that is connected to it.
    fn flood(&mut self, first: u32, depth: u32) {
        let mut stack = vec![first];
        while let Some(cell) = stack.pop() {
            if cell != RIM && std::mem::replace(&mut self.depths[cell as usize], depth) == 0 {
                stack.extend(self.neighbours[cell as usize]);
            }
        }
    }
}
