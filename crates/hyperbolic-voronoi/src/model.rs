//! The two conformal models, and their metric.
//!
//! Each is the set where a *height* h is positive: y in the half-plane, and 1 - x² - y² in the
//! disk. In both, sinh²(d / 2) is a constant times |p - q|² / h(p) h(q) for points at the distance
//! d.

use std::f64::consts::LN_2;
use std::fmt;

use geom_predicates::Point2;
use geom_predicates::exact::{Wide, dot};

/// A way to draw the hyperbolic plane of curvature -1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The points with y > 0.
    HalfPlane,
    /// The points with x² + y² < 1.
    Disk,
}

impl Model {
    /// Whether `p` is finite and strictly inside the boundary, exactly.
    #[inline]
    pub fn contains(self, p: Point2) -> bool {
        p.iter().all(|x| x.is_finite()) && self.side(p).is_positive()
    }

    /// The distance between two points, if both are inside.
    pub fn distance(self, p: Point2, q: Point2) -> Option<f64> {
        if !self.contains_all(&[p, q]) {
            return None;
        }
        let step = between(p, q);
        let constant = Wide::from(if self == Self::Disk { 1.0 } else { 0.25 });
        let sinh = (constant * dot(&step, &step) / (self.height(p) * self.height(q))).sqrt();

        let rounded = f64::from(sinh);
        if rounded < 1e100 {
            return Some(2.0 * rounded.asinh());
        }
        // Here asinh s is ln 2s. Even if s is beyond the range of `f64`, its fourth root is not.
        let fourth_root = f64::from(sinh.sqrt().sqrt());
        Some(2.0 * LN_2 + 8.0 * fourth_root.ln())
    }

    /// The image of `p` in `other`, if `p` is inside, by the isometry w = (z - i) / (z + i) or its
    /// inverse.
    ///
    /// The image is rounded, which takes that of a very remote point to the boundary.
    pub fn convert(self, p: Point2, other: Self) -> Option<Point2> {
        if !self.contains(p) {
            return None;
        }
        if self == other {
            return Some(p);
        }

        // The complex quotient is expanded by the conjugate of its denominator.
        let [x, y] = p.map(Wide::from);
        let one = Wide::from(1.0);
        let (numerator, denominator) = match self {
            Self::HalfPlane => ([x * x + (y - one) * (y + one), -(x + x)], [x, y + one]),
            Self::Disk => ([-(y + y), self.height(p)], [one - x, y]),
        };
        let square = dot(&denominator, &denominator);
        Some(numerator.map(|coordinate| round(coordinate / square)))
    }

    pub(crate) fn contains_all(self, points: &[Point2]) -> bool {
        points.iter().all(|&p| self.contains(p))
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::HalfPlane => "the half-plane y > 0",
            Self::Disk => "the disk x² + y² < 1",
        })
    }
}

/// q - p, which cannot overflow.
pub(crate) fn between(p: Point2, q: Point2) -> [Wide; 2] {
    [0, 1].map(|k| Wide::from(q[k]) - p[k].into())
}

/// The nearest `f64`, and never -0.0.
pub(crate) fn round(x: Wide) -> f64 {
    f64::from(x) + 0.0
}
