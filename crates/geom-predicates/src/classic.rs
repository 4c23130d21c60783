//! Orientation, in-circle and in-sphere, with zero for a tie.

use robust::{Coord, Coord3D};

use crate::exact::{Formula, Number, ROUNDOFF, difference, dot, minor, sign};
use crate::{Point2, Point3, Sign};

/// The sign of det(b - a, c - a): positive if `a`, `b`, `c` turn counterclockwise.
#[inline]
pub fn orient2d([a, b, c]: [Point2; 3]) -> Sign {
    sign::<Area, 2, 2>([b, c], [a; 2])
}

/// The sign of det(b - a, c - a, d - a): positive if `a`, `b`, `c` turn counterclockwise seen from
/// `d`.
#[inline]
pub fn orient3d([a, b, c, d]: [Point3; 4]) -> Sign {
    sign::<Volume, 3, 3>([b, c, d], [a; 3])
}

/// [`orient3d`] for four corners, and [`orient2d`] of x and y for three.
#[inline]
pub fn orientation<const N: usize>(corners: [Point3; N]) -> Sign {
    const { assert!(N == 3 || N == 4) };
    match corners[..] {
        [a, b, c, d] => orient3d([a, b, c, d]),
        _ => orient2d([0, 1, 2].map(|i| Axis::Z.project(corners[i]))),
    }
}

/// The sign of the determinant of the three vectors `heads[i] - tails[i]`.
#[inline]
pub fn triple_product(heads: [Point3; 3], tails: [Point3; 3]) -> Sign {
    sign::<Volume, 3, 3>(heads, tails)
}

/// Positive if `p` is inside the circle through a counterclockwise `triangle`. Clockwise negates.
#[inline]
pub fn in_circle(triangle: [Point2; 3], p: Point2) -> Sign {
    // A cheaper filter first. A minor's terms sum to at most the mean of its two squared lengths,
    // so all the terms sum to at most ab + bc + ca in those lengths. There are 11 roundings, and
    // the floor covers any underflow.
    let rows = triangle.map(|corner| difference(&corner, &p));
    let [a, b, c] = rows.map(|row| dot(&row, &row) + 1e-140);
    let value = InCircle::value(&rows);
    let error = (a * (b + c) + b * c) * (12.0 * ROUNDOFF);
    if value.abs() > error {
        return Sign::of_nonzero(value);
    }
    in_circle_by_all_stages(triangle, p)
}

#[cold]
fn in_circle_by_all_stages(triangle: [Point2; 3], p: Point2) -> Sign {
    sign::<InCircle, 3, 2>(triangle, [p; 3])
}

/// [`in_circle`] for four coplanar points of space, whose plane is not parallel to `axis`.
///
/// The triangle's orientation is that of its [projection](Axis::project); distances are those of
/// space.
#[inline]
pub fn in_circle_tilted(triangle: [Point3; 3], p: Point3, axis: Axis) -> Sign {
    sign::<InCircle, 3, 3>(
        triangle.map(|corner| axis.move_last(corner)),
        [axis.move_last(p); 3],
    )
}

/// Positive if `p` is inside the sphere through a positively oriented `cell`. Negative orientation
/// negates.
#[inline]
pub fn in_sphere(cell: [Point3; 4], p: Point3) -> Sign {
    sign::<InSphere, 4, 3>(cell, [p; 4])
}

/// Positive if `a` is farther from `centre` than `b` is.
#[inline]
pub fn farther<const D: usize>(a: [f64; D], b: [f64; D], centre: [f64; D]) -> Sign {
    sign::<Longer, 2, D>([a, b], [centre; 2])
}

/// The coordinate that is dropped to see a plane of space as the plane of the other two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// Keeps (y, z).
    X,
    /// Keeps (x, z).
    Y,
    /// Keeps (x, y).
    Z,
}

