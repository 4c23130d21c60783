//! The tie rule, and the in-circle and in-sphere tests that obey it.
//!
//! Each point's height on the paraboloid is raised by an infinitesimal: the lexicographically
//! greatest point's by infinitely more than the next one's, and so on. The rule reads coordinates
//! only, so it is the same in a plane as in space, and under it the Delaunay triangulation is
//! unique.
//!
//! The points of a test must be distinct. The answer is then zero only if all of them are
//! collinear, for a circle, or coplanar, for a sphere.

use std::hint::select_unpredictable;

use crate::{Axis, Point2, Point3, Sign, orient2d, orient3d};

/// [`in_circle`](crate::in_circle) under the tie rule.
#[inline]
pub fn in_circle(triangle: [Point2; 3], p: Point2) -> Sign {
    crate::in_circle(triangle, p).or_else(|| break_tie(triangle, p, orient2d))
}

/// [`in_circle_tilted`](crate::in_circle_tilted) under the tie rule.
#[inline]
pub fn in_circle_tilted(triangle: [Point3; 3], p: Point3, axis: Axis) -> Sign {
    let orient = |corners: [Point3; 3]| orient2d(corners.map(|corner| axis.project(corner)));
    crate::in_circle_tilted(triangle, p, axis).or_else(|| break_tie(triangle, p, orient))
}

/// [`in_sphere`](crate::in_sphere) under the tie rule.
#[inline]
pub fn in_sphere(cell: [Point3; 4], p: Point3) -> Sign {
    crate::in_sphere(cell, p).or_else(|| on_sphere(cell, p))
}

/// [`in_sphere`] for a point that is known to be exactly on the sphere.
#[inline]
#[doc(hidden)]
pub fn on_sphere(cell: [Point3; 4], p: Point3) -> Sign {
    break_tie(cell, p, orient3d)
}

/// Whether `a` comes after `b` lexicographically, and so is raised the more. -0.0 equals 0.0.
#[inline]
pub fn outranks<const D: usize>(a: &[f64; D], b: &[f64; D]) -> bool {
    // From the last coordinate to the first, each overrules those after it unless it is a tie.
    // Nothing here branches.
    let mut is_greater = false;
    for k in (0..D).rev() {
        is_greater = (a[k] > b[k]) | ((a[k] == b[k]) & is_greater);
    }
    is_greater
}

/// Breaks a tie: the sign of the greatest infinitesimal whose factor is not zero.
///
/// Raising `p` takes it out of the sphere. Raising a corner lifts the simplex's hyperplane at `p`
/// by `p`'s barycentric coordinate for that corner, whose sign is the orientation with `p` in its
/// place.
#[inline(never)]
pub(crate) fn break_tie<const N: usize, const D: usize>(
    simplex: [[f64; D]; N],
    p: [f64; D],
    orient: impl Fn([[f64; D]; N]) -> Sign,
) -> Sign {
    // A bit for each corner whose factor has not been found to be zero.
    let mut untried = (1u32 << N) - 1;
    loop {
        // The greatest of `p` and the untried corners, found without a branch. `N` stands for `p`.
        let mut greatest = N;
        let mut point = p;
        for (i, corner) in simplex.iter().enumerate() {
            let is_untried = untried >> i & 1 == 1;
            let is_greater = is_untried & outranks(corner, &point);
            (greatest, point) = select_unpredictable(is_greater, (i, *corner), (greatest, point));
        }
        if greatest >= N {
            return (-orient(simplex)).or_else(|| flat_tie(simplex, p, &orient));
        }

        let mut corners = simplex;
        corners[greatest] = p;
        match orient(corners) {
            Sign::Zero => untried ^= 1 << greatest,
            sign => return sign,
        }
    }
}

/// [`break_tie`] for a flat simplex, where the factor of `p`'s own infinitesimal is zero.
#[cold]
fn flat_tie<const N: usize, const D: usize>(
    simplex: [[f64; D]; N],
    p: [f64; D],
    orient: impl Fn([[f64; D]; N]) -> Sign,
) -> Sign {
    let mut greatest = None;
    let mut sign = Sign::Zero;
    for (i, corner) in simplex.into_iter().enumerate() {
        let mut corners = simplex;
        corners[i] = p;
        let factor = orient(corners);
        let is_outranked = greatest.is_some_and(|greatest| outranks(&greatest, &corner));
        if !factor.is_zero() && !is_outranked {
            greatest = Some(corner);
            sign = factor;
        }
    }
    sign
}
