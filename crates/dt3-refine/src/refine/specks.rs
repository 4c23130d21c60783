//! Removes the *specks*: the parts and cavities that are too small to keep.
//!
//! Where a plate or a rod thins out, or one material leaves only a film of another, the mesh has
//! loose pieces of a few cells. They are no true picture of anything, and a loose piece makes a
//! solver's matrix singular.

use std::collections::BTreeMap;

use geom_predicates::Point3;
use geom_predicates::vector::{along, area_vector, length, mean};
use rustc_hash::FxHashMap;

use super::refiner::Refiner;
use super::seeds::Witness;
use crate::LostPart;
use crate::simplex::{longest_square_edge, volume};
use crate::tetrahedra::{FIRST_VERTEX, Facet};

/// A part of the domain counts as being as thick as the tolerance if it holds a ball of this
/// radius, in tolerances.
const INNER_RADIUS: f64 = 0.4;

/// A part whose cells are thinner than the tolerance ends within this radius, in tolerances.
const OUTER_RADIUS: f64 = 1.25;

/// Cells of one material that are joined by facets.
struct MaterialPart {
    cells: Vec<u32>,
    /// The facets between them and other materials.
    boundary: Vec<Facet>,
}

impl Refiner<'_> {
    /// Gives each speck to the material that is most around it. Lists those that none of `seeds`
    /// stands for.
    pub(super) fn remove_specks(&mut self, seeds: &[Witness]) -> Vec<LostPart> {
        let mut seed_in_cell = FxHashMap::default();
        for seed in seeds {
            if let Some(cell) = self.proof_of(seed) {
                seed_in_cell.insert(cell, seed.point);
            }
        }
        let mut lost = Vec::new();
        for part in self.parts() {
            let Some((centroid, volume)) = self.measure_if_small(&part) else {
                continue;
            };
            let material = self.mesh.material(part.cells[0]);
            let own_seeds: Vec<_> = part
                .cells
                .iter()
                .filter_map(|cell| seed_in_cell.get(cell).copied())
                .collect();

            let is_true_part = self.is_true_part(material, centroid, &own_seeds);
            if is_true_part && volume >= self.goal.least_volume {
                continue;
            }
            let Some(new_material) = self.absorbing_material(&part) else {
                continue;
            };
            if own_seeds.is_empty() {
                lost.push(LostPart {
                    point: centroid,
                    material,
                });
            }
            self.set_material(&part.cells, new_material);
        }
        lost
    }

    /// Whether a small part of the mesh stands for a part of the domain that is thick enough to
    /// keep.
    ///
    /// The few cells within a small ball have much less than its volume, so this asks the domain.
    fn is_true_part(&self, material: u32, centroid: Point3, seeds: &[Point3]) -> bool {
        let has_ball = |centre| self.is_all_around(centre, INNER_RADIUS, |found| found == material);
        // Without a seed, the cells may just be a loose piece within a larger part of the domain.
        let is_alone = self.is_all_around(centroid, OUTER_RADIUS, |found| found != material);
        seeds.iter().copied().any(has_ball) || (is_alone && has_ball(centroid))
    }

    /// All the parts but the outside proper, which has the far corners.
    fn parts(&self) -> Vec<MaterialPart> {
        let mut is_seen = vec![false; self.cells.len()];
        let mut parts = Vec::new();
        for first in self.mesh.cells() {
            if is_seen[first as usize] {
                continue;
            }
            let part = self.flood(first, &mut is_seen);
            let mut corners = part.cells.iter().flat_map(|&cell| self.mesh.corners(cell));
            if corners.all(|corner| corner >= FIRST_VERTEX) {
                parts.push(part);
            }
        }
        parts
    }

    /// The part that has the cell `first`. Its cells are marked in `is_seen`.
    fn flood(&self, first: u32, is_seen: &mut [bool]) -> MaterialPart {
        is_seen[first as usize] = true;
        let mut cells = vec![first];
        let mut boundary = Vec::new();
        let mut next = 0;
        while let Some(&cell) = cells.get(next) {
            for facet in Facet::all(cell) {
                let beyond = self.mesh.cell_beyond(facet);
                if self.mesh.is_interface(facet) {
                    boundary.push(facet);
                } else if !is_seen[beyond as usize] {
                    is_seen[beyond as usize] = true;
                    cells.push(beyond);
                }
            }
            next += 1;
        }
        MaterialPart { cells, boundary }
    }

    /// The centroid and the volume of `part`, if that is thinner than the tolerance or has less
    /// than the least volume.
    fn measure_if_small(&self, part: &MaterialPart) -> Option<(Point3, f64)> {
        let area: f64 = part.boundary.iter().map(|&facet| self.area(facet)).sum();
        // A ball's diameter is six times its volume over its area.
        let thin_volume = self.goal.tolerance * area / 6.0;
        let mut total = 0.0;
        let mut centroid = [0.0; 3];
        for &cell in &part.cells {
            let corners = self.mesh.cell_points(cell);
            let own = (volume(corners) / 6.0).max(f64::MIN_POSITIVE);
            total += own;
            if total >= thin_volume.max(self.goal.least_volume) {
                return None;
            }

            // A running mean, weighted by volume.
            let share = own / total;
            centroid = along(centroid.map(|x| x * (1.0 - share)), mean(corners), share);
        }
        Some((centroid, total))
    }

    /// The material that has most of the boundary of `part`, of those whose size allows its cells.
    fn absorbing_material(&self, part: &MaterialPart) -> Option<u32> {
        // If a speck beside this one has been given to its material, the two are joined and `part`
        // is stale.
        let is_current = part
            .boundary
            .iter()
            .all(|&facet| self.mesh.is_interface(facet));
        if !is_current {
            return None;
        }

        let longest_of = |&cell: &u32| longest_square_edge(self.mesh.cell_points(cell));
        let longest = part.cells.iter().map(longest_of).fold(0.0, f64::max).sqrt();

        let mut contact_areas = BTreeMap::<u32, f64>::new();
        for &facet in &part.boundary {
            let material = self.mesh.material_beyond(facet);
            if longest <= self.goal.size(material) {
                *contact_areas.entry(material).or_default() += self.area(facet);
            }
        }
        let (material, _) = contact_areas
            .into_iter()
            .max_by(|(_, a), (_, b)| a.total_cmp(b))?;
        Some(material)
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
        length(area_vector(self.mesh.facet_points(facet))) / 2.0
    }
}
