//! A cell's circumsphere in floating point, with a proved error. It only ever feeds filters.
//!
//! Take one corner as the origin. Let P be the product of the other three's squared lengths, M the
//! greatest of them, D their determinant, κ = √P / D, and u = 2^-53. The centre is m = N / 2D,
//! where each coordinate of N has terms that sum to at most 3 √(P M) and suffer 12 roundings, and D
//! is off by at most 10 u √P. While u κ < 10^-3, the centre is therefore off by less than u κ (40
//! √M + 20 |m|). Otherwise, or near the ends of the range of `f64`, the error is infinite and the
//! filters decline.

use std::array::from_fn;

use geom_predicates::Point3;
use geom_predicates::exact::{
    Formula, Number, ROUNDOFF, VALUE_ERROR, cross, difference, dot, value,
};

/// The sphere through a cell, rounded.
pub(crate) struct Sphere {
    corner: Point3,
    /// The vector m, from `corner` to the centre.
    to_centre: Point3,
    radius: f64,
    /// How far off `to_centre` may be.
    error: f64,
}

/// Two concentric spheres with the true one between them. A point within `inner` is certainly
/// inside it, and a point beyond `outer` certainly outside.
#[derive(Clone, Copy)]
pub(crate) struct SphereBounds {
    pub(crate) centre: Point3,
    /// The squared radii, with room for the rounding of a squared distance.
    pub(crate) inner: f64,
    pub(crate) outer: f64,
}

impl Sphere {
    /// The sphere through a positively oriented cell.
    #[inline(always)]
    pub(crate) fn new([corner, b, c, d]: [Point3; 4]) -> Self {
        let b = difference(&b, &corner);
        let c = difference(&c, &corner);
        let d = difference(&d, &corner);
        let bb = dot(&b, &b);
        let cc = dot(&c, &c);
        let dd = dot(&d, &d);
        let cd = cross(&c, &d);
        let db = cross(&d, &b);
        let bc = cross(&b, &c);
        let inverse = 1.0 / dot(&b, &cd);
        let product = bb * cc * dd;
        let max_lift = bb.max(cc).max(dd);
        let to_centre = from_fn(|k| (bb * cd[k] + cc * db[k] + dd * bc[k]) * (0.5 * inverse));
        let radius = dot(&to_centre, &to_centre).sqrt();
        // This is u κ. `product` is P, and `max_lift` is M.
        let relative_error = ROUNDOFF * product.sqrt() * inverse;
        let in_range =
            relative_error > 0.0 && relative_error < 1e-3 && product > 1e-200 && max_lift < 1e50;
        Self {
            corner,
            to_centre,
            radius,
            error: if in_range {
                relative_error * (40.0 * max_lift.sqrt() + 20.0 * radius)
            } else {
                f64::INFINITY
            },
        }
    }

    /// Bounds on the true sphere. Both its centre and its radius may be off by the error, and by
    /// the rounding of the centre's coordinates.
    #[inline(always)]
    pub(crate) fn bounds(&self) -> SphereBounds {
        let centre = from_fn(|k| self.corner[k] + self.to_centre[k]);
        let slack = 2.0 * (self.error + ROUNDOFF * l1_norm(centre)) + 12.0 * ROUNDOFF * self.radius;
        SphereBounds {
            centre,
            inner: (self.radius - slack).max(0.0).powi(2),
            outer: (self.radius + slack).powi(2),
        }
    }
}

/// Close bounds on the power of `p` for the sphere through the positively oriented `cell`, however
/// flat that is.
#[cold]
pub(crate) fn close_power([a, b, c, d]: [Point3; 4], p: Point3) -> [f64; 2] {
    let scaled_power = value::<ScaledPower, 4, 3>([b, c, d, p], [a; 4]);
    let volume = value::<Volume, 3, 3>([b, c, d], [a; 3]);
    let power = f64::from(scaled_power / volume);
    // A power that is too large is clamped, and then has no bound on its far side.
    let power = power.clamp(f64::MIN / 2.0, f64::MAX / 2.0);
    let error = 4.0 * VALUE_ERROR * power.abs() + f64::MIN_POSITIVE;
    let low = if power == f64::MIN / 2.0 {
        f64::NEG_INFINITY
    } else {
        power - error
    };
    let high = if power == f64::MAX / 2.0 {
        f64::INFINITY
    } else {
        power + error
    };
    [low, high]
}

/// The determinant of three edges at a corner.
struct Volume;

impl Formula<3, 3> for Volume {
    #[inline(always)]
    fn value<T: Number>([b, c, d]: &[[T; 3]; 3]) -> T {
        dot(b, &cross(c, d))
    }
}

/// The power of a fourth vector for the sphere through the corner and the ends of those edges,
/// times their [`Volume`].
struct ScaledPower;

impl Formula<4, 3> for ScaledPower {
    #[inline(always)]
    fn value<T: Number>([b, c, d, p]: &[[T; 3]; 4]) -> T {
        let cd = cross(c, d);
        let shares = [dot(p, &cd), dot(p, &cross(d, b)), dot(p, &cross(b, c))];
        let lifts = [dot(b, b), dot(c, c), dot(d, d)];
        dot(p, p).mul(&dot(b, &cd)).sub(&dot(&lifts, &shares))
    }
}

fn l1_norm(v: Point3) -> f64 {
    v[0].abs() + v[1].abs() + v[2].abs()
}
