//! Hyperplanes and spheres in floating point, with a proved error. They only ever feed filters.
//!
//! Each is a determinant with its last row left open, so that a test against it is a dot product.
//! In six dimensions a monomial suffers at most 26 roundings for a hyperplane and 42 for a sphere:
//! one for each difference, nine for a lifted height, and k for the expansion of k rows. A
//! difference of products of the two suffers 70.

use std::array::from_fn;

use geom_predicates::Sign;
use geom_predicates::exact::{Estimate, Magnitude, Number, ROUNDOFF, Rough, difference, dot};

/// The error of any value here, for each unit of its [`Magnitude`].
const ERROR: f64 = 80.0 * ROUNDOFF;

/// The sign of a height, a scaled power, or a difference of products of the two, if it is certain.
#[inline(always)]
pub(crate) fn certain_sign(value: Rough) -> Option<Sign> {
    value.sign(ERROR)
}

/// The hyperplane through a facet.
#[derive(Clone, Copy)]
pub(crate) struct Hyperplane<const D: usize> {
    origin: [f64; D],
    normal: [Rough; D],
}

impl<const D: usize> Hyperplane<D> {
    pub(crate) fn new(facet: &[[f64; D]; D]) -> Self {
        let origin = facet[0];
        let rows = from_fn(|i| offset(&facet[(i + 1) % D], &origin));
        Self {
            origin,
            normal: cofactors(rows),
        }
    }

    /// The determinant of the cell that has `p` after the facet's corners.
    #[inline(always)]
    pub(crate) fn height(&self, p: &[f64; D]) -> Rough {
        dot(&self.normal, &offset(p, &self.origin))
    }

    /// Whether the height of all of a box is certainly negative.
    #[inline]
    pub(crate) fn has_behind(&self, [low, high]: &[[f64; D]; 2]) -> bool {
        let low = offset(low, &self.origin);
        let high = offset(high, &self.origin);

        // The highest corner of the box takes, on each axis, the end that the normal points to. If
        // rounding has given the normal the wrong sign there, that is the wrong end. Taking the
        // greater magnitude of the two ends covers that error too.
        let highest = from_fn(|k| {
            let end = if self.normal[k].value > 0.0 {
                high[k]
            } else {
                low[k]
            };
            Rough {
                value: end.value,
                magnitude: Magnitude(low[k].magnitude.0.max(high[k].magnitude.0)),
            }
        });
        certain_sign(dot(&self.normal, &highest)) == Some(Sign::Negative)
    }
}

/// The sphere through a positively oriented cell of `N = D + 1` corners.
pub(crate) struct Sphere<const D: usize, const N: usize> {
    origin: [f64; D],
    /// The factors of the coordinates in the sphere's equation, and then that of the squared
    /// length, which is the cell's determinant.
    factors: [Rough; N],
}

impl<const D: usize, const N: usize> Sphere<D, N> {
    pub(crate) fn new(cell: &[[f64; D]; N]) -> Self {
        let origin = cell[0];
        let rows = from_fn(|i| lifted(offset(&cell[(i + 1) % N], &origin)));
        Self {
            origin,
            factors: cofactors(rows),
        }
    }

    /// [`Sphere::new`], with a far smaller error if some corners are close together, as they are on
    /// a curve.
    ///
    /// Each row is taken less that of the nearest earlier corner, which leaves the determinant as
    /// it is. A lifted height then has one rounding more.
    pub(crate) fn tight(cell: &[[f64; D]; N]) -> Self {
        let row = |i: usize| {
            let corner = &cell[(i + 1) % N];
            let square = |other: &&[f64; D]| {
                let step = difference(corner, other);
                dot(&step, &step)
            };
            let nearest = cell[..=i]
                .iter()
                .min_by(|a, b| square(a).total_cmp(&square(b)))
                .unwrap_or(&cell[0]);
            let step = offset(corner, nearest);

            // The difference of two lifts is |f|² - |n|² = (f - n) · (f + n).
            let far = offset(corner, &cell[0]);
            let near = offset(nearest, &cell[0]);
            let sum = from_fn(|k| far[k].add(&near[k]));
            from_fn(|k| if k < D { step[k] } else { dot(&step, &sum) })
        };
        Self {
            origin: cell[0],
            factors: cofactors(from_fn(row)),
        }
    }

    /// The power of `p`, times the cell's determinant.
    #[inline(always)]
    pub(crate) fn scaled_power(&self, p: &[f64; D]) -> Rough {
        dot(&self.factors, &lifted(offset(p, &self.origin)))
    }

