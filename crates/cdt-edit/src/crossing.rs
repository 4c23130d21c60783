//! The point where two segments cross: compared exactly, and rounded to the nearest `f64`.
//!
//! For segments from a along u and from c along w, the point is a + u T / D, with D = u × w and T =
//! (c - a) × w. The segments are taken in the order that makes D positive.

use std::cmp::Ordering;

use geom_predicates::exact::{Formula, Number, minor, sign};
use geom_predicates::{Point2, Sign, orient2d};

/// Its ends, the left one first.
pub type Segment = [Point2; 2];

/// Where two segments cross.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    /// The vectors u, w and c - a are the heads less the tails.
    heads: [Point2; 3],
    tails: [Point2; 3],
    /// The nearest point of `f64` coordinates.
    pub rounded: Point2,
}

impl Crossing {
    /// The crossing, inside both, of a segment and a steeper one.
    pub fn new([a, b]: Segment, [c, d]: Segment) -> Self {
        let mut crossing = Self {
            heads: [b, d, c],
            tails: [a, c, a],
            rounded: a,
        };
        crossing.rounded = [crossing.round::<0>(), crossing.round::<1>()];
        crossing
    }

    /// The crossing of two segments, each with its ends in either order, if they cross inside both.
    pub(crate) fn of(first: Segment, second: Segment) -> Option<Self> {
        let parts = |[a, b]: Segment, [c, d]: Segment| {
            (orient2d([a, b, c]) * orient2d([a, b, d])).is_negative()
        };
        if !(parts(first, second) && parts(second, first)) {
            return None;
        }
        let [first, second] = [first, second].map(left_first);
        Some(if steeper(first, second).is_positive() {
            Self::new(first, second)
        } else {
            Self::new(second, first)
        })
    }

    /// The lexicographic order of two crossings. Rounding keeps order, so it decides where it
    /// differs.
    pub fn compare(&self, other: &Self) -> Ordering {
        if (self.heads, self.tails) == (other.heads, other.tails) {
            return Ordering::Equal;
        }
        let [b, d, c] = self.heads;
        let [a, _, _] = self.tails;
        let [f, h, g] = other.heads;
        let [e, _, _] = other.tails;
        let heads = [b, d, c, f, h, g, a];
        let tails = [a, c, a, e, g, e, e];
        let rounded = |k: usize| Sign::of(self.rounded[k] - other.rounded[k]);
        let x = rounded(0).or_else(|| sign::<Apart<0>, 7, 2>(heads, tails));
        x.or_else(|| rounded(1))
            .or_else(|| sign::<Apart<1>, 7, 2>(heads, tails))
            .into()
    }

    /// The lexicographic order of the crossing and `p`.
    pub fn compare_point(&self, p: Point2) -> Ordering {
        let rounded = |k: usize| Sign::of(self.rounded[k] - p[k]);
        let x = rounded(0).or_else(|| self.beyond::<0>(p[0], p[0]));
        x.or_else(|| rounded(1))
            .or_else(|| self.beyond::<1>(p[1], p[1]))
            .into()
    }

    /// Whether the crossing is on the line of a segment.
    pub fn is_on(&self, [e, f]: Segment) -> bool {
        let [b, d, c] = self.heads;
        let [a, _, _] = self.tails;
        [e, f] == [a, b]
            || [e, f] == [c, d]
            || sign::<Side, 5, 2>([b, d, c, f, a], [a, c, a, e, e]).is_zero()
    }

    /// Positive if coordinate `K` exceeds the mean of `s` and `t`.
    fn beyond<const K: usize>(&self, s: f64, t: f64) -> Sign {
        let [b, d, c] = self.heads;
        let [a, _, _] = self.tails;
        sign::<Beyond<K>, 5, 2>([b, d, c, a, a], [a, c, a, [s; 2], [t; 2]])
    }

    /// The nearest `f64` to coordinate `K`, or the lower of two: a search that gallops from an
    /// estimate.
    fn round<const K: usize>(&self) -> f64 {
        let [u, w, s] = [0, 1, 2].map(|i| [0, 1].map(|k| self.heads[i][k] - self.tails[i][k]));
        let estimate = self.tails[0][K] + u[K] * (minor(&s, &w, 0, 1) / minor(&u, &w, 0, 1));
        let [first, second] = [0, 1].map(|i| [rank(self.tails[i][K]), rank(self.heads[i][K])]);
        let mut low = first[0].min(first[1]).max(second[0].min(second[1]));
        let mut high = first[0].max(first[1]).min(second[0].max(second[1]));
        let mut guess = rank(estimate);
        let mut step = 1i128;
        while low < high {
            guess = if (low..high).contains(&guess) {
                guess
            } else {
                (low + high) >> 1
            };
            if self
                .beyond::<K>(number(guess), number(guess + 1))
                .is_positive()
            {
                low = guess + 1;
                guess += step;
            } else {
                high = guess;
                guess -= step;
            }
            step = (2 * step).min(1 << 64);
        }
        number(low)
    }
}

pub(crate) fn left_first([a, b]: Segment) -> Segment {
    if a < b { [a, b] } else { [b, a] }
}

