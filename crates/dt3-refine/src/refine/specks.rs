//! Removes the parts and cavities that are too small to keep.
//!
//! Where a sheet or a twig thins out, or one material leaves only a film of another, the mesh has
//! crumbs of a few cells. They are no true picture of anything, and a loose one makes a solver's
//! matrix singular.

use geom_predicates::Point3;
use geom_predicates::vector::{along, area_vector, length, mean};
use rustc_hash::FxHashMap;

use super::Refiner;
use super::seeds::Witness;
use crate::LostPart;
use crate::simplex::{square_edge_range, volume};
use crate::tetrahedra::{FIRST_VERTEX, Facet};

/// The domain has room for a ball of about the tolerance if it has for one of this radius, as a
/// share of that.
const BALL: f64 = 0.4;

/// A part whose cells are thinner than the tolerance ends within this radius.
const BEYOND: f64 = 1.25;

/// Cells of one material that are joined by facets.
#[derive(Default)]
struct Part {
    cells: Vec<u32>,
    /// The facets between them and other materials.
    boundary: Vec<Facet>,
}

impl Refiner<'_> {
    /// Gives each speck to the material that is most around it. Lists those that none of `seeds`
    /// stands for.
    pub(super) fn remove_specks(&mut self, seeds: &[Witness]) -> Vec<LostPart> {
        let seeded: FxHashMap<_, _> = seeds
            .iter()
            .filter_map(|seed| Some((self.proof_of(seed)?, seed.point)))
            .collect();
        let mut lost = Vec::new();
        for part in self.parts() {
            let Some((centroid, volume)) = self.measure_if_small(&part) else {
                continue;
            };
            let material = self.mesh.material(part.cells[0]);
            let own_seeds: Vec<_> = part
                .cells
                .iter()
                .filter_map(|cell| seeded.get(cell).copied())
                .collect();

            // The few cells within a small ball have much less than its volume, so the domain has
            // the last word.
            let has_ball =
                |centre: Point3| self.is_all_around(centre, BALL, |found| found == material);
            // Without a seed, a crumb may as well lie in the thick of a larger part.
            let is_alone = self.is_all_around(centroid, BEYOND, |found| found != material);
            let is_true_part =
                own_seeds.iter().copied().any(has_ball) || (is_alone && has_ball(centroid));
            if is_true_part && volume >= self.goal.least_volume {
                continue;
            }
            let Some(heir) = self.heir(&part) else {
                continue;
            };
            if own_seeds.is_empty() {
                lost.push(LostPart {
                    point: centroid,
                    material,
                });
            }
            self.give(&part.cells, heir);
        }
        lost
    }

    /// All the parts but the outside proper, which has the far corners.
    fn parts(&self) -> Vec<Part> {
        let mut is_seen = vec![false; self.cells.len()];
        let mut parts = Vec::new();
        for first in self.mesh.cells() {
            if is_seen[first as usize] {
                continue;
            }
            is_seen[first as usize] = true;
            let mut part = Part {
                cells: vec![first],
                ..Part::default()
            };
            let mut next = 0;
            while let Some(&cell) = part.cells.get(next) {
                for facet in Facet::all(cell) {
                    let beyond = self.mesh.across(facet).cell();
                    if self.mesh.is_interface(facet) {
                        part.boundary.push(facet);
                    } else if !is_seen[beyond as usize] {
                        is_seen[beyond as usize] = true;
                        part.cells.push(beyond);
                    }
                }
                next += 1;
            }
            if part
                .cells
                .iter()
                .flat_map(|&cell| self.mesh.corners(cell))
                .all(|corner| corner >= FIRST_VERTEX)
            {
                parts.push(part);
            }
        }
        parts
    }

    /// The centroid and the volume of `part`, if that is thinner than the tolerance or has less
    /// than the least volume.
    fn measure_if_small(&self, part: &Part) -> Option<(Point3, f64)> {
        let area: f64 = part.boundary.iter().map(|&facet| self.area(facet)).sum();
        // A ball's diameter is six times its volume over its area.
        let thin_volume = self.goal.tolerance * area / 6.0;
        let mut total = 0.0;
        let mut centroid = [0.0; 3];
        for &cell in &part.cells {
            let corners = self.mesh.points(self.mesh.corners(cell));
            let own = (volume(corners) / 6.0).max(f64::MIN_POSITIVE);
            total += own;
            if total >= thin_volume.max(self.goal.least_volume) {
                return None;
            }
            centroid = along(
                centroid.map(|x| x * (1.0 - own / total)),
                mean(corners),
                own / total,
            );
        }
        Some((centroid, total))
    }

    /// The material that has most of the boundary of `part`, of those whose size allows its cells.
    fn heir(&self, part: &Part) -> Option<u32> {
        // If a speck beside this one has been given to its material, the two are joined and `part`
        // is stale.
        if !part
            .boundary
            .iter()
            .all(|&facet| self.mesh.is_interface(facet))
        {
            return None;
        }
        let edges = part
            .cells
            .iter()
            .map(|&cell| square_edge_range(self.mesh.points(self.mesh.corners(cell)))[1]);
        let longest = edges.fold(0.0, f64::max).sqrt();
        let mut contacts: Vec<_> = part
            .boundary
            .iter()
            .map(|&facet| (self.mesh.sides(facet)[1], self.area(facet)))
            .collect();
        contacts.retain(|&(material, _)| longest <= self.goal.size(material));
        contacts.sort_by_key(|&(material, _)| material);
        let totals = contacts
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|(_, area)| area).sum::<f64>()));
        totals
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(material, _)| material)
    }

    /// Whether the materials at a `radius` from `centre`, as a share of the tolerance, all pass a
    /// `test`.
    fn is_all_around(&self, centre: Point3, radius: f64, test: impl Fn(u32) -> bool) -> bool {
        self.goal
            .oracle
            .materials_around(centre, radius * self.goal.tolerance)
            .all(test)
    }

    fn area(&self, facet: Facet) -> f64 {
        length(area_vector(self.mesh.points(self.mesh.triangle(facet)))) / 2.0
    }
}
