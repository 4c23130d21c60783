//! Moving one vertex so that the worst of its cells gets better.
//!
//! The least of several smooth scores has no gradient where two of them meet. So each step goes in
//! the direction that is best for all the cells that are about as bad as the worst (Freitag, Jones
//! and Plassmann 1995).

use std::array::from_fn;

use geom_predicates::Point3;
use geom_predicates::vector::{
    along, area_vector, between, closest_on, difference, dot, length, unit,
};
use smallvec::SmallVec;

use super::{Effort, FAIR, GAIN, Improver, is_positive};
use crate::goal::Patch;
use crate::simplex::{least_sine, quality, square_edge_range, volume};
use crate::tetrahedra::Facet;

/// The most steps of one climb.
const STEPS: usize = 4;

/// A climb stops at this score, so that no vertex goes far for little.
const GOOD_ENOUGH: f64 = FAIR + 0.05;

/// The cells within this of the worst score steer a step.
const ACTIVE: f64 = 0.04;

/// A step aims to gain this much, and is halved up to so many times.
const STRIDE: f64 = 0.12;
const HALVINGS: usize = 4;

/// A cell at the vertex.
#[derive(Clone, Copy)]
struct Cone {
    /// The facet opposite the vertex, facing away from it.
    base: [Point3; 3],
    /// The square of its longest edge may be this.
    limit: f64,
    score: f64,
}

impl Cone {
    fn corners(&self, apex: Point3) -> [Point3; 4] {
        [apex, self.base[0], self.base[1], self.base[2]]
    }

    fn score_at(&self, apex: Point3) -> f64 {
        quality(self.corners(apex), self.limit)
    }

    /// The gradient of its score, by differences.
    fn gradient(&self, apex: Point3) -> Point3 {
        let step = 1e-5 * square_edge_range(self.base)[0].sqrt();
        // Far from the origin, so small a step would be lost in rounding.
        let centred = Self {
            base: self.base.map(|corner| difference(&corner, &apex)),
            limit: f64::INFINITY,
            ..*self
        };
        from_fn(|axis| {
            let mut moved = [0.0; 3];
            moved[axis] = step;
            (centred.score_at(moved) - self.score) / step
        })
    }
}

/// A vertex on its way, and the cells at it.
struct Climb {
    position: Point3,
    /// The cells of the result, worst first.
    judged: SmallVec<[Cone; 32]>,
    /// The others, which must only stay positive.
    others: SmallVec<[Cone; 32]>,
    /// Orthogonal unit vectors along which the vertex may not move.
    barred: SmallVec<[Point3; 3]>,
}

impl Improver<'_> {
    /// Moves `vertex` if that is for the better, and says whether it did.
    pub(super) fn smooth(&mut self, vertex: u32) -> bool {
        let star = self.mesh.star(vertex);
        let fan: SmallVec<[Facet; 16]> = self.mesh.fan(vertex, &star).collect();
        let start = self.mesh.point(vertex);
        let mut climb = self.climb_from(vertex, &star);
        if self.effort == Effort::Gentle {
            climb.barred = self.volume_gradients(&fan);
        }
        let Some(least) = climb.judged.first().map(|worst| worst.score + GAIN) else {
            return false;
        };
        for _ in 0..STEPS {
            if !climb.step() {
                break;
            }
        }

        // The surface may allow only a part of the way.
        for share in [1.0, 0.5, 0.25] {
            let target = self
                .goal
                .oracle
                .round(between(start, climb.position, share));
            if !climb
                .judged
                .iter()
                .all(|cone| cone.score_at(target) > least)
            {
                return false;
            }
            if self.may_move_surface(vertex, target, &fan) && self.try_move(vertex, target, &star) {
                return true;
            }
        }
        false
    }

    /// Moves `vertex` to `target` if all of its `star` stays positive.
    fn try_move(&mut self, vertex: u32, target: Point3, star: &[u32]) -> bool {
        let is_valid = star
            .iter()
            .all(|&cell| is_positive(self.moved(self.mesh.corners(cell), vertex, target)));
        if is_valid {
            self.mesh.points[vertex as usize] = target;
            self.changed.extend_from_slice(star);
        }
        is_valid
    }

    /// The points of `corners`, with `vertex` at `target`.
    pub(super) fn moved<const N: usize>(
        &self,
        corners: [u32; N],
        vertex: u32,
        target: Point3,
    ) -> [Point3; N] {
        corners.map(|corner| {
            if corner == vertex {
                target
            } else {
                self.mesh.point(corner)
            }
        })
    }

    /// Whether the triangles `fan` stay within their bounds if their corner `vertex` moves to
    /// `target`.
    pub(super) fn may_move_surface(&self, vertex: u32, target: Point3, fan: &[Facet]) -> bool {
        let moved = |facet: Facet| {
            Patch::new(
                self.moved(self.mesh.triangle(facet), vertex, target),
                self.mesh.sides(facet),
            )
        };
        let keeps_shape = |&facet: &Facet| {
            let old = self.mesh.patch(facet);
            let new = moved(facet);
            let cosine = dot(&old.normal, &new.normal);
            cosine > self.effort.least_cosine()
                && self
                    .goal
                    .is_shapely(new, least_sine(old.corners).min(self.effort.least_sine()))
        };
        let stays_close = |&facet: &Facet| {
            self.goal.is_close(moved(facet)) && self.goal.are_close(moved(facet), [target])
        };
        fan.iter().all(keeps_shape) && fan.iter().all(stays_close)
    }

    fn climb_from(&self, vertex: u32, star: &[u32]) -> Climb {
        let position = self.mesh.point(vertex);
        let mut climb = Climb {
            position,
            judged: SmallVec::new(),
            others: SmallVec::new(),
            barred: SmallVec::new(),
        };
        for &cell in star {
            let base = self
                .mesh
                .points(self.mesh.triangle(self.mesh.facing(cell, vertex)));
            let mut cone = Cone {
                base,
                limit: f64::INFINITY,
                score: 1.0,
            };
            if let Some(limit) = self.goal.square_limit(self.mesh.material(cell)) {
                cone.limit = limit;
                cone.score = cone.score_at(position);
                climb.judged.push(cone);
            } else {
                climb.others.push(cone);
            }
        }
        climb.bring_worst_forward();
        climb
    }

    /// An orthonormal basis of the directions in which the vertex of `fan` changes the volume of
    /// some material.
    fn volume_gradients(&self, fan: &[Facet]) -> SmallVec<[Point3; 3]> {
        let mut gradients: SmallVec<[(u32, Point3); 4]> = SmallVec::new();
        for &facet in fan {
            let patch = self.mesh.patch(facet);
            for (material, sign) in patch.materials.into_iter().zip([1.0, -1.0]) {
                let place = gradients
                    .iter()
                    .position(|&(other, _)| other == material)
                    .unwrap_or(gradients.len());
                if place == gradients.len() {
                    gradients.push((material, [0.0; 3]));
                }
                gradients[place].1 = along(gradients[place].1, area_vector(patch.corners), sign);
            }
        }
        let mut basis = SmallVec::new();
        // The gradients add up to zero, so the first follows from the rest.
        for &(_, gradient) in gradients.iter().skip(1).take(3) {
            basis.push(unit(across(gradient, &basis)));
        }
        basis
    }
}

