//! Fits the surface to the domain's.
//!
//! Refinement puts the vertices on the domain's surface, so the triangles cut off every bulge, and
//! a thin part loses much of its volume. Here each vertex moves by the mean gap of its triangles,
//! which then lie half inside and half outside. The steps are:
//!
//! 1. Measure the gap of each triangle, and find the shift of each vertex.
//! 2. Shorten the shifts that would take a triangle out of its bounds.
//! 3. Move all vertices at once, and take back the moves that spoil a cell.
//! 4. Move those vertices one by one, after flipping away the cells in their way.

use bowyer_watson::GHOST;
use geom_predicates::Point3;
use geom_predicates::vector::{
    along, area_vector, between, difference, distance, dot, length, mean, unit,
};
use simplex_mesh::BuildError;

use super::improver::{Aim, Improver, REPORT_INTERVAL, is_positive};
use crate::batches;
use crate::goal::{InterfacePatch, MIN_TRIANGLE_SINE};
use crate::simplex::{least_sine, longest_square_edge};
use crate::tetrahedra::{FIRST_VERTEX, Facet, IndexList};

/// Over a triangle with its corners on a quadric, the mean gap is this share of the gap at the
/// centroid.
const MEAN_GAP: f64 = 0.75;

/// So many times, the moves that would take a triangle out of its bounds are halved. Then they are
/// dropped.
const HALVINGS: usize = 2;

/// So many times, the cells in the way of a move are flipped.
const CLEARINGS: usize = 3;

/// How far a triangle is from the domain's surface.
#[derive(Clone, Copy)]
struct SurfaceGap {
    /// The triangle's area vector.
    area: Point3,
    /// How far the domain's surface is ahead of the triangle, on average.
    width: f64,
}

