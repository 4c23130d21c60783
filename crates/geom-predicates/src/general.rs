//! Orientation and in-sphere for simplices of up to [`MAX_DIMENSION`] dimensions.
//!
//! A simplex of `N` corners is read in its first `N - 1` coordinates. Triangles and tetrahedra get
//! the very answers of [`orient2d`], [`orient3d`] and their kin.
//!
//! ```
//! use geom_predicates::{Sign, general};
//!
//! let corner = |i: usize| std::array::from_fn(|k| f64::from(k + 1 == i));
//! let cell: [[f64; 4]; 5] = std::array::from_fn(corner);
//! assert_eq!(general::orientation(cell), Sign::Positive);
//!
//! // The far corner of the hypercube is on the sphere. The tie rule puts it outside.
//! assert_eq!(general::in_sphere(cell, [1.0; 4]), Sign::Zero);
//! assert!(!general::encloses(cell, [1.0; 4]));
//! ```

use std::array::from_fn;

use crate::exact::{Formula, Number, alternating_dot, determinant, dot, sign};
use crate::{Sign, in_circle, orient2d, orient3d, ties};

/// The most dimensions that a simplex may have.
pub const MAX_DIMENSION: usize = 6;

// The in-sphere determinant has a column for each corner.
const _: () = assert!(MAX_DIMENSION < crate::minors::MAX_COLUMNS);

/// The sign of det(b - a, c - a, ...), for the corners a, b, c and so on.
#[inline]
pub fn orientation<const D: usize, const N: usize>(corners: [[f64; D]; N]) -> Sign {
    const { assert!(N >= 2 && N <= D + 1 && N <= MAX_DIMENSION + 1) };
    orientation_of(&corners)
}

/// [`orientation`], for any number of corners that it takes.
#[inline(always)]
pub(crate) fn orientation_of<const D: usize>(corners: &[[f64; D]]) -> Sign {
    let first = &corners[0];
    let rest = &corners[1..];
    match rest.len() {
        1 => Sign::of(rest[0][0] - first[0]),
        2 => orient2d(leading(corners)),
        3 => orient3d(leading(corners)),
        4 => volume_from::<4>(leading(rest), from_fn(|k| first[k])),
        5 => volume_from::<5>(leading(rest), from_fn(|k| first[k])),
        _ => volume_from::<6>(leading(rest), from_fn(|k| first[k])),
    }
}

/// [`volume`] for vectors with one tail.
///
/// If all the points are corners of one box, each column is a positive multiple of its own signs.
/// The determinant of those signs suffers no rounding.
fn volume_from<const D: usize>(heads: [[f64; D]; D], tail: [f64; D]) -> Sign {
    if !on_one_box(&heads, &tail) {
        return volume(heads, [tail; D]);
    }
    let step = |head: f64, tail: f64| f64::from(head > tail) - f64::from(head < tail);
    let signs = from_fn(|i| from_fn(|k| step(heads[i][k], tail[k])));
    Sign::of(determinant::<f64, D>(&signs))
}

/// Whether `p` and the `others` are all corners of one box along the axes, as most ties on a grid
/// are.
#[inline(always)]
fn on_one_box<const D: usize>(others: &[[f64; D]], p: &[f64; D]) -> bool {
    (0..D).all(|k| {
        // Each coordinate may take one value besides that of `p`.
        let mut far = others.iter().map(|other| other[k]).filter(|&x| x != p[k]);
        far.next().is_none_or(|first| far.all(|x| x == first))
    })
}

/// The sign of the determinant of the vectors `heads[i] - tails[i]`.
pub fn volume<const D: usize>(heads: [[f64; D]; D], tails: [[f64; D]; D]) -> Sign {
    sign::<Volume, D, D>(heads, tails)
}

/// Positive if `p` is inside the sphere through a positively oriented `cell`. Negative orientation
/// negates.
#[inline]
pub fn in_sphere<const D: usize, const N: usize>(cell: [[f64; D]; N], p: [f64; D]) -> Sign {
    const { assert!(N >= 3 && N <= D + 1 && N <= MAX_DIMENSION + 1) };
    match N {
        3 => in_circle(leading(&cell), from_fn(|k| p[k])),
        4 => crate::in_sphere(leading(&cell), from_fn(|k| p[k])),
        5 => lifted::<4, 5>(leading(&cell), from_fn(|k| p[k])),
        6 => lifted::<5, 6>(leading(&cell), from_fn(|k| p[k])),
        _ => lifted::<6, 7>(leading(&cell), from_fn(|k| p[k])),
    }
}

/// Whether `p` is inside the sphere through a positively oriented `cell`, under the [tie
/// rule](ties).
///
/// It must not be one of the corners.
#[inline]
pub fn encloses<const D: usize, const N: usize>(cell: [[f64; D]; N], p: [f64; D]) -> bool {
    in_sphere(cell, p)
        .or_else(|| ties::break_tie(cell, p, orientation))
        .is_positive()
}

/// [`in_sphere`] with the distances of all `D` coordinates, for a point on the flat of however few
/// corners.
///
/// The corners of a box are on one sphere, whatever its sides.
pub(crate) fn lifted<const D: usize, const N: usize>(cell: [[f64; D]; N], p: [f64; D]) -> Sign {
    if on_one_box(&cell, &p) {
        Sign::Zero
    } else {
        sign::<Depth, N, D>(cell, [p; N])
    }
}

/// The first `M` coordinates of the first `R` points.
#[inline(always)]
fn leading<const D: usize, const M: usize, const R: usize>(points: &[[f64; D]]) -> [[f64; M]; R] {
    from_fn(|i| from_fn(|k| points[i][k]))
}

/// The determinant of the vectors.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Volume;

impl<const D: usize> Formula<D, D> for Volume {
    #[inline(always)]
    fn value<T: Number>(vectors: &[[T; D]; D]) -> T {
        determinant(vectors)
    }
}

/// Minus the origin's power for the sphere through the corners, times their determinant.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Depth;

impl<const N: usize, const D: usize> Formula<N, D> for Depth {
    #[inline(always)]
    fn value<T: Number>(corners: &[[T; D]; N]) -> T {
        let lifts = from_fn(|i| dot(&corners[i], &corners[i]));
        alternating_dot(&lifts, &facet_minors(corners))
    }
}

/// For each corner, the determinant of the others.
#[inline(always)]
#[doc(hidden)]
pub fn facet_minors<T: Number, const D: usize, const N: usize>(corners: &[[T; D]; N]) -> [T; N] {
    let columns: [[T; N]; D] = from_fn(|k| from_fn(|i| corners[i][k].clone()));
    T::minors(&columns[..N - 1])
}
