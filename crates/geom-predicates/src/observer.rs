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
        // An even permutation brings corner i to the front.
        let corner = |k: usize| &cell[if N == 4 { i ^ k } else { i + k } % N];
        let side = |p: Point3| match N {
            4 => orientation([p, *corner(1), *corner(2), *corner(3)]),
            _ => orientation([p, *corner(1), *corner(2)]),
        };
        self.sign(side).is_negative()
    }

    /// Whether the observer is inside the positively oriented `cell`.
    pub fn is_inside(&self, cell: [Point3; N]) -> bool {
        !(0..N).any(|i| self.is_beyond(cell, i))
    }
}

impl Observer {
    /// An observer well inside the positively oriented `cell`, unless rounding leaves no room for that.
    ///
    /// Few planes or spheres of the input pass through it, so its tests seldom need their infinitesimals.
    pub fn inside(cell @ [_, b, c, d]: [Point3; 4]) -> Self {
        const WEIGHTS: [f64; 4] = [0.236_067_977, 0.271_828_182, 0.223_606_797, 0.268_497_044];
        let inner: Point3 = std::array::from_fn(|k| (0..4).map(|i| WEIGHTS[i] * cell[i][k]).sum());
        let moved = [inner, b, c, d];
        let fits = inner.iter().all(|x| x.is_finite())
            && orientation(moved).is_positive()
            && Self(moved).is_inside(cell);
        Self(if fits { moved } else { cell })
    }
}
