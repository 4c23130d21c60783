//! Lines of equal height.
//!
//! A level that meets no point crosses each triangle in one segment or not at all, so its lines can
//! neither fork nor touch. The levels are chosen to be such, and slivers, in which rounding would
//! undo that, are treated apart.

mod levels;
mod slivers;

use geom_predicates::Point2;
use geom_predicates::planar::rounding_at;
use geom_predicates::vector::{between, distance};
use simplex_mesh::{Control, RIM, ensure_memory};

use self::levels::{Level, levels};
use self::slivers::{Traversal, traversals};
use crate::error::check_length;
use crate::{TerrainError, Tin};

const MAX_SEGMENTS: u64 = 250_000_000;

/// A line of equal height, with the higher ground on its left.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Isoline {
    /// That height.
    pub height: f64,
    /// Its vertices. The last repeats the first, or else both are at the rim or at a vertical
    /// cliff.
    pub points: Vec<Point2>,
}

/// Follows the levels through the triangles.
struct Tracer<'a> {
    tin: &'a Tin,
    levels: Vec<Level>,
    /// How many levels are below each point.
    ranks: Vec<u32>,
    /// How lines pass each triangle.
    traversals: Vec<Traversal>,
    /// For each triangle, the position in `is_drawn` of the lowest level that crosses it.
    starts: Vec<usize>,
    /// For each triangle and each level that crosses it, whether that segment is in a line yet.
    is_drawn: Vec<bool>,
}

/// The sides by which a level enters and leaves a triangle, each named by the corner opposite.
struct LevelPassage {
    entry: usize,
    exit: usize,
}

/// What lies beyond an end of a line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LineEnd {
    /// The line's other end: it is a ring.
    Closed,
    Rim,
    /// A sliver that lines do not pass.
    Sliver,
}

impl Tin {
    /// The lines at each multiple of `interval`, by ascending height. No two cross or touch, and
    /// none touches itself.
    ///
    /// A summit that only just reaches a level has no line around it.
    ///
    /// # Errors
    /// The interval is not above zero, there would be over a million levels or 250 million
    /// segments, or the control said to stop.
    pub fn isolines(&self, interval: f64, control: &Control) -> Result<Vec<Isoline>, TerrainError> {
        check_length("interval", interval)?;
        let mut tracer = Tracer::new(self, interval)?;
        let mut lines = Vec::new();
        // Lines that start at the rim or at a sliver are drawn first, so that all others are rings.
        for is_ring in [false, true] {
            for cell in 0..self.cells.len() {
                if cell % (1 << 14) == 0 {
                    control.report(0, None)?;
                }
                for level in tracer.levels_in(cell) {
                    let entry = tracer.passage(cell, level).entry;
                    let is_drawn = tracer.is_drawn[tracer.slot(cell, level)];
                    if !is_drawn && (is_ring || tracer.beyond(cell, entry).is_none()) {
                        lines.extend(tracer.trace(cell, level));
                    }
                }
            }
        }
        lines.sort_by(|a, b| a.height.total_cmp(&b.height));
        Ok(lines)
    }
}

impl<'a> Tracer<'a> {
    fn new(tin: &'a Tin, interval: f64) -> Result<Self, TerrainError> {
        let traversals = traversals(tin, interval)?;
        let levels = levels(tin, interval)?;
        let rank = |point: usize| {
            levels.partition_point(|level| level.traced <= tin.points[point][2]) as u32
        };
        let ranks = work_share::tabulate(tin.points.len(), rank);
        let mut tracer = Self {
            tin,
            levels,
            ranks,
            traversals,
            starts: Vec::new(),
            is_drawn: Vec::new(),
        };

        let mut count = 0;
        for cell in 0..tin.cells.len() {
            tracer.starts.push(count);
            count += tracer.levels_in(cell).len();
        }
        if count as u64 > MAX_SEGMENTS {
            return Err(TerrainError::IsolineSize {
                what: "segments",
                count: count as f64,
                limit: MAX_SEGMENTS,
            });
        }
        ensure_memory(count * 2 * size_of::<Point2>())?;
        tracer.is_drawn = vec![false; count];
        Ok(tracer)
    }

