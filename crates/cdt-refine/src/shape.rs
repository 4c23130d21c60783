//! The measures of a triangle, in plain floats. They choose points, and decide no connectivity.

use geom_predicates::Point2;
use geom_predicates::planar::{cross, square};

/// The vector from `from` to `to`, times `scale`.
#[inline(always)]
pub(crate) fn scaled_vector(from: Point2, to: Point2, scale: f64) -> Point2 {
    [(to[0] - from[0]) * scale, (to[1] - from[1]) * scale]
}

/// The side of the equilateral triangle that has this `area`.
pub(crate) fn equilateral_side(area: f64) -> f64 {
    (area * 4.0 / 3f64.sqrt()).sqrt()
}

/// A counterclockwise triangle, scaled.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// The square of the length of the side out of each corner.
    pub(crate) squares: [f64; 3],
    /// Twice the area.
    pub(crate) double_area: f64,
}

impl Shape {
    #[inline(always)]
    pub(crate) fn of([a, b, c]: [Point2; 3], scale: f64) -> Self {
        let sides = [
            scaled_vector(a, b, scale),
            scaled_vector(b, c, scale),
            scaled_vector(c, a, scale),
        ];
        Self {
            squares: sides.map(square),
            double_area: cross(sides[0], sides[1]),
        }
    }

    /// The square of the shortest side.
    #[inline(always)]
    pub(crate) fn least_square(&self) -> f64 {
        let [a, b, c] = self.squares;
        let lesser = if a < b { a } else { b };
        if lesser < c { lesser } else { c }
    }

    /// The square of the longest side.
    #[inline]
    pub(crate) fn greatest_square(&self) -> f64 {
        self.squares[self.longest()]
    }

    /// The position of the shortest side.
    #[inline]
    pub(crate) fn shortest(&self) -> usize {
        let [a, b, c] = self.squares;
        if a <= b && a <= c {
            0
        } else {
            1 + usize::from(c < b)
        }
    }

    /// The position of the longest side.
    #[inline]
    pub(crate) fn longest(&self) -> usize {
        let [a, b, c] = self.squares;
        if a >= b && a >= c {
            0
        } else {
            1 + usize::from(c > b)
        }
    }

    /// The square of the sine of the least angle, which lies between the two longer sides.
    #[inline(always)]
    pub(crate) fn square_sine(&self) -> f64 {
        let [a, b, c] = self.squares;
        self.double_area * self.double_area * self.least_square() / (a * b * c)
    }

    /// Whether [`Shape::square_sine`] is less than `bound`, without a division.
    #[inline(always)]
    pub(crate) fn is_skinnier_than(&self, bound: f64) -> bool {
        let [a, b, c] = self.squares;
        self.double_area * self.double_area * self.least_square() < bound * a * b * c
    }
}
