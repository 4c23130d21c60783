//! A bound on the circumsphere of a cell: a slightly larger sphere that surely encloses it.
//!
//! With the edges eᵢ from the first corner, the centre c solves 2 eᵢ · c = |eᵢ|². Cramer's rule
//! gives each coordinate as a quotient of two determinants, which [`value`] finds to a small
//! relative error however flat the cell is.

use std::array::from_fn;

use geom_predicates::exact::{Formula, Number, VALUE_ERROR, determinant, dot, value};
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
            // One formula serves every axis, if that axis is swapped with the first. Swapping two
            // different axes changes the sign.
            let swapped = |mut point: [f64; D]| {
                point.swap(0, axis);
                point
            };
            let numerator = value::<FirstNumerator, D, D>(heads.map(swapped), tails.map(swapped));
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
        let mut ties = 0;
        for &p in points {
            let side = turn * oracle::in_sphere(&[&cell[..], &[p]].concat(), false);
            if side == 0 && !cell.contains(&p) {
                ties += 1;
            }
            // On so small a lattice, no point misses a sphere by as little as the margin.
            assert_eq!(bound.meets(&[p, p]), side >= 0, "{cell:?} and {p:?}");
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
}
