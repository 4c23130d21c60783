//! A bound on the circumsphere of a cell: a slightly larger sphere that surely encloses it.
//!
//! With the edges eᵢ from the first corner, the centre c solves 2 eᵢ · c = |eᵢ|². Cramer's rule
//! gives each coordinate as a quotient of two determinants, which [`value`] finds to a small
//! relative error however flat the cell is.

use std::array::from_fn;

use geom_predicates::exact::{Formula, Number, VALUE_ERROR, determinant, dot, estimate, value};
use geom_predicates::general::Volume;

use crate::Bounds;

/// The centre and the radius are each off by a little over 2 `VALUE_ERROR` of the radius. The rest
/// of this margin covers the few roundings of [`SphereBound::meets`], which are 512 times smaller.
const GROWTH: f64 = 1.0 + 16.0 * VALUE_ERROR;

pub(crate) struct SphereBound<const D: usize> {
    corner: [f64; D],
    /// The centre, from the corner. It is kept apart, so that a small sphere far from the origin
    /// loses no digits.
    offset: [f64; D],
    radius: f64,
}

impl<const D: usize> SphereBound<D> {
    /// The bound for the cell with these `corners`, which must not be flat.
    pub(crate) fn around<const N: usize>(corners: [[f64; D]; N]) -> Self {
        let heads: [[f64; D]; D] = from_fn(|i| corners[i + 1]);
        let tails = [corners[0]; D];
        let volume = value::<Volume, D, D>(heads, tails);
        let offset: [f64; D] = from_fn(|axis| {
            let numerator =
                value::<FirstNumerator, D, D>(swapped(heads, axis), swapped(tails, axis));
            let quotient = f64::from(numerator / (volume + volume));
            if axis == 0 { quotient } else { -quotient }
        });
        // The last term covers all that underflow takes from the offset.
        Self {
            corner: corners[0],
            offset,
            radius: safe_length(offset) * GROWTH + f64::MIN_POSITIVE,
        }
    }

    /// A bound from plain floats, which is quicker and may be far looser. It is infinite if
    /// rounding hides the cell's volume.
    pub(crate) fn roughly_around<const N: usize>(corners: [[f64; D]; N]) -> Self {
        let heads: [[f64; D]; D] = from_fn(|i| corners[i + 1]);
        let tails = [corners[0]; D];
        let volume = estimate::<Volume, D, D>(&heads, &tails);
        let least_volume = (volume.value.abs() - volume.error).max(0.0);

        let mut offset = [0.0; D];
        let mut offset_error = 0.0;
        for (axis, coordinate) in offset.iter_mut().enumerate() {
            let numerator =
                estimate::<FirstNumerator, D, D>(&swapped(heads, axis), &swapped(tails, axis));
            let quotient = numerator.value / volume.value;
            *coordinate = if axis == 0 {
                quotient / 2.0
            } else {
                -quotient / 2.0
            };
            // This bounds the error of the quotient, and so twice that of the coordinate.
            offset_error += (numerator.error + quotient.abs() * volume.error) / least_volume;
        }

        // A centre that is off by d may also have a radius that is d too short. The errors were
        // summed for twice d, and twice that again covers their own rounding.
        let radius = (safe_length(offset) + 2.0 * offset_error) * GROWTH + f64::MIN_POSITIVE;
        Self {
            corner: corners[0],
            offset,
            radius,
        }
    }

    /// No point within the bound is farther than this from a corner of the cell.
    pub(crate) fn diameter(&self) -> f64 {
        2.0 * self.radius
    }

    /// Whether the bound, with its inside, may meet the closed box. In doubt, as after an overflow,
    /// it does.
    pub(crate) fn meets(&self, [low, high]: &Bounds<D>) -> bool {
        if !self.diameter().is_finite() {
            return true;
        }
        // The distance from the centre to the box along each axis, in radii.
        let gaps: [f64; D] = from_fn(|k| {
            let below = (low[k] - self.corner[k]) - self.offset[k];
            let above = self.offset[k] - (high[k] - self.corner[k]);
            below.max(above).max(0.0) / self.radius
        });
        dot(&gaps, &gaps) <= 1.0
    }
}