impl Climb {
    /// Takes one step up, and says whether there was one.
    fn step(&mut self) -> bool {
        let worst = self.judged[0].score;
        if worst >= GOOD_ENOUGH {
            return false;
        }
        let active = self
            .judged
            .iter()
            .filter(|cone| cone.score < worst + ACTIVE);
        let gradients: SmallVec<[Point3; 8]> = active
            .map(|cone| across(cone.gradient(self.position), &self.barred))
            .collect();
        let direction = nearest_to_origin(&gradients);
        // Where the gradients nearly cancel, the linear model would send the vertex far beyond its
        // cells.
        let farthest = 0.3 * square_edge_range(self.judged[0].base)[1].sqrt();
        let mut stride = (STRIDE / length(direction)).min(farthest);

        for _ in 0..HALVINGS {
            let target = along(self.position, unit(direction), stride);
            if self.move_if_better(target, worst + GAIN) {
                return true;
            }
            stride /= 2.0;
        }
        false
    }

    fn move_if_better(&mut self, target: Point3, least: f64) -> bool {
        let mut scores: SmallVec<[f64; 32]> = SmallVec::new();
        for at in 0..self.judged.len() {
            let score = self.judged[at].score_at(target);
            if score <= least {
                return false;
            }
            scores.push(score);
        }
        if self
            .others
            .iter()
            .any(|cone| volume(cone.corners(target)) <= 0.0)
        {
            return false;
        }
        for (cone, score) in self.judged.iter_mut().zip(scores) {
            cone.score = score;
        }
        self.position = target;
        self.bring_worst_forward();
        true
    }

    /// A step that fails mostly does so at a bad cell, so those are asked first.
    fn bring_worst_forward(&mut self) {
        let mut front = 0;
        for at in 0..self.judged.len() {
            if self.judged[at].score < GOOD_ENOUGH + STRIDE {
                self.judged.swap(front, at);
                if self.judged[front].score < self.judged[0].score {
                    self.judged.swap(0, front);
                }
                front += 1;
            }
        }
    }
}

/// `v` without its parts along the orthonormal `basis`.
fn across(v: Point3, basis: &[Point3]) -> Point3 {
    basis
        .iter()
        .fold(v, |v, axis| along(v, *axis, -dot(&v, axis)))
}

/// About the point of the convex hull of `vectors` that is nearest to the origin (Gilbert 1966). It
/// leads uphill for them all.
fn nearest_to_origin(vectors: &[Point3]) -> Point3 {
    const ROUNDS: usize = 8;
    let mut nearest = vectors[0];
    for _ in 0..ROUNDS.min(3 * (vectors.len() - 1)) {
        let most_opposed = vectors
            .iter()
            .min_by(|a, b| dot(a, &nearest).total_cmp(&dot(b, &nearest)));
        nearest = closest_on([nearest, *most_opposed.unwrap_or(&nearest)], [0.0; 3]);
    }
    nearest
}
