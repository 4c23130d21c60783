//! How well one cell serves a point, judged without the rest of the mesh.
//!
//! Whoever sees the cells one by one, in any order, keeps the best fit for each point. Rounding is
//! then allowed for as a [`Locator`](crate::Locator) does: a sound cell that just misses the point
//! outranks a thin one that holds it.

use site_order::bounding_box;

use crate::rounding::{MAX_SHARE, MAX_SHORTFALL, ROUNDING, Sensitivity, magnitude, may_be_thin};
use crate::weights::{Volumes, clamped, shortfall};

/// A point in a cell, or within rounding of it.
#[derive(Clone, Copy, Debug)]
pub struct Fit<const N: usize> {
    /// The weight of each corner. None is negative.
    pub weights: [f64; N],
    /// The less, the better. 0 is for a corner, and for a point in a cell that is not thin.
    pub rank: u32,
}

/// The bit of a rank that is set for a thin cell, or for a shortfall that is large enough to
/// matter. The other bits are those of the shortfall as an `f32`, which sort as it does.
const POOR: u32 = 1 << 31;

impl<const N: usize> Fit<N> {
    /// No point fits a cell with these `corners` if it is farther from it than this along some
    /// axis.
    pub fn margin<const D: usize>(corners: &[[f64; D]; N]) -> f64 {
        ROUNDING * magnitude(corners)
    }

    /// The fit of `p` in the positive cell with these `corners`.
    #[inline]
    pub fn new<const D: usize>(corners: &[[f64; D]; N], p: [f64; D]) -> Option<Self> {
        let mut volumes = Volumes::new(corners, p);
        if volumes.exit(corners, p).is_some() {
            return Self::from_outside(corners, p, &volumes);
        }
        let rank = if may_be_thin(corners) && !corners.contains(&p) {
            POOR
        } else {
            0
        };
        Some(Self {
            weights: volumes.weights(corners, p)?,
            rank,
        })
    }

    #[inline(never)]
    fn from_outside<const D: usize>(
        corners: &[[f64; D]; N],
        p: [f64; D],
        volumes: &Volumes<N>,
    ) -> Option<Self> {
        if volumes.is_surely_outside(MAX_SHORTFALL) {
            return None;
        }
        let weights = volumes.weights(corners, p)?;
        let sensitivity = Sensitivity::new(corners, [f64::MAX; D]);
        if !sensitivity.explains(weights, bounding_box(corners.iter().copied()), p) {
            return None;
        }
        let shortfall = shortfall(weights);
        let is_good = sensitivity.is_sound() && shortfall <= MAX_SHARE;
        // The point is outside, so its rank is above 0 even if its rounded weights do not show
        // that.
        let bits = (shortfall as f32).abs().to_bits().max(1);
        Some(Self {
            weights: clamped(weights),
            rank: if is_good { bits } else { POOR | bits },
        })
    }
}
