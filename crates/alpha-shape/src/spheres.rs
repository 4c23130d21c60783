//! Exact tests on the least sphere through two, three or four points. Points of the plane are given
//! a height of 0.
//!
//! With the edges e, f and g out of the first corner, the square of the radius is a quotient:
//!
//! | Corners | Numerator | Denominator |
//! |---|---|---|
//! | 2 | e² | 4 |
//! | 3 | e² f² (e - f)² | 4 (e × f)² |
//! | 4 | (e² f × g + f² g × e + g² e × f)² | 4 (e · f × g)² |

use std::array::from_fn;

use geom_predicates::Point3;
use geom_predicates::exact::{Formula, Number, VALUE_ERROR, cross, difference, dot, sign, value};

/// [`radius_above`] is too great by less than twice this share.
pub(crate) const SLACK: f64 = 4.0 * VALUE_ERROR;

/// Two, three or four points that are affinely independent.
pub(crate) struct Corners {
    points: [Point3; 4],
    count: usize,
}

impl Corners {
    pub(crate) fn new<const D: usize>(points: impl Iterator<Item = [f64; D]>) -> Self {
        let mut corners = Self {
            points: [[0.0; 3]; 4],
            count: 0,
        };
        for point in points {
            corners.points[corners.count] = in_space(point);
            corners.count += 1;
        }
        corners
    }

    /// The heads and the tails of the four vectors that each formula takes: e, f, g, and a last one
    /// from `last_tail` to `last_head`. Edges that are not there are zero.
    fn vectors(&self, last_head: Point3, last_tail: Point3) -> ([Point3; 4], [Point3; 4]) {
        let first = self.points[0];
        let head = |i: usize| {
            if i < self.count {
                self.points[i]
            } else {
                first
            }
        };
        (
            [head(1), head(2), head(3), last_head],
            [first, first, first, last_tail],
        )
    }
}

fn in_space<const D: usize>(point: [f64; D]) -> Point3 {
    from_fn(|k| point.get(k).copied().unwrap_or(0.0))
}

/// Whether the radius of the least sphere through `corners` is at most `radius`.
pub(crate) fn fits(corners: &Corners, radius: f64) -> bool {
    if radius.is_infinite() {
        return true;
    }
    let (heads, tails) = corners.vectors([radius, 0.0, 0.0], [0.0; 3]);
    let excess = match corners.count {
        2 => sign::<Excess<2>, 4, 3>(heads, tails),
        3 => sign::<Excess<3>, 4, 3>(heads, tails),
        _ => sign::<Excess<4>, 4, 3>(heads, tails),
    };
    !excess.is_positive()
}

/// A little more than the radius of the least sphere through three or four `corners`.
pub(crate) fn radius_above(corners: &Corners) -> f64 {
    let (heads, tails) = corners.vectors([1.0, 0.0, 0.0], [0.0; 3]);
    let square = if corners.count == 3 {
        value::<Numerator<3>, 4, 3>(heads, tails) / value::<Denominator<3>, 4, 3>(heads, tails)
    } else {
        value::<Numerator<4>, 4, 3>(heads, tails) / value::<Denominator<4>, 4, 3>(heads, tails)
    };
    (f64::from(square.sqrt()) * (1.0 + SLACK)).next_up()
}

/// Whether `point` is strictly inside the least sphere through two or three `corners`.
pub(crate) fn holds<const D: usize>(corners: &Corners, point: [f64; D]) -> bool {
    let (heads, tails) = corners.vectors(in_space(point), corners.points[0]);
    let power = if corners.count == 2 {
        sign::<Power<2>, 4, 3>(heads, tails)
    } else {
        sign::<Power<3>, 4, 3>(heads, tails)
    };
    power.is_negative()
}

#[inline(always)]
fn square<T: Number>(v: &[T; 3]) -> T {
    dot(v, v)
}

#[inline(always)]
fn times<T: Number>(factor: &T, v: &[T; 3]) -> [T; 3] {
    from_fn(|k| factor.mul(&v[k]))
}

/// The numerator in the module's table.
struct Numerator<const CORNERS: usize>;

impl<const CORNERS: usize> Formula<4, 3> for Numerator<CORNERS> {
    #[inline(always)]
    fn value<T: Number>([e, f, g, _]: &[[T; 3]; 4]) -> T {
        match CORNERS {
            2 => square(e),
            3 => square(e).mul(&square(f)).mul(&square(&difference(e, f))),
            _ => {
                let u = times(&square(e), &cross(f, g));
                let v = times(&square(f), &cross(g, e));
                let w = times(&square(g), &cross(e, f));
                square(&from_fn(|k| u[k].add(&v[k]).add(&w[k])))
            }
        }
    }
}

/// The denominator in the module's table, times the square of the last vector.
struct Denominator<const CORNERS: usize>;

impl<const CORNERS: usize> Formula<4, 3> for Denominator<CORNERS> {
    #[inline(always)]
    fn value<T: Number>([e, f, g, last]: &[[T; 3]; 4]) -> T {
        // Doubling the last vector supplies the table's factor of 4.
        let diameter = square(&from_fn(|k| last[k].add(&last[k])));
        match CORNERS {
            2 => diameter,
            3 => diameter.mul(&square(&cross(e, f))),
            _ => {
                let volume = dot(e, &cross(f, g));
                diameter.mul(&volume.mul(&volume))
            }
        }
    }
}

/// Positive if the radius is greater than the length of the last vector.
struct Excess<const CORNERS: usize>;

impl<const CORNERS: usize> Formula<4, 3> for Excess<CORNERS> {
    #[inline(always)]
    fn value<T: Number>(vectors: &[[T; 3]; 4]) -> T {
        Numerator::<CORNERS>::value(vectors).sub(&Denominator::<CORNERS>::value(vectors))
    }
}

/// A positive multiple of v² - 2 v · c, for the last vector v and the centre c, both measured from
/// the first corner. That is the power of v, which is negative inside the sphere.
struct Power<const CORNERS: usize>;

impl<const CORNERS: usize> Formula<4, 3> for Power<CORNERS> {
    #[inline(always)]
    fn value<T: Number>([e, f, _, v]: &[[T; 3]; 4]) -> T {
        if CORNERS == 2 {
            return square(v).sub(&dot(v, e));
        }
        // 2 c is (e² f - f² e) × n over n², for the normal n.
        let normal = cross(e, f);
        let lever = difference(&times(&square(e), f), &times(&square(f), e));
        square(v)
            .mul(&square(&normal))
            .sub(&dot(v, &cross(&lever, &normal)))
    }
}
