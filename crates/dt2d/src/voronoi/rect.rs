//! The box to which cells are clipped. Its corners and sides are numbered counterclockwise:
//!
//! ```text
//!   3 ---2--- 2
//!   |         |
//!   3         1
//!   |         |
//!   0 ---0--- 1
//! ```

use geom_predicates::{Point2, Sign};

/// A box with finite sides parallel to the axes, and an area.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    low: Point2,
    high: Point2,
}

impl Rect {
    /// The box between two corners, if they are finite and each coordinate of `low` is the less.
    pub fn new(low: Point2, high: Point2) -> Option<Self> {
        let is_valid =
            (0..2).all(|k| low[k].is_finite() && high[k].is_finite() && low[k] < high[k]);
        is_valid.then_some(Self { low, high })
    }

    /// The bounds of the finite `points`, with a margin of a tenth of the longer side, or of 1
    /// around one point.
    pub fn around(points: impl IntoIterator<Item = Point2>) -> Self {
        let finite = points
            .into_iter()
            .filter(|p| p.iter().all(|x| x.is_finite()));
        let [low, high] = site_order::bounding_box(finite);
        // The bounds of no points are inverted. Take the origin in their place.
        let [low, high] = if low <= high {
            [low, high]
        } else {
            [[0.0; 2]; 2]
        };

        // Dividing before subtracting avoids overflow.
        let margin = if low == high {
            1.0
        } else {
            (high[0] / 10.0 - low[0] / 10.0).max(high[1] / 10.0 - low[1] / 10.0)
        };
        // Each side moves by at least one step of `f64`, and stays finite.
        Self {
            low: low.map(|x| (x - margin).min(x.next_down()).max(f64::MIN)),
            high: high.map(|x| (x + margin).max(x.next_up()).min(f64::MAX)),
        }
    }

    /// The least x and y.
    pub fn low(&self) -> Point2 {
        self.low
    }

    /// The greatest x and y.
    pub fn high(&self) -> Point2 {
        self.high
    }

    /// The corners, counterclockwise from the lowest. Side i runs from corner i to the next.
    pub(super) fn corners(&self) -> [Point2; 4] {
        [
            self.low,
            [self.high[0], self.low[1]],
            self.high,
            [self.low[0], self.high[1]],
        ]
    }

    /// The coordinate that is constant along `side`, and its value.
    pub(super) fn line(&self, side: usize) -> (usize, f64) {
        [
            (1, self.low[1]),
            (0, self.high[0]),
            (1, self.high[1]),
            (0, self.low[0]),
        ][side]
    }

    /// The sign that a point inside the box has when its coordinate is compared with the
    /// [line](Rect::line) of `side`.
    pub(super) fn inner_sign(side: usize) -> Sign {
        match side {
            0 | 3 => Sign::Positive,
            _ => Sign::Negative,
        }
    }

    /// The sides that `p` is on.
    pub(super) fn sides_at(&self, p: Point2) -> SideSet {
        SideSet::from_fn(|side| {
            let (k, level) = self.line(side);
            p[k] == level
        })
    }

    /// The point of the box nearest to `p`.
    pub(super) fn clamp(&self, p: Point2) -> Point2 {
        // Adding zero turns -0 into 0.
        [0, 1].map(|k| p[k].clamp(self.low[k], self.high[k]) + 0.0)
    }
}

/// Some of the four sides of a [`Rect`]. Bit i stands for side i.
#[derive(Clone, Copy)]
pub(super) struct SideSet(u8);

impl SideSet {
    /// The sides for which `is_member` holds.
    #[inline(always)]
    pub(super) fn from_fn(is_member: impl Fn(usize) -> bool) -> Self {
        let mut bits = 0;
        for side in 0..4 {
            bits |= u8::from(is_member(side)) << side;
        }
        Self(bits)
    }

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub(super) fn contains(self, side: usize) -> bool {
        (self.0 >> side) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline(always)]
    pub(super) fn is_subset_of(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }
}
