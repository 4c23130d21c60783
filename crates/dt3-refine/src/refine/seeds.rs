//! Finds the parts, cavities and thin branches that no dual edge has met.
//!
//! A seed or a probe is a *witness*: a point near which the mesh must have the domain's material at
//! that point. Near means within the tolerance for a probe, and within the least spacing (at most
//! half the tolerance) for a seed. A cell that meets this demand is the witness's *proof*.
//!
//! If a witness has no proof, the cell that holds it has its circumcentre in another material. The
//! domain's surface then crosses the segment from the witness to that centre, inside the cell's
//! sphere, and the crossing is inserted. This is also how the first points go in.

use geom_predicates::vector::{between, distance, distance_to_triangle};
use geom_predicates::{Point3, orient3d};
use simplex_mesh::BuildError;
use site_order::Sites;

use super::refiner::{CellHandle, Refiner};
use crate::goal::Goal;
use crate::tetrahedra::{FIRST_VERTEX, Facet, IndexList};
use crate::{LostPart, RefineError, batches};

#[derive(Clone, Copy)]
pub(super) struct Witness {
    pub(super) point: Point3,
    material: u32,
    /// How far from the point a proof may be.
    slack: f64,
    /// While this cell lasts and keeps its material, the witness need not be examined again.
    proof: Option<CellHandle>,
}

/// A witness that has no proof.
struct Contradiction {
    /// Its index among the witnesses.
    witness: usize,
    /// The cell that holds it.
    holder: CellHandle,
}

impl Witness {
    /// Those of `points` that are in the domain's box.
    pub(super) fn all(
        mut points: Vec<Point3>,
        slack: f64,
        goal: &Goal<'_>,
    ) -> Result<Vec<Self>, RefineError> {
        let is_finite = |point: &Point3| point.iter().all(|x| x.is_finite());
        if let Some(&point) = points.iter().find(|point| !is_finite(point)) {
            return Err(RefineError::Seed(point));
        }
        points.retain(|&point| goal.oracle.is_in_box(point));
        // In the order of a curve, the walk from one to the next is short.
        let order = Sites::of(&points).map_err(BuildError::from)?.order;
        let witness = |at: usize| {
            let point = points[order[at] as usize];
            Self {
                point,
                material: goal.oracle.material(point),
                slack,
                proof: None,
            }
        };
        Ok(work_share::tabulate(order.len(), witness))
    }
}

