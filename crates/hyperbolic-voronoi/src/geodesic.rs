//! Hyperbolic lines: the circles and straight lines that meet the boundary at right angles.

use geom_predicates::Point2;
use geom_predicates::exact::{Formula, Number, Wide, dot, minor, value};

use crate::Model;
use crate::model::{between, round};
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
        if !self.contains_all(&[p, q]) || p == q {
            return None;
        }
        let e = between(p, q);
        if self == Self::HalfPlane {
            // The circle with its centre on the axis that passes through both points.
            let y = Wide::from(p[1]);
            let a = -(e[0] + e[0]);
            let b = e[0] * e[0] + e[1] * (y + q[1].into());
            let c = -(a * y * y);
            let root = (b * b + a * a * y * y).sqrt();
            return Some(in_half_plane(p[0], [a, b, c], root));
        }

        // The chord between the ends, turned by a right angle, is the normal.
        let heads = [p, q, ONE];
        let tails = [ZERO; 3];
        let normal = [
            value::<Chord<1>, 3, 2>(heads, tails),
            -value::<Chord<0>, 3, 2>(heads, tails),
        ];
        let offset = value::<Moment, 3, 2>(heads, tails);
        let ee = dot(&e, &e);
        let root = (ee * (ee + self.height(p) * self.height(q))).sqrt();
        Some(in_disk(normal, offset, root))
    }

    /// The points that are equally far from `left` and `right`, if those are inside and distinct.
    pub fn bisector(self, left: Point2, right: Point2) -> Option<Geodesic> {
        let is_defined = self.contains_all(&[left, right]) && left != right;
        is_defined.then(|| self.bisector_of_sites(left, right))
    }

    /// [`Model::bisector`] for points that are known to be inside and distinct. Its equation is
    /// |z - p|² h(q) = |z - q|² h(p).
    pub(crate) fn bisector_of_sites(self, p: Point2, q: Point2) -> Geodesic {
        let e = between(p, q);
        let hp = self.height(p);
        let hq = self.height(q);
        let root = (dot(&e, &e) * hp * hq).sqrt();
        if self == Self::HalfPlane {
            let a = e[1];
            let b = hp * e[0];
            let c = -hp * (e[0] * e[0] + hq * e[1]);
            return in_half_plane(p[0], [a, b, c], root);
        }

        // h(p) - h(q) is computed as a product, since the heights may be nearly equal.
        let offset = value::<HeightDifference, 2, 2>([q, q], [p, p.map(|x| -x)]);
        let normal = [0, 1].map(|k| e[k] * hp + offset * p[k].into());
        in_disk(normal, offset, root)
    }
}

/// The line of the half-plane on whose left a (u² + y²) + 2bu + c is negative, for u = x -
/// `origin`. `root` is √(b² - ac).
fn in_half_plane(origin: f64, [a, b, c]: [Wide; 3], root: Wide) -> Geodesic {
    // The ends solve a u² + 2bu + c = 0. They are c / s and s / a, where s = -b ± root takes the
    // sign with which nothing cancels.
    let is_b_negative = b.sign().is_negative();
    let sum = if is_b_negative { root - b } else { -root - b };
    let on_axis = |u: Wide| [round(u + origin.into()), 0.0];
    let near = on_axis(c / sum);
    let far = if a.sign().is_zero() {
        [near[0], f64::INFINITY]
    } else {
        on_axis(sum / a)
    };

    Geodesic {
        ends: if is_b_negative {
            [far, near]
        } else {
            [near, far]
        },
        curvature: round(a / root),
    }
}

/// The line of the disk whose ends have z · `normal` = `offset`, with `normal` on its right. `root`
/// is √(|normal|² - offset²).
fn in_disk(normal @ [x, y]: [Wide; 2], offset: Wide, root: Wide) -> Geodesic {
    // An end is `offset` times the normal, plus or minus `root` times the normal turned left, over
    // the normal's square.
    let square = dot(&normal, &normal);
    let end = |root: Wide| {
        let scaled = [offset * x - root * y, offset * y + root * x];
        scaled.map(|coordinate| round(coordinate / square))
    };
    Geodesic {
        ends: [end(-root), end(root)],
        curvature: round(-offset / root),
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
struct HeightDifference;

impl Formula<2, 2> for HeightDifference {
    fn value<T: Number>([difference, sum]: &[[T; 2]; 2]) -> T {
        dot(difference, sum)
    }
}
