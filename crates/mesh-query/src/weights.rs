//! Barycentric weights that are accurate in cells of any shape and size.
//!
//! A corner's weight is the volume between the point and the facet opposite, over the cell's
//! volume. The volumes are rounded first, with a bound on their errors. Where that bound is too
//! wide, they are computed again more closely.

use std::array::from_fn;
use std::hint::select_unpredictable;

use geom_predicates::Sign;
use geom_predicates::exact::{Magnitude, ROUNDOFF, Wide, difference, value};
use geom_predicates::general::{Volume, facet_minors, orientation};

/// The greatest sum of the errors of rounded weights that is let stand.
const ACCURACY: f64 = 1e-12;

/// The weights of the `corners` of a positive cell for `p`, unless that is outside the closed cell,
/// which is decided exactly.
#[inline]
pub fn weights_within<const D: usize, const N: usize>(
    corners: &[[f64; D]; N],
    p: [f64; D],
) -> Option<[f64; N]> {
    let mut volumes = Volumes::new(corners, p);
    if volumes.exit(corners, p).is_some() {
        None
    } else {
        volumes.weights(corners, p)
    }
}

/// The signed volume between a point and each facet of a cell, times D!.
pub(crate) struct Volumes<const N: usize> {
    values: [f64; N],
    /// A bound on the error of each value. Overflow makes these infinite or NaN.
    errors: [f64; N],
}

impl<const N: usize> Volumes<N> {
    #[inline(always)]
    pub(crate) fn new<const D: usize>(corners: &[[f64; D]; N], p: [f64; D]) -> Self {
        const { assert!(N == D + 1) };
        // Each of D factors is a rounded difference, and the kth row adds k operations. One more
        // covers the bound itself.
        let roundings = (D + D * (D + 1) / 2 + 1) as f64;
        let vectors: [[f64; D]; N] = from_fn(|i| difference(&corners[i], &p));
        let sizes: [[Magnitude; D]; N] = from_fn(|i| from_fn(|k| Magnitude(vectors[i][k].abs())));
        let minors = facet_minors(&vectors);
        let magnitudes = facet_minors(&sizes);
        Self {
            values: from_fn(|i| if i % 2 == 0 { minors[i] } else { -minors[i] }),
            errors: from_fn(|i| magnitudes[i].0 * (roundings * ROUNDOFF)),
        }
    }

    /// A facet that has `p` strictly beyond it. If there is none, the volumes that are zero become
    /// exactly so.
    #[inline(always)]
    pub(crate) fn exit<const D: usize>(
        &mut self,
        corners: &[[f64; D]; N],
        p: [f64; D],
    ) -> Option<usize> {
        // The facet of the least weight leads most nearly towards the point.
        let least = position_of_least(&self.values);
        if self.values[least] < -self.errors[least] {
            return Some(least);
        }
        let is_plainly_inside = (0..N).all(|facet| self.values[facet] > self.errors[facet]);
        if is_plainly_inside {
            None
        } else {
            self.exact_exit(corners, p)
        }
    }

    /// [`exit`](Self::exit), for when the rounded volumes cannot decide.
    #[inline(never)]
    fn exact_exit<const D: usize>(
        &mut self,
        corners: &[[f64; D]; N],
        p: [f64; D],
    ) -> Option<usize> {
        // At a corner the weights are known exactly, and only the ratios of the volumes matter.
        if let Some(corner) = corners.iter().position(|&corner| corner == p) {
            *self = Self {
                values: from_fn(|i| f64::from(i == corner)),
                errors: [0.0; N],
            };
            return None;
        }

        for facet in 0..N {
            if self.values[facet] > self.errors[facet] {
                continue;
            }
            let with_p = from_fn(|i| if i == facet { p } else { corners[i] });
            match orientation::<D, N>(with_p) {
                Sign::Negative => return Some(facet),
                Sign::Zero => {
                    self.values[facet] = 0.0;
                    self.errors[facet] = 0.0;
                }
                Sign::Positive => self.values[facet] = self.values[facet].max(0.0),
            }
        }
        None
    }

    /// The weights for a point that has no [exit](Self::exit), unless the cell is flat.
    #[inline(always)]
    pub(crate) fn weights<const D: usize>(
        &self,
        corners: &[[f64; D]; N],
        p: [f64; D],
    ) -> Option<[f64; N]> {
        let total: f64 = self.values.iter().sum();
        let error: f64 = self.errors.iter().sum();
        if error < ACCURACY * total {
            return Some(from_fn(|i| self.values[i] / total));
        }
        signed_weights(corners, p)
    }

    /// Whether some weight is surely below `-tolerance`.
    #[inline]
    pub(crate) fn is_surely_outside(&self, tolerance: f64) -> bool {
        // A weight is its volume over the cell's, so compare with an upper bound on the cell's.
        let greatest_total: f64 = self.values.iter().chain(&self.errors).sum();
        (0..N).any(|i| self.values[i] + self.errors[i] < -tolerance * greatest_total.max(0.0))
    }
}

/// The weights for any point, each with its exact sign, unless the cell is flat or negative.
#[inline(never)]
pub(crate) fn signed_weights<const D: usize, const N: usize>(
    corners: &[[f64; D]; N],
    p: [f64; D],
) -> Option<[f64; N]> {
    let volume = |facet: usize, apex: [f64; D]| -> Wide {
        let others = from_fn(|i| corners[if i < facet { i } else { i + 1 }]);
        let minor = value::<Volume, D, D>(others, [apex; D]);
        if facet.is_multiple_of(2) {
            minor
        } else {
            -minor
        }
    };
    let whole = volume(0, corners[0]);
    if !whole.sign().is_positive() {
        return None;
    }
    let weights: [f64; N] = from_fn(|facet| (volume(facet, p) / whole).into());
    // Each weight is a little off. Within the cell, scaling them makes their sum 1, and a lone
    // weight exactly 1.
    let is_within = weights.iter().all(|&weight| weight >= 0.0);
    Some(if is_within { clamped(weights) } else { weights })
}

/// The position of the least of `weights`.
#[inline(always)]
pub(crate) fn position_of_least<const N: usize>(weights: &[f64; N]) -> usize {
    let mut position = 0;
    let mut least = weights[0];
    for (at, &weight) in weights.iter().enumerate().skip(1) {
        // Which weight is least cannot be predicted, so this must not branch.
        (position, least) = select_unpredictable(weight < least, (at, weight), (position, least));
    }
    position
}

/// How far the least of `weights` is below zero.
pub(crate) fn shortfall<const N: usize>(weights: [f64; N]) -> f64 {
    weights.iter().fold(0.0, |most, weight| (-weight).max(most))
}

/// `weights` with those below zero raised to it, and then scaled to a sum of 1.
pub(crate) fn clamped<const N: usize>(weights: [f64; N]) -> [f64; N] {
    let raised = weights.map(|weight| weight.max(0.0));
    let total: f64 = raised.iter().sum();
    raised.map(|weight| weight / total)
}
