//! Putting one point into the mesh.

use bowyer_watson::{Complex, Conflict};
use geom_predicates::Point3;
use geom_predicates::vector::square_distance;
use simplex_mesh::BuildError;

use super::refiner::{CellState, Refiner, VertexState};
use crate::OUTSIDE;
use crate::goal::Kind;
use crate::oracle::Crossing;
use crate::simplex::circle_centre;
use crate::tetrahedra::{Facet, Tetrahedra, facet_of};

/// The cells are counted, and the control is told, once in this many insertions.
const REPORT_INTERVAL: usize = 1 << 10;

/// A candidate for insertion.
#[derive(Clone, Copy)]
pub(super) struct SteinerPoint {
    pub(super) point: Point3,
    /// A cell near the point, from which the search for it starts.
    pub(super) near: u32,
    /// The point is rejected if a vertex is nearer to it than this.
    pub(super) clearance: f64,
    pub(super) role: PointRole,
}

impl SteinerPoint {
    pub(super) fn on_surface(crossing: Crossing, near: u32, clearance: f64) -> Self {
        Self {
            point: crossing.point,
            near,
            clearance,
            role: PointRole::Surface(crossing.materials),
        }
    }
}

/// Where a candidate is, which decides what it may do to the surface.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PointRole {
    /// It is on the domain's surface, between these materials.
    Surface([u32; 2]),
    /// It is within a material, and must leave the surface as it is.
    Inner,
    /// It is within a material, and goes in whatever that does to the surface.
    Forced,
}

pub(super) enum InsertOutcome {
    Inserted,
    /// A vertex is within the point's clearance.
    TooNear,
    /// The point is so near to this facet of the surface that it would spoil it.
    Encroaches(Facet),
}

impl Refiner<'_> {
    /// Inserts a point of the domain's surface that is near the cell `near`, and says whether there
    /// was room for it.
    pub(super) fn insert_on_surface(
        &mut self,
        crossing: Crossing,
        near: u32,
    ) -> Result<bool, BuildError> {
        let candidate = SteinerPoint::on_surface(crossing, near, self.goal.spacing);
        Ok(matches!(self.insert(candidate)?, InsertOutcome::Inserted))
    }

    /// Rounds the candidate's point to the grid, and inserts it unless [`review`] objects.
    pub(super) fn insert(&mut self, candidate: SteinerPoint) -> Result<InsertOutcome, BuildError> {
        let point = self.goal.oracle.round(candidate.point);
        let candidate = SteinerPoint { point, ..candidate };
        let Tetrahedra {
            store,
            points,
            materials,
            ..
        } = &mut self.mesh;

        // The engine shows the cavity before it changes anything, and inserts only if it is told
        // to.
        let mut outcome = InsertOutcome::TooNear;
        let mut material = OUTSIDE;
        let accept = |conflict: Conflict<'_>| {
            outcome = review(conflict, points, materials, candidate);
            material = materials[Facet(conflict.cells[0]).cell() as usize];
            matches!(outcome, InsertOutcome::Inserted)
        };
        let result = store.insert(point, candidate.near, accept);
        let Some(made) = result.map_err(|_| BuildError::OutOfMemory)? else {
            return Ok(outcome);
        };

        for &slot in made {
            let cell = Facet(slot).cell() as usize;
            if cell >= materials.len() {
                let out_of_memory = |_| BuildError::OutOfMemory;
                materials.try_reserve(cell).map_err(out_of_memory)?;
                self.cells.try_reserve(cell).map_err(out_of_memory)?;
                materials.resize(cell + 1, OUTSIDE);
                self.cells.resize(cell + 1, CellState::default());
            }
            // Until the round ends, the material of the cavity's first cell stands in. For an inner
            // point it is the right one.
            materials[cell] = material;
            let state = &mut self.cells[cell];
            if !state.is_fresh {
                self.fresh.push(cell as u32);
            }
            state.is_fresh = true;
            state.is_forced = false;
        }

        self.add_vertex(candidate)?;
        Ok(InsertOutcome::Inserted)
    }

    /// Records the vertex that has just been inserted, and reports to the control now and then.
    fn add_vertex(&mut self, candidate: SteinerPoint) -> Result<(), BuildError> {
        self.mesh.points.push(candidate.point);
        // The end of the round gives the vertex a real cell.
        self.mesh.incident_cells.push(0);
        let between = match candidate.role {
            PointRole::Surface(materials) => Some(materials),
            PointRole::Inner | PointRole::Forced => None,
        };
        self.vertices.push(VertexState {
            between,
            ..VertexState::default()
        });

        self.changes += 1;
        if self.vertices.len().is_multiple_of(REPORT_INTERVAL) {
            self.control.report(self.least_result(), None)?;
        }
        Ok(())
    }

    /// A number of cells that the result is as good as sure to have.
    fn least_result(&self) -> u64 {
        // A surface has two triangles a vertex, and a solid at least three tetrahedra.
        let for_each_vertex = if self.goal.kind == Kind::Solid {
            2.5
        } else {
            1.5
        };
        (self.vertices.len() as f64 * for_each_vertex) as u64
    }
}

/// Whether `candidate`, which is in `conflict` with some cells, may go in.
fn review(
    conflict: Conflict<'_>,
    points: &[Point3],
    materials: &[u32],
    candidate: SteinerPoint,
) -> InsertOutcome {
    let Complex {
        corners,
        links,
        dead,
        ..
    } = conflict.complex;
    // The vertex nearest to the point is a corner of a cell in conflict. Each of those cells but
    // the first has only one corner that may be new, and its slot names that corner.
    let first = corners[Facet(conflict.cells[0]).cell() as usize];
    let others = conflict.cells[1..]
        .iter()
        .map(|&slot| corners.as_flattened()[slot as usize]);
    let is_near = |vertex: u32| {
        square_distance(points[vertex as usize], candidate.point) < candidate.clearance.powi(2)
    };
    if first.into_iter().chain(others).any(is_near) {
        return InsertOutcome::TooNear;
    }
    if candidate.role != PointRole::Inner {
        return InsertOutcome::Inserted;
    }

    // An inner point must not spoil any facet of the surface.
    let cells = conflict.cells.iter().map(|&slot| Facet(slot).cell());
    for facet in cells.flat_map(Facet::all) {
        let cell = facet.cell() as usize;
        let beyond = Facet(links[cell][facet.opposite()]).cell() as usize;
        if materials[cell] == materials[beyond] {
            continue;
        }

        // If both of its cells are in conflict, the facet would be removed. If the point is in its
        // smallest sphere, the point would make a flat cell on it.
        let triangle = facet_of(corners[cell], facet.opposite()).map(|v| points[v as usize]);
        let centre = circle_centre(triangle);
        let square_radius = square_distance(centre, triangle[0]);
        if dead[beyond] || square_distance(centre, candidate.point) < square_radius {
            return InsertOutcome::Encroaches(facet);
        }
    }
    InsertOutcome::Inserted
}
