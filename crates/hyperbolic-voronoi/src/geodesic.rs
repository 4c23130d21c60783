//! Hyperbolic lines: the circles and straight lines that meet the boundary at right angles.

use geom_predicates::Point2;
use geom_predicates::exact::{Formula, Number, Wide, dot, minor, value};

use crate::Model;
use crate::model::between;
use crate::predicates::{ONE, ZERO};

/// A directed hyperbolic line.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Geodesic {
    /// The points of the boundary that it comes from and goes to.
    ///
    /// In the half-plane, the upper end of an upright line has y = ∞, and an x beyond the range of
    /// `f64` is infinite.
    pub ends: [Point2; 2],
    /// One over its Euclidean radius: positive if it bends to the left, and zero if it is straight.
    pub curvature: f64,
}

impl Model {
    /// The line that runs through `p` and then `q`, if they are inside and distinct.
    pub fn geodesic(self, p: Point2, q: Point2) -> Option<Geodesic> {
        (self.contains_all(&[p, q]) && p != q).then(|| {
            let e = between(p, q);
            let y = Wide::from(p[1]);
            if self == Self::HalfPlane {
                let a = -(e[0] + e[0]);
                let b = e[0] * e[0] + e[1] * (y + q[1].into());
                return over_axis(p[0], [a, b, -(a * y * y)], (b * b + a * a * y * y).sqrt());
            }
            let heads = [p, q, ONE];
            let tails = [ZERO; 3];
            let ee = dot(&e, &e);
            let normal = [
                value::<Chord<1>, 3, 2>(heads, tails),
                -value::<Chord<0>, 3, 2>(heads, tails),
            ];
            let root = (ee * (ee + self.height(p) * self.height(q))).sqrt();
            across_disk(normal, value::<Moment, 3, 2>(heads, tails), root)
        })
    }

    /// The points that are equally far from `left` and `right`, if those are inside and distinct.
    pub fn bisector(self, left: Point2, right: Point2) -> Option<Geodesic> {
        (self.contains_all(&[left, right]) && left != right).then(|| self.parting(left, right))
    }

    /// The bisector of two sites, where |z - p|² h(q) = |z - q|² h(p).
    pub(crate) fn parting(self, p: Point2, q: Point2) -> Geodesic {
        let e = between(p, q);
        let hp = self.height(p);
        let hq = self.height(q);
        let root = (dot(&e, &e) * hp * hq).sqrt();
        if self == Self::HalfPlane {
            return over_axis(
                p[0],
                [e[1], hp * e[0], -hp * (e[0] * e[0] + hq * e[1])],
                root,
            );
        }
        let fall = value::<Fall, 2, 2>([q, q], [p, p.map(|x| -x)]);
        across_disk([0, 1].map(|k| e[k] * hp + fall * p[k].into()), fall, root)
    }
}

/// The line on whose left a (u² + y²) + 2bu + c is negative, for u = x - `origin`. `root` is √(b² -
/// ac).
fn over_axis(origin: f64, [a, b, c]: [Wide; 3], root: Wide) -> Geodesic {
    let foot = |u: Wide| [f64::from(u + origin.into()) + 0.0, 0.0];
    let sum = if b.sign().is_negative() {
        root - b
    } else {
        -root - b
    };
    let near = foot(c / sum);
    let far = if a.sign().is_zero() {
        [near[0], f64::INFINITY]
    } else {
        foot(sum / a)
    };
    let ends = if b.sign().is_negative() {
        [far, near]
    } else {
        [near, far]
    };
    Geodesic {
        ends,
        curvature: f64::from(a / root) + 0.0,
    }
}

/// The line whose ends have z · `normal` = `offset`, with `normal` on its right. `root` is
/// √(|normal|² - offset²).
fn across_disk(normal @ [x, y]: [Wide; 2], offset: Wide, root: Wide) -> Geodesic {
    let end = |root: Wide| [offset * x - root * y, offset * y + root * x];
    let ends =
        [-root, root].map(|root| end(root).map(|k| f64::from(k / dot(&normal, &normal)) + 0.0));
    Geodesic {
        ends,
        curvature: f64::from(-offset / root) + 0.0,
    }
}

/// Coordinate `K` of q (1 + |p|²) - p (1 + |q|²), which points from one end of their line to the
/// other.
struct Chord<const K: usize>;

impl<const K: usize> Formula<3, 2> for Chord<K> {
    fn value<T: Number>([p, q, one]: &[[T; 2]; 3]) -> T {
        let lift = |z| dot(one, one).add(&dot(z, z));
        q[K].mul(&lift(p)).sub(&p[K].mul(&lift(q)))
    }
}

/// 2 p × q.
struct Moment;

impl Formula<3, 2> for Moment {
    fn value<T: Number>([p, q, _]: &[[T; 2]; 3]) -> T {
        minor(p, q, 0, 1).add(&minor(p, q, 0, 1))
    }
}

/// (q - p) · (q + p), which is h(p) - h(q) in the disk.
struct Fall;

impl Formula<2, 2> for Fall {
    fn value<T: Number>([difference, sum]: &[[T; 2]; 2]) -> T {
        dot(difference, sum)
    }
}
