//! Whether a polygon's edge may come near any of a group of spots and lines.
//!
//! Cutting edges at rounded crossings bends them a little, so what lies just outside a polygon may
//! end up inside it. These tests therefore leave a margin, and say no only where that is sure. The
//! margin also covers their own rounding.

use geom_predicates::{Point2, Sign};
use site_order::bounding_box;

pub(super) type Segment = [Point2; 2];

/// The margin, as a part of the greatest coordinate: about a thousand times what one rounding moves
/// a point.
const MARGIN: f64 = 512.0 * f64::EPSILON;

/// The bounds of some spots and edges of lines: a box around their left ends, and one around their
/// right ends.
#[derive(Clone, Copy)]
pub(super) struct Group {
    /// The least x and y of their left ends, and of their right ends.
    low: [f64; 4],
    /// The greatest, likewise.
    high: [f64; 4],
    margin: f64,
    /// Whether the right ends have another box than the left ones, which those of spots never do.
    has_two_boxes: bool,
}

impl Group {
    #[inline]
    pub(super) fn new([low, high]: [[f64; 4]; 2]) -> Self {
        let has_two_boxes = low[..2] != low[2..] || high[..2] != high[2..];
        Self {
            low,
            high,
            margin: margin_of([low, high].as_flattened()),
            has_two_boxes,
        }
    }

    /// Whether the box around all the ends meets `bounds`. That needs no margin, since no edge
    /// bends out of its box.
    #[inline]
    pub(super) fn meets_box(&self, bounds: &[Point2; 2]) -> bool {
        let Self { low, high, .. } = self;
        (0..2).all(|k| {
            low[k].min(low[k + 2]) <= bounds[1][k] && bounds[0][k] <= high[k].max(high[k + 2])
        })
    }

    /// The box of the left ends.
    #[inline]
    fn left_ends(&self) -> [Point2; 2] {
        [self.low, self.high].map(|corner| [corner[0], corner[1]])
    }

    /// The box of the right ends.
    #[inline]
    fn right_ends(&self) -> [Point2; 2] {
        [self.low, self.high].map(|corner| [corner[2], corner[3]])
    }

    /// The side of `point` for all the lines from a left end to a right end, or zero if that is in
    /// doubt.
    #[inline]
    fn side(&self, point: Point2, margin: f64) -> Sign {
        // The determinant of the offsets from `point` to the two ends, in interval arithmetic.
        let offsets: [[f64; 2]; 4] =
            std::array::from_fn(|k| [self.low[k] - point[k % 2], self.high[k] - point[k % 2]]);
        let product = |[a, b]: [f64; 2], [c, d]: [f64; 2]| range([a * c, a * d, b * c, b * d]);
        // No segment of the group is longer than this.
        let length: f64 = offsets
            .iter()
            .map(|[low, high]| low.abs().max(high.abs()))
            .sum();
        let [left_x, left_y, right_x, right_y] = offsets;
        let plus = product(left_x, right_y);
        let minus = product(left_y, right_x);
        sign(plus, minus, margin * length)
    }
}

/// Which of up to 64 points are surely on each side of a line. Bit i is for point i.
#[derive(Clone, Copy)]
pub(super) struct SideMasks {
    pub(super) left: u64,
    pub(super) right: u64,
}

/// An edge of a polygon, with a margin around it.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub(super) ends: Segment,
    bounds: [Point2; 2],
    margin: f64,
}

impl Band {
    pub(super) fn new(ends: Segment) -> Self {
        Self {
            ends,
            bounds: bounding_box(ends.into_iter()),
            margin: margin_of(ends.as_flattened()),
        }
    }

    /// Whether the band may meet a member of `group`, or the box of their left ends.
    #[inline]
    pub(super) fn may_meet(&self, group: &Group) -> bool {
        if !group.meets_box(&self.bounds) {
            return false;
        }

        // They do not meet if the whole group is on one side of the band's line.
        let margin = self.margin + group.margin;
        let left_side = self.side(group.left_ends(), margin);
        if !group.has_two_boxes {
            return left_side.is_zero();
        }
        if !left_side.is_zero() && left_side == self.side(group.right_ends(), margin) {
            return false;
        }

        // Nor if the whole band is on one side of all the group's lines.
        let [first, second] = self.ends.map(|end| group.side(end, margin));
        first.is_zero() || first != second
    }

    /// Whether the band reaches past `group` at both ends, so that within the group's box it is as
    /// good as its line.
    #[inline]
    pub(super) fn spans(&self, group: &Group) -> bool {
        let Group { low, high, .. } = group;
        let [least, greatest] = self.bounds;
        (0..2).any(|k| least[k] < low[k].min(low[k + 2]) && high[k].max(high[k + 2]) < greatest[k])
    }

    /// The sides of the band's line that `points` are surely on. They belong to `group`, and are at
    /// most 64.
    #[inline]
    pub(super) fn sides(&self, group: &Group, points: impl Iterator<Item = Point2>) -> SideMasks {
        let [a, b] = self.ends;
        let along = [b[0] - a[0], b[1] - a[1]];
        let slack =
            (self.margin + group.margin) * (along[0].abs() + along[1].abs()) + f64::MIN_POSITIVE;
        let mut left = 0;
        let mut right = 0;
        for (bit, point) in points.enumerate() {
            let area = along[0] * (point[1] - a[1]) - along[1] * (point[0] - a[0]);
            let is_sure = area.is_finite() & (area.abs() > slack);
            left |= u64::from(is_sure & (area > 0.0)) << bit;
            right |= u64::from(is_sure & (area < 0.0)) << bit;
        }
        SideMasks { left, right }
    }

    /// The side of the band's line that all of a box is on, or zero if that is in doubt.
    #[inline]
    fn side(&self, [low, high]: [Point2; 2], margin: f64) -> Sign {
        let [a, b] = self.ends;
        let along = [b[0] - a[0], b[1] - a[1]];
        let plus = range([along[0] * (low[1] - a[1]), along[0] * (high[1] - a[1])]);
        let minus = range([along[1] * (low[0] - a[0]), along[1] * (high[0] - a[0])]);
        sign(plus, minus, margin * (along[0].abs() + along[1].abs()))
    }
}

/// The margin for these `coordinates`, which is never 0.
#[inline]
fn margin_of(coordinates: &[f64]) -> f64 {
    let greatest = coordinates.iter().map(|x| x.abs()).fold(0.0, f64::max);
    MARGIN * greatest + f64::MIN_POSITIVE
}

/// The least and the greatest of `values`, or NaN if one of them has overflowed.
#[inline]
fn range<const N: usize>(values: [f64; N]) -> [f64; 2] {
    let mut bounds = [values[0]; 2];
    for value in values {
        bounds[0] = if value < bounds[0] { value } else { bounds[0] };
        bounds[1] = if value > bounds[1] { value } else { bounds[1] };
    }
    if values.iter().sum::<f64>().is_finite() {
        bounds
    } else {
        [f64::NAN; 2]
    }
}

/// The sign of the difference of two ranges, or zero if it may be within `slack` of zero.
#[inline]
fn sign(plus: [f64; 2], minus: [f64; 2], slack: f64) -> Sign {
    // This much covers any underflow.
    let slack = slack + f64::MIN_POSITIVE;
    if plus[0] - minus[1] > slack {
        Sign::Positive
    } else if minus[0] - plus[1] > slack {
        Sign::Negative
    } else {
        Sign::Zero
    }
}
