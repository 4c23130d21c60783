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

use super::improver::{Effort, FAIR_QUALITY, Improver, MIN_GAIN, is_positive};
use crate::goal::InterfacePatch;
use crate::simplex::{least_sine, longest_square_edge, quality, shortest_square_edge, volume};
use crate::tetrahedra::Facet;

/// The most steps of one climb.
const STEPS: usize = 4;

/// A climb stops at this score, so that no vertex goes far for little.
const GOOD_ENOUGH: f64 = FAIR_QUALITY + 0.05;

/// The cells within this of the worst score steer a step.
const ACTIVE: f64 = 0.04;

/// The gain in score that a step aims for, by the linear model.
const TARGET_GAIN: f64 = 0.12;

/// The number of lengths that are tried for a step, each half of the last.
const HALVINGS: usize = 4;

/// A cell at the vertex, as a function of the vertex's position: its apex.
#[derive(Clone, Copy)]
struct StarCell {
    /// The facet opposite the vertex, facing away from it.
    base: [Point3; 3],
    /// The bound on the square of its longest edge.
    limit: f64,
    score: f64,
}

impl StarCell {
    fn corners(&self, apex: Point3) -> [Point3; 4] {
        [apex, self.base[0], self.base[1], self.base[2]]
    }

    fn score_at(&self, apex: Point3) -> f64 {
        quality(self.corners(apex), self.limit)
    }

