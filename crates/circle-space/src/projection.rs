//! The front and back of U_S, projected along the pencils that the spheres through a second plane's
//! circles cut (Boissonnat, Cérézo, Devillers and Teillaud, 1996, section 3).
//!
//! A triangle T of this plane becomes a vertex, and an edge ab of the other plane becomes a line.
//! Which side of that line the vertex is on is the sign of `in_sphere([T, a], b)`. The paper sets
//! coordinates on the common line, which is ill-placed for planes near to parallel. We keep
//! homogeneous ones: with g the power for some sphere through T, and h the height over this plane,
//! the value is g(a) h(b) - g(b) h(a), and g(q) = |q|² - α q₀ - β q₁ - γ. That leaves three
//! products a test.
//!
//! # Error bound
//! Let u = 2^-53, let R bound every coordinate about the origin, and S = (|α| + |β| + 3R) R, so
//! that the terms of g sum to at most 2S. For the triangle's sides e and f, let κ = |e|₁ |f|₁ / |e
//! × f| ≥ 1.
//!
//! - A side's difference of lifts is off by 14 u R |e|₁, the numerators of α and β together by 40 u
//!   R κ |e × f|, and their denominator by 4 u κ of itself. So α and β are off by u κ (40R + 6|α| +
//!   6|β|) together, and g, since γ is fitted to them at a corner, by 2R times that: under 27 u κ
//!   S.
//! - Each term of g then suffers at most 12 roundings: 24 u S.
//! - Heights are at most 1, and off by at most δ.
//!
//! The value is off by less than (102 u κ + 4δ) S, and we allow (128 u κ + 5δ) S. Where κ is huge,
//! or R or the area nears the ends of the range of `f64`, the bound is infinite.

use geom_predicates::exact::{ROUNDOFF, difference, dot, minor};
use geom_predicates::{Axis, Point3, Sign};

/// The coordinates in which one plane's U_S is projected.
#[derive(Clone, Copy, Debug)]
pub struct Projection {
    axis: Axis,
    origin: Point3,
    /// R: the most that a coordinate differs from the origin's.
    reach: f64,
    /// δ.
    height_error: f64,
}

/// A vertex of U_S: the coefficients of g, and the error bound of its tests.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(32))]
pub struct ProjectedVertex {
    alpha: f64,
    beta: f64,
    gamma: f64,
    error: f64,
}

/// A site q of the other plane: q₀, q₁, |q|² and h.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(32))]
pub struct ProjectedSite {
    x: f64,
    y: f64,
    lift: f64,
    height: f64,
}

/// The line that carries an edge ab of the other plane's polyhedron.
///
/// Each field is v(a) h(b) - v(b) h(a), where v is q₀, q₁, 1 or |q|².
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct ProjectedEdge {
    x: f64,
    y: f64,
    one: f64,
    lift: f64,
}

impl Projection {
    /// For a plane whose triangles are counterclockwise along `axis`.
    ///
    /// The box `bounds` holds the sites of both planes. The heights given later are off by at most
    /// `height_error`.
    pub fn new(axis: Axis, [low, high]: [Point3; 2], height_error: f64) -> Self {
        let origin: Point3 = std::array::from_fn(|k| low[k] / 2.0 + high[k] / 2.0);
        let reach = (0..3)
            .map(|k| (high[k] - origin[k]).max(origin[k] - low[k]))
            .fold(0.0, f64::max);
        let reach = if (1e-50..1e50).contains(&reach) {
            reach
        } else {
            f64::INFINITY
        };
        Self {
            axis,
            origin: axis.move_last(origin),
            reach,
            height_error,
        }
    }

    /// The vertex for a counterclockwise triangle of this plane.
    #[inline(always)]
    pub fn vertex(&self, [a, b, c]: [Point3; 3]) -> ProjectedVertex {
        let a = self.axis.move_last(a);
        let b = self.axis.move_last(b);
        let c = self.axis.move_last(c);
        let e = difference(&b, &a);
        let f = difference(&c, &a);
        let a = difference(&a, &self.origin);
        // g is zero at the corners. So along each side, α q₀ + β q₁ rises as |q|² does: two
        // equations, which Cramer's rule solves.
        let rise = |side: &Point3| dot(side, &std::array::from_fn(|k| side[k] + 2.0 * a[k]));
        let area = minor(&e, &f, 0, 1);
        let rise_e = rise(&e);
        let rise_f = rise(&f);
        let inverse = 1.0 / area;
        let alpha = (rise_e * f[1] - rise_f * e[1]) * inverse;
        let beta = (rise_f * e[0] - rise_e * f[0]) * inverse;
        let gamma = dot(&a, &a) - alpha * a[0] - beta * a[1];

        // The bound of the module's docs, in which `scale` is S.
        let l1_norm = |side: &Point3| side[0].abs() + side[1].abs() + side[2].abs();
        let kappa = l1_norm(&e) * l1_norm(&f) * inverse;
        let scale = (alpha.abs() + beta.abs() + 3.0 * self.reach) * self.reach;
        let error = (128.0 * ROUNDOFF * kappa + 5.0 * self.height_error) * scale;
        let error = if area > 1e-200 && kappa < 1e12 {
            error
        } else {
            f64::INFINITY
        };
        ProjectedVertex {
            alpha,
            beta,
            gamma,
            error,
        }
    }

    /// A site of the other plane. Its `height` over this one is in any unit that keeps all heights
    /// within ±1, and is positive where the triangles are seen counterclockwise.
    #[inline(always)]
    pub fn site(&self, point: Point3, height: f64) -> ProjectedSite {
        let q = difference(&self.axis.move_last(point), &self.origin);
        ProjectedSite {
            x: q[0],
            y: q[1],
            lift: dot(&q, &q),
            height,
        }
    }
}

impl ProjectedSite {
    /// The line for the edge from this site to `other`.
    #[inline(always)]
    pub fn edge_to(&self, other: &Self) -> ProjectedEdge {
        ProjectedEdge {
            x: self.x * other.height - other.x * self.height,
            y: self.y * other.height - other.y * self.height,
            one: other.height - self.height,
            lift: self.lift * other.height - other.lift * self.height,
        }
    }
}

impl ProjectedEdge {
    /// The sign of `in_sphere([T, a], b)`, if this filter is certain of it. It is then not zero.
    #[inline(always)]
    pub fn side_of(&self, vertex: &ProjectedVertex) -> Option<Sign> {
        [Sign::Positive, Sign::Negative]
            .into_iter()
            .find(|&side| self.has_on(side, vertex))
    }

    /// Whether this filter is certain that [`side_of`](Self::side_of) is `side`, which is not zero.
    #[inline(always)]
    #[doc(hidden)]
    pub fn has_on(&self, side: Sign, vertex: &ProjectedVertex) -> bool {
        let Self { x, y, one, lift } = *self;
        let ProjectedVertex {
            alpha,
            beta,
            gamma,
            error,
        } = *vertex;
        let value = (lift - gamma * one) - (alpha * x + beta * y);
        if side.is_positive() {
            value > error
        } else {
            -value > error
        }
    }
}
