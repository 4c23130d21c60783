//! A circle as a point, and polarity in the paraboloid χ = φ² + ψ² of the circles of radius zero.

use geom_predicates::exact::{Formula, Number, sign};
use geom_predicates::{Point2, Point3, Sign};

/// The circle x² + y² - 2φx - 2ψy + χ = 0. Above the paraboloid its radius is imaginary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circle {
    /// The centre's x.
    pub phi: f64,
    /// The centre's y.
    pub psi: f64,
    /// The power of the origin.
    pub chi: f64,
}

/// The plane χ = aφ + bψ + c of the space of circles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PolarPlane {
    /// The slope along φ.
    pub a: f64,
    /// The slope along ψ.
    pub b: f64,
    /// The height over the origin.
    pub c: f64,
}

/// The vector whose first coordinate stands for the number 1. The terms of an exact formula must
/// all have one degree, so a term of lower degree is multiplied by it.
pub(crate) const ONE: Point3 = [1.0, 0.0, 0.0];

impl Circle {
    /// The circle with this centre and radius.
    pub fn new([x, y]: Point2, radius: f64) -> Self {
        Self {
            phi: x,
            psi: y,
            chi: x * x + y * y - radius * radius,
        }
    }

    /// The circle through three points, unless they are collinear or it is too large for `f64`.
    pub fn through([a, b, c]: [Point2; 3]) -> Option<Self> {
        // (x, y) is the centre, with a for the origin.
        let bx = b[0] - a[0];
        let by = b[1] - a[1];
        let cx = c[0] - a[0];
        let cy = c[1] - a[1];
        let bb = bx * bx + by * by;
        let cc = cx * cx + cy * cy;
        let twice_area = 2.0 * (bx * cy - by * cx);
        let x = (bb * cy - cc * by) / twice_area;
        let y = (cc * bx - bb * cx) / twice_area;
        let circle = Self {
            phi: a[0] + x,
            psi: a[1] + y,
            chi: a[0] * (a[0] + 2.0 * x) + a[1] * (a[1] + 2.0 * y),
        };
        // Rounding can give collinear points a finite circle, so the exact test decides.
        if !circle.is_finite() || geom_predicates::orient2d([a, b, c]).is_zero() {
            return None;
        }
        Some(circle)
    }

    /// (φ, ψ).
    pub fn centre(&self) -> Point2 {
        [self.phi, self.psi]
    }

    /// φ² + ψ² - χ.
    pub fn squared_radius(&self) -> f64 {
        self.phi * self.phi + self.psi * self.psi - self.chi
    }

    /// The squared distance from `p` to the centre, less the squared radius.
    pub fn power(&self, [x, y]: Point2) -> f64 {
        power(&self.vector(), &[x, y, 0.0], &1.0)
    }

    /// The exact sign of [`Circle::power`]: negative inside.
    pub fn power_sign(&self, [x, y]: Point2) -> Sign {
        sign::<Power, 3, 3>([self.vector(), [x, y, 0.0], ONE], [[0.0; 3]; 3])
    }

    /// Whether χ₁ + χ₂ = 2φ₁φ₂ + 2ψ₁ψ₂ exactly: each circle is then on the other's polar plane.
    pub fn is_orthogonal(&self, other: &Self) -> bool {
        sign::<Conjugacy, 3, 3>([self.vector(), other.vector(), ONE], [[0.0; 3]; 3]).is_zero()
    }

    /// The circles orthogonal to this one. For radius zero they pass through its centre, and the
    /// plane is tangent to the paraboloid.
    pub fn polar(&self) -> PolarPlane {
        PolarPlane {
            a: 2.0 * self.phi,
            b: 2.0 * self.psi,
            c: -self.chi,
        }
    }

    pub(crate) fn vector(&self) -> Point3 {
        [self.phi, self.psi, self.chi]
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.vector().iter().all(|x| x.is_finite())
    }
}

impl PolarPlane {
    /// The circle that is orthogonal to all those of the plane.
    pub fn pole(&self) -> Circle {
        Circle {
            phi: self.a / 2.0,
            psi: self.b / 2.0,
            chi: -self.c,
        }
    }
}

/// 2φx + 2ψy - χ.
#[inline(always)]
pub(crate) fn linear_part<T: Number>([phi, psi, chi]: &[T; 3], [x, y, _]: &[T; 3], one: &T) -> T {
    let half = phi.mul(x).add(&psi.mul(y));
    half.add(&half).sub(&chi.mul(one))
}

/// The power of `p` for `circle`: x² + y² - 2φx - 2ψy + χ.
#[inline(always)]
pub(crate) fn power<T: Number>(circle: &[T; 3], p: &[T; 3], one: &T) -> T {
    planar_square(p).sub(&linear_part(circle, p, one))
}

/// x² + y².
#[inline(always)]
pub(crate) fn planar_square<T: Number>([x, y, _]: &[T; 3]) -> T {
    x.mul(x).add(&y.mul(y))
}

/// [`power`], as a formula.
struct Power;

impl Formula<3, 3> for Power {
    #[inline(always)]
    fn value<T: Number>([circle, p, [one, ..]]: &[[T; 3]; 3]) -> T {
        power(circle, p, one)
    }
}

/// 2φ₁φ₂ + 2ψ₁ψ₂ - χ₁ - χ₂, which is zero for orthogonal circles.
struct Conjugacy;

impl Formula<3, 3> for Conjugacy {
    #[inline(always)]
    fn value<T: Number>([first, second, [one, ..]]: &[[T; 3]; 3]) -> T {
        linear_part(first, second, one).sub(&second[2].mul(one))
    }
}
