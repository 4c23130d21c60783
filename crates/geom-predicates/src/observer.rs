//! A point in general position, without arithmetic to construct it.

use crate::{Point3, Sign, orientation};

/// The point v₀ + ε(v₁ - v₀) + ε²(v₂ - v₀) + ..., for an infinitesimal ε and a simplex v that is not flat.
///
/// It is strictly inside that simplex and on no facet of any other. An affine function's sign there is
/// its first sign other than zero at v₀, v₁, and so on. A triangle is read in x and y.
#[derive(Clone, Copy, Debug)]
pub struct Observer<const N: usize = 4>(pub [Point3; N]);

impl<const N: usize> Observer<N> {
    /// The sign here of an affine function, given its sign at any point.
    #[inline(always)]
    pub fn sign(&self, at: impl Fn(Point3) -> Sign) -> Sign {
        for &corner in &self.0 {
            match at(corner) {
                Sign::Zero => {}
                sign => return sign,
            }
        }
        Sign::Zero
    }

    /// Whether the observer is beyond the facet opposite corner `i` of the positively oriented `cell`.
    #[inline]
    pub fn is_beyond(&self, cell: [Point3; N], i: usize) -> bool {
        self.sign(|p| orientation::<N>(std::array::from_fn(|k| if k == i { p } else { cell[k] })))
            .is_negative()
    }

    /// Whether the observer is inside the positively oriented `cell`.
    pub fn is_inside(&self, cell: [Point3; N]) -> bool {
        !(0..N).any(|i| self.is_beyond(cell, i))
    }
}
