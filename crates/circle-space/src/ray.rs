//! What a query against U_S needs to know of its line.

use std::cell::Cell;

use geom_predicates::exact::{Formula, Number, dot, sign};
use geom_predicates::{Point3, Sign};

/// A pencil with a direction, seen through exact tests on sites.
///
/// A site p has the power g(p) - t h(p) for the circle at t. So as t grows the circles take in the
/// sites *ahead*, where h > 0, and let go of those behind. `through` is always a site ahead.
pub trait Ray<P = Point3> {
    /// The sign of h(`p`).
    fn side(&self, p: P) -> Sign;

    /// The sign of h(`p`) - h(`q`).
    fn farther(&self, p: P, q: P) -> Sign;

    /// Whether `p` is inside the circle that passes through `through`. For a site exactly on it, a
    /// `Pencil` says no, and a `SpherePencil` applies the [tie rule](geom_predicates::ties).
    fn encloses(&self, through: P, p: P) -> bool;

    /// Positive if `p` is the deeper inside that circle for its distance: if its power, over its
    /// squared distance from `through`, is less than that of `q`. No tie is broken.
    fn steeper(&self, through: P, p: P, q: P) -> Sign;
}

/// A ray that counts the tests made through it.
#[derive(Debug)]
pub struct Counted<R> {
    ray: R,
    tests: Cell<u64>,
}

impl<R> Counted<R> {
    /// Starts from zero.
    pub fn new(ray: R) -> Self {
        Self {
            ray,
            tests: Cell::new(0),
        }
    }

    /// The count so far.
    pub fn tests(&self) -> u64 {
        self.tests.get()
    }

    /// The inner ray, for one test, which is counted here.
    #[inline]
    fn ray(&self) -> &R {
        self.tests.set(self.tests.get() + 1);
        &self.ray
    }
}

#[doc(hidden)]
impl<P, R: Ray<P>> Ray<P> for Counted<R> {
    #[inline]
    fn side(&self, p: P) -> Sign {
        self.ray().side(p)
    }

    #[inline]
    fn farther(&self, p: P, q: P) -> Sign {
        self.ray().farther(p, q)
    }

    #[inline]
    fn encloses(&self, through: P, p: P) -> bool {
        self.ray().encloses(through, p)
    }

    fn steeper(&self, through: P, p: P, q: P) -> Sign {
        self.ray().steeper(through, p, q)
    }
}

/// The growing spheres around a point.
pub(crate) struct Concentric(pub(crate) Point3);

impl Ray for Concentric {
    fn side(&self, _: Point3) -> Sign {
        Sign::Positive
    }

    fn farther(&self, _: Point3, _: Point3) -> Sign {
        Sign::Zero
    }

    fn encloses(&self, through: Point3, p: Point3) -> bool {
        geom_predicates::farther(through, p, self.0).is_positive()
    }

    fn steeper(&self, through: Point3, p: Point3, q: Point3) -> Sign {
        sign::<Steeper, 3, 3>([self.0, p, q], [through; 3])
    }
}

/// [`Ray::steeper`] for concentric spheres.
struct Steeper;

impl Formula<3, 3> for Steeper {
    #[inline(always)]
    fn value<T: Number>([centre, p, q]: &[[T; 3]; 3]) -> T {
        steeper(centre, p, q)
    }
}

/// [`Ray::steeper`] with `through` as the origin, given a positive multiple of the centre.
#[inline(always)]
pub(crate) fn steeper<T: Number>(centre: &[T; 3], p: &[T; 3], q: &[T; 3]) -> T {
    // The power of p is |p|² - 2 centre · p. So p is the steeper if centre · p / |p|² is greater.
    let for_p = dot(centre, p).mul(&dot(q, q));
    let for_q = dot(centre, q).mul(&dot(p, p));
    for_p.sub(&for_q)
}
