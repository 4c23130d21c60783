//! Whether two triangles meet anywhere but in the corners and edges that they share. It is exact.

use geom_predicates::{Axis, Point2, Point3, Sign, orient2d, orient3d};

type Triangle = [Point3; 3];

/// Whether two triangles cross or touch. Neither may be flat.
pub(crate) fn cross(points: &[Point3], mut first: [u32; 3], mut second: [u32; 3]) -> bool {
    // The shared corners go first, in the same order.
    let mut shared = 0;
    for at in 0..3 {
        if let Some(other) = second.iter().position(|&v| v == first[at]) {
            first.swap(shared, at);
            second.swap(shared, other);
            shared += 1;
        }
    }
    if shared == 3 {
        return true;
    }

    let [s, t] = [first, second].map(|triangle| triangle.map(|v| points[v as usize]));
    if are_to_one_side(s, &t[shared..]) || are_to_one_side(t, &s[shared..]) {
        return false;
    }
    match shared {
        0 => has_piercing_side(s, t) || has_piercing_side(t, s),
        // Whatever else they share leads away from the common corner, to the far edge of one of
        // them.
        1 => pierces([s[1], s[2]], t) || pierces([t[1], t[2]], s),
        // They share an edge and lie in one plane, so they overlap if both are on the same side of
        // that edge.
        _ => projection_axis(s).is_some_and(|axis| {
            orient2d(s.map(|p| axis.project(p))) == orient2d(t.map(|p| axis.project(p)))
        }),
    }
}

/// An axis along which `triangle` is seen to have area. `None` if it is flat.
pub(crate) fn projection_axis(triangle: Triangle) -> Option<Axis> {
    let shows_area = |axis: &Axis| !orient2d(triangle.map(|p| axis.project(p))).is_zero();
    Axis::ALL.into_iter().rev().find(shows_area)
}

/// Whether all `points` are strictly on one side of the plane of a triangle.
#[inline]
fn are_to_one_side([a, b, c]: Triangle, points: &[Point3]) -> bool {
    let side = orient3d([a, b, c, points[0]]);
    !side.is_zero() && points[1..].iter().all(|&p| orient3d([a, b, c, p]) == side)
}

/// Whether a side of `triangle` meets `other`.
fn has_piercing_side(triangle: Triangle, other: Triangle) -> bool {
    (0..3).any(|k| pierces([triangle[k], triangle[(k + 1) % 3]], other))
}

/// Whether a closed segment meets a closed triangle.
fn pierces([p, q]: [Point3; 2], [a, b, c]: Triangle) -> bool {
    let [from, to] = [p, q].map(|end| orient3d([a, b, c, end]));
    if from.is_zero() && to.is_zero() {
        return projection_axis([a, b, c]).is_some_and(|axis| {
            let project = |p| axis.project(p);
            overlaps([p, q].map(project), [a, b, c].map(project))
        });
    }
    if from == to {
        return false;
    }

    // The segment reaches the plane. Its line misses the triangle exactly if it passes two sides in
    // opposite senses.
    let turns = [[a, b], [b, c], [c, a]].map(|[u, v]| orient3d([p, q, u, v]));
    !(turns.contains(&Sign::Positive) && turns.contains(&Sign::Negative))
}

/// [`pierces`] in the plane: they meet unless the line of the segment or of a side parts them.
fn overlaps([p, q]: [Point2; 2], [a, b, c]: [Point2; 3]) -> bool {
    let outward = -orient2d([a, b, c]);
    let first = orient2d([p, q, a]);
    let is_beyond =
        |[u, v]: [Point2; 2]| orient2d([u, v, p]) == outward && orient2d([u, v, q]) == outward;
    let is_aside = !first.is_zero() && orient2d([p, q, b]) == first && orient2d([p, q, c]) == first;
    !is_aside && ![[a, b], [b, c], [c, a]].into_iter().any(is_beyond)
}