impl Axis {
    /// The axes, each at the position of its coordinate.
    pub const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];

    /// The two coordinates that are kept.
    #[inline]
    pub fn project(self, p: Point3) -> Point2 {
        let [u, v, _] = self.move_last(p);
        [u, v]
    }

    /// The two coordinates that are kept, then the one that is dropped.
    #[inline]
    #[doc(hidden)]
    pub fn move_last(self, [x, y, z]: Point3) -> Point3 {
        match self {
            Self::X => [y, z, x],
            Self::Y => [x, z, y],
            Self::Z => [x, y, z],
        }
    }

    /// Undoes [`Axis::move_last`].
    #[inline]
    #[doc(hidden)]
    pub fn move_back(self, [u, v, w]: Point3) -> Point3 {
        match self {
            Self::X => [w, u, v],
            Self::Y => [u, w, v],
            Self::Z => [u, v, w],
        }
    }
}

/// |u|² - |v|².
struct Longer;

impl<const D: usize> Formula<2, D> for Longer {
    #[inline(always)]
    fn value<T: Number>([u, v]: &[[T; D]; 2]) -> T {
        dot(u, u).sub(&dot(v, v))
    }
}

/// The determinant of two vectors of the plane.
struct Area;

impl Formula<2, 2> for Area {
    #[inline(always)]
    fn value<T: Number>([u, v]: &[[T; 2]; 2]) -> T {
        minor(u, v, 0, 1)
    }

    /// Three points of one row or one column, as on a grid.
    #[inline(always)]
    fn is_plainly_zero(&[b, c]: &[Point2; 2], &[a, _]: &[Point2; 2]) -> bool {
        (0..2).any(|k| a[k] == b[k] && a[k] == c[k])
    }

    fn shortcut(&[b, c]: &[Point2; 2], &[a, _]: &[Point2; 2]) -> Option<Sign> {
        suits_robust(&[a, b, c])
            .then(|| Sign::of(robust::orient2d(coord(&a), coord(&b), coord(&c))))
    }
}

/// The determinant of three vectors of space.
struct Volume;

impl Formula<3, 3> for Volume {
    #[inline(always)]
    fn value<T: Number>([u, v, w]: &[[T; 3]; 3]) -> T {
        u[2].mul(&minor(v, w, 0, 1))
            .add(&v[2].mul(&minor(w, u, 0, 1)))
            .add(&w[2].mul(&minor(u, v, 0, 1)))
    }

    fn shortcut(&[b, c, d]: &[Point3; 3], tails: &[Point3; 3]) -> Option<Sign> {
        let a = tails[0];
        // `robust` takes four points, and its sign for them is the opposite of ours.
        let suits = *tails == [a; 3] && suits_robust(&[a, b, c, d]);
        suits.then(|| -Sign::of(robust::orient3d(coord3(a), coord3(b), coord3(c), coord3(d))))
    }
}

/// The determinant of the rows (x, y, squared length) of the vectors from a point to the corners of
/// a triangle. The length takes all `D` coordinates, so the triangle's plane may be tilted.
struct InCircle;

impl<const D: usize> Formula<3, D> for InCircle {
    #[inline(always)]
    fn value<T: Number>([a, b, c]: &[[T; D]; 3]) -> T {
        let of_a = dot(a, a).mul(&minor(b, c, 0, 1));
        let of_b = dot(b, b).mul(&minor(c, a, 0, 1));
        let of_c = dot(c, c).mul(&minor(a, b, 0, 1));
        of_a.add(&of_b).add(&of_c)
    }

    /// The corners of an upright rectangle, as on a grid: each is in the row of another, and in the
    /// column of another.
    #[inline(always)]
    fn is_plainly_zero(&[a, b, c]: &[[f64; D]; 3], &[p, ..]: &[[f64; D]; 3]) -> bool {
        let is_rectangle = |in_column: [f64; D], across: [f64; D], in_row: [f64; D]| {
            (in_column[0] == p[0])
                & (in_column[1] == across[1])
                & (in_row[1] == p[1])
                & (in_row[0] == across[0])
        };
        // Any corner may be the one across from `p`, with the other two either way round.
        let is_across = |u, across, v| is_rectangle(u, across, v) | is_rectangle(v, across, u);
        D == 2 && (is_across(a, b, c) | is_across(b, c, a) | is_across(c, a, b))
    }

    fn shortcut(&[a, b, c]: &[[f64; D]; 3], &[p, ..]: &[[f64; D]; 3]) -> Option<Sign> {
        let level = [a, b, c].iter().all(|corner| corner[2..] == p[2..]);
        let suits = level && suits_robust(&[a, b, c, p]);
        suits.then(|| Sign::of(robust::incircle(coord(&a), coord(&b), coord(&c), coord(&p))))
    }
}