    /// The gradient of its score, by finite differences.
    fn gradient(&self, apex: Point3) -> Point3 {
        let step = 1e-5 * shortest_square_edge(self.base).sqrt();
        // Move the apex to the origin. Far from there, so small a step would be lost in rounding.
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

/// The search for a better position of one vertex.
struct Climb {
    position: Point3,
    /// The cells of the result, worst first.
    scored: SmallVec<[StarCell; 32]>,
    /// The others, which must only stay positive.
    others: SmallVec<[StarCell; 32]>,
    /// Orthogonal unit vectors along which the vertex may not move.
    forbidden_directions: SmallVec<[Point3; 3]>,
}

impl Improver<'_> {
    /// Moves `vertex` if that is for the better, and says whether it did.
    pub(super) fn smooth(&mut self, vertex: u32) -> bool {
        let star = self.mesh.star(vertex);
        let fan: SmallVec<[Facet; 16]> = self.mesh.fan(vertex, &star).collect();
        let start = self.mesh.point(vertex);
        let mut climb = self.climb_from(vertex, &star);
        if self.effort == Effort::Gentle {
            climb.forbidden_directions = self.volume_gradients(&fan);
        }
        let Some(worst) = climb.scored.first() else {
            return false;
        };
        let least = worst.score + MIN_GAIN;
        for _ in 0..STEPS {
            if !climb.step() {
                break;
            }
        }

        // The surface may allow only a part of the way.
        for share in [1.0, 0.5, 0.25] {
            let on_the_way = between(start, climb.position, share);
            let target = self.goal.oracle.round(on_the_way);
            let is_gain = climb
                .scored
                .iter()
                .all(|cell| cell.score_at(target) > least);
            if !is_gain {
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
            let corners = self.moved(self.mesh.triangle(facet), vertex, target);
            InterfacePatch::new(corners, self.mesh.sides(facet))
        };
        let keeps_shape = |&facet: &Facet| {
            let old = self.mesh.patch(facet);
            let new = moved(facet);
            // A triangle that is already too thin may stay as thin as it is.
            let sine = least_sine(old.corners).min(self.effort.least_sine());
            dot(&old.normal, &new.normal) > self.effort.least_cosine()
                && self.goal.is_well_shaped(new, sine)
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
            scored: SmallVec::new(),
            others: SmallVec::new(),
            forbidden_directions: SmallVec::new(),
        };
        for &cell in star {
            let base = self.mesh.facet_points(self.mesh.facing(cell, vertex));
            let mut star_cell = StarCell {
                base,
                limit: f64::INFINITY,
                score: 1.0,
            };
            if let Some(limit) = self.goal.max_square_edge(self.mesh.material(cell)) {
                star_cell.limit = limit;
                star_cell.score = star_cell.score_at(position);
                climb.scored.push(star_cell);
            } else {
                climb.others.push(star_cell);
            }
        }
        climb.bring_worst_forward();
        climb
    }

    /// An orthonormal basis of the directions in which the vertex of `fan` changes the volume of
    /// some material.
    fn volume_gradients(&self, fan: &[Facet]) -> SmallVec<[Point3; 3]> {
        // The gradient of a material's volume is proportional to the sum of the outward area
        // vectors of its triangles at the vertex.
        let mut gradients: SmallVec<[(u32, Point3); 4]> = SmallVec::new();
        for &facet in fan {
            let patch = self.mesh.patch(facet);
            let area = area_vector(patch.corners);
            let [behind, ahead] = patch.materials;
            for (material, sign) in [(behind, 1.0), (ahead, -1.0)] {
                match gradients.iter_mut().find(|(other, _)| *other == material) {
                    Some((_, sum)) => *sum = along(*sum, area, sign),
                    None => gradients.push((material, along([0.0; 3], area, sign))),
                }
            }
        }

        let mut basis = SmallVec::new();
        // The gradients add up to zero, so the first follows from the rest.
        for &(_, gradient) in gradients.iter().skip(1).take(3) {
            basis.push(unit(without_components(gradient, &basis)));
        }
        basis
    }
}

impl Climb {
    /// Takes one step up, and says whether there was one.
    fn step(&mut self) -> bool {
        let worst = self.scored[0].score;
        if worst >= GOOD_ENOUGH {
            return false;
        }

        let mut gradients: SmallVec<[Point3; 8]> = SmallVec::new();
        for cell in &self.scored {
            if cell.score < worst + ACTIVE {
                let gradient = cell.gradient(self.position);
                gradients.push(without_components(gradient, &self.forbidden_directions));
            }
        }
        let direction = nearest_to_origin(&gradients);
        // Where the gradients nearly cancel, the linear model would send the vertex far beyond its
        // cells.
        let farthest = 0.3 * longest_square_edge(self.scored[0].base).sqrt();
        let mut stride = (TARGET_GAIN / length(direction)).min(farthest);

        for _ in 0..HALVINGS {
            let target = along(self.position, unit(direction), stride);
            if self.move_if_better(target, worst + MIN_GAIN) {
                return true;
            }
            stride /= 2.0;
        }
        false
    }

    /// Moves to `target` if every scored cell is then above `least` and the others stay positive.
    fn move_if_better(&mut self, target: Point3, least: f64) -> bool {
        let mut scores: SmallVec<[f64; 32]> = SmallVec::new();
        for cell in &self.scored {
            let score = cell.score_at(target);
            if score <= least {
                return false;
            }
            scores.push(score);
        }
        let is_inverted = |cell: &StarCell| volume(cell.corners(target)) <= 0.0;
        if self.others.iter().any(is_inverted) {
            return false;
        }

        for (cell, score) in self.scored.iter_mut().zip(scores) {
            cell.score = score;
        }
        self.position = target;
        self.bring_worst_forward();
        true
    }

    /// Moves the bad cells to the front, and the worst of them to the first place. A step that
    /// fails mostly does so at a bad cell, so those are tested first.
    fn bring_worst_forward(&mut self) {
        let mut front = 0;
        for at in 0..self.scored.len() {
            if self.scored[at].score < GOOD_ENOUGH + TARGET_GAIN {
                self.scored.swap(front, at);
                if self.scored[front].score < self.scored[0].score {
                    self.scored.swap(0, front);
                }
                front += 1;
            }
        }
    }
}

/// `v` without its parts along the orthonormal `basis`.
fn without_components(mut v: Point3, basis: &[Point3]) -> Point3 {
    for axis in basis {
        v = along(v, *axis, -dot(&v, axis));
    }
    v
}

/// About the point of the convex hull of `vectors` that is nearest to the origin (Gilbert 1966). It
/// is a direction in which all the functions with these gradients rise.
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
