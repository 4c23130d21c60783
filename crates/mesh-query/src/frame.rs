//! A *frame* gives the weights of a well-shaped cell as an affine map, for the many queries of a
//! raster that fall in one cell.
//!
//! Let κ be size^D over the determinant, where the size is the greatest coordinate of an edge from
//! the first corner. A cofactor is off by at most D! (D + 1)² roundings of size^(D - 1), and so a
//! weight by less than 2⁻³⁶ κ of the greatest weight, even in six dimensions. With κ at most
//! [`MAX_FLATNESS`], that is far within [`MARGIN`].

use std::array::from_fn;

use geom_predicates::exact::{Number, difference, dot};

use crate::rounding::{magnitude, sound_volume};
use crate::weights::position_of_least;

/// The greatest κ of a cell that gets a frame.
const MAX_FLATNESS: f64 = 256.0;
/// A point whose weights all exceed this is surely inside.
const MARGIN: f64 = 1e-6;

#[derive(Clone, Copy)]
pub(crate) struct AffineFrame<const D: usize> {
    /// The first corner.
    origin: [f64; D],
    /// The gradient of the weight of each other corner.
    gradients: [[f64; D]; D],
}

/// Where a frame puts a point.
pub(crate) enum FramePlacement<const N: usize> {
    /// Well inside the cell, with these weights.
    Inside([f64; N]),
    /// Outside, and farthest beyond this facet.
    Beyond(usize),
    /// Too near to the cell's boundary for rounded weights to tell.
    Unsure,
}

impl<const D: usize> AffineFrame<D> {
    /// The frame of a cell, if it is well shaped, of a moderate size, and sound under this
    /// `rounding`.
    #[inline(always)]
    pub(crate) fn new<const N: usize>(corners: &[[f64; D]; N], rounding: f64) -> Option<Self> {
        let origin = corners[0];
        let edges: [[f64; D]; D] = from_fn(|i| difference(&corners[i + 1], &origin));

        let cofactors: [[f64; D]; D] = from_fn(|i| {
            // The edges without the ith. The last row is filler, since a length of D - 1 cannot be
            // written as a type.
            let others: [[f64; D]; D] =
                from_fn(|row| edges[if row < i { row } else { (row + 1) % D }]);
            let minors = f64::minors(&others[..D - 1]);
            from_fn(|k| {
                if (i + k) % 2 == 0 {
                    minors[k]
                } else {
                    -minors[k]
                }
            })
        });
        let determinant = dot(&edges[0], &cofactors[0]);

        let size = magnitude(&edges);
        let is_fit = (1e-40..1e40).contains(&size)
            && MAX_FLATNESS * determinant > size.powi(D as i32)
            && determinant > sound_volume::<D>(size, rounding);
        let scale = determinant.recip();
        is_fit.then(|| Self {
            origin,
            gradients: from_fn(|i| from_fn(|k| cofactors[i][k] * scale)),
        })
    }

    /// Where `p` is in relation to the cell.
    #[inline(always)]
    pub(crate) fn place<const N: usize>(&self, p: [f64; D]) -> FramePlacement<N> {
        let offset = difference(&p, &self.origin);
        let others: [f64; D] = from_fn(|i| dot(&self.gradients[i], &offset));
        let first = others.iter().fold(1.0, |rest, weight| rest - weight);
        let weights: [f64; N] = from_fn(|i| if i == 0 { first } else { others[i - 1] });

        // All weights are compared, so that there is one branch and not one for each.
        let mut is_inside = true;
        for weight in weights {
            is_inside &= weight > MARGIN;
        }
        if is_inside {
            return FramePlacement::Inside(weights);
        }

        let facet = position_of_least(&weights);
        if weights[facet] < -MARGIN {
            FramePlacement::Beyond(facet)
        } else {
            FramePlacement::Unsure
        }
    }
}
