//! What the rounding of coordinates does to a cell's weights.
//!
//! The points of a turned grid are in line only up to rounding, so an exact mesh has slivers
//! between them. A cell is *thin* if moving a point by a rounding can change one of its weights by
//! 1 or more. Any other cell is *sound*.

use std::array::from_fn;

use geom_predicates::general::facet_minors;
use geom_predicates::vector::difference;
use site_order::bounding_box;

use crate::tree::is_within;

/// The error allowed in a coordinate, relative to its size: 128 units in the last place, for the
/// steps that computed it.
pub(crate) const ROUNDING: f64 = 128.0 * f64::EPSILON;

/// The greatest share of a cell that is put down to rounding. It matters where points are only a
/// few floats apart.
pub(crate) const MAX_SHARE: f64 = 1.0 / 65536.0;

/// A weight further below zero than this is never put down to rounding. In a thin cell, rounding
/// could explain any weight at all.
pub(crate) const MAX_SHORTFALL: f64 = 0.25;

/// How much the weights of one cell change when the point moves.
pub(crate) struct Sensitivity<const D: usize, const N: usize> {
    /// The rounding along each axis.
    rounding: [f64; D],
    /// The change in each weight for a move by that rounding along each axis.
    slopes: [[f64; D]; N],
}

/// Whether a cell with these `corners` is thin in some mesh.
pub fn may_be_thin<const D: usize, const N: usize>(corners: &[[f64; D]; N]) -> bool {
    if is_plainly_sound(corners, ROUNDING * magnitude(corners)) {
        return false;
    }
    // The rest of the mesh is unknown, so it puts no bound on the rounding.
    !Sensitivity::new(corners, [f64::MAX; D]).is_sound()
}

impl<const D: usize, const N: usize> Sensitivity<D, N> {
    /// The sensitivity of the cell with these `corners`, in a mesh that has at most the rounding
    /// `widest` along each axis.
    pub(crate) fn new(corners: &[[f64; D]; N], widest: [f64; D]) -> Self {
        // A rotation mixes the axes, so a small coordinate may carry the rounding of the cell's
        // largest. But an axis that is small all over the mesh is taken to have a unit of its own,
        // and `widest` then gives it a smaller rounding.
        let [low, high] = bounding_box(corners.iter().copied());
        let size = (0..D).fold(0.0, |most, k| (high[k] - low[k]).max(most));
        let local = (ROUNDING * magnitude(corners)).min(MAX_SHARE * size);
        let rounding = widest.map(|whole| whole.min(local));

        // The rows of the inverse of the matrix of edges from the last corner are the slopes of the
        // other corners' weights. In units of the rounding no product leaves the range of floats.
        let edges = from_fn(|k| from_fn(|i| (corners[i][k] - corners[D][k]) / rounding[k]));
        let inverse = inverse::<D>(edges);

        // The weights sum to 1, so their slopes sum to 0.
        let last = from_fn(|k| -inverse.iter().map(|row| row[k]).sum::<f64>());
        Self {
            rounding,
            slopes: from_fn(|i| if i < D { inverse[i] } else { last }),
        }
    }

    /// The gradient of each corner's weight, in the units of the coordinates.
    pub(crate) fn gradients(&self) -> [[f64; D]; N] {
        self.slopes
            .map(|slopes| from_fn(|k| slopes[k] / self.rounding[k]))
    }

    /// The most that a rounding can change the weight of `corner`.
    fn uncertainty(&self, corner: usize) -> f64 {
        self.slopes[corner].iter().map(|slope| slope.abs()).sum()
    }

    /// Whether rounding can have put `p`, which has these `weights`, as far outside the cell with
    /// these `bounds` as it is.
    pub(crate) fn explains(&self, weights: [f64; N], bounds: [[f64; D]; 2], p: [f64; D]) -> bool {
        let is_explained =
            |corner: usize| -weights[corner] <= self.uncertainty(corner).min(MAX_SHORTFALL);
        (0..N).all(is_explained) && is_within(bounds, self.rounding, p)
    }

    pub(crate) fn is_sound(&self) -> bool {
        (0..N).all(|corner| self.uncertainty(corner) < 1.0)
    }
}

/// A quick test that most sound cells pass.
#[inline(always)]
pub(crate) fn is_plainly_sound<const D: usize, const N: usize>(
    corners: &[[f64; D]; N],
    rounding: f64,
) -> bool {
    let edges: [[f64; D]; N] = from_fn(|i| difference(&corners[i], &corners[0]));
    let volume = facet_minors(&edges)[0];
    volume > sound_volume::<D>(magnitude(&edges), rounding) && volume.is_finite()
}

/// The determinant above which a cell is sound, if no corner is more than `reach` from the first
/// along any axis.
#[inline(always)]
pub(crate) fn sound_volume<const D: usize>(reach: f64, rounding: f64) -> f64 {
    // No entry of a facet's normal exceeds (D - 1)! (2 reach)^(D - 1). The first 2 covers the
    // determinant's own error.
    let mut volume = 2.0 * rounding;
    for factor in 2..=D {
        volume *= factor as f64 * 2.0 * reach;
    }
    volume
}

/// The greatest size of a coordinate.
#[inline(always)]
pub(crate) fn magnitude<const D: usize>(vectors: &[[f64; D]]) -> f64 {
    vectors
        .as_flattened()
        .iter()
        .fold(0.0, |most, x| if x.abs() > most { x.abs() } else { most })
}

/// The inverse, by Gauss-Jordan elimination with partial pivoting. A singular matrix gives entries
/// that are not finite.
fn inverse<const D: usize>(mut matrix: [[f64; D]; D]) -> [[f64; D]; D] {
    let mut inverse: [[f64; D]; D] = from_fn(|i| from_fn(|k| f64::from(i == k)));
    for column in 0..D {
        let size = |row: &usize| matrix[*row][column].abs();
        let pivot = (column..D)
            .max_by(|a, b| size(a).total_cmp(&size(b)))
            .unwrap_or(column);
        matrix.swap(column, pivot);
        inverse.swap(column, pivot);

        let divisor = matrix[column][column];
        matrix[column] = matrix[column].map(|x| x / divisor);
        inverse[column] = inverse[column].map(|x| x / divisor);
        for row in (0..D).filter(|&row| row != column) {
            let factor = matrix[row][column];
            matrix[row] = from_fn(|k| matrix[row][k] - factor * matrix[column][k]);
            inverse[row] = from_fn(|k| inverse[row][k] - factor * inverse[column][k]);
        }
    }
    inverse
}