impl Improver<'_> {
    pub(super) fn fit(&mut self) -> Result<(), BuildError> {
        let facets: Vec<_> = self.mesh.interface().collect();
        let gaps = batches::map(&facets, self.control, |&facet| {
            self.gap(self.mesh.patch(facet))
        })?;
        let mut shifts = self.shifts(&facets, &gaps);
        self.shorten_shifts(&facets, &mut shifts)?;

        let mut targets = shifts;
        for (target, &start) in targets.iter_mut().zip(&self.mesh.points) {
            *target = self.goal.oracle.round(along(start, *target, 1.0));
        }
        let held_back = self.move_all(&targets)?;
        for (done, vertex) in held_back.into_iter().enumerate() {
            if done.is_multiple_of(REPORT_INTERVAL) {
                self.control.report(0, None)?;
            }
            self.move_toward(vertex, targets[vertex as usize]);
        }
        Ok(())
    }

    /// Moves all vertices to their `targets` at once, and then takes back and lists those that
    /// spoil a cell or a triangle.
    fn move_all(&mut self, targets: &[Point3]) -> Result<Vec<u32>, BuildError> {
        let starts = self.mesh.points.clone();
        let first = FIRST_VERTEX as usize;
        self.mesh.points[first..].copy_from_slice(&targets[first..]);
        let cells: Vec<_> = self
            .mesh
            .cells()
            .filter(|&cell| !self.mesh.corners(cell).contains(&GHOST))
            .collect();
        let is_spoilt = |cell: u32| !self.allows(cell, self.mesh.cell_points(cell));
        let mut to_take_back = Vec::new();
        for cell in batches::filter(&cells, self.control, is_spoilt)? {
            to_take_back.extend(self.mesh.corners(cell));
        }

        // When one vertex goes back and its neighbours do not, the cells and triangles between them
        // may be spoilt in turn, and then their corners go back too. Whatever has all its corners
        // back is as it was, so this ends.
        let mut held = Vec::new();
        while let Some(vertex) = to_take_back.pop() {
            if self.mesh.point(vertex) == starts[vertex as usize] {
                continue;
            }
            self.mesh.points[vertex as usize] = starts[vertex as usize];
            held.push(vertex);
            let star = self.mesh.star(vertex);
            for cell in self.obstacles(vertex, starts[vertex as usize], &star) {
                to_take_back.extend(self.mesh.corners(cell));
            }
            for facet in self.mesh.fan(vertex, &star) {
                let corners = self.mesh.triangle(facet);
                let old = corners.map(|corner| starts[corner as usize]);
                if !self.keeps_bounds(old, self.mesh.patch(facet)) {
                    to_take_back.extend(corners);
                }
            }
        }
        Ok(held)
    }

    /// Whether the triangle that refinement left with the corners `old` may become `new`.
    fn keeps_bounds(&self, old: [Point3; 3], new: InterfacePatch) -> bool {
        // Refinement has left this much of the tolerance unused.
        let spare = self.goal.tolerance - self.goal.oracle.reach;
        let is_slight = (0..3).all(|i| distance(old[i], new.corners[i]) < spare);
        let sine = least_sine(old).min(MIN_TRIANGLE_SINE);
        old == new.corners
            || (self.goal.is_well_shaped(new, sine) && (is_slight || self.goal.is_close(new)))
    }

    fn gap(&self, patch: InterfacePatch) -> SurfaceGap {
        let oracle = &self.goal.oracle;
        let area = area_vector(patch.corners);
        let normal = patch.normal;
        let centroid = mean(patch.corners);
        // Look for the surface of the material behind the triangle. It is the greater of the two,
        // and so is never the outside.
        let [behind, _] = patch.materials;
        let at_centroid = oracle.material(centroid);
        let is_inside = at_centroid == behind;

        // Most gaps are small, and a short segment takes fewer bisections, so try that first.
        for share in [0.25, 1.0] {
            let signed_share = if is_inside { share } else { -share };
            let probe = along(centroid, normal, signed_share * oracle.reach);
            let at_probe = oracle.material(probe);
            if (at_probe == behind) == is_inside {
                continue;
            }
            let crossing = if is_inside {
                oracle.crossing([behind, at_probe], centroid, probe)
            } else {
                oracle.crossing([behind, at_centroid], probe, centroid)
            };
            let width = MEAN_GAP * dot(&difference(&crossing.point, &centroid), &normal);
            return SurfaceGap { area, width };
        }
        SurfaceGap { area, width: 0.0 }
    }

    /// For each vertex, the move that best closes the `gaps` of its `facets`.
    fn shifts(&self, facets: &[Facet], gaps: &[SurfaceGap]) -> Vec<Point3> {
        // The direction is that of the volume which is missing around the vertex.
        let mut missing = vec![[0.0; 3]; self.mesh.points.len()];
        for (&facet, &SurfaceGap { area, width }) in facets.iter().zip(gaps) {
            for vertex in self.mesh.triangle(facet) {
                missing[vertex as usize] = along(missing[vertex as usize], area, width);
            }
        }
        // The length is by least squares: each triangle moves by the shift times the cosine of
        // their angle.
        let mut weights = vec![0.0; missing.len()];
        for (&facet, &SurfaceGap { area, .. }) in facets.iter().zip(gaps) {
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
    fn shorten_shifts(&self, facets: &[Facet], shifts: &mut [Point3]) -> Result<(), BuildError> {
        let mut doubtful = facets.to_vec();
        let mut round = 0;
        while !doubtful.is_empty() {
            let is_spoilt = |facet: Facet| {
                let corners = self.mesh.triangle(facet);
                let shifted = |vertex| along(self.mesh.point(vertex), shifts[vertex as usize], 1.0);
                let new = InterfacePatch::new(corners.map(shifted), self.mesh.sides(facet));
                !self.keeps_bounds(self.mesh.points(corners), new)
            };
            let spoilt = batches::filter(&doubtful, self.control, is_spoilt)?;

            // Each corner of a spoilt triangle is shortened once in a round.
            let mut is_shortened = vec![false; shifts.len()];
            for facet in spoilt {
                for vertex in self.mesh.triangle(facet) {
                    if is_shortened[vertex as usize] {
                        continue;
                    }
                    is_shortened[vertex as usize] = true;
                    let shift = &mut shifts[vertex as usize];
                    *shift = if round < HALVINGS {
                        shift.map(|x| x / 2.0)
                    } else {
                        [0.0; 3]
                    };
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
    fn move_toward(&mut self, vertex: u32, target: Point3) {
        let mut star = self.mesh.star(vertex);
        for _ in 0..CLEARINGS {
            let obstacles: IndexList = self.obstacles(vertex, target, &star).collect();
            // A flip changes the star, so stop at the first that succeeds and look again.
            let has_flipped = obstacles
                .into_iter()
                .any(|cell| self.flip_away(cell, Aim::Room));
            if !has_flipped {
                break;
            }
            star = self.mesh.star(vertex);
        }
        let fan: Vec<_> = self.mesh.fan(vertex, &star).collect();
        for share in [1.0, 0.5, 0.25] {
            let on_the_way = between(self.mesh.point(vertex), target, share);
            let stop = self.goal.oracle.round(on_the_way);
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
        let limit = self.goal.max_square_edge(self.mesh.material(cell));
        is_positive(corners) && limit.is_none_or(|limit| longest_square_edge(corners) <= limit)
    }
}
