//! From the cells of a [complex](crate::complex) to the planar map of a [`Triangulation`], in O(n)
//! time.
//!
//! *Slot* 4 c + i is the side of cell c opposite its corner i, and its *link* is the neighbour's
//! slot for the same edge. A *ghost cell* joins a hull edge to the vertex at infinity. A *dead*
//! cell is an unused entry.
//!
//! The cells are loaded in the order of their least corners. The sites are numbered along a curve,
//! so near triangles and near edges get near numbers.
//!
//! Each edge is met twice, once from each of its cells. The first cell takes a new edge of the map,
//! and leaves the twin for the second cell by writing it over that cell's link.

use std::hint::{black_box, select_unpredictable};

use bowyer_watson::{Complex, GHOST};
use geom_predicates::Axis;
use planar_map::{Faces, HalfEdge, PlanarMap, VertexId};
use site_order::Sites;

use crate::complex::{cell_of, ghost_position, site_at};
use crate::{Triangulation, collinear};

/// The bit that marks a link which has been replaced by the half-edge for its own side. There are
/// two cells for each point, so `MAX_POINTS` keeps slots and half-edges below this bit.
const HOLDS_EDGE: u32 = 1 << 31;

/// How many cells are prefetched together.
const PREFETCH_BATCH: usize = 128;

impl<const D: usize> Triangulation<D> {
    /// The triangulation that [`insert_sites`](crate::insert_sites) gave for `points`, which are
    /// the `sites` of some input, and the cell of the complex for each of its faces.
    #[doc(hidden)]
    pub fn of_complex(
        complex: Option<Complex>,
        points: Vec<[f64; D]>,
        sites: Sites,
        axis: Axis,
    ) -> (Self, Vec<u32>) {
        let work = complex.as_ref().map_or(0, |complex| complex.status.work);
        let loaded = match complex {
            Some(complex) => load(complex, points.len()),
            None => load_collinear(&points),
        };
        let triangulation = Self {
            points,
            indices: sites.order,
            duplicates: sites.duplicates,
            axis,
            map: loaded.map,
            faces: loaded.faces,
            outside: loaded.outside,
            work,
        };
        (triangulation, loaded.cells)
    }
}

/// The connectivity of a triangulation.
struct Connectivity {
    map: PlanarMap,
    faces: Faces,
    /// A half-edge of the outer face, unless there are no edges.
    outside: Option<HalfEdge>,
    /// For each face, its cell in the complex.
    cells: Vec<u32>,
}

fn load_collinear<const D: usize>(points: &[[f64; D]]) -> Connectivity {
    let (map, outside) = collinear::path(points);
    Connectivity {
        faces: Faces::new(&map),
        map,
        outside,
        cells: Vec::new(),
    }
}

fn load(mut complex: Complex, vertex_count: usize) -> Connectivity {
    let (cells, ghost_cell) = sort_by_least_corner(&complex, vertex_count);

    // Euler's formula, with the outer face: V - E + (T + 1) = 2.
    let edge_count = cells.len() + vertex_count - 1;
    let mut map = PlanarMap::new(vertex_count, edge_count);
    let mut faces = Faces::new(&map);
    let mut namer = EdgeNamer {
        links: complex.links.as_flattened_mut(),
        next_edge: u32::from(map.reserve_edges(edge_count)),
    };

    for batch in cells.chunks(PREFETCH_BATCH) {
        prefetch(&complex.corners, namer.links, batch);
        for &cell in batch {
            let cell = cell as usize;
            let [a, b, c, _] = complex.corners[cell];
            // A side has the slot of the corner opposite.
            let ab = namer.edge_at(4 * cell + 2, &map);
            let bc = namer.edge_at(4 * cell, &map);
            let ca = namer.edge_at(4 * cell + 1, &map);
            map.set_face(&[(ab, vertex_at(a)), (bc, vertex_at(b)), (ca, vertex_at(c))]);
            faces.push([ab, bc, ca]);
        }
    }

    let outer = outer_face(&complex, ghost_cell);
    map.set_face(&outer);
    let (outside, _) = outer[0];
    Connectivity {
        map,
        faces,
        outside: Some(outside),
        cells,
    }
}

