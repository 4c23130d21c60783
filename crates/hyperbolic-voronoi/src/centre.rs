//! Hyperbolic centres: the limiting points of the pencils that circles span with the boundary.
//!
//! Take a circle with the Euclidean centre c and the radius r, and let χ = |c|² - r². Its
//! hyperbolic centre is (c₀, √(c₁² - r²)) in the half-plane, and 2c / (1 + χ + √((1 + χ)² - 4|c|²))
//! in the disk. For the circle through a triangle of area D / 2, the root in either formula is the
//! root of [`Model::heron`], divided by 2D.
//!
//! The formulas below take four vectors: the sides e and f at the corner a, then a itself, and
//! [`ONE`].

use geom_predicates::exact::{Formula, Number, ROUNDOFF, Wide, difference, dot, minor, value};
use geom_predicates::{Point2, orient2d};

use crate::Model;
use crate::model::round;
use crate::predicates::{ONE, ZERO};

impl Model {
    /// The point that is equally far from three points, if they are inside and there is one.
    ///
    /// There is none if their circle touches or crosses the boundary, which is decided exactly. The
    /// centre is off by less than 2^-40 of its greatest coordinate.
    pub fn centre(self, [a, b, c]: [Point2; 3]) -> Option<Point2> {
        if !self.contains_all(&[a, b, c]) {
            return None;
        }
        let heron = self.heron([a, b, c]);
        if !heron.sign().is_positive() {
            return None;
        }

        // The sides are taken counterclockwise, so that D is positive.
        let heads = if orient2d([a, b, c]).is_positive() {
            [b, c, a, ONE]
        } else {
            [c, b, a, ONE]
        };
        let tails = [a, a, ZERO, ZERO];

        // The module's formulas, with numerator and denominator multiplied by 2D or by D.
        let root = heron.sqrt();
        let x = value::<ScaledCentre<0>, 4, 2>(heads, tails);
        let (y, denominator) = match self {
            Self::HalfPlane => (root, value::<Area, 4, 2>(heads, tails) * 2.0.into()),
            Self::Disk => {
                let y = value::<ScaledCentre<1>, 4, 2>(heads, tails);
                let lift = value::<Lift, 4, 2>(heads, tails);
                (y, lift + root * Wide::from(0.5))
            }
        };
        Some([round(x / denominator), round(y / denominator)])
    }

    /// [`Model::centre`], from a vertex `c` of the Euclidean diagram and its triangle.
    ///
    /// For most circles, the gap to the boundary is greater than the radius, and far greater than
    /// the error of `c`, which is 2^-40 r and one rounding. Then the hyperbolic centre exists, and
    /// plain floating point finds it without cancellation in the root.
    #[inline]
    pub(crate) fn recentre(self, c: Point2, triangle: [Point2; 3]) -> Option<Point2> {
        let radius = difference(&triangle[0], &c);
        let cc = dot(&c, &c);
        let rr = dot(&radius, &radius);
        let norm = cc.sqrt();

        let to_boundary = if self == Self::Disk { 1.0 - norm } else { c[1] };
        let is_well_inside =
            to_boundary > 1e-100 + 64.0 * ROUNDOFF * norm && 4.0 * rr < to_boundary * to_boundary;
        if !is_well_inside {
            return self.centre(triangle);
        }

        // The powers, for the circle, of the nearest and the farthest point of the boundary. In the
        // disk, their product is what the module's formula has under its root.
        let near = to_boundary * to_boundary - rr;
        match self {
            Self::HalfPlane => Some([c[0], near.sqrt()]),
            Self::Disk => {
                let far = (1.0 + norm) * (1.0 + norm) - rr;
                let scale = 2.0 / (1.0 + cc - rr + (near * far).sqrt());
                Some([c[0] * scale, c[1] * scale])
            }
        }
    }
}

/// 2D (c - a), for the sides e and f at the corner a.
#[inline(always)]
fn offset<T: Number>(e: &[T; 2], f: &[T; 2]) -> [T; 2] {
    let ee = dot(e, e);
    let ff = dot(f, f);
    [
        ee.mul(&f[1]).sub(&ff.mul(&e[1])),
        ff.mul(&e[0]).sub(&ee.mul(&f[0])),
    ]
}

/// D, which is twice the area.
struct Area;

impl Formula<4, 2> for Area {
    #[inline(always)]
    fn value<T: Number>([e, f, ..]: &[[T; 2]; 4]) -> T {
        minor(e, f, 0, 1)
    }
}

/// Coordinate `K` of 2D c.
struct ScaledCentre<const K: usize>;

impl<const K: usize> Formula<4, 2> for ScaledCentre<K> {
    #[inline(always)]
    fn value<T: Number>([e, f, a, _]: &[[T; 2]; 4]) -> T {
        minor(e, f, 0, 1)
            .mul(&a[K].add(&a[K]))
            .add(&offset(e, f)[K])
    }
}

/// D (1 + χ).
struct Lift;

impl Formula<4, 2> for Lift {
    #[inline(always)]
    fn value<T: Number>([e, f, a, one]: &[[T; 2]; 4]) -> T {
        minor(e, f, 0, 1)
            .mul(&dot(one, one).add(&dot(a, a)))
            .add(&dot(a, &offset(e, f)))
    }
}
