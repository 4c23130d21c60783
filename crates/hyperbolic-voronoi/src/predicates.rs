//! The exact tests, each written once for both models.
//!
//! A triangle abc has the *spans* A = |bc|² h(a), B = |ca|² h(b) and C = |ab|² h(c). Up to a common
//! factor they are sinh² of its half sides, and they take the place of squared lengths in the laws
//! of Heron and Thales.

use circle_space::Ray;
use geom_predicates::exact::{Formula, Number, Wide, dot, sign, value};
use geom_predicates::{Point2, Point3, Sign};

use crate::Model;

/// A formula has no constants, so it takes this vector for a 1 that makes it homogeneous.
pub(crate) const ONE: Point2 = [1.0, 0.0];
pub(crate) const ZERO: Point2 = [0.0; 2];

/// Calls `sign` or `value` with the formula for a model.
macro_rules! in_model {
    ($model:expr, $call:ident::<$formula:ident>($heads:expr, $tails:expr)) => {
        match $model {
            Model::HalfPlane => $call::<$formula<false>, _, 2>($heads, $tails),
            Model::Disk => $call::<$formula<true>, _, 2>($heads, $tails),
        }
    };
}

impl Model {
    /// The sign of h(`p`).
    #[inline]
    pub(crate) fn side(self, p: Point2) -> Sign {
        in_model!(self, sign::<Height>([p, ONE], [ZERO; 2]))
    }

    /// h(`p`), accurate however near the boundary `p` is.
    pub(crate) fn height(self, p: Point2) -> Wide {
        in_model!(self, value::<Height>([p, ONE], [ZERO; 2]))
    }

    /// 2AB + 2BC + 2CA - A² - B² - C², whose sign is exact. It is positive if the circle through
    /// the triangle is a hyperbolic one, zero if it touches the boundary, and negative if it
    /// crosses.
    pub(crate) fn heron(self, triangle: [Point2; 3]) -> Wide {
        let (heads, tails) = vectors(triangle);
        in_model!(self, value::<Heron>(heads, tails))
    }

    /// Whether c is outside the hyperbolic circle whose diameter is ab.
    pub(crate) fn is_beyond_diameter(self, abc: [Point2; 3]) -> bool {
        let (heads, tails) = vectors(abc);
        in_model!(self, sign::<Thales>(heads, tails)).is_positive()
    }
}

/// The growing hyperbolic circles around a point: the pencil |p - centre|² - t h(p).
pub(crate) struct GrowingCircles {
    pub(crate) model: Model,
    pub(crate) centre: Point2,
}

impl Ray for GrowingCircles {
    fn side(&self, _: Point3) -> Sign {
        Sign::Positive
    }

    /// Every site is ahead, so any will do as a start.
    fn farther(&self, _: Point3, _: Point3) -> Sign {
        Sign::Zero
    }

    fn encloses(&self, through: Point3, p: Point3) -> bool {
        let [v, p] = [through, p].map(|[x, y, _]| [x, y]);
        let z = self.centre;
        let heads = [v, p, v, p, ONE];
        let tails = [z, z, ZERO, ZERO, ZERO];
        in_model!(self.model, sign::<Depth>(heads, tails)).is_positive()
    }

    fn steeper(&self, through: Point3, p: Point3, q: Point3) -> Sign {
        let [v, p, q] = [through, p, q].map(|[x, y, _]| [x, y]);
        let z = self.centre;
        let heads = [v, p, q, v, p, q, p, q, ONE];
        let tails = [z, z, z, ZERO, ZERO, ZERO, v, v, ZERO];
        in_model!(self.model, sign::<Steeper>(heads, tails))
    }
}

/// The heads and tails of the corners, the sides opposite them, and [`ONE`].
fn vectors([a, b, c]: [Point2; 3]) -> ([Point2; 7], [Point2; 7]) {
    ([a, b, c, c, a, b, ONE], [ZERO, ZERO, ZERO, b, c, a, ZERO])
}

/// h(p), in a homogeneous form.
#[inline(always)]
fn height<T: Number, const DISK: bool>(p: &[T; 2], [one, _]: &[T; 2]) -> T {
    if DISK {
        one.mul(one).sub(&dot(p, p))
    } else {
        p[1].clone()
    }
}

/// A, B and C, from the [`vectors`] of a triangle.
#[inline(always)]
fn spans<T: Number, const DISK: bool>([a, b, c, bc, ca, ab, one]: &[[T; 2]; 7]) -> [T; 3] {
    let span = |corner, side: &[T; 2]| dot(side, side).mul(&height::<T, DISK>(corner, one));
    [span(a, bc), span(b, ca), span(c, ab)]
}

/// h(p).
struct Height<const DISK: bool>;

impl<const DISK: bool> Formula<2, 2> for Height<DISK> {
    #[inline(always)]
    fn value<T: Number>([p, one]: &[[T; 2]; 2]) -> T {
        height::<T, DISK>(p, one)
    }
}

/// 4AB - (A + B - C)², which is the sum of [`Model::heron`].
struct Heron<const DISK: bool>;

impl<const DISK: bool> Formula<7, 2> for Heron<DISK> {
    #[inline(always)]
    fn value<T: Number>(triangle: &[[T; 2]; 7]) -> T {
        let [a, b, c] = spans::<T, DISK>(triangle);
        let excess = a.add(&b).sub(&c);
        a.add(&a).mul(&b.add(&b)).sub(&excess.mul(&excess))
    }
}

/// A + B - C.
struct Thales<const DISK: bool>;

impl<const DISK: bool> Formula<7, 2> for Thales<DISK> {
    #[inline(always)]
    fn value<T: Number>(triangle: &[[T; 2]; 7]) -> T {
        let [a, b, c] = spans::<T, DISK>(triangle);
        a.add(&b).sub(&c)
    }
}

/// A positive multiple of minus the power of p, for the circle around z that passes through v.
/// `zv` is the vector from z to v, and so on.
#[inline(always)]
fn depth<T: Number, const DISK: bool>([zv, zp, v, p, one]: [&[T; 2]; 5]) -> T {
    dot(zv, zv)
        .mul(&height::<T, DISK>(p, one))
        .sub(&dot(zp, zp).mul(&height::<T, DISK>(v, one)))
}

/// [`depth`] as a formula.
struct Depth<const DISK: bool>;

impl<const DISK: bool> Formula<5, 2> for Depth<DISK> {
    #[inline(always)]
    fn value<T: Number>(vectors: &[[T; 2]; 5]) -> T {
        depth::<T, DISK>(vectors.each_ref())
    }
}

/// The depth of p over |vp|², less that of q over |vq|², cleared of denominators.
struct Steeper<const DISK: bool>;

impl<const DISK: bool> Formula<9, 2> for Steeper<DISK> {
    #[inline(always)]
    fn value<T: Number>([zv, zp, zq, v, p, q, vp, vq, one]: &[[T; 2]; 9]) -> T {
        let first = depth::<T, DISK>([zv, zp, v, p, one]);
        let second = depth::<T, DISK>([zv, zq, v, q, one]);
        first.mul(&dot(vq, vq)).sub(&second.mul(&dot(vp, vp)))
    }
}
