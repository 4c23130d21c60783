//! Putting one point into the mesh.

use bowyer_watson::{Complex, Conflict};
use geom_predicates::Point3;
use geom_predicates::vector::square_distance;
use simplex_mesh::BuildError;

use super::{CellState, Refiner, VertexState};
use crate::OUTSIDE;
use crate::goal::Kind;
use crate::oracle::Crossing;
use crate::simplex::circle_centre;
use crate::tetrahedra::{Facet, Tetrahedra, facet_of};

/// The cells are counted, and the control is told, once in this many insertions.
const REPORT: usize = 1 << 10;

/// A point that is to go in.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) point: Point3,
    /// A cell near it.
    pub(super) near: u32,
    /// How near to it a vertex may be.
    pub(super) clearance: f64,
    pub(super) role: Role,
}

impl Candidate {
    pub(super) fn on_surface(crossing: Crossing, near: u32, clearance: f64) -> Self {
        Self {
            point: crossing.point,
            near,
            clearance,
            role: Role::Surface(crossing.materials),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It is on the domain's surface, between these materials.
    Surface([u32; 2]),
    /// It is within a material, and must leave the surface as it is.
    Inner,
    /// It is within a material, and goes in whatever that does to the surface.
    Forced,
}

pub(super) enum Outcome {
    Inserted,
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
        let candidate = Candidate::on_surface(crossing, near, self.goal.spacing);
        Ok(matches!(self.insert(candidate)?, Outcome::Inserted))
    }

    pub(super) fn insert(&mut self, candidate: Candidate) -> Result<Outcome, BuildError> {
        let point = self.goal.oracle.round(candidate.point);
        let Tetrahedra {
            store,
            points,
            materials,
            ..
        } = &mut self.mesh;
        let mut outcome = Outcome::TooNear;
        let mut material = OUTSIDE;
        let accept = |conflict: Conflict<'_>| {
            outcome = review(
                conflict,
                points,
                materials,
                Candidate { point, ..candidate },
            );
            material = materials[Facet(conflict.cells[0]).cell() as usize];
            matches!(outcome, Outcome::Inserted)
        };
        let Some(made) = store
            .insert(point, candidate.near, accept)
            .map_err(|_| BuildError::OutOfMemory)?
        else {
            return Ok(outcome);
        };

        for &slot in made {
            let cell = Facet(slot).cell() as usize;
            if cell >= materials.len() {
                let room = materials
                    .try_reserve(cell)
                    .and(self.cells.try_reserve(cell));
                room.map_err(|_| BuildError::OutOfMemory)?;
                materials.resize(cell + 1, OUTSIDE);
                self.cells.resize(cell + 1, CellState::default());
            }
            // Until the round ends this is a guess, which is right after an inner point.
            materials[cell] = material;
            let state = &mut self.cells[cell];
            if !state.is_fresh {
                self.fresh.push(cell as u32);
            }
            state.is_fresh = true;
            state.is_forced = false;
        }
        points.push(point);
        self.mesh.homes.push(0);
        let between = if let Role::Surface(materials) = candidate.role {
            Some(materials)
        } else {
            None
        };
        self.vertices.push(VertexState {
            between,
            ..VertexState::default()
        });
        self.changes += 1;
        if self.vertices.len().is_multiple_of(REPORT) {
            self.control.report(self.least_result(), None)?;
        }
        Ok(Outcome::Inserted)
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
    candidate: Candidate,
) -> Outcome {
    let Complex {
        corners,
        links,
        dead,
        ..
    } = conflict.complex;
    // The vertex nearest to the point is among the corners of those cells. Each cell but the first
    // brings one, by its slot.
    let first = corners[Facet(conflict.cells[0]).cell() as usize];
    let others = conflict.cells[1..]
        .iter()
        .map(|&slot| corners.as_flattened()[slot as usize]);
    let is_near = |vertex: u32| {
        square_distance(points[vertex as usize], candidate.point) < candidate.clearance.powi(2)
    };
    if first.into_iter().chain(others).any(is_near) {
        return Outcome::TooNear;
    }
    if candidate.role != Role::Inner {
        return Outcome::Inserted;
    }

    for facet in conflict
        .cells
        .iter()
        .flat_map(|&slot| Facet::all(Facet(slot).cell()))
    {
        let cell = facet.cell() as usize;
        let beyond = Facet(links[cell][facet.opposite()]).cell() as usize;
        if materials[cell] == materials[beyond] {
            continue;
        }
        // The facet would go, or its least sphere holds the point, which would make a flat cell on
        // it.
        let triangle = facet_of(corners[cell], facet.opposite()).map(|v| points[v as usize]);
        let centre = circle_centre(triangle);
        if dead[beyond]
            || square_distance(centre, candidate.point) < square_distance(centre, triangle[0])
        {
            return Outcome::Encroaches(facet);
        }
    }
    Outcome::Inserted
}
