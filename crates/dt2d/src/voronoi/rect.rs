//! The box to which cells are clipped.

use geom_predicates::Point2;

/// A box with finite sides parallel to the axes, and an area.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    low: Point2,
    high: Point2,
}

impl Rect {
    /// The box between two corners, if they are finite and each coordinate of `low` is the less.
    pub fn new(low: Point2, high: Point2) -> Option<Self> {
        (0..2)
            .all(|k| low[k].is_finite() && high[k].is_finite() && low[k] < high[k])
            .then_some(Self { low, high })
    }

    /// The bounds of the finite `points`, with a margin of a tenth of the longer side, or of 1
    /// around one point.
    pub fn around(points: impl IntoIterator<Item = Point2>) -> Self {
        let finite = points
            .into_iter()
            .filter(|p| p.iter().all(|x| x.is_finite()));
        let [low, high] = Some(site_order::bounding_box(finite))
            .filter(|[a, b]| a <= b)
            .unwrap_or_default();
        let margin = if low == high {
            1.0
        } else {
            (high[0] / 10.0 - low[0] / 10.0).max(high[1] / 10.0 - low[1] / 10.0)
        };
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

    /// A bit for each side that `p` is on.
    pub(super) fn sides_at(&self, p: Point2) -> u8 {
        (0..4)
            .map(|side| self.line(side))
            .rfold(0, |bits, (k, level)| bits << 1 | u8::from(p[k] == level))
    }

    /// The point of the box nearest to `p`.
    pub(super) fn clamp(&self, p: Point2) -> Point2 {
        [0, 1].map(|k| p[k].clamp(self.low[k], self.high[k]) + 0.0)
    }
}
