//! Restricted Delaunay refinement.
//!
//! A Delaunay cell has the material of its circumcentre, and the facets between materials are the
//! surface. Points are added until that is fine enough (`facets`), agrees with the seeds (`seeds`),
//! has well-shaped cells behind it (`cells`) and is a manifold (`pinches`). Last, `specks` are
//! removed.
//!
//! The work goes in *rounds*. First all threads assess the new cells, which only reads the mesh.
//! Then one thread inserts the points that they call for, largest first, and passes over those
//! whose cells have gone meanwhile. So the result does not depend on the threads, and a cell that
//! lives less than a round costs no look at the domain.

mod cells;
mod facets;
mod insertion;
mod pinches;
mod queue;
mod seeds;
mod specks;

use std::array::from_fn;

use bowyer_watson::{Complex, Stepwise};
use geom_predicates::Point3;
use geom_predicates::vector::{between, distance};
use rustc_hash::FxHashSet;
use simplex_mesh::{BuildError, Control};

use self::cells::BadCell;
use self::facets::{BadFacet, FacetKey};
use self::queue::Queue;
use self::seeds::Witness;
use crate::goal::Goal;
use crate::simplex::sphere_centre;
use crate::tetrahedra::{FIRST_VERTEX, Facet, Tetrahedra};
use crate::{LostPart, OUTSIDE, RefineError, batches};

/// The far box reaches this many of the domain's diagonals to each side, so the centre of a cell at
/// its corners is outside.
const FAR: f64 = 4.0;

/// Specks are looked for at most so many times. What is done after their removal seldom makes
/// another.
const SWEEPS: usize = 3;

/// The mesh as refinement leaves it.
pub(crate) struct Refined {
    pub(crate) tetrahedra: Tetrahedra<Complex>,
    pub(crate) lost: Vec<LostPart>,
}

pub(crate) fn run(goal: &Goal<'_>, control: &Control) -> Result<Refined, RefineError> {
    let mut seeds = Witness::all(goal.oracle.domain.seeds(), goal.spacing, goal)?;
    let mut probes = Witness::all(goal.oracle.domain.probes(), goal.tolerance, goal)?;
    let mut refiner = Refiner::new(goal, control)?;
    // Most facets of the first rounds do not last, so the costly tests wait until the cheap ones
    // have had their way.
    refiner.satisfy(&mut seeds)?;
    refiner.is_thorough = true;
    refiner.judge_facets(refiner.mesh.interface().collect())?;
    refiner.refine_facets()?;

    // Each step may undo a little of what the others did.
    loop {
        let before = refiner.changes;
        refiner.satisfy(&mut seeds)?;
        refiner.refine_cells()?;
        // By now few cells will go, so few probes will have to be looked at twice.
        refiner.satisfy(&mut probes)?;
        refiner.refine_cells()?;
        refiner.mend_pinches()?;
        if refiner.changes == before {
            break;
        }
    }

    // From here on the witnesses have no say, or they would ask for the specks back.
    let mut lost = Vec::new();
    let mut lost_seeds = refiner.lost(&mut seeds)?;
    for _ in 0..SWEEPS {
        let before = refiner.changes;
        lost.extend(refiner.remove_specks(&seeds));
        if refiner.changes == before {
            break;
        }
        refiner.refine_cells()?;
        refiner.mend_pinches()?;
        lost_seeds = refiner.lost(&mut seeds)?;
    }
    lost.extend(lost_seeds);
    let Tetrahedra {
        store,
        points,
        homes,
        materials,
    } = refiner.mesh;
    Ok(Refined {
        tetrahedra: Tetrahedra {
            store: store.into_complex(),
            points,
            homes,
            materials,
        },
        lost,
    })
}

/// A cell, named for good: its place is used again, but never by another cell that the same vertex
/// made.
#[derive(Clone, Copy)]
struct CellName {
    cell: u32,
    maker: u32,
}

#[derive(Clone, Copy, Default)]
struct CellState {
    /// Whether it was made in this round. Its material is then not yet known.
    is_fresh: bool,
    /// Whether its material was forced on it to mend a pinch.
    is_forced: bool,
}

#[derive(Clone, Copy, Default)]
struct VertexState {
    /// The materials between which it was put, if it is on the domain's surface.
    between: Option<[u32; 2]>,
    /// Whether it has ever been a corner of a facet between materials.
    has_had_interface: bool,
    /// Whether its cells have changed since it was last seen not to be pinched.
    is_suspect: bool,
}