impl Refiner<'_> {
    /// Refines the surface until each of `witnesses` has a proof, or has no room for a point
    /// near it.
    pub(super) fn satisfy(&mut self, witnesses: &mut [Witness]) -> Result<(), BuildError> {
        let mut doubtful: Vec<_> = (0..witnesses.len())
            .filter(|&at| self.proof_of(&witnesses[at]).is_none())
            .collect();

        // Until there is a surface every witness is contradicted, and one of them is enough to
        // start it. So the first batch is one witness, and the batches then double.
        let mut batch_size = if self.changes == 0 { 1 } else { doubtful.len() };
        while !doubtful.is_empty() {
            let postponed = doubtful.split_off(batch_size.min(doubtful.len()));
            let contradictions = self.examine(witnesses, &doubtful)?;
            doubtful.clear();
            for Contradiction { witness, holder } in contradictions {
                // Examine a witness again if its cell changes. Give it up if no point has room.
                let has_changed = !self.exists(holder)
                    || self.insert_crossing(&witnesses[witness], holder.cell)?;
                if has_changed {
                    doubtful.push(witness);
                }
            }
            self.refine_facets()?;
            doubtful.extend(postponed);
            batch_size = batch_size.saturating_mul(2);
        }
        Ok(())
    }

    /// The last proof of `witness`, if it is still valid.
    pub(super) fn proof_of(&self, witness: &Witness) -> Option<u32> {
        let proof = witness.proof?;
        let is_valid = self.exists(proof) && self.mesh.material(proof.cell) == witness.material;
        is_valid.then_some(proof.cell)
    }

    /// Those of `seeds` that the mesh contradicts. The others get a new proof.
    pub(super) fn lost(&self, seeds: &mut [Witness]) -> Result<Vec<LostPart>, BuildError> {
        let all: Vec<_> = (0..seeds.len()).collect();
        let mut lost = Vec::new();
        for contradiction in self.examine(seeds, &all)? {
            let Witness {
                point, material, ..
            } = seeds[contradiction.witness];
            lost.push(LostPart { point, material });
        }
        Ok(lost)
    }

    /// Looks for a proof for each of the witnesses at the places `doubtful`, and lists those that
    /// have none.
    fn examine(
        &self,
        witnesses: &mut [Witness],
        doubtful: &[usize],
    ) -> Result<Vec<Contradiction>, BuildError> {
        let findings = batches::fill(doubtful, self.control, |batch, findings| {
            let mut holder = self.any_cell();
            for &at in batch {
                let witness = &witnesses[at];
                holder = self.locate(witness.point, holder);
                findings.push((holder, self.find_proof(witness, holder)));
            }
        })?;
        let mut contradictions = Vec::new();
        for (&at, (holder, proof)) in doubtful.iter().zip(findings) {
            witnesses[at].proof = proof.map(|cell| self.handle(cell));
            if proof.is_none() {
                contradictions.push(Contradiction {
                    witness: at,
                    holder: self.handle(holder),
                });
            }
        }
        Ok(contradictions)
    }

    /// Inserts the first crossing on the way from `witness` to the centre of `holder`, and says
    /// whether there was room.
    fn insert_crossing(&mut self, witness: &Witness, holder: u32) -> Result<bool, BuildError> {
        let oracle = &self.goal.oracle;
        let centre = self.centre(holder);

        // Step toward the centre in growing strides, so that a crossing near the witness is not
        // passed over.
        let mut share = self.goal.spacing / distance(witness.point, centre);
        let mut inside = witness.point;
        loop {
            let next = between(witness.point, centre, share.min(1.0));
            let material = oracle.material(next);
            if material != witness.material {
                let crossing = oracle.crossing([witness.material, material], inside, next);
                return self.insert_on_surface(crossing, holder);
            }
            // There need be no crossing if the cell's material was changed to mend a pinch.
            if share >= 1.0 {
                return Ok(false);
            }
            inside = next;
            share *= 1.5;
        }
    }

    /// A cell that has the material of `witness` and is within its slack, looking outward from its
    /// `holder`.
    fn find_proof(&self, witness: &Witness, holder: u32) -> Option<u32> {
        if self.mesh.material(holder) == witness.material {
            return Some(holder);
        }
        let mut near = IndexList::from_slice(&[holder]);
        let mut next = 0;
        while let Some(&cell) = near.get(next) {
            // Try first the facets that lead straight into the witness's material.
            let mut facets = Facet::all(cell);
            facets.sort_by_key(|&facet| self.mesh.material_beyond(facet) != witness.material);
            for facet in facets {
                let beyond = self.mesh.cell_beyond(facet);
                let triangle = self.mesh.facet_points(facet);
                if near.contains(&beyond)
                    || distance_to_triangle(triangle, witness.point) >= witness.slack
                {
                    continue;
                }
                if self.mesh.material(beyond) == witness.material {
                    return Some(beyond);
                }
                near.push(beyond);
            }
            next += 1;
        }
        None
    }

    /// The cell that holds `point`, found by a walk from `cell`. Each step crosses a facet that has
    /// the point beyond it, and in a Delaunay mesh such a walk always ends.
    fn locate(&self, point: Point3, mut cell: u32) -> u32 {
        let mut entry = None;
        loop {
            let is_exit = |&facet: &Facet| {
                let [a, b, c] = self.mesh.facet_points(facet);
                Some(facet) != entry && orient3d([a, b, c, point]).is_positive()
            };
            let Some(exit) = Facet::all(cell).into_iter().find(is_exit) else {
                return cell;
            };
            let next = self.mesh.across(exit);
            entry = Some(next);
            cell = next.cell();
        }
    }

    /// A cell within the far box.
    fn any_cell(&self) -> u32 {
        let is_finite = |&cell: &u32| !self.mesh.corners(cell).contains(&bowyer_watson::GHOST);
        if let Some(&cell) = self.mesh.incident_cells.get(FIRST_VERTEX as usize) {
            return cell;
        }
        self.mesh
            .cells()
            .find(is_finite)
            .expect("the far box has cells")
    }
}