/// Whether `p` is in the bounding box of a segment.
pub(crate) fn is_in_box([a, b]: [Point2; 2], p: Point2) -> bool {
    (0..2).all(|k| a[k].min(b[k]) <= p[k] && p[k] <= a[k].max(b[k]))
}

/// Whether some points of a segment have `p` as their one nearest point of `f64` coordinates.
pub fn rounds_to([a, b]: Segment, p: Point2) -> bool {
    // A corner of the cell of `p` is halfway to a diagonal neighbour.
    let step = |x: f64, up: bool| {
        if up {
            x.next_up().min(f64::MAX)
        } else {
            x.next_down().max(f64::MIN)
        }
    };
    let side = |up: bool| {
        let neighbour = [step(p[0], up == (b[1] < a[1])), step(p[1], up)];
        sign::<Halfway, 3, 2>([b, p, neighbour], [a; 3])
    };
    is_in_box([a, b], p) && side(true).is_positive() && side(false).is_negative()
}

/// The position of `x` among all `f64`, counted from zero.
fn rank(x: f64) -> i128 {
    i128::from(x.abs().to_bits()) * if x < 0.0 { -1 } else { 1 }
}

fn number(rank: i128) -> f64 {
    f64::from_bits(rank.unsigned_abs() as u64).copysign(rank as f64)
}

/// D and T.
#[inline(always)]
fn fraction<T: Number>(u: &[T; 2], w: &[T; 2], ca: &[T; 2]) -> (T, T) {
    (minor(u, w, 0, 1), minor(ca, w, 0, 1))
}

/// Coordinate `K` of twice the crossing, less two numbers, times D.
struct Beyond<const K: usize>;

impl<const K: usize> Formula<5, 2> for Beyond<K> {
    #[inline(always)]
    fn value<T: Number>([u, w, ca, a_s, a_t]: &[[T; 2]; 5]) -> T {
        let (d, t) = fraction(u, w, ca);
        a_s[K].add(&a_t[K]).mul(&d).add(&u[K].add(&u[K]).mul(&t))
    }
}

/// Coordinate `K` of one crossing less another, times both denominators.
struct Apart<const K: usize>;

impl<const K: usize> Formula<7, 2> for Apart<K> {
    #[inline(always)]
    fn value<T: Number>([u, w, ca, v, x, ge, ae]: &[[T; 2]; 7]) -> T {
        let (d, t) = fraction(u, w, ca);
        let (other_d, other_t) = fraction(v, x, ge);
        ae[K]
            .mul(&d)
            .add(&u[K].mul(&t))
            .mul(&other_d)
            .sub(&v[K].mul(&other_t).mul(&d))
    }
}

/// The orientation of a segment from e and the crossing, times D.
struct Side;

impl Formula<5, 2> for Side {
    #[inline(always)]
    fn value<T: Number>([u, w, ca, fe, ae]: &[[T; 2]; 5]) -> T {
        let (d, t) = fraction(u, w, ca);
        minor(fe, ae, 0, 1).mul(&d).add(&minor(fe, u, 0, 1).mul(&t))
    }
}

/// The orientation of a segment and the midpoint of two points.
struct Halfway;

impl Formula<3, 2> for Halfway {
    #[inline(always)]
    fn value<T: Number>([u, p, q]: &[[T; 2]; 3]) -> T {
        minor(u, p, 0, 1).add(&minor(u, q, 0, 1))
    }
}

/// Positive if the second segment is the steeper.
pub fn steeper([a, b]: Segment, [c, d]: Segment) -> Sign {
    struct Turn;
    impl Formula<2, 2> for Turn {
        #[inline(always)]
        fn value<T: Number>([u, w]: &[[T; 2]; 2]) -> T {
            minor(u, w, 0, 1)
        }
    }
    sign::<Turn, 2, 2>([b, d], [a, c])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crossing_is_rounded_as_a_division_is() {
        for (p, q) in [(1.0, 2.0), (3.0, 4.0), (1e15, 7.0), (10.0, 1.0)] {
            for scale in [1.0, 2f64.powi(900), 2f64.powi(-900)] {
                let [falling, rising] = [[[0.0, p], [1.0, 0.0]], [[0.0, 0.0], [1.0, q]]]
                    .map(|s| s.map(|p| p.map(|x| x * scale)));
                assert_eq!(
                    Crossing::new(falling, rising).rounded,
                    [p / (p + q) * scale, p * q / (p + q) * scale]
                );
            }
        }
        assert_eq!(
            Crossing::new([[-0.1, 0.3], [0.1, -0.3]], [[-0.7, -0.9], [0.7, 0.9]]).rounded,
            [0.0; 2]
        );
    }

    #[test]
    fn only_a_segment_within_half_a_unit_rounds_to_a_point() {
        let base = 2f64.powi(52) + 100.0;
        for flip in [1.0, -1.0] {
            let at = |x: f64, y: f64| [base + x, base + flip * y];
            let hits =
                [0.0, 1.0, 2.0].map(|y| rounds_to([at(0.0, 0.0), at(10.0, 2.0)], at(4.0, y)));
            assert_eq!(hits, [false, true, false]);
        }
    }
}