/// `points` with `axis` in the place of the first. That lets [`FirstNumerator`] serve every axis,
/// but changes its sign if the two differ.
#[inline(always)]
fn swapped<const D: usize>(mut points: [[f64; D]; D], axis: usize) -> [[f64; D]; D] {
    for point in &mut points {
        point.swap(0, axis);
    }
    points
}

/// The length of `v`, whose squares may be out of range.
fn safe_length<const D: usize>(v: [f64; D]) -> f64 {
    let longest = v
        .iter()
        .fold(f64::MIN_POSITIVE, |most, x| x.abs().max(most));
    let shares = v.map(|x| x / longest);
    longest * dot(&shares, &shares).sqrt()
}

/// The determinant of the edges, with their squared lengths in the place of their first
/// coordinates.
struct FirstNumerator;

impl<const D: usize> Formula<D, D> for FirstNumerator {
    #[inline(always)]
    fn value<T: Number>(edges: &[[T; D]; D]) -> T {
        let entry = |k: usize, i: usize| {
            if k == 0 {
                dot(&edges[i], &edges[i])
            } else {
                edges[i][k].clone()
            }
        };
        determinant::<T, D>(&from_fn(|k| from_fn(|i| entry(k, i))))
    }
}

#[cfg(test)]
mod tests {
    use test_kit::{Random, oracle, samples};

    use super::*;

    /// Returns how many of the points were on the sphere exactly.
    fn check<const D: usize, const N: usize>(points: &[[f64; D]]) -> usize {
        let cell: [[f64; D]; N] = from_fn(|i| points[i]);
        let turn = oracle::orientation(&cell);
        if turn == 0 {
            return 0;
        }
        let bound = SphereBound::around(cell);
        let rough = SphereBound::roughly_around(cell);
        let mut ties = 0;
        for &p in points {
            let side = turn * oracle::in_sphere(&[&cell[..], &[p]].concat(), false);
            if side == 0 && !cell.contains(&p) {
                ties += 1;
            }
            // On so small a lattice, no point misses a sphere by as little as the margin.
            assert_eq!(bound.meets(&[p, p]), side >= 0, "{cell:?} and {p:?}");
            assert!(side < 0 || rough.meets(&[p, p]), "{cell:?} and {p:?}");
        }
        ties
    }

    #[test]
    fn a_bound_holds_its_sphere_and_little_else_at_any_scale() {
        let mut ties = 0;
        for seed in 0..140 {
            let random = &mut Random::new(seed);
            let exponent = samples::EXPONENTS[seed as usize % 7];
            ties += check::<2, 3>(&samples::scaled(&samples::lattice(random, 30, 3), exponent));
            ties += check::<3, 4>(&samples::scaled(&samples::lattice(random, 30, 2), exponent));
        }
        assert!(ties > 100, "{ties}");
    }

    #[test]
    fn a_rough_bound_holds_the_corners_and_the_tight_sphere_of_a_sliver() {
        let mut finite = 0;
        for seed in 0..3000 {
            let points = samples::uniform::<3>(&mut Random::new(seed), 4);
            // A tilted plane, from which the corners stand off by less and less.
            let thickness = 0.5f64.powi(seed as i32 % 60);
            let cell: [[f64; 3]; 4] = from_fn(|i| {
                let [x, y, z] = points[i];
                [x, y, 0.3 * x + 0.7 * y + thickness * z]
            });
            if oracle::orientation(&cell) == 0 {
                continue;
            }
            let tight = SphereBound::around(cell);
            let rough = SphereBound::roughly_around(cell);
            finite += usize::from(rough.radius.is_finite());
            assert!(cell.iter().all(|&p| rough.meets(&[p, p])), "{cell:?}");
            // The point of the true sphere that is farthest along each axis, to within the tight
            // margin.
            for axis in 0..3 {
                for direction in [-1.0, 1.0] {
                    let mut p: [f64; 3] = from_fn(|k| tight.corner[k] + tight.offset[k]);
                    p[axis] += direction * tight.radius / (GROWTH * GROWTH);
                    assert!(rough.meets(&[p, p]), "{cell:?}");
                }
            }
        }
        assert!(finite > 2000, "{finite}");
    }
}
