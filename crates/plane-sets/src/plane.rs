//! One plane, held exactly.

use geom_predicates::exact::{Magnitude, ROUNDOFF, cross, difference, dot};
use geom_predicates::{Axis, Flat, Point3, Sign, orient2d, triple_product};

/// The plane through a point that is parallel to a triangle.
///
/// Its positive side is the one from which the triangles that are counterclockwise along
/// [`Plane::axis`] look counterclockwise.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    triangle: [Point3; 3],
    anchor: Point3,
    axis: Axis,
    level: bool,
    /// The triangle's normal, rounded, and the size of the terms of each coordinate.
    normal: Point3,
    sizes: [Magnitude; 3],
}

impl Plane {
    /// A plane that contains `flat`, unless that is all of space. It is level if it can be.
    #[doc(hidden)]
    pub fn containing(flat: &Flat) -> Option<Self> {
        let mut flat = *flat;
        let anchor = flat.basis().first().copied().unwrap_or_default();
        flat.include(anchor);
        let varies = |k: usize| flat.basis().iter().any(|p| p[k] != anchor[k]);
        let mut axes = [0, 1, 2];
        axes.sort_by_key(|&k| !varies(k));
        for k in axes {
            let mut other = anchor;
            other[k] = if anchor[k] == 0.0 { 1.0 } else { 0.0 };
            if flat.dimension() < 2 {
                flat.include(other);
            }
        }
        flat.basis().try_into().ok().map(Self::through)
    }

    /// The plane on which the coordinate `axis` is that of `anchor`.
    #[doc(hidden)]
    pub fn level(axis: Axis, anchor: Point3) -> Self {
        Self::through([[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]].map(|p| axis.move_back(p)))
            .moved_to(anchor)
    }

    /// The parallel plane through `anchor`.
    #[must_use]
    #[doc(hidden)]
    pub fn moved_to(&self, anchor: Point3) -> Self {
        Self { anchor, ..*self }
    }

    /// The same plane with `axis` for its own. The plane must not be parallel to it.
    #[must_use]
    #[doc(hidden)]
    pub fn seen_along(&self, axis: Axis) -> Self {
        Self::with_axis(self.triangle, axis).moved_to(self.anchor)
    }

    fn through(triangle: [Point3; 3]) -> Self {
        let (u, v) = sides(triangle);
        let lean = |axis: Axis| {
            (
                !turn(triangle, axis).is_zero(),
                cross(&u, &v)[axis as usize].abs().to_bits(),
            )
        };
        Self::with_axis(
            triangle,
            Axis::ALL
                .into_iter()
                .max_by_key(|&axis| lean(axis))
                .unwrap_or(Axis::Z),
        )
    }

    fn with_axis(mut triangle: [Point3; 3], axis: Axis) -> Self {
        if turn(triangle, axis).is_negative() {
            triangle.swap(1, 2);
        }
        let (u, v) = sides(triangle);
        let level = u[axis as usize] == 0.0 && v[axis as usize] == 0.0;
        let sizes = cross(
            &u.map(|x| Magnitude(x.abs())),
            &v.map(|x| Magnitude(x.abs())),
        );
        Self {
            triangle,
            anchor: triangle[0],
            axis,
            level,
            normal: cross(&u, &v),
            sizes,
        }
    }

    /// The axis nearest to the normal. Dropping that coordinate maps the plane one to one.
    #[doc(hidden)]
    pub fn axis(&self) -> Axis {
        self.axis
    }

    /// Whether the coordinate of its [axis](Plane::axis) is the same all over the plane.
    #[doc(hidden)]
    pub fn is_level(&self) -> bool {
        self.level
    }

    /// A point of the plane.
    pub fn anchor(&self) -> Point3 {
        self.anchor
    }

    /// A triangle that the plane is parallel to, counterclockwise from the positive side.
    pub fn triangle(&self) -> [Point3; 3] {
        self.triangle
    }

    /// Which side `p` is on, exactly.
    #[inline]
    #[doc(hidden)]
    pub fn side(&self, p: Point3) -> Sign {
        self.rise(self.anchor, p)
    }

    /// The exact sign of the height of `to` less that of `from`.
    #[inline]
    #[doc(hidden)]
    pub fn rise(&self, from: Point3, to: Point3) -> Sign {
        let [a, b, c] = self.triangle;
        let k = self.axis as usize;
        match self.axis {
            Axis::Y if self.level => Sign::of(from[k] - to[k]),
            _ if self.level => Sign::of(to[k] - from[k]),
            _ => match self.rounded_rise(from, to) {
                (rise, error) if rise.abs() > error => Sign::of(rise),
                _ => triple_product([b, c, to], [a, a, from]),
            },
        }
    }

    /// The height of `p`, in a unit of this plane's own, and a bound on its error, which may not be
    /// finite.
    ///
    /// A term is rounded 8 times: thrice in a difference, twice in the normal, and thrice in the
    /// sum.
    #[inline]
    #[doc(hidden)]
    pub fn height(&self, p: Point3) -> (f64, f64) {
        self.rounded_rise(self.anchor, p)
    }

    #[inline]
    fn rounded_rise(&self, from: Point3, to: Point3) -> (f64, f64) {
        let offset = difference(&to, &from);
        (
            dot(&self.normal, &offset),
            dot(&self.sizes, &offset.map(|x| Magnitude(x.abs()))).0 * (9.0 * ROUNDOFF),
        )
    }

    /// Whether the planes are exactly parallel, or the same.
    pub fn is_parallel_to(&self, other: &Self) -> bool {
        other.triangle[1..]
            .iter()
            .all(|&corner| self.rise(other.triangle[0], corner).is_zero())
    }
}

/// The two sides of a triangle at its first corner.
fn sides([a, b, c]: [Point3; 3]) -> (Point3, Point3) {
    (difference(&b, &a), difference(&c, &a))
}

/// Which way `triangle` turns, seen along `axis`.
fn turn(triangle: [Point3; 3], axis: Axis) -> Sign {
    orient2d(triangle.map(|p| axis.project(p)))
}
