//! Hyperplanes and spheres in floating point, with a proved error. They only ever feed filters.
//!
//! Each is a determinant with its last row left open, so that a test against it is a dot product.
//! In six dimensions a monomial suffers at most 26 roundings for a hyperplane and 42 for a sphere:
//! one for each difference, nine for a lifted height, and k for the expansion of k rows. A
//! difference of products of the two suffers 70.

use std::array::from_fn;

use geom_predicates::Sign;
use geom_predicates::exact::{Magnitude, Number, ROUNDOFF, difference, dot};

/// The error of any value here, for each unit of its [`Magnitude`].
const ERROR: f64 = 80.0 * ROUNDOFF;

/// A rounded value, and the scale of its error.
#[derive(Clone, Copy)]
pub(crate) struct Rough(f64, Magnitude);

impl Rough {
    /// The sign, if it is certain.
    #[inline(always)]
    pub(crate) fn sign(self) -> Option<Sign> {
        (self.0.abs() > self.error()).then(|| Sign::of(self.0))
    }

    #[inline(always)]
    fn error(self) -> f64 {
        ERROR * self.1.0
    }

    /// The quotient by a positive `divisor` and a bound on its error, which may be infinite or NaN.
    ///
    /// The roundings that [`ERROR`] has to spare cover those of the bound.
    fn over(self, divisor: Self) -> (f64, f64) {
        let quotient = self.0 / divisor.0;
        let least = (divisor.0 - divisor.error()).max(0.0);
        (
            quotient,
            (self.error() + quotient.abs() * divisor.error()) / least + f64::MIN_POSITIVE,
        )
    }
}

impl Number for Rough {
    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        Self(self.0 + other.0, self.1.add(&other.1))
    }

    #[inline(always)]
    fn sub(&self, other: &Self) -> Self {
        Self(self.0 - other.0, self.1.sub(&other.1))
    }

    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        Self(self.0 * other.0, self.1.mul(&other.1))
    }
}

/// The hyperplane through a facet.
#[derive(Clone, Copy)]
pub(crate) struct Hyperplane<const D: usize> {
    origin: [f64; D],
    normal: [Rough; D],
}

impl<const D: usize> Hyperplane<D> {
    pub(crate) fn new(facet: &[[f64; D]; D]) -> Self {
        Self {
            origin: facet[0],
            normal: cofactors(from_fn(|i| offset(&facet[(i + 1) % D], &facet[0]))),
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
        // A factor that rounding has given the wrong sign picks the wrong end. The greater size
        // covers that too.
        let highest = from_fn(|k| {
            let end = if self.normal[k].0 > 0.0 {
                high[k]
            } else {
                low[k]
            };
            Rough(end.0, Magnitude(low[k].1.0.max(high[k].1.0)))
        });
        dot(&self.normal, &highest).sign() == Some(Sign::Negative)
    }
}

/// The sphere through a positively oriented cell of `N = D + 1` corners.
pub(crate) struct Sphere<const D: usize, const N: usize> {
    origin: [f64; D],
    /// Of each coordinate and then of the squared length. That last is the cell's determinant.
    factors: [Rough; N],
}

impl<const D: usize, const N: usize> Sphere<D, N> {
    pub(crate) fn new(cell: &[[f64; D]; N]) -> Self {
        Self {
            origin: cell[0],
            factors: cofactors(from_fn(|i| lifted(offset(&cell[(i + 1) % N], &cell[0])))),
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
            let [far, near] = [corner, nearest].map(|p| offset(p, &cell[0]));
            from_fn(|k| {
                if k < D {
                    step[k]
                } else {
                    dot(&step, &from_fn(|k| far[k].add(&near[k])))
                }
            })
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
        let (power, error) = self.scaled_power(p).over(self.factors[D]);
        if (power.abs() + error).is_finite() {
            [power - error, power + error]
        } else {
            [f64::NEG_INFINITY, f64::INFINITY]
        }
    }

    /// A ball around the sphere. The centre's error counts twice, since the radius is measured from
    /// it.
    pub(crate) fn ball(&self) -> Ball<D> {
        let halves: [_; D] = from_fn(|k| self.factors[k].over(self.factors[D]));
        let centre = halves.map(|(x, _)| -x / 2.0);
        let errors = halves.iter().map(|(_, error)| error).sum::<f64>();
        // The margins are far above the rounding and the underflow of a squared distance.
        let radius = (dot(&centre, &centre).sqrt() + errors) * (1.0 + 1e-12) + 1e-140;
        Ball {
            origin: self.origin,
            centre,
            square: radius * radius,
        }
    }
}

/// A ball that holds a sphere.
pub(crate) struct Ball<const D: usize> {
    origin: [f64; D],
    /// From the origin.
    centre: [f64; D],
    /// The squared radius, which may be infinite or NaN.
    square: f64,
}

impl<const D: usize> Ball<D> {
    /// A ball around `centre` that misses nothing.
    pub(crate) fn unbounded(centre: [f64; D]) -> Self {
        Self {
            origin: centre,
            centre: [0.0; D],
            square: f64::INFINITY,
        }
    }

    /// Whether the box is certainly outside.
    #[inline]
    pub(crate) fn misses(&self, bounds: &[[f64; D]; 2]) -> bool {
        self.distance(bounds) > self.square
    }

    /// The squared distance from the centre to a box.
    #[inline]
    pub(crate) fn distance(&self, [low, high]: &[[f64; D]; 2]) -> f64 {
        let from_centre = |p| difference(&difference(p, &self.origin), &self.centre);
        let low = from_centre(low);
        let high = from_centre(high);
        let gap: [f64; D] = from_fn(|k| low[k].max(-high[k]).max(0.0));
        dot(&gap, &gap)
    }
}

#[inline(always)]
fn offset<const D: usize>(p: &[f64; D], origin: &[f64; D]) -> [Rough; D] {
    difference(p, origin).map(|x| Rough(x, Magnitude(x.abs())))
}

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

/// The factor of each entry of the last row, which is not read, in the determinant.
#[inline(always)]
fn cofactors<const M: usize>(rows: [[Rough; M]; M]) -> [Rough; M] {
    let values = f64::minors(&rows.map(|row| row.map(|entry| entry.0)));
    let sizes = Magnitude::minors(&rows.map(|row| row.map(|entry| entry.1)));
    from_fn(|k| {
        Rough(
            if (k + M) % 2 == 1 {
                values[k]
            } else {
                -values[k]
            },
            sizes[k],
        )
    })
}