    /// Bounds on the power of `p`, which may be infinite and are never NaN.
    pub(crate) fn power(&self, p: &[f64; D]) -> [f64; 2] {
        let Estimate {
            value: power,
            error,
        } = quotient(self.scaled_power(p), self.factors[D]);
        if (power.abs() + error).is_finite() {
            [power - error, power + error]
        } else {
            [f64::NEG_INFINITY, f64::INFINITY]
        }
    }

    /// A sphere in plain numbers that certainly holds this one.
    pub(crate) fn bounding_sphere(&self) -> BoundingSphere<D> {
        // Each quotient is -2 times a coordinate of the centre. So its error is twice the centre's,
        // which is as it should be: the centre is off, and the radius is measured from it.
        let quotients: [_; D] = from_fn(|k| quotient(self.factors[k], self.factors[D]));
        let centre = quotients.map(|quotient| -quotient.value / 2.0);
        let errors: f64 = quotients.iter().map(|quotient| quotient.error).sum();

        // The margins are far above the rounding and the underflow of a squared distance.
        let radius = (dot(&centre, &centre).sqrt() + errors) * (1.0 + 1e-12) + 1e-140;
        BoundingSphere {
            origin: self.origin,
            centre,
            square_radius: radius * radius,
        }
    }
}

/// A sphere that holds a [`Sphere`], and is quick to test against boxes.
pub(crate) struct BoundingSphere<const D: usize> {
    origin: [f64; D],
    /// Measured from the origin.
    centre: [f64; D],
    /// May be infinite or NaN.
    square_radius: f64,
}

impl<const D: usize> BoundingSphere<D> {
    /// A sphere around `centre` that misses nothing.
    pub(crate) fn unbounded(centre: [f64; D]) -> Self {
        Self {
            origin: centre,
            centre: [0.0; D],
            square_radius: f64::INFINITY,
        }
    }

    /// Whether the box is certainly outside.
    #[inline]
    pub(crate) fn misses(&self, bounds: &[[f64; D]; 2]) -> bool {
        self.square_distance(bounds) > self.square_radius
    }

    /// The squared distance from the centre to a box.
    #[inline]
    pub(crate) fn square_distance(&self, [low, high]: &[[f64; D]; 2]) -> f64 {
        let from_centre = |p| difference(&difference(p, &self.origin), &self.centre);
        let low = from_centre(low);
        let high = from_centre(high);
        let gap: [f64; D] = from_fn(|k| low[k].max(-high[k]).max(0.0));
        dot(&gap, &gap)
    }
}

/// The quotient by a positive `divisor`. The bound on its error may be infinite or NaN.
///
/// For errors e and f, a / b is off by at most (e + |a / b| f) / (b - f). The roundings that
/// [`ERROR`] has to spare cover those of the quotient and of this bound.
fn quotient(dividend: Rough, divisor: Rough) -> Estimate {
    let value = dividend.value / divisor.value;
    let least_divisor = (divisor.value - divisor.error(ERROR)).max(0.0);
    let spread = dividend.error(ERROR) + value.abs() * divisor.error(ERROR);
    let error = spread / least_divisor + f64::MIN_POSITIVE;
    Estimate { value, error }
}

/// The vector from `origin` to `p`.
#[inline(always)]
fn offset<const D: usize>(p: &[f64; D], origin: &[f64; D]) -> [Rough; D] {
    difference(p, origin).map(Rough::new)
}

/// `vector`, and then its squared length.
#[inline(always)]
fn lifted<const D: usize, const N: usize>(vector: [Rough; D]) -> [Rough; N] {
    from_fn(|k| {
        if k < D {
            vector[k]
        } else {
            dot(&vector, &vector)
        }
    })
}

/// The factor of each entry of the last row in the determinant. That row itself is not read.
#[inline(always)]
fn cofactors<const M: usize>(rows: [[Rough; M]; M]) -> [Rough; M] {
    // Values and magnitudes are expanded apart, since each of those types has unrolled minors.
    let values = f64::minors(&rows.map(|row| row.map(|entry| entry.value)));
    let magnitudes = Magnitude::minors(&rows.map(|row| row.map(|entry| entry.magnitude)));
    from_fn(|k| {
        let is_positive = (k + M) % 2 == 1;
        Rough {
            value: if is_positive { values[k] } else { -values[k] },
            magnitude: magnitudes[k],
        }
    })
}
