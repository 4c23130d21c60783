//! Coordinates along a plane and across it.

use geom_predicates::vector::{along, cross, dot, unit};
use geom_predicates::{Point2, Point3};

/// Three unit vectors, square to each other, of which the last is a plane's normal.
#[derive(Clone, Copy)]
pub(crate) struct PlaneAxes(pub(crate) [Point3; 3]);

impl PlaneAxes {
    /// The axes of space itself.
    pub(crate) const WORLD: Self = Self([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);

    /// Axes whose last is `normal`. If that is an axis of space, so are the others, and no
    /// coordinate is rounded.
    pub(crate) fn across(normal: Point3) -> Self {
        // Start from an axis of space that is well away from the normal.
        let guide = if normal[0].abs() < 0.7 {
            Self::WORLD.0[0]
        } else {
            Self::WORLD.0[1]
        };
        let first = unit(along(guide, normal, -dot(&guide, &normal)));
        Self([first, cross(&normal, &first), normal])
    }

    #[inline]
    pub(crate) fn normal(&self) -> Point3 {
        self.0[2]
    }

    /// The coordinates of `p`. The last is its height.
    #[inline]
    pub(crate) fn local(&self, p: Point3) -> Point3 {
        self.0.map(|axis| dot(&axis, &p))
    }

    /// The coordinates of `p` along the plane.
    pub(crate) fn flat(&self, p: Point3) -> Point2 {
        let [x, y, _] = self.local(p);
        [x, y]
    }

    /// The inverse of [`local`](Self::local).
    pub(crate) fn world(&self, [x, y, height]: Point3) -> Point3 {
        let [first, second, normal] = self.0;
        along(along(normal.map(|n| n * height), second, y), first, x)
    }
}
