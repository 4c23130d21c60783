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
        // An empty flat gets the origin.
        let mut flat = *flat;
        let anchor = flat.basis().first().copied().unwrap_or_default();
        flat.include(anchor);

        // Widen it to a plane by steps along the axes. Those along which it already varies come
        // first, so that a coordinate that is constant stays so.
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

        let triangle = flat.basis().try_into().ok()?;
        Some(Self::through(triangle))
    }

    /// The plane on which the coordinate `axis` is that of `anchor`.
    #[doc(hidden)]
    pub fn level(axis: Axis, anchor: Point3) -> Self {
        let triangle = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
        Self::through(triangle.map(|p| axis.move_back(p))).moved_to(anchor)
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

    /// The plane of `triangle`, seen along the axis nearest to its normal.
    fn through(triangle: [Point3; 3]) -> Self {
        let (u, v) = sides(triangle);
        let normal = cross(&u, &v);
        // The rounded normal may be wrong, so the exact test for being seen edge-on comes first.
        // Positive floats are in the order of their bits.
        let suitability = |&axis: &Axis| {
            let has_area = !turn(triangle, axis).is_zero();
            (has_area, normal[axis as usize].abs().to_bits())
        };
        let axis = Axis::ALL.into_iter().max_by_key(suitability);
        Self::with_axis(triangle, axis.unwrap_or(Axis::Z))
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
        if self.level {
            // Seen along Y, the turns are those seen from the negative side of that axis.
            let k = self.axis as usize;
            return match self.axis {
                Axis::Y => Sign::of(from[k] - to[k]),
                _ => Sign::of(to[k] - from[k]),
            };
        }

        let (rise, error) = self.rounded_rise(from, to);
        if rise.abs() > error {
            return Sign::of(rise);
        }
        let [a, b, c] = self.triangle;
        triple_product([b, c, to], [a, a, from])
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

    /// The height of `to` less that of `from`, and a bound on its error.
    #[inline]
    fn rounded_rise(&self, from: Point3, to: Point3) -> (f64, f64) {
        let offset = difference(&to, &from);
        let Magnitude(size) = dot(&self.sizes, &offset.map(|x| Magnitude(x.abs())));
        (dot(&self.normal, &offset), size * (9.0 * ROUNDOFF))
    }

    /// Whether the planes are exactly parallel, or the same.
    pub fn is_parallel_to(&self, other: &Self) -> bool {
        let [a, b, c] = other.triangle;
        self.rise(a, b).is_zero() && self.rise(a, c).is_zero()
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
