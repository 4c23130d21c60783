//! The point where two segments cross: compared exactly, and rounded to the nearest `f64`.
//!
//! For the segments ab and cd, let u = b - a and w = d - c. They cross at a + u T / D, with
//! D = u × w and T = (c - a) × w. The segments are taken in the order that makes D positive, so a
//! comparison can be multiplied by D and becomes the sign of a polynomial.
//!
//! [`sign`] takes the vectors of such a polynomial as a list of heads and a list of tails.

use std::cmp::Ordering;

use geom_predicates::exact::{Formula, Number, minor, sign};
use geom_predicates::{Point2, Sign, orient2d};

/// The ends of a segment, the lexicographically lesser one first.
pub type Segment = [Point2; 2];

/// Where two segments cross.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    /// The segment ab.
    flatter: Segment,
    /// The segment cd.
    steeper: Segment,
    /// The nearest point of `f64` coordinates.
    pub rounded: Point2,
}

impl Crossing {
    /// The crossing, inside both, of a segment and a steeper one.
    pub fn new(flatter: Segment, steeper: Segment) -> Self {
        // Rounding needs the exact comparisons, so it comes second.
        let mut crossing = Self {
            flatter,
            steeper,
            rounded: [0.0; 2],
        };
        crossing.rounded = [crossing.round::<0>(), crossing.round::<1>()];
        crossing
    }

    /// The crossing of two segments, each with its ends in either order, if they cross inside both.
    pub(crate) fn of(first: Segment, second: Segment) -> Option<Self> {
        let separates = |[a, b]: Segment, [c, d]: Segment| {
            (orient2d([a, b, c]) * orient2d([a, b, d])).is_negative()
        };
        if !(separates(first, second) && separates(second, first)) {
            return None;
        }
        let [first, second] = [first, second].map(left_first);
        Some(if steeper(first, second).is_positive() {
            Self::new(first, second)
        } else {
            Self::new(second, first)
        })
    }

    /// The lexicographic order of two crossings.
    ///
    /// Rounding keeps order, so an exact test is needed only where the rounded coordinates are
    /// equal.
    pub fn compare(&self, other: &Self) -> Ordering {
        if self.flatter == other.flatter && self.steeper == other.steeper {
            return Ordering::Equal;
        }
        let [a, b] = self.flatter;
        let [c, d] = self.steeper;
        let [e, f] = other.flatter;
        let [g, h] = other.steeper;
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
        let [a, b] = self.flatter;
        let [c, d] = self.steeper;
        [e, f] == [a, b]
            || [e, f] == [c, d]
            || sign::<Side, 5, 2>([b, d, c, f, a], [a, c, a, e, e]).is_zero()
    }

    /// Positive if coordinate `K` exceeds the mean of `s` and `t`.
    fn beyond<const K: usize>(&self, s: f64, t: f64) -> Sign {
        let [a, b] = self.flatter;
        let [c, d] = self.steeper;
        sign::<Beyond<K>, 5, 2>([b, d, c, a, a], [a, c, a, [s; 2], [t; 2]])
    }

    /// The nearest `f64` to coordinate `K`, or the lower of two.
    ///
    /// That is the least `f64` for which the crossing is not beyond the midpoint between it and the
    /// next. It is found by a galloping search over the [ranks](rank), from an estimate.
    fn round<const K: usize>(&self) -> f64 {
        let [a, b] = self.flatter;
        let [c, d] = self.steeper;
        let vector = |from: Point2, to: Point2| [to[0] - from[0], to[1] - from[1]];
        let u = vector(a, b);
        let w = vector(c, d);
        let estimate = a[K] + u[K] * (minor(&vector(a, c), &w, 0, 1) / minor(&u, &w, 0, 1));

        // The crossing is within the range of each segment.
        let [rank_a, rank_b, rank_c, rank_d] = [a, b, c, d].map(|end| rank(end[K]));
        let mut low = rank_a.min(rank_b).max(rank_c.min(rank_d));
        let mut high = rank_a.max(rank_b).min(rank_c.max(rank_d));

        let mut guess = rank(estimate);
        let mut step = 1i128;
        while low < high {
            // Once the steps overshoot, or if the estimate is useless, this is a binary search.
            if !(low..high).contains(&guess) {
                guess = (low + high) >> 1;
            }
            if self
                .beyond::<K>(of_rank(guess), of_rank(guess + 1))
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
        of_rank(low)
    }
}

/// The segment with its ends in the order that [`Segment`] asks for.
pub(crate) fn left_first([a, b]: Segment) -> Segment {
    if a < b { [a, b] } else { [b, a] }
}

/// Whether `p` is in the bounding box of a segment.
pub(crate) fn is_in_box([a, b]: [Point2; 2], p: Point2) -> bool {
    (0..2).all(|k| a[k].min(b[k]) <= p[k] && p[k] <= a[k].max(b[k]))
}

/// Whether some points of a segment have `p` as their one nearest point of `f64` coordinates.
///
/// The points that round to `p` fill a small box, whose corners are halfway to the diagonal
/// neighbours of `p`. The segment's line passes through that box if it separates the box's two
/// corners that are farthest to its left and to its right.
pub fn rounds_to([a, b]: Segment, p: Point2) -> bool {
    let up = |x: f64| x.next_up().min(f64::MAX);
    let down = |x: f64| x.next_down().max(f64::MIN);
    let [x, y] = p;
    let is_falling = b[1] < a[1];
    let [leftmost, rightmost] = if is_falling {
        [[up(x), up(y)], [down(x), down(y)]]
    } else {
        [[down(x), up(y)], [up(x), down(y)]]
    };

    let side_of_corner = |neighbour: Point2| sign::<Halfway, 3, 2>([b, p, neighbour], [a; 3]);
    is_in_box([a, b], p)
        && side_of_corner(leftmost).is_positive()
        && side_of_corner(rightmost).is_negative()
}

/// The position of `x` among all `f64`, counted from zero.
fn rank(x: f64) -> i128 {
    let magnitude = i128::from(x.abs().to_bits());
    if x < 0.0 { -magnitude } else { magnitude }
}

/// The inverse of [`rank`].
fn of_rank(rank: i128) -> f64 {
    f64::from_bits(rank.unsigned_abs() as u64).copysign(rank as f64)
}

/// D and T.
#[inline(always)]
fn fraction<T: Number>(u: &[T; 2], w: &[T; 2], ca: &[T; 2]) -> (T, T) {
    (minor(u, w, 0, 1), minor(ca, w, 0, 1))
}

/// D (2 x - s - t), where x is coordinate `K` of the crossing. The last vectors are a - s and a -
/// t.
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
        // Both crossings are measured from e, the start of the other's first segment.
        let first = ae[K].mul(&d).add(&u[K].mul(&t)).mul(&other_d);
        let second = v[K].mul(&other_t).mul(&d);
        first.sub(&second)
    }
}

/// The orientation of the segment ef and the crossing, times D.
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
                let falling = [[0.0, p * scale], [scale, 0.0]];
                let rising = [[0.0, 0.0], [scale, q * scale]];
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