/// The determinant of the rows (squared length, x, y, z) of the vectors from a point to the corners
/// of a tetrahedron.
struct InSphere;

impl Formula<4, 3> for InSphere {
    #[inline(always)]
    fn value<T: Number>([a, b, c, d]: &[[T; 3]; 4]) -> T {
        let ab = minor(a, b, 0, 1);
        let ac = minor(a, c, 0, 1);
        let ad = minor(a, d, 0, 1);
        let bc = minor(b, c, 0, 1);
        let bd = minor(b, d, 0, 1);
        let cd = minor(c, d, 0, 1);

        let bcd = b[2].mul(&cd).sub(&c[2].mul(&bd)).add(&d[2].mul(&bc));
        let acd = a[2].mul(&cd).sub(&c[2].mul(&ad)).add(&d[2].mul(&ac));
        let abd = a[2].mul(&bd).sub(&b[2].mul(&ad)).add(&d[2].mul(&ab));
        let abc = a[2].mul(&bc).sub(&b[2].mul(&ac)).add(&c[2].mul(&ab));

        let first = dot(a, a).mul(&bcd).sub(&dot(b, b).mul(&acd));
        let second = dot(c, c).mul(&abd).sub(&dot(d, d).mul(&abc));
        first.add(&second)
    }

    /// The corners of a rectangle are on one circle. Contours that follow the pixels of a scan are
    /// full of them.
    #[inline(always)]
    fn is_plainly_zero(&[a, b, c, d]: &[Point3; 4], &[p, ..]: &[Point3; 4]) -> bool {
        has_upright_rectangle([a, b, c, d, p])
    }

    fn shortcut(&[a, b, c, d]: &[Point3; 4], &[p, ..]: &[Point3; 4]) -> Option<Sign> {
        if !suits_robust(&[a, b, c, d, p]) {
            return None;
        }
        let value = robust::insphere(coord3(a), coord3(b), coord3(c), coord3(d), coord3(p));
        Some(-Sign::of(value))
    }
}

/// Whether two pairs of `points` each differ in just one coordinate: the same one, and between the
/// same two values.
#[inline(always)]
fn has_upright_rectangle(points: [Point3; 5]) -> bool {
    const PAIRS: [[usize; 2]; 10] = [
        [0, 1],
        [0, 2],
        [0, 3],
        [0, 4],
        [1, 2],
        [1, 3],
        [1, 4],
        [2, 3],
        [2, 4],
        [3, 4],
    ];
    // For each coordinate, a bit for each pair that agrees in it.
    let mut agreeing = [0u32; 3];
    for (bit, [i, j]) in PAIRS.into_iter().enumerate() {
        for (k, pairs) in agreeing.iter_mut().enumerate() {
            *pairs |= u32::from(points[i][k] == points[j][k]) << bit;
        }
    }

    (0..3).any(|k| {
        // The pairs that agree in both other coordinates are segments along the axis k.
        let along = agreeing[(k + 1) % 3] & agreeing[(k + 2) % 3];
        let has_two = along & along.wrapping_sub(1) != 0;
        if !has_two {
            return false;
        }
        // Only the first and the last are compared. A rectangle that this misses is left to the
        // exact stages.
        let ends = |bit: u32| PAIRS[bit as usize].map(|i| points[i][k]);
        let [a, b] = ends(along.trailing_zeros());
        let [c, d] = ends(along.ilog2());
        (a == c && b == d) || (a == d && b == c)
    })
}

/// Whether `robust` can neither overflow nor underflow on these points.
///
/// Coordinates in this range are below 2^133 and are multiples of 2^-186. Every term of an
/// expansion of degree five is then below 2^700 and a multiple of 2^-930.
fn suits_robust<const D: usize>(points: &[[f64; D]]) -> bool {
    points
        .as_flattened()
        .iter()
        .all(|x| *x == 0.0 || (1e-40..1e40).contains(&x.abs()))
}

fn coord(p: &[f64]) -> Coord<f64> {
    Coord { x: p[0], y: p[1] }
}

fn coord3([x, y, z]: Point3) -> Coord3D<f64> {
    Coord3D { x, y, z }
}
