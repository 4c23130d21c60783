//! The order in which collinear vertices are kept.

use std::cmp::Ordering;

use geom_predicates::Point2;

/// A finite point, ordered by x and then by y. Along any line, that is the order of the line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lexical(Point2);

impl Lexical {
    pub(super) fn new(p: Point2) -> Self {
        // The sum turns -0.0 into 0.0.
        Self([p[0] + 0.0, p[1] + 0.0])
    }
}

impl Eq for Lexical {}

impl Ord for Lexical {
    fn cmp(&self, other: &Self) -> Ordering {
        let [x, y] = self.0;
        let [other_x, other_y] = other.0;
        x.total_cmp(&other_x).then(y.total_cmp(&other_y))
    }
}

impl PartialOrd for Lexical {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
