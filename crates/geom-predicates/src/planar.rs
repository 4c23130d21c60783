//! Rounded arithmetic that only the plane has. Like [`vector`](crate::vector), it decides no
//! topology.

use crate::Point2;
use crate::exact::{difference, dot, minor};
use crate::vector::unit;

/// The cross product of two vectors: positive if `v` points to the left of `u`.
#[inline(always)]
pub fn cross(u: Point2, v: Point2) -> f64 {
    minor(&u, &v, 0, 1)
}

/// The square of a vector's length.
#[inline(always)]
pub fn square(v: Point2) -> f64 {
    dot(&v, &v)
}

/// `v`, turned to the left by a right angle.
#[inline(always)]
pub fn left_of([x, y]: Point2) -> Point2 {
    [-y, x]
}

/// The mean of a triangle's corners.
#[inline]
pub fn centroid([a, b, c]: [Point2; 3]) -> Point2 {
    [0, 1].map(|k| a[k] + ((b[k] - a[k]) / 3.0 + (c[k] - a[k]) / 3.0))
}

/// The centre of the circle through the origin, `u` and `v`.
#[inline]
pub fn circumcentre(u: Point2, v: Point2) -> Point2 {
    let factor = 0.5 / cross(u, v);
    [
        (square(u) * v[1] - square(v) * u[1]) * factor,
        (square(v) * u[0] - square(u) * v[0]) * factor,
    ]
}

/// The unit vector from `from` to `to`, also where the square of their distance is out of range.
pub fn direction(from: Point2, to: Point2) -> Point2 {
    let [x, y] = difference(&to, &from);
    let longer = x.abs().max(y.abs());
    unit([x / longer, y / longer])
}

/// At least the distance between neighbouring floats at `p`, and at most twice that.
#[inline]
pub fn rounding_at(p: Point2) -> f64 {
    (p[0].abs().max(p[1].abs()) * f64::EPSILON).max(f64::MIN_POSITIVE)
}

/// The power of two that brings the box from `low` to `high` to a size of about 2, so that products
/// of lengths stay in range.
pub fn scale_for([low, high]: [Point2; 2]) -> f64 {
    let half_extent = (high[0] / 2.0 - low[0] / 2.0).max(high[1] / 2.0 - low[1] / 2.0);
    (-half_extent.log2().round().clamp(-1000.0, 1023.0)).exp2()
}
