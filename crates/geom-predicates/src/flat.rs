//! The affine hull of a few points.

use num_bigint::BigInt;

use crate::dyadic::Dyadic;
use crate::exact::{Formula, Number, cross, difference, dot, sign};
use crate::number::Big;
use crate::{Axis, Point3, orient2d, orient3d};

/// Nothing, a point, a line, a plane or all of space, held as independent points that span it.
///
/// ```
/// # use geom_predicates::Flat;
/// let line: Flat = [[0.0, 0.0, 0.0], [1.0, 2.0, 3.0], [2.0, 4.0, 6.0]].into_iter().collect();
/// assert_eq!(line.dimension(), 1);
/// assert!(line.contains([-0.5, -1.0, -1.5]));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Flat {
    basis: [Point3; 4],
    len: usize,
    /// For a plane, its shortest normal with whole coordinates, if `f64` holds that. A plane with
    /// many `f64` points on it has a short one, which makes it cheap to prove that a point is on
    /// it.
    normal: Option<Point3>,
}

impl Flat {
    /// The points that raised the dimension, in the order they came.
    pub fn basis(&self) -> &[Point3] {
        &self.basis[..self.len]
    }

    /// 0 for a point or nothing, 1 for a line, 2 for a plane, 3 for space.
    pub fn dimension(&self) -> usize {
        self.len.saturating_sub(1)
    }

    /// Whether `p` lies exactly on the flat.
    #[inline]
    pub fn contains(&self, p: Point3) -> bool {
        match *self.basis() {
            [] => false,
            [a] => a == p,
            [a, b] => {
                let turn = |axis: &Axis| orient2d([a, b, p].map(|q| axis.project(q)));
                Axis::ALL.iter().all(|axis| turn(axis).is_zero())
            }
            [a, b, c] => match self.normal {
                Some([0.0, 0.0, _]) => p[2] == a[2],
                Some([0.0, _, 0.0]) => p[1] == a[1],
                Some([_, 0.0, 0.0]) => p[0] == a[0],
                Some(normal) => is_perpendicular(normal, [a, p]),
                None => orient3d([a, b, c, p]).is_zero(),
            },
            _ => true,
        }
    }

    /// Widens the flat to hold `p`, and says whether that changed it.
    #[inline]
    pub fn include(&mut self, p: Point3) -> bool {
        let outside = !self.contains(p);
        if outside {
            self.basis[self.len] = p;
            self.len += 1;
            self.normal = match *self.basis() {
                [a, b, c] => whole_normal([a, b, c]),
                _ => None,
            };
        }
        outside
    }
}

impl FromIterator<Point3> for Flat {
    /// Stops reading once the points span all of space.
    fn from_iter<I: IntoIterator<Item = Point3>>(points: I) -> Self {
        let mut flat = Self::default();
        for p in points {
            if flat.include(p) && flat.dimension() == 3 {
                break;
            }
        }
        flat
    }
}

/// The shortest whole normal of `triangle`, if `f64` holds it.
#[cold]
fn whole_normal(triangle: [Point3; 3]) -> Option<Point3> {
    let unit = Dyadic::common_exponent(triangle.as_flattened());
    let [a, b, c] = triangle.map(|corner| corner.map(|x| Big(Dyadic::new(x).whole(unit))));
    let normal = cross(&difference(&b, &a), &difference(&c, &a)).map(|x| x.0);
    let divisor = normal
        .iter()
        .cloned()
        .fold(BigInt::ZERO, greatest_common_divisor);

    let [x, y, z] = normal.map(|coordinate| {
        let reduced = i64::try_from(coordinate / &divisor).ok()?;
        (reduced.unsigned_abs() < 1 << 53).then_some(reduced as f64)
    });
    Some([x?, y?, z?])
}

/// By Euclid's algorithm. The result may have either sign.
fn greatest_common_divisor(mut a: BigInt, mut b: BigInt) -> BigInt {
    while b != BigInt::ZERO {
        let remainder = a % &b;
        a = b;
        b = remainder;
    }
    a
}

/// Whether the step between two points is at right angles to a whole `normal`.
#[inline]
fn is_perpendicular(normal: Point3, [a, p]: [Point3; 2]) -> bool {
    let sizes: Point3 = std::array::from_fn(|k| a[k].abs() + p[k].abs());
    let most = dot(&normal.map(f64::abs), &sizes);

    // A coordinate that is unchanged by adding 4 `most` and taking it away is a multiple of a unit
    // above 2^-53 `most`. If all that the normal uses are such multiples, then so is every value of
    // the dot product below, and none exceeds `most`. So nothing in it is rounded.
    let is_coarse = |x: f64| (x + 4.0 * most) - 4.0 * most == x;
    let is_exact = (0..3).all(|k| (normal[k] == 0.0) | (is_coarse(a[k]) & is_coarse(p[k])));
    if is_exact {
        return dot(&normal, &difference(&p, &a)) == 0.0;
    }
    sign::<Product, 2, 3>([normal, p], [[0.0; 3], a]).is_zero()
}

/// u · v.
struct Product;

impl Formula<2, 3> for Product {
    #[inline(always)]
    fn value<T: Number>([u, v]: &[[T; 3]; 2]) -> T {
        dot(u, v)
    }
}
