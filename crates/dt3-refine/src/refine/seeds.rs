//! Finds the parts, cavities and thin branches that no dual edge has met.
//!
//! A seed or a probe is a *witness*: a point whose material the mesh must have, within the
//! tolerance or for a seed within half of it. If it has not, the cell that holds the witness has
//! its centre in another material. The domain's surface then crosses the way from the one to the
//! other, inside the cell's sphere, and that crossing is inserted. This is also how the first
//! points go in.

use geom_predicates::vector::{between, distance, distance_to_triangle};
use geom_predicates::{Point3, orient3d};
use simplex_mesh::BuildError;
use site_order::Sites;

use super::{CellName, Refiner};
use crate::goal::Goal;
use crate::tetrahedra::{FIRST_VERTEX, Facet, Few};
use crate::{LostPart, RefineError, batches};

#[derive(Clone, Copy)]
pub(super) struct Witness {
    pub(super) point: Point3,
    material: u32,
    /// How far from it the mesh may have that.
    slack: f64,
    /// A cell with its material, within that. While that lasts, the witness need not be looked at.
    proof: Option<CellName>,
}

/// A witness that the mesh contradicts, by its place among them, and the cell that holds it.
type Contradiction = (usize, CellName);

impl Witness {
    /// Those of `points` that are in the domain's box.
    pub(super) fn all(
        mut points: Vec<Point3>,
        slack: f64,
        goal: &Goal<'_>,
    ) -> Result<Vec<Self>, RefineError> {
        if let Some(&point) = points
            .iter()
            .find(|point| !point.iter().all(|x| x.is_finite()))
        {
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
    /// Refines the surface until each of `witnesses` has been upheld, or has no room for a point
    /// near it.
    pub(super) fn satisfy(&mut self, witnesses: &mut [Witness]) -> Result<(), BuildError> {
        let mut doubtful: Vec<_> = (0..witnesses.len())
            .filter(|&at| self.proof_of(&witnesses[at]).is_none())
            .collect();
        // Until there is a surface every witness is contradicted, and the first to be heard is
        // enough to start it.
        let mut heard = if self.changes == 0 { 1 } else { doubtful.len() };
        while !doubtful.is_empty() {
            let unheard = doubtful.split_off(heard.min(doubtful.len()));
            let contradictions = self.examine(witnesses, &doubtful)?;
            doubtful.clear();
            for (at, holder) in contradictions {
                if !self.exists(holder) || self.answer(&witnesses[at], holder.cell)? {
                    doubtful.push(at);
                }
            }
            self.refine_facets()?;
            doubtful.extend(unheard);
            heard = heard.saturating_mul(2);
        }
        Ok(())
    }

    /// The cell that upheld `witness`, if it still does.
    pub(super) fn proof_of(&self, witness: &Witness) -> Option<u32> {
        let proof = witness.proof.filter(|&proof| self.exists(proof))?;
        (self.mesh.material(proof.cell) == witness.material).then_some(proof.cell)
    }

    /// Those of `seeds` that the mesh contradicts. The others get a new proof.
    pub(super) fn lost(&self, seeds: &mut [Witness]) -> Result<Vec<LostPart>, BuildError> {
        let contradictions = self.examine(seeds, &Vec::from_iter(0..seeds.len()))?;
        Ok(contradictions
            .into_iter()
            .map(|(at, _)| LostPart {
                point: seeds[at].point,
                material: seeds[at].material,
            })
            .collect())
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
                findings.push((holder, self.proof(witness, holder)));
            }
        })?;
        let mut contradictions = Vec::new();
        for (&at, (holder, proof)) in doubtful.iter().zip(findings) {
            witnesses[at].proof = proof.map(|cell| self.name(cell));
            if proof.is_none() {
                contradictions.push((at, self.name(holder)));
            }
        }
        Ok(contradictions)
    }

    /// Inserts the first crossing on the way from `witness` to the centre of `holder`, and says
    /// whether there was room.
    fn answer(&mut self, witness: &Witness, holder: u32) -> Result<bool, BuildError> {
        let oracle = &self.goal.oracle;
        let centre = self.centre(holder);
        let mut share = self.goal.spacing / distance(witness.point, centre);
        let mut inside = witness.point;
        loop {
            let next = between(witness.point, centre, share.min(1.0));
            let material = oracle.material(next);
            if material != witness.material {
                return self.insert_on_surface(
                    oracle.crossing([witness.material, material], inside, next),
                    holder,
                );
            }
            // The cell's material is not that of its centre, since it was changed to mend a pinch.
            if share >= 1.0 {
                return Ok(false);
            }
            inside = next;
            share *= 1.5;
        }
    }

    /// A cell that has the material of `witness` and is within its slack, looking outward from its
    /// `holder`.
    fn proof(&self, witness: &Witness, holder: u32) -> Option<u32> {
        if self.mesh.material(holder) == witness.material {
            return Some(holder);
        }
        let mut near = Few::from_slice(&[holder]);
        let mut next = 0;
        while let Some(&cell) = near.get(next) {
            // Those that would settle it come first.
            let mut facets = Facet::all(cell);
            facets.sort_by_key(|&facet| self.mesh.sides(facet)[1] != witness.material);
            for facet in facets {
                let beyond = self.mesh.across(facet).cell();
                let triangle = self.mesh.points(self.mesh.triangle(facet));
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

    /// The cell that holds `point`. In a Delaunay mesh, a walk across any facet that has the point
    /// beyond it ends there.
    fn locate(&self, point: Point3, mut cell: u32) -> u32 {
        let mut entry = None;
        loop {
            let is_exit = |&facet: &Facet| {
                let [a, b, c] = self.mesh.points(self.mesh.triangle(facet));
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
        let home = self.mesh.homes.get(FIRST_VERTEX as usize).copied();
        home.or_else(|| self.mesh.cells().find(is_finite))
            .expect("the far box has cells")
    }
}
