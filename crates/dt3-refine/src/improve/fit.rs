//! Fits the surface to the domain's.
//!
//! Refinement puts the vertices on the domain's surface, so the triangles cut off every bulge, and
//! a thin part loses much of its volume. Here each vertex moves by the mean gap of its triangles,
//! which then lie half inside and half outside.

use bowyer_watson::GHOST;
use geom_predicates::Point3;
use geom_predicates::vector::{
    along, area_vector, between, difference, distance, dot, length, mean, unit,
};
use simplex_mesh::BuildError;

use super::{Aim, Improver, REPORT, is_positive};
use crate::batches;
use crate::goal::{FAIR_TRIANGLE, Patch};
use crate::simplex::{least_sine, square_edge_range};
use crate::tetrahedra::{FIRST_VERTEX, Facet, Few};

/// Over a triangle with its corners on a quadric, the mean gap is this share of the gap at the
/// centroid.
const MEAN_GAP: f64 = 0.75;

/// So many times, the moves that would take a triangle out of its bounds are halved. Then they are
/// dropped.
const HALVINGS: usize = 2;

/// So many times, the cells in the way of a move are flipped.
const CLEARINGS: usize = 3;

/// A triangle's area vector, and how far the domain's surface is ahead of it on average.
type Gap = (Point3, f64);

