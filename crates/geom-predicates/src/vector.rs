//! Rounded arithmetic on vectors. It proposes points and preferences, and decides no topology.

use std::array::from_fn;

use crate::Point3;
pub use crate::exact::{cross, difference, dot};

/// The Euclidean length.
#[inline]
pub fn length<const D: usize>(v: [f64; D]) -> f64 {
    dot(&v, &v).sqrt()
}

/// The box around two boxes, each of which is its least coordinates and its greatest. Either may be
/// inverted, and so empty.
#[inline]
pub fn box_around<const D: usize>(a: [[f64; D]; 2], b: [[f64; D]; 2]) -> [[f64; D]; 2] {
    let low = from_fn(|k| if b[0][k] < a[0][k] { b[0][k] } else { a[0][k] });
    let high = from_fn(|k| if b[1][k] > a[1][k] { b[1][k] } else { a[1][k] });
    [low, high]
}

/// The Euclidean distance.
#[inline]
pub fn distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    length(difference(&a, &b))
}

/// The square of the distance.
#[inline]
pub fn square_distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    let offset = difference(&a, &b);
    dot(&offset, &offset)
}

/// The point of the segment from `a` to `b` that is nearest to `p`.
#[inline]
pub fn closest_on<const D: usize>([a, b]: [[f64; D]; 2], p: [f64; D]) -> [f64; D] {
    let projection = dot(&difference(&p, &a), &difference(&b, &a));
    let share = projection / square_distance(a, b).max(f64::MIN_POSITIVE);
    between(a, b, share.clamp(0.0, 1.0))
}

/// The distance from `p` to the nearest point of `triangle`.
#[inline]
pub fn distance_to_triangle(triangle: [Point3; 3], p: Point3) -> f64 {
    let normal = area_vector(triangle);

    // If `p` is over the triangle, the nearest point is in its plane. Otherwise it is on a side.
    let is_inward = |[a, b]: [Point3; 2]| dot(&area_vector([a, b, p]), &normal) > 0.0;
    if sides(&triangle).all(is_inward) {
        return dot(&difference(&p, &triangle[0]), &unit(normal)).abs();
    }
    sides(&triangle)
        .map(|side| square_distance(closest_on(side, p), p))
        .fold(f64::INFINITY, f64::min)
        .sqrt()
}

/// `v` scaled to length 1, or zero if it has no length.
#[inline]
pub fn unit<const D: usize>(v: [f64; D]) -> [f64; D] {
    let scale = length(v).recip();
    if scale.is_finite() {
        v.map(|x| x * scale)
    } else {
        [0.0; D]
    }
}

/// p + t v.
#[inline]
pub fn along<const D: usize>(p: [f64; D], v: [f64; D], t: f64) -> [f64; D] {
    from_fn(|k| p[k] + t * v[k])
}

/// The point at the share `t` of the way from `a` to `b`.
#[inline]
pub fn between<const D: usize>(a: [f64; D], b: [f64; D], t: f64) -> [f64; D] {
    along(a, difference(&b, &a), t)
}

/// The centroid of `points`.
#[inline]
pub fn mean(points: impl IntoIterator<Item = Point3>) -> Point3 {
    let mut sum = [0.0; 3];
    let mut count = 0.0;
    for p in points {
        sum = along(sum, p, 1.0);
        count += 1.0;
    }
    sum.map(|x| x / count)
}

/// Twice the area of a triangle, along its normal.
#[inline]
pub fn area_vector([a, b, c]: [Point3; 3]) -> Point3 {
    cross(&difference(&b, &a), &difference(&c, &a))
}

/// The edges of a closed ring.
#[inline]
pub fn sides<T: Copy>(ring: &[T]) -> impl Iterator<Item = [T; 2]> {
    ring.iter()
        .zip(ring.iter().cycle().skip(1))
        .map(|(&a, &b)| [a, b])
}

/// The middle value, or the lesser of the middle two.
#[inline]
pub fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    let (_, median, _) = values.select_nth_unstable_by(middle, f64::total_cmp);
    Some(*median)
}

/// A key for `p` in a hash table. Both zeros give the same key.
#[inline]
pub fn key(p: Point3) -> [u64; 3] {
    // Adding zero turns -0.0 into 0.0. Round numbers differ only in their high bits, and the
    // rotation moves those to where a multiplying hash spreads them.
    p.map(|x| (x + 0.0).to_bits().rotate_left(32))
}

/// The ends of an edge in ascending order, which is the same in both of its directions.
#[inline]
pub fn sorted_ends<T: Ord + Copy>([a, b]: [T; 2]) -> [T; 2] {
    [a.min(b), a.max(b)]
}

/// The corners of a triangle in ascending order, which is the same from both of its sides.
#[inline]
pub fn sorted([a, b, c]: [u32; 3]) -> [u32; 3] {
    let least = a.min(b).min(c);
    let greatest = a.max(b).max(c);
    // The least and the greatest each cancel, which leaves the third.
    let middle = a ^ b ^ c ^ least ^ greatest;
    [least, middle, greatest]
}
