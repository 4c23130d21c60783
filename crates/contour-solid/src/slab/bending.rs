//! The cost that smoothing lowers: how much the surface bends, and above all its *flaws*. Those are
//! *folds* and *fins*, where it turns sharply or doubles back, and *slivers*, which are very low
//! triangles.
//!
//! An edge costs about its length times the angle by which the surface turns there. That sum does
//! not depend on how finely a shape is divided, and between two convex rings it is least for their
//! hull. The weights were chosen on the organs of three scans, whose count of folds changes by a
//! tenth when any weight is tripled or cut to a third.
//!
//! A *step* is the distance between the two planes.

use std::ops::{Add, AddAssign};

use geom_predicates::Point3;
use geom_predicates::vector::{area_vector, distance, dot, length, square_distance};

/// The cosine of the turn from which an edge is a fold, 140 degrees, and what the worst fold costs,
/// in steps.
const FOLD: f64 = -0.766;
const FOLD_WEIGHT: f64 = 20.0;

/// The same for a fin, from 176 degrees.
const FIN: f64 = -0.9975;
const FIN_WEIGHT: f64 = 1000.0;

/// A triangle is a sliver if it is lower than both these shares: of the step, and of the usual edge
/// of a ring.
const SLIVER_OF_STEP: f64 = 3e-4;
const SLIVER_OF_EDGE: f64 = 1.0 / 32.0;
/// The least that it then costs, in steps.
const SLIVER_WEIGHT: f64 = 100.0;

/// The cost of some triangles and edges. Its unit is a length.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    pub(super) total: f64,
    /// The part of it that is for folds, fins and slivers.
    pub(super) flaws: f64,
}

impl Cost {
    fn of(plain: f64, flaws: f64) -> Self {
        Self {
            total: plain + flaws,
            flaws,
        }
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            total: self.total + other.total,
            flaws: self.flaws + other.flaws,
        }
    }
}

impl AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// A triangle, as far as its cost goes.
#[derive(Clone, Copy)]
pub(super) struct CostedFacet {
    /// The unit normal, or zero if the area rounds to nothing.
    normal: Point3,
    /// Whether it only stands for the unknown surface beyond a plane.
    is_guess: bool,
    /// What the triangle costs by itself.
    pub(super) cost: Cost,
}

#[derive(Clone, Copy)]
pub(super) struct Bending {
    /// The distance between the planes.
    step: f64,
    least_height: f64,
}

impl Bending {
    /// For planes that are `step` apart, whose rings have edges about `detail` long.
    pub(super) fn new(step: f64, detail: f64) -> Self {
        Self {
            step,
            least_height: (SLIVER_OF_STEP * step).min(SLIVER_OF_EDGE * detail),
        }
    }

    /// The most that a fold costs if it is no fin.
    pub(super) fn worst_fold(self) -> f64 {
        FOLD_WEIGHT * self.step
    }

    #[inline(always)]
    pub(super) fn facet(self, [a, b, c]: [Point3; 3]) -> CostedFacet {
        let normal = area_vector([a, b, c]);
        let twice_area = length(normal);
        let longest_square = square_distance(a, b)
            .max(square_distance(b, c))
            .max(square_distance(c, a));

        // The least height is twice the area over the longest side. Squares save a root.
        let mut flaws = 0.0;
        if twice_area * twice_area < self.least_height.powi(2) * longest_square {
            let shortfall = self.least_height * longest_square.sqrt() / twice_area;
            flaws = SLIVER_WEIGHT * self.step * (1.0 + shortfall.ln().min(50.0));
        }
        let scale = if twice_area > 0.0 {
            twice_area.recip()
        } else {
            0.0
        };
        // The area settles what bending leaves open, and keeps rungs short.
        let cost = Cost::of(twice_area / (2.0 * self.step), flaws);
        CostedFacet {
            normal: normal.map(|x| x * scale),
            is_guess: false,
            cost,
        }
    }

    /// A triangle that stands for the surface beyond a plane, which the other slab decides.
    pub(super) fn guess(self, corners: [Point3; 3]) -> CostedFacet {
        CostedFacet {
            is_guess: true,
            ..self.facet(corners)
        }
    }

    /// The cost of the edge from `a` to `b`, between two facets.
    #[inline(always)]
    pub(super) fn edge(self, [a, b]: [Point3; 2], [first, second]: [CostedFacet; 2]) -> Cost {
        let cosine = dot(&first.normal, &second.normal);
        // This grows from 0 at the cosine `limit` to 1 where the surface doubles back.
        let excess = |cosine: f64, limit: f64| (limit - cosine).max(0.0) / (limit + 1.0);
        let flaws = if first.is_guess || second.is_guess {
            // At worst the other slab mirrors this one, which doubles the turn.
            FIN_WEIGHT * excess(2.0 * cosine * cosine - 1.0, FIN)
        } else if cosine < FOLD {
            FOLD_WEIGHT * excess(cosine, FOLD) + FIN_WEIGHT * excess(cosine, FIN)
        } else {
            0.0
        };

        // The chord between the two unit normals stands in for the angle.
        let turn = (2.0 - 2.0 * cosine).max(0.0).sqrt();
        Cost::of(distance(a, b) * turn, flaws * self.step)
    }
}
