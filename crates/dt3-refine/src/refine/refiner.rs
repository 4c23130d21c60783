//! The state of refinement, which all of its steps share.

use std::array::from_fn;

use bowyer_watson::{Complex, Stepwise};
use geom_predicates::Point3;
use geom_predicates::vector::{between, distance, mean, square_distance};
use rustc_hash::FxHashSet;
use simplex_mesh::Control;

use super::queue::Queue;
use crate::goal::Goal;
use crate::simplex::{circle_centre, sphere_centre};
use crate::tetrahedra::{FIRST_VERTEX, Facet, Tetrahedra};
use crate::{OUTSIDE, RefineError};

/// The far box reaches this many of the domain's diagonals to each side, so the centre of a cell at
/// its corners is outside.
const FAR: f64 = 4.0;

/// A Delaunay mesh with materials, and the work that is left to do on it.
pub(super) struct Refiner<'a> {
    pub(super) goal: &'a Goal<'a>,
    pub(super) control: &'a Control,
    pub(super) mesh: Tetrahedra<Stepwise>,
    pub(super) cells: Vec<CellState>,
    pub(super) vertices: Vec<VertexState>,
    /// The cells that have been made in this round, some of which are dead again.
    pub(super) fresh: Vec<u32>,
    /// Whether facets get the costly tests as well as the cheap ones.
    pub(super) is_thorough: bool,
    /// The facets that have passed all tests. A facet outlives many cells, and is tested only once.
    pub(super) good_facets: FxHashSet<FacetKey>,
    pub(super) bad_facets: Queue<BadFacet>,
    pub(super) bad_cells: Queue<BadCell>,
    /// The number of insertions and changes of material so far.
    pub(super) changes: u64,
}

/// A reference to a cell that can tell when the cell is gone.
///
/// The number of a dead cell is used again, but never by another cell that the same insertion made.
#[derive(Clone, Copy)]
pub(super) struct CellHandle {
    pub(super) cell: u32,
    /// The vertex whose insertion made the cell. It is the cell's first corner.
    maker: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct CellState {
    /// Whether the cell was made in this round. Its material is then not yet known.
    pub(super) is_fresh: bool,
    /// Whether its material was forced on it to mend a pinch.
    pub(super) is_forced: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct VertexState {
    /// The materials between which the vertex was put, if it is on the domain's surface.
    pub(super) between: Option<[u32; 2]>,
    /// Whether it has ever been a corner of a facet between materials.
    pub(super) has_had_interface: bool,
    /// Whether its cells have changed since it was last seen not to be pinched.
    pub(super) may_be_pinched: bool,
}

/// Identifies a facet between two materials, and is the same from both sides.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct FacetKey {
    /// In ascending order.
    pub(super) corners: [u32; 3],
    /// The greater comes first.
    pub(super) materials: [u32; 2],
}

/// A facet that waits to be split.
#[derive(Clone, Copy)]
pub(super) struct BadFacet {
    pub(super) facet: Facet,
    /// The cells on its two sides.
    pub(super) cells: [CellHandle; 2],
}

/// A cell that waits to be split.
#[derive(Clone, Copy)]
pub(super) struct BadCell {
    pub(super) handle: CellHandle,
    /// How often its split has been put off because a facet had to be split first.
    pub(super) deferrals: u8,
}

impl<'a> Refiner<'a> {
    /// Starts with the cells of the far box, which are all outside.
    pub(super) fn new(goal: &'a Goal<'a>, control: &'a Control) -> Result<Self, RefineError> {
        let [low, high] = goal.oracle.bounds;
        let diagonal = distance(low, high);
        // The first cells have their centre in the middle of the far box. They must be outside, so
        // that middle is put beside the domain.
        let mut middle = between(low, high, 0.5);
        middle[0] += diagonal;
        let far = [-FAR, FAR].map(|side| from_fn(|axis| middle[axis] + side * diagonal));
        let store = Stepwise::in_box(far).map_err(|_| RefineError::Bounds(goal.oracle.bounds))?;

        let count = store.complex().dead.len();
        let points = store.points().collect();
        Ok(Self {
            goal,
            control,
            mesh: Tetrahedra {
                store,
                points,
                incident_cells: vec![0; FIRST_VERTEX as usize],
                materials: vec![OUTSIDE; count],
            },
            cells: vec![CellState::default(); count],
            vertices: vec![VertexState::default(); FIRST_VERTEX as usize],
            fresh: Vec::new(),
            is_thorough: false,
            good_facets: FxHashSet::default(),
            bad_facets: Queue::default(),
            bad_cells: Queue::default(),
            changes: 0,
        })
    }

    /// The mesh, without the means to insert more points.
    pub(super) fn into_tetrahedra(self) -> Tetrahedra<Complex> {
        Tetrahedra {
            store: self.mesh.store.into_complex(),
            points: self.mesh.points,
            incident_cells: self.mesh.incident_cells,
            materials: self.mesh.materials,
        }
    }

    pub(super) fn handle(&self, cell: u32) -> CellHandle {
        let maker = self.mesh.corners(cell)[0];
        CellHandle { cell, maker }
    }

    pub(super) fn exists(&self, handle: CellHandle) -> bool {
        self.mesh.is_alive(handle.cell) && self.mesh.corners(handle.cell)[0] == handle.maker
    }

    /// The circumcentre of `cell`. To compute it again takes less time than to fetch it from
    /// memory.
    #[inline]
    pub(super) fn centre(&self, cell: u32) -> Point3 {
        sphere_centre(self.mesh.cell_points(cell))
    }

    /// Takes note that `cell` is new, or has a new material.
    pub(super) fn note_cell(&mut self, cell: u32, is_bad: bool) {
        for vertex in self.mesh.corners(cell) {
            self.mesh.incident_cells[vertex as usize] = cell;
            self.vertices[vertex as usize].may_be_pinched = true;
        }
        if is_bad {
            self.queue_cell(cell, 0);
        }
    }

    /// Takes note that `facet` is between two materials.
    pub(super) fn note_interface(&mut self, facet: Facet) {
        for vertex in self.mesh.triangle(facet) {
            self.vertices[vertex as usize].has_had_interface = true;
        }
    }

    pub(super) fn queue_cell(&mut self, cell: u32, deferrals: u8) {
        let corners = self.mesh.cell_points(cell);
        let square_radius = square_distance(self.centre(cell), corners[0]);
        let handle = self.handle(cell);
        let bad = BadCell { handle, deferrals };
        self.bad_cells.push(bad, mean(corners), square_radius);
    }

    pub(super) fn queue_facet(&mut self, facet: Facet) {
        let corners = self.mesh.facet_points(facet);
        let square_radius = square_distance(circle_centre(corners), corners[0]);
        let cells = [facet.cell(), self.mesh.cell_beyond(facet)].map(|cell| self.handle(cell));
        let bad = BadFacet { facet, cells };
        self.bad_facets.push(bad, mean(corners), square_radius);
    }
}