struct Refiner<'a> {
    goal: &'a Goal<'a>,
    control: &'a Control,
    mesh: Tetrahedra<Stepwise>,
    cells: Vec<CellState>,
    vertices: Vec<VertexState>,
    /// The cells that have been made in this round, some of which are dead again.
    fresh: Vec<u32>,
    /// Whether facets get all their tests.
    is_thorough: bool,
    /// A facet outlives many cells, and is judged only once.
    good_facets: FxHashSet<FacetKey>,
    bad_facets: Queue<BadFacet>,
    bad_cells: Queue<BadCell>,
    /// The insertions and changes of material so far.
    changes: u64,
}

impl<'a> Refiner<'a> {
    fn new(goal: &'a Goal<'a>, control: &'a Control) -> Result<Self, RefineError> {
        let [low, high] = goal.oracle.bounds;
        let diagonal = distance(low, high);
        // The first cells have their centre in the middle of the far box, which is therefore put
        // beside the domain.
        let mut middle = between(low, high, 0.5);
        middle[0] += diagonal;
        let far = [-FAR, FAR].map(|side| from_fn(|axis| middle[axis] + side * diagonal));
        let store = Stepwise::in_box(far).map_err(|_| RefineError::Bounds(goal.oracle.bounds))?;

        let count = store.complex().dead.len();
        let points = store.points().collect();
        let homes = vec![0; FIRST_VERTEX as usize];
        Ok(Self {
            goal,
            control,
            mesh: Tetrahedra {
                store,
                points,
                homes,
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

    fn name(&self, cell: u32) -> CellName {
        CellName {
            cell,
            maker: self.mesh.corners(cell)[0],
        }
    }

    fn exists(&self, name: CellName) -> bool {
        self.mesh.is_alive(name.cell) && self.mesh.corners(name.cell)[0] == name.maker
    }

    /// To find this again takes less time than to fetch it from memory.
    #[inline]
    fn centre(&self, cell: u32) -> Point3 {
        sphere_centre(self.mesh.points(self.mesh.corners(cell)))
    }

    /// Ends a round: gives the new cells their materials, and queues those of them and of their
    /// facets that are bad.
    fn assess(&mut self) -> Result<(), BuildError> {
        let mut fresh = std::mem::take(&mut self.fresh);
        for &cell in &fresh {
            self.cells[cell as usize].is_fresh = self.mesh.is_alive(cell);
        }
        fresh.retain(|&cell| self.mesh.is_alive(cell));

        let judged = batches::fill(&fresh, self.control, |batch, judged| {
            // In a loop of their own, without branches, the fetches of many cells' corners overlap.
            let centres: Vec<_> = batch.iter().map(|&cell| self.centre(cell)).collect();
            for (&cell, centre) in batch.iter().zip(centres) {
                let material = self.goal.oracle.material(centre);
                judged.push((material, self.is_bad(cell, centre, material)));
            }
        })?;
        for (&cell, (material, is_bad)) in fresh.iter().zip(judged) {
            self.mesh.materials[cell as usize] = material;
            self.note_cell(cell, is_bad);
        }

        let mut interface = Vec::new();
        for &cell in &fresh {
            // A facet between two new cells is taken from one side only.
            let is_own = |&facet: &Facet| {
                self.mesh.is_outward(facet)
                    || (self.mesh.is_interface(facet)
                        && !self.cells[self.mesh.across(facet).cell() as usize].is_fresh)
            };
            interface.extend(Facet::all(cell).into_iter().filter(is_own));
        }
        self.judge_facets(interface)?;

        for &cell in &fresh {
            self.cells[cell as usize].is_fresh = false;
        }
        Ok(())
    }

    /// Takes note that `cell` is new, or has a new material.
    fn note_cell(&mut self, cell: u32, is_bad: bool) {
        for vertex in self.mesh.corners(cell) {
            self.mesh.homes[vertex as usize] = cell;
            self.vertices[vertex as usize].is_suspect = true;
        }
        if is_bad {
            self.queue_cell(cell, 0);
        }
    }

    fn note_interface(&mut self, facet: Facet) {
        for vertex in self.mesh.triangle(facet) {
            self.vertices[vertex as usize].has_had_interface = true;
        }
    }
}