impl Improver<'_> {
    pub(super) fn fit(&mut self) -> Result<(), BuildError> {
        let facets: Vec<_> = self.mesh.interface().collect();
        let gaps = batches::map(&facets, self.control, |&facet| {
            self.gap(self.mesh.patch(facet))
        })?;
        let mut shifts = self.shifts(&facets, &gaps);
        self.restrain(&facets, &mut shifts)?;

        let target = |(&start, shift)| self.goal.oracle.round(along(start, shift, 1.0));
        let targets: Vec<_> = self.mesh.points.iter().zip(shifts).map(target).collect();
        for (done, vertex) in self.move_all(&targets)?.into_iter().enumerate() {
            if done.is_multiple_of(REPORT) {
                self.control.report(0, None)?;
            }
            self.push(vertex, targets[vertex as usize]);
        }
        Ok(())
    }

    /// Moves all vertices to their `targets` at once, and then takes back and lists those that
    /// spoil a cell or a triangle.
    fn move_all(&mut self, targets: &[Point3]) -> Result<Vec<u32>, BuildError> {
        let starts = self.mesh.points.clone();
        self.mesh.points[FIRST_VERTEX as usize..]
            .copy_from_slice(&targets[FIRST_VERTEX as usize..]);
        let cells: Vec<_> = self
            .mesh
            .cells()
            .filter(|&cell| !self.mesh.corners(cell).contains(&GHOST))
            .collect();
        let is_spoilt = |cell: u32| !self.allows(cell, self.mesh.points(self.mesh.corners(cell)));
        let mut culprits = batches::fill(&cells, self.control, |batch, culprits| {
            culprits.extend(
                batch
                    .iter()
                    .filter(|&&cell| is_spoilt(cell))
                    .flat_map(|&cell| self.mesh.corners(cell)),
            );
        })?;

        // A vertex that goes back leaves its neighbours where they were not meant to be alone, so
        // those may have to follow. Whatever has all its corners back is as it was, so this ends.
        let mut held = Vec::new();
        while let Some(vertex) = culprits.pop() {
            if self.mesh.point(vertex) == starts[vertex as usize] {
                continue;
            }
            self.mesh.points[vertex as usize] = starts[vertex as usize];
            held.push(vertex);
            let star = self.mesh.star(vertex);
            for cell in self.obstacles(vertex, starts[vertex as usize], &star) {
                culprits.extend(self.mesh.corners(cell));
            }
            for facet in self.mesh.fan(vertex, &star) {
                let corners = self.mesh.triangle(facet);
                if !self.keeps_bounds(
                    corners.map(|corner| starts[corner as usize]),
                    self.mesh.patch(facet),
                ) {
                    culprits.extend(corners);
                }
            }
        }
        Ok(held)
    }

    /// Whether the triangle that refinement left with the corners `old` may become `new`.
    fn keeps_bounds(&self, old: [Point3; 3], new: Patch) -> bool {
        // Refinement has left this much of the tolerance unused.
        let spare = self.goal.tolerance - self.goal.oracle.reach;
        let is_slight = (0..3).all(|i| distance(old[i], new.corners[i]) < spare);
        let sine = least_sine(old).min(FAIR_TRIANGLE);
        old == new.corners
            || (self.goal.is_shapely(new, sine) && (is_slight || self.goal.is_close(new)))
    }

    fn gap(&self, patch: Patch) -> Gap {
        let oracle = &self.goal.oracle;
        let area = area_vector(patch.corners);
        let normal = patch.normal;
        let centroid = mean(patch.corners);
        // The greater material is behind, and is never the outside. So it is its surface that is
        // looked for.
        let [behind, _] = patch.materials;
        let own = oracle.material(centroid);
        // Most gaps are small, and a short way takes fewer halvings.
        for share in [0.25, 1.0] {
            let probe = along(
                centroid,
                normal,
                if own == behind { share } else { -share } * oracle.reach,
            );
            let crossing = match oracle.material(probe) {
                other if own == behind && other != behind => {
                    oracle.crossing([behind, other], centroid, probe)
                }
                other if own != behind && other == behind => {
                    oracle.crossing([behind, own], probe, centroid)
                }
                _ => continue,
            };
            return (
                area,
                MEAN_GAP * dot(&difference(&crossing.point, &centroid), &normal),
            );
        }
        (area, 0.0)
    }

    /// For each vertex, the move that best closes the `gaps` of its `facets`.
    fn shifts(&self, facets: &[Facet], gaps: &[Gap]) -> Vec<Point3> {
        // The direction is that of the volume which is missing around the vertex.
        let mut missing = vec![[0.0; 3]; self.mesh.points.len()];
        for (&facet, &(area, gap)) in facets.iter().zip(gaps) {
            for vertex in self.mesh.triangle(facet) {
                missing[vertex as usize] = along(missing[vertex as usize], area, gap);
            }
        }
        // The length is by least squares: each triangle moves by the shift times the cosine of
        // their angle.
        let mut weights = vec![0.0; missing.len()];
        for (&facet, &(area, _)) in facets.iter().zip(gaps) {
            for vertex in self.mesh.triangle(facet) {
                let cosine = dot(&unit(area), &unit(missing[vertex as usize]));
                // Gaps of both signs can leave a direction along the surface, where least squares
                // would go far.
                weights[vertex as usize] += length(area) * (cosine * cosine).max(0.4);
            }
        }
        let shift =
            |(missing, weight): (Point3, f64)| missing.map(|x| x / weight.max(f64::MIN_POSITIVE));
        missing.into_iter().zip(weights).map(shift).collect()
    }

    /// Shortens the `shifts` that would take any of `facets` out of its bounds.
    fn restrain(&self, facets: &[Facet], shifts: &mut [Point3]) -> Result<(), BuildError> {
        let mut doubtful = facets.to_vec();
        let mut round = 0;
        while !doubtful.is_empty() {
            let is_spoilt = |&facet: &Facet| {
                let corners = self.mesh.triangle(facet);
                let new = corners
                    .map(|vertex| along(self.mesh.point(vertex), shifts[vertex as usize], 1.0));
                !self.keeps_bounds(
                    self.mesh.points(corners),
                    Patch::new(new, self.mesh.sides(facet)),
                )
            };
            let spoilt = batches::fill(&doubtful, self.control, |batch, spoilt| {
                spoilt.extend(batch.iter().copied().filter(is_spoilt));
            })?;

            let mut is_shortened = vec![false; shifts.len()];
            for vertex in spoilt
                .into_iter()
                .flat_map(|facet| self.mesh.triangle(facet))
            {
                if !std::mem::replace(&mut is_shortened[vertex as usize], true) {
                    shifts[vertex as usize] = shifts[vertex as usize]
                        .map(|x| if round < HALVINGS { x / 2.0 } else { 0.0 });
                }
            }
            let is_affected = |&facet: &Facet| {
                self.mesh
                    .triangle(facet)
                    .iter()
                    .any(|&vertex| is_shortened[vertex as usize])
            };
            doubtful = facets.iter().copied().filter(is_affected).collect();
            round += 1;
        }
        Ok(())
    }

    /// Moves `vertex` as far toward `target` as it can go, and flips away the cells that are in the
    /// way.
    fn push(&mut self, vertex: u32, target: Point3) {
        let mut star = self.mesh.star(vertex);
        for _ in 0..CLEARINGS {
            let obstacles: Few = self.obstacles(vertex, target, &star).collect();
            if !obstacles
                .into_iter()
                .any(|cell| self.flip_away(cell, Aim::Room))
            {
                break;
            }
            star = self.mesh.star(vertex);
        }
        let fan: Vec<_> = self.mesh.fan(vertex, &star).collect();
        for share in [1.0, 0.5, 0.25] {
            let stop = self
                .goal
                .oracle
                .round(between(self.mesh.point(vertex), target, share));
            if self.obstacles(vertex, stop, &star).next().is_none()
                && self.may_move_surface(vertex, stop, &fan)
            {
                self.mesh.points[vertex as usize] = stop;
                return;
            }
        }
    }

    /// The cells of its `star` that keep `vertex` from `target`.
    fn obstacles(&self, vertex: u32, target: Point3, star: &[u32]) -> impl Iterator<Item = u32> {
        star.iter().copied().filter(move |&cell| {
            !self.allows(cell, self.moved(self.mesh.corners(cell), vertex, target))
        })
    }

    /// Whether `cell` would be positive and within its size with these `corners`.
    fn allows(&self, cell: u32, corners: [Point3; 4]) -> bool {
        let limit = self.goal.square_limit(self.mesh.material(cell));
        is_positive(corners) && limit.is_none_or(|limit| square_edge_range(corners)[1] <= limit)
    }
}
