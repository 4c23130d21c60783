//! The constructions of a diagram, accurate for every finite input, and the exact test of a vertex
//! against a line.
//!
//! For a triangle with the sides e and f at its corner a, the centre is a + N / 2D, where D = e × f
//! and N = (|e|² f₁ - |f|² e₁, |f|² e₀ - |e|² f₀).
//!
//! # Error bound
//! With u = 2^-53, D is off by at most 4u |e| |f|, and a coordinate of N by 7u |e| |f| (|e| + |f|).
//! No side is longer than 2r. So a coordinate of N / 2D is off by (18κ + 2) u r, where κ = |e| |f|
//! / D. For κ ≤ 256 that is under [`ERROR`] / √2 of r. Other triangles are evaluated by [`value`],
//! whose error is smaller.

use geom_predicates::exact::{
    Formula, Number, ROUNDOFF, Wide, difference, dot, minor, sign, value,
};
use geom_predicates::{Point2, Sign};

/// 2^-40: a centre is off by less than this share of its radius, before its last rounding.
const ERROR: f64 = 8192.0 * ROUNDOFF;

/// The centre of the circle through a counterclockwise triangle.
#[inline]
pub(super) fn centre(triangle: [Point2; 3]) -> Point2 {
    centre_if_well_conditioned(triangle).unwrap_or_else(|| centre_of_any(triangle))
}

/// More than each coordinate of `centre` can be off by, given a `site` on its circle. It may be
/// infinite.
#[inline]
pub(super) fn error(centre: Point2, site: Point2) -> f64 {
    let size = |[x, y]: Point2| x.abs() + y.abs();
    2.0 * ERROR * size(difference(&centre, &site))
        + 2.0 * ROUNDOFF * size(centre)
        + f64::MIN_POSITIVE
}

/// The centre in plain floating point, if the error bound of the module holds at the corner a.
#[inline(always)]
fn centre_if_well_conditioned([a, b, c]: [Point2; 3]) -> Option<Point2> {
    let e = difference(&b, &a);
    let f = difference(&c, &a);
    let ee = dot(&e, &e);
    let ff = dot(&f, &f);
    let area = minor(&e, &f, 0, 1);

    // In this range the products below do not overflow, and underflow does not spoil the bound.
    let in_range = (ee > 1e-100) & (ff > 1e-100) & (ee + ff < 1e100);
    // κ ≤ 256, with both sides squared.
    let is_well_conditioned = 65536.0 * area * area >= ee * ff;
    if !(in_range & is_well_conditioned) {
        return None;
    }
    Some([
        a[0] + offset(&e, &f, 0) / (2.0 * area),
        a[1] + offset(&e, &f, 1) / (2.0 * area),
    ])
}

/// The centre of a triangle that is out of range, or ill conditioned at the corner a.
#[inline(never)]
fn centre_of_any([a, b, c]: [Point2; 3]) -> Point2 {
    // κ depends on the angle at the first corner, so another corner may do.
    for rotated in [[b, c, a], [c, a, b]] {
        if let Some(centre) = centre_if_well_conditioned(rotated) {
            return centre;
        }
    }

    let heads = [b, c];
    let tails = [a; 2];
    let area = value::<Area, 2, 2>(heads, tails);
    let offsets = [
        value::<Offset<0>, 2, 2>(heads, tails),
        value::<Offset<1>, 2, 2>(heads, tails),
    ];
    [0, 1].map(|k| (Wide::from(a[k]) + offsets[k] / (area + area)).into())
}

/// Positive if coordinate `k` of the exact centre of a counterclockwise triangle exceeds `level`.
pub(super) fn beyond([a, b, c]: [Point2; 3], k: usize, level: f64) -> Sign {
    let heads = [b, c, a];
    let tails = [a, a, [level; 2]];
    if k == 0 {
        sign::<Beyond<0>, 3, 2>(heads, tails)
    } else {
        sign::<Beyond<1>, 3, 2>(heads, tails)
    }
}

/// The point whose coordinate `k` is `level`, on the bisector of `a` and `b`, which must cross that
/// line.
pub(super) fn crossing(a: Point2, b: Point2, k: usize, level: f64) -> Point2 {
    // With the axes swapped if need be, the line is x = level.
    let swap = |p: Point2| [p[k], p[1 - k]];
    let a = swap(a);
    let b = swap(b);

    let intercept = value::<Intercept, 2, 2>([b, [level, a[1]]], [a; 2]);
    let rise = Wide::from(b[1]) - a[1].into();
    let y = intercept / (rise + rise) + a[1].into();
    swap([level, y.into()])
}

/// The unit vector that points to the left of the way from `a` to `b`.
pub(super) fn left_normal(a: Point2, b: Point2) -> Point2 {
    let [x, y] = [0, 1].map(|k| Wide::from(b[k]) - a[k].into());
    let length = (x * x + y * y).sqrt();
    // Adding zero turns -0 into 0.
    [-y, x].map(|along| f64::from(along / length) + 0.0)
}

/// Coordinate `k` of N.
#[inline(always)]
fn offset<T: Number>(e: &[T; 2], f: &[T; 2], k: usize) -> T {
    let first = dot(e, e).mul(&f[1 - k]);
    let second = dot(f, f).mul(&e[1 - k]);
    if k == 0 {
        first.sub(&second)
    } else {
        second.sub(&first)
    }
}

/// D, which is twice the area of the triangle.
struct Area;

impl Formula<2, 2> for Area {
    #[inline(always)]
    fn value<T: Number>([e, f]: &[[T; 2]; 2]) -> T {
        minor(e, f, 0, 1)
    }
}

/// Coordinate `K` of N.
struct Offset<const K: usize>;

impl<const K: usize> Formula<2, 2> for Offset<K> {
    #[inline(always)]
    fn value<T: Number>([e, f]: &[[T; 2]; 2]) -> T {
        offset(e, f, K)
    }
}

/// 2 D (a - level) + N in coordinate `K`: how far the centre exceeds the level, times 2 D.
struct Beyond<const K: usize>;

impl<const K: usize> Formula<3, 2> for Beyond<K> {
    #[inline(always)]
    fn value<T: Number>([e, f, from_level]: &[[T; 2]; 3]) -> T {
        let half = minor(e, f, 0, 1).mul(&from_level[K]);
        half.add(&half).add(&offset(e, f, K))
    }
}

/// |e|² - 2 e₀ x, which equals 2 e₁ y at the point (x, y) of the bisector of 0 and e.
struct Intercept;

impl Formula<2, 2> for Intercept {
    #[inline(always)]
    fn value<T: Number>([e, [x, _]]: &[[T; 2]; 2]) -> T {
        let half = e[0].mul(x);
        dot(e, e).sub(&half.add(&half))
    }
}