/// Gives each side of a cell its half-edge in the map.
struct EdgeNamer<'a> {
    /// For each slot, the linked slot, or else its half-edge and [`HOLDS_EDGE`].
    links: &'a mut [u32],
    /// The first reserved edge that no side has yet.
    next_edge: u32,
}

impl EdgeNamer<'_> {
    /// The half-edge for `slot`. Each slot may be asked for once.
    ///
    /// Whether the neighbour came first is unpredictable, so both cases take the same steps.
    #[inline(always)]
    fn edge_at(&mut self, slot: usize, map: &PlanarMap) -> HalfEdge {
        let link = self.links[slot];
        let neighbour_came_first = link & HOLDS_EDGE != 0;
        let left_by_neighbour = link & !HOLDS_EDGE;
        let edge = select_unpredictable(neighbour_came_first, left_by_neighbour, self.next_edge);
        let edge = HalfEdge::new(edge);

        // Leave the twin for the neighbour. If the neighbour needs none, the write goes to this
        // slot, which is not read again.
        let target = select_unpredictable(neighbour_came_first, slot, link as usize);
        self.links[target] = u32::from(map.twin(edge)) | HOLDS_EDGE;
        self.next_edge += u32::from(!neighbour_came_first);
        edge
    }
}

/// Brings the corners and links of `cells` into the cache, by reading a word of each.
///
/// The cells are scattered in memory. Their cache misses overlap in this short loop, and would not
/// in the long loop that loads them.
#[inline(always)]
fn prefetch(corners: &[[u32; 4]], links: &[u32], cells: &[u32]) {
    let mut checksum = 0;
    for &cell in cells {
        let cell = cell as usize;
        checksum ^= corners[cell][0] ^ links[4 * cell];
    }
    black_box(checksum);
}

/// The finite cells, sorted by their least corner, and one ghost cell.
fn sort_by_least_corner(complex: &Complex, vertex_count: usize) -> (Vec<u32>, usize) {
    let min = |a: u32, b: u32| select_unpredictable(a < b, a, b);
    // The ghost is the least corner of all. Dead cells get its key too, so that both come first.
    let key = |(&[a, b, c, _], &is_dead): (&[u32; 4], &bool)| {
        let least = if is_dead { GHOST } else { min(min(a, b), c) };
        least as usize
    };
    let keys = complex.corners.iter().zip(&complex.dead).map(key);

    let mut key_ends = vec![0; vertex_count + 1];
    let mut cells = vec![0; complex.dead.len()];
    site_order::counting_sort(
        keys.enumerate(),
        |&(_, key)| key,
        &mut key_ends,
        |rank, (cell, _)| cells[rank] = cell as u32,
    );

    let first_finite = key_ends[GHOST as usize] as usize;
    let ghost_cell = cells
        .drain(..first_finite)
        .find(|&cell| !complex.dead[cell as usize])
        .expect("the hull has an edge");
    (cells, ghost_cell as usize)
}

/// The half-edges of the outer face with their origins, starting at the ghost cell `first`.
///
/// Each finite cell has been loaded, and so has left a half-edge in the ghost cells beside it.
fn outer_face(complex: &Complex, first: usize) -> Vec<(HalfEdge, VertexId)> {
    let mut outer = Vec::new();
    let mut cell = first;
    loop {
        let ghost = ghost_position(complex, cell);
        let origin = (ghost + 1) % 3;
        let links = complex.links[cell];
        let edge = HalfEdge::new(links[ghost] - HOLDS_EDGE);
        outer.push((edge, vertex_at(complex.corners[cell][origin])));

        // The next ghost cell shares the head of the edge, so it lies opposite the origin.
        cell = cell_of(links[origin]);
        if cell == first {
            return outer;
        }
    }
}

#[inline(always)]
fn vertex_at(corner: u32) -> VertexId {
    VertexId::new(site_at(corner))
}
