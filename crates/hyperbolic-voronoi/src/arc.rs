//! Circular arcs, of which outlines are made.

use geom_predicates::Point2;
use geom_predicates::exact::{Wide, dot};

use crate::model::between;

/// A piece of a circle, of at most a half turn, or a segment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arc {
    /// Where it starts, and where it ends.
    pub ends: [Point2; 2],
    /// The angle through which it turns to the left, in radians.
    pub turn: f64,
}

impl Arc {
    /// The arc between two points of a circle whose [curvature](crate::Geodesic::curvature) is
    /// given.
    pub fn new(ends: [Point2; 2], curvature: f64) -> Self {
        // Half the chord, over the radius, is the sine of half the turn.
        let sine = if ends[0] == ends[1] {
            0.0
        } else {
            half_length(ends) * curvature
        };
        Self {
            ends,
            turn: 2.0 * sine.clamp(-1.0, 1.0).asin(),
        }
    }

    /// The point at this `share` of its length.
    pub fn at(&self, share: f64) -> Point2 {
        // The chord from the start to that point is the whole chord, scaled and turned.
        let [from, to] = self.ends;
        let [x, y] = between(from, to);
        let half_turn = self.turn / 2.0;
        let scale = if half_turn.abs() < 1e-9 {
            share
        } else {
            (share * half_turn).sin() / half_turn.sin()
        };
        let (sin, cos) = ((share - 1.0) * half_turn).sin_cos();
        let sin = Wide::from(scale * sin);
        let cos = Wide::from(scale * cos);

        let point = [
            cos * x - sin * y + from[0].into(),
            sin * x + cos * y + from[1].into(),
        ];
        point.map(f64::from)
    }

    /// The corners of a polyline with so many `sides` along the arc, without the last.
    ///
    /// They are always computed from the lesser end, so the reverse arc has the very same ones.
    pub(crate) fn corners(self, sides: usize) -> impl Iterator<Item = Point2> {
        let [from, to] = self.ends;
        let share = move |i: usize| i as f64 / sides as f64;
        let reverse = Self {
            ends: [to, from],
            turn: -self.turn,
        };
        let inner = move |i| {
            if from < to {
                self.at(share(i))
            } else {
                reverse.at(share(sides - i))
            }
        };
        [from].into_iter().chain((1..sides).map(inner))
    }
}

/// Half the Euclidean distance between two points. Nothing overflows on the way.
pub(crate) fn half_length([p, q]: [Point2; 2]) -> f64 {
    let step = between(p, q);
    (dot(&step, &step).sqrt() * Wide::from(0.5)).into()
}
