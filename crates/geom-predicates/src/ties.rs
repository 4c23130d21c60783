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
    (0..D)
        .rev()
        .fold(false, |later, k| (a[k] > b[k]) | ((a[k] == b[k]) & later))
}

/// The sign of the first infinitesimal that counts.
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
    let mut untried = (1u32 << N) - 1;
    loop {
        let mut greatest = N;
        let mut point = p;
        for (i, corner) in simplex.iter().enumerate() {
            (greatest, point) = select_unpredictable(
                (untried >> i & 1 == 1) & outranks(corner, &point),
                (i, *corner),
                (greatest, point),
            );
        }
        let mut corners = simplex;
        let Some(corner) = corners.get_mut(greatest) else {
            return (-orient(simplex)).or_else(|| flat_tie(simplex, p, &orient));
        };
        *corner = p;
        match orient(corners) {
            Sign::Zero => untried ^= 1 << greatest,
            sign => return sign,
        }
    }
}

/// [`break_tie`] for a flat simplex, when `p`'s own infinitesimal does not count.
#[cold]
fn flat_tie<const N: usize, const D: usize>(
    simplex: [[f64; D]; N],
    p: [f64; D],
    orient: impl Fn([[f64; D]; N]) -> Sign,
) -> Sign {
    let terms = (0..N).map(|i| {
        (
            simplex[i],
            orient(std::array::from_fn(|k| if k == i { p } else { simplex[k] })),
        )
    });
    let greatest = terms
        .filter(|term| !term.1.is_zero())
        .reduce(|a, b| if outranks(&a.0, &b.0) { a } else { b });
    greatest.map_or(Sign::Zero, |term| term.1)
}
