//! Finding triangles that overlap without sharing an edge, by a sweep over the rim alone.
//!
//! Counterclockwise triangles cover a point as often as their rim winds around it. So none overlap
//! if no two sides of the rim cross, and on every vertical line the sides that run to the right
//! alternate with those that run to the left.

use std::cmp::Ordering;

use geom_predicates::{Point2, Sign, orient2d};

/// A side of the rim.
#[derive(Clone, Copy)]
pub(super) struct RimSide {
    /// The lexicographically lesser end, which the sweep meets first.
    start: Point2,
    end: Point2,
    has_cell_above: bool,
    cell: usize,
}

impl RimSide {
    /// The side from `a` to `b`, which has the triangle `cell` on its left.
    pub(super) fn new([a, b]: [Point2; 2], cell: usize) -> Self {
        let runs_right = a < b;
        let [start, end] = if runs_right { [a, b] } else { [b, a] };
        Self {
            start,
            end,
            has_cell_above: runs_right,
            cell,
        }
    }

    /// Positive if `p` is above the line of this side.
    fn side_of(&self, p: Point2) -> Sign {
        orient2d([self.start, self.end, p])
    }

    fn separates_ends_of(&self, other: &Self) -> bool {
        (self.side_of(other.start) * self.side_of(other.end)).is_negative()
    }

    fn crosses(&self, other: &Self) -> bool {
        self.separates_ends_of(other) && other.separates_ends_of(self)
    }
}

/// Two `triangles` with common inner points, given the sides of their `rim`.
pub(super) fn find(
    points: &[Point2],
    triangles: &[[u32; 3]],
    rim: Vec<RimSide>,
) -> Option<[usize; 2]> {
    let culprit = sweep(rim)?;

    // Two triangles are disjoint exactly if a side of one of them separates them.
    let corners = |cell: usize| triangles[cell].map(|corner| points[corner as usize]);
    let overlaps_culprit = |&cell: &usize| {
        cell != culprit
            && !has_separating_side(corners(cell), corners(culprit))
            && !has_separating_side(corners(culprit), corners(cell))
    };
    let other = (0..triangles.len())
        .find(overlaps_culprit)
        .expect("a point that is covered twice has two triangles");
    Some([culprit.min(other), culprit.max(other)])
}

/// Whether some side of the triangle `abc` has no corner of `other` on its left.
fn has_separating_side([a, b, c]: [Point2; 3], other: [Point2; 3]) -> bool {
    let separates = |p, q| other.iter().all(|&r| !orient2d([p, q, r]).is_positive());
    separates(a, b) || separates(b, c) || separates(c, a)
}

/// A triangle that overlaps another.
fn sweep(mut sides: Vec<RimSide>) -> Option<usize> {
    let lexicographic = |p: &Point2, q: &Point2| p.partial_cmp(q).expect("the points are finite");
    sides.sort_by(|a, b| lexicographic(&a.start, &b.start));
    let mut events: Vec<_> = sides
        .iter()
        .flat_map(|side| [side.start, side.end])
        .collect();
    events.sort_by(lexicographic);
    events.dedup();

    // The sides that the sweep line meets, from the bottom up.
    let mut active = Vec::<RimSide>::new();
    // The sides that go on to the right from the current event.
    let mut leaving = Vec::<RimSide>::new();
    let mut unmet = &sides[..];
    for p in events {
        let first = active.partition_point(|side| side.side_of(p).is_positive());
        let through_p = first..active.partition_point(|side| !side.side_of(p).is_negative());
        let (starting, later) = unmet.split_at(unmet.partition_point(|side| side.start == p));
        unmet = later;

        // Replace the sides through p by those that leave it, in order of slope. Of two sides that
        // coincide, the one with its cell below comes first, so cells may touch along them.
        leaving.extend(
            active[through_p.clone()]
                .iter()
                .filter(|side| side.end != p),
        );
        leaving.extend(starting);
        leaving.sort_by(|a, b| {
            let by_slope = Ordering::from(orient2d([p, b.end, a.end]));
            by_slope.then(a.has_cell_above.cmp(&b.has_cell_above))
        });
        let first_above = first + leaving.len();
        active.splice(through_p, leaving.drain(..));

        // Only these sides and the next one above have a new neighbour below them.
        for i in first..active.len().min(first_above + 1) {
            let alternates = active[i].has_cell_above == (i % 2 == 0);
            if !alternates || (i > 0 && active[i].crosses(&active[i - 1])) {
                return Some(active[i].cell);
            }
        }
    }
    None
}