    /// The levels that cross `cell`.
    fn levels_in(&self, cell: usize) -> std::ops::Range<u32> {
        let [a, b, c] = self.tin.cells[cell].map(|corner| self.ranks[corner as usize]);
        if self.traversals[cell] == Traversal::Blocked {
            0..0
        } else {
            a.min(b).min(c)..a.max(b).max(c)
        }
    }

    /// The position in `is_drawn` of the segment of `level` in `cell`.
    fn slot(&self, cell: usize, level: u32) -> usize {
        self.starts[cell] + (level - self.levels_in(cell).start) as usize
    }

    /// How `level`, which must cross `cell`, passes through it.
    fn passage(&self, cell: usize, level: u32) -> LevelPassage {
        let is_above = self.tin.cells[cell].map(|corner| self.ranks[corner as usize] > level);
        // The side whose tail and head are above the level or not, as `wanted`.
        let side = |wanted: [bool; 2]| {
            let found = (0..3).find(|&i| [is_above[(i + 1) % 3], is_above[(i + 2) % 3]] == wanted);
            found.expect("the level crosses the triangle")
        };
        // The higher ground is on the line's left. Seen from outside, a side's tail is on the left.
        LevelPassage {
            entry: side([true, false]),
            exit: side([false, true]),
        }
    }

    /// The triangle across `side` of `cell`, if a line can go on there.
    fn beyond(&self, cell: usize, side: usize) -> Option<usize> {
        let far = self.tin.neighbours[cell][side];
        let is_open = far != RIM && self.traversals[far as usize] != Traversal::Blocked;
        is_open.then_some(far as usize)
    }

    /// Whether a sliver across `side` of `cell` stops the lines.
    fn is_blocked(&self, cell: usize, side: usize) -> bool {
        self.tin.neighbours[cell][side] != RIM && self.beyond(cell, side).is_none()
    }

    /// The line of `level` from where it enters `cell`, unless it shrinks to a point.
    fn trace(&mut self, mut cell: usize, level: u32) -> Option<Isoline> {
        let Level { height, traced } = self.levels[level as usize];
        let tin = self.tin;
        let crossing = |[below, above]: [u32; 2]| {
            let [low, high] = [below, above].map(|end| tin.points[end as usize][2]);
            let share = (traced - low) / (high - low);
            between(tin.place(below), tin.place(above), share)
        };

        let entry = self.passage(cell, level).entry;
        let starts_at_sliver = self.is_blocked(cell, entry);
        let [summit, below] = tin.side(cell, entry);
        let mut points = vec![crossing([below, summit])];

        // A line that only goes around one summit, which is no higher than the level, is there only
        // because the level is traced lower.
        let mut is_a_point = tin.points[summit as usize][2] <= height;

        let end = loop {
            let slot = self.slot(cell, level);
            if self.is_drawn[slot] {
                break LineEnd::Closed;
            }
            self.is_drawn[slot] = true;

            let exit = self.passage(cell, level).exit;
            let [below, above] = tin.side(cell, exit);
            is_a_point &= above == summit;
            if self.traversals[cell] == Traversal::Segment {
                points.push(crossing([below, above]));
            }
            match self.beyond(cell, exit) {
                Some(next) => cell = next,
                None if self.is_blocked(cell, exit) => break LineEnd::Sliver,
                None => break LineEnd::Rim,
            }
        };

        let is_ring = end == LineEnd::Closed;
        if is_ring {
            // Past a sliver, the last vertex is only near to the first, so replace it by the first.
            points.pop();
            if let Some(&first) = points.first() {
                points.push(first);
            }
        }
        points.dedup();
        let fewest = if is_ring { 4 } else { 2 };
        if is_a_point || points.len() < fewest {
            return None;
        }
        let last = points.len() - 1;
        if starts_at_sliver {
            points[0] = drawn_back(points[0], points[1]);
        }
        if end == LineEnd::Sliver {
            points[last] = drawn_back(points[last], points[last - 1]);
        }
        Some(Isoline { height, points })
    }
}

/// The `end` of a line, moved a little towards the `next` vertex, so that it cannot touch one from
/// the far side of a sliver.
fn drawn_back(end: Point2, next: Point2) -> Point2 {
    let share = 1024.0 * rounding_at(end) / distance(end, next);
    between(end, next, share.min(0.5))
}
