//! A point in general position, without arithmetic to construct it.

use std::array::from_fn;

use crate::Sign;
use crate::general::orientation;

/// The point v₀ + ε(v₁ - v₀) + ε²(v₂ - v₀) + ..., for an infinitesimal ε and a simplex v that is
/// not flat.
///
/// It is strictly inside that simplex and on no facet of any other. An affine function's sign there
/// is its first sign other than zero at v₀, v₁, and so on. A triangle is read in x and y.
#[derive(Clone, Copy, Debug)]
pub struct Observer<const N: usize = 4, const D: usize = 3>(pub [[f64; D]; N]);

impl<const N: usize, const D: usize> Observer<N, D> {
    /// An observer well inside the positively oriented `cell`, unless rounding leaves no room for
    /// that.
    ///
    /// Few planes or spheres of the input pass through it, so its tests seldom need their
    /// infinitesimals.
    pub fn inside(cell: [[f64; D]; N]) -> Self {
        // Arbitrary weights, close to each other and in no simple ratio.
        const WEIGHTS: [f64; 7] = [
            0.236_067_977,
            0.271_828_182,
            0.223_606_797,
            0.268_497_044,
            0.244_948_974,
            0.259_921_049,
            0.213_579,
        ];
        let total = WEIGHTS[..N].iter().sum::<f64>();
        let mut moved = cell;
        moved[0] = from_fn(|k| (0..N).map(|i| WEIGHTS[i] / total * cell[i][k]).sum());
        let fits = moved[0].iter().all(|x| x.is_finite())
            && orientation(moved).is_positive()
            && Self(moved).is_inside(cell);
        Self(if fits { moved } else { cell })
    }

    /// The sign here of an affine function, given its sign at any point.
    #[inline(always)]
    pub fn sign(&self, at: impl Fn([f64; D]) -> Sign) -> Sign {
        for &corner in &self.0 {
            match at(corner) {
                Sign::Zero => {}
                sign => return sign,
            }
        }
        Sign::Zero
    }

    /// Whether the observer is beyond the facet opposite corner `i` of the positively oriented
    /// `cell`.
    #[inline]
    pub fn is_beyond(&self, cell: [[f64; D]; N], i: usize) -> bool {
        // The observer goes last, so that the vectors start at a corner of the facet and are short.
        // Unless corner i is the last, that is one exchange of corners, which negates the sign.
        let side = |p| {
            let mut corners = cell;
            corners[i] = cell[N - 1];
            corners[N - 1] = p;
            orientation(corners)
        };
        let beyond = if i == N - 1 {
            Sign::Negative
        } else {
            Sign::Positive
        };
        self.sign(side) == beyond
    }

    /// Whether the observer is inside the positively oriented `cell`.
    pub fn is_inside(&self, cell: [[f64; D]; N]) -> bool {
        !(0..N).any(|i| self.is_beyond(cell, i))
    }
}
