//! Hyperbolic centres: the limiting points of the pencils that circles span with the boundary.
//!
//! Take a circle with the Euclidean centre c and the radius r, and let χ = |c|² - r². Its
//! hyperbolic centre is (c₀, √(c₁² - r²)) in the half-plane, and 2c / (1 + χ + √((1 + χ)² - 4|c|²))
//! in the disk. For a triangle of area D / 2, either root is that of [`Model::heron`], over 2D.

use geom_predicates::exact::{Formula, Number, ROUNDOFF, Wide, difference, dot, minor, value};
use geom_predicates::{Point2, orient2d};

use crate::Model;
use crate::predicates::{ONE, ZERO};

impl Model {
    /// The point that is equally far from three points, if they are inside and there is one.
    ///
    /// There is none if their circle touches or crosses the boundary, which is decided exactly. The
    /// centre is off by less than 2^-40 of its greatest coordinate.
    pub fn centre(self, [a, b, c]: [Point2; 3]) -> Option<Point2> {
        let heron = self
            .contains_all(&[a, b, c])
            .then(|| self.heron([a, b, c]))?;
        heron.sign().is_positive().then(|| {
            let heads = if orient2d([a, b, c]).is_positive() {
                [b, c, a, ONE]
            } else {
                [c, b, a, ONE]
            };
            let tails = [a, a, ZERO, ZERO];
            let root = heron.sqrt();
            let x = value::<Scaled<0>, 4, 2>(heads, tails);
            let (y, below) = match self {
                Self::HalfPlane => (root, value::<Area, 4, 2>(heads, tails) * 2.0.into()),
                Self::Disk => {
                    let lift = value::<Lift, 4, 2>(heads, tails);
                    (
                        value::<Scaled<1>, 4, 2>(heads, tails),
                        lift + root * Wide::from(0.5),
                    )
                }
            };
            [x, y].map(|above| f64::from(above / below) + 0.0)
        })
    }

    /// [`Model::centre`], from a vertex of the Euclidean diagram and its triangle.
    ///
    /// Most circles are nearer to their centre than to the boundary, by far more than that centre's
    /// error of 2^-40 r and one rounding. Then the centre exists, and the root has no cancellation.
    #[inline]
    pub(crate) fn recentre(self, c: Point2, triangle: [Point2; 3]) -> Option<Point2> {
        let radius = difference(&triangle[0], &c);
        let cc = dot(&c, &c);
        let rr = dot(&radius, &radius);
        let norm = cc.sqrt();
        let room = if self == Self::Disk { 1.0 - norm } else { c[1] };
        if !(room > 1e-100 + 64.0 * ROUNDOFF * norm && 4.0 * rr < room * room) {
            return self.centre(triangle);
        }
        let near = room * room - rr;
        Some(match self {
            Self::HalfPlane => [c[0], near.sqrt()],
            Self::Disk => {
                let scale =
                    2.0 / (1.0 + cc - rr + (near * ((1.0 + norm) * (1.0 + norm) - rr)).sqrt());
                [c[0] * scale, c[1] * scale]
            }
        })
    }
}

/// 2D (c - a), for the sides e and f at the corner a.
#[inline(always)]
fn offset<T: Number>(e: &[T; 2], f: &[T; 2]) -> [T; 2] {
    let ee = dot(e, e);
    let ff = dot(f, f);
    [
        ee.mul(&f[1]).sub(&ff.mul(&e[1])),
        ff.mul(&e[0]).sub(&ee.mul(&f[0])),
    ]
}

/// D.
struct Area;

impl Formula<4, 2> for Area {
    #[inline(always)]
    fn value<T: Number>([e, f, ..]: &[[T; 2]; 4]) -> T {
        minor(e, f, 0, 1)
    }
}

/// Coordinate `K` of 2D c.
struct Scaled<const K: usize>;

impl<const K: usize> Formula<4, 2> for Scaled<K> {
    #[inline(always)]
    fn value<T: Number>([e, f, a, _]: &[[T; 2]; 4]) -> T {
        minor(e, f, 0, 1)
            .mul(&a[K].add(&a[K]))
            .add(&offset(e, f)[K])
    }
}

/// D (1 + χ).
struct Lift;

impl Formula<4, 2> for Lift {
    #[inline(always)]
    fn value<T: Number>([e, f, a, one]: &[[T; 2]; 4]) -> T {
        minor(e, f, 0, 1)
            .mul(&dot(one, one).add(&dot(a, a)))
            .add(&dot(a, &offset(e, f)))
    }
}
