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
use self::slivers::{Passing, passings};
use crate::error::check_length;
use crate::{TerrainError, Tin};

const MOST_SEGMENTS: u64 = 250_000_000;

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

struct Tracer<'a> {
    tin: &'a Tin,
    levels: Vec<Level>,
    /// How many levels are below each point.
    ranks: Vec<u32>,
    passings: Vec<Passing>,
    /// For each triangle, the position in `is_drawn` of the lowest level that crosses it.
    starts: Vec<usize>,
    is_drawn: Vec<bool>,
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
        // Lines that come in from the rim are drawn first, so that all others are rings.
        for is_ring in [false, true] {
            for cell in 0..self.cells.len() {
                if cell % (1 << 14) == 0 {
                    control.report(0, None)?;
                }
                for level in tracer.levels_in(cell) {
                    let (entry, _) = tracer.passage(cell, level);
                    if !tracer.is_drawn[tracer.slot(cell, level)]
                        && (is_ring || tracer.beyond(cell, entry).is_none())
                    {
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
        let passings = passings(tin, interval)?;
        let levels = levels(tin, interval)?;
        let rank = |point: usize| {
            levels.partition_point(|level| level.traced <= tin.points[point][2]) as u32
        };
        let ranks = work_share::tabulate(tin.points.len(), rank);
        let mut tracer = Self {
            tin,
            levels,
            ranks,
            passings,
            starts: Vec::new(),
            is_drawn: Vec::new(),
        };

        let mut count = 0;
        for cell in 0..tin.cells.len() {
            tracer.starts.push(count);
            count += tracer.levels_in(cell).len();
        }
        if count as u64 > MOST_SEGMENTS {
            return Err(TerrainError::IsolineSize {
                what: "segments",
                count: count as f64,
                limit: MOST_SEGMENTS,
            });
        }
        ensure_memory(count * 2 * size_of::<Point2>())?;
        tracer.is_drawn = vec![false; count];
        Ok(tracer)
    }

    /// The levels that cross `cell`.
    fn levels_in(&self, cell: usize) -> std::ops::Range<u32> {
        let [a, b, c] = self.tin.cells[cell].map(|corner| self.ranks[corner as usize]);
        if self.passings[cell] == Passing::Barred {
            0..0
        } else {
            a.min(b).min(c)..a.max(b).max(c)
        }
    }

    fn slot(&self, cell: usize, level: u32) -> usize {
        self.starts[cell] + (level - self.levels_in(cell).start) as usize
    }

    /// The sides by which `level` enters and leaves `cell`, each by the corner opposite.
    fn passage(&self, cell: usize, level: u32) -> (usize, usize) {
        let is_above = self.tin.cells[cell].map(|corner| self.ranks[corner as usize] > level);
        let side = |wanted: [bool; 2]| {
            (0..3).find(|&i| [is_above[(i + 1) % 3], is_above[(i + 2) % 3]] == wanted)
        };
        // Seen from outside, a side's tail is on the left.
        side([true, false])
            .zip(side([false, true]))
            .expect("the level crosses the triangle")
    }

    fn beyond(&self, cell: usize, side: usize) -> Option<usize> {
        let far = self.tin.neighbours[cell][side];
        (far != RIM && self.passings[far as usize] != Passing::Barred).then_some(far as usize)
    }

    /// The line of `level` from where it enters `cell`, unless it shrinks to a point.
    fn trace(&mut self, mut cell: usize, level: u32) -> Option<Isoline> {
        let Level { height, traced } = self.levels[level as usize];
        let tin = self.tin;
        let crossing = |[below, above]: [u32; 2]| {
            let [low, high] = [below, above].map(|end| tin.points[end as usize][2]);
            between(
                tin.place(below),
                tin.place(above),
                (traced - low) / (high - low),
            )
        };
        let entry = self.passage(cell, level).0;
        let [summit, below] = tin.side(cell, entry);
        let mut points = vec![crossing([below, summit])];
        let mut is_a_point = tin.points[summit as usize][2] <= height;
        let is_at_sliver = |tracer: &Self, cell: usize, side: usize| {
            tin.neighbours[cell][side] != RIM && tracer.beyond(cell, side).is_none()
        };
        let starts_at_sliver = is_at_sliver(self, cell, entry);
        let (is_ring, ends_at_sliver) = loop {
            let slot = self.slot(cell, level);
            if std::mem::replace(&mut self.is_drawn[slot], true) {
                break (true, false);
            }
            let (_, exit) = self.passage(cell, level);
            let ends = tin.side(cell, exit);
            is_a_point &= ends[1] == summit;
            if self.passings[cell] == Passing::Segment {
                points.push(crossing(ends));
            }
            let Some(next) = self.beyond(cell, exit) else {
                break (false, is_at_sliver(self, cell, exit));
            };
            cell = next;
        };
        if is_ring {
            // Past a sliver, the last vertex is only near to the first.
            points.pop();
            points.extend(points.first().copied());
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
        if ends_at_sliver {
            points[last] = drawn_back(points[last], points[last - 1]);
        }
        Some(Isoline { height, points })
    }
}

/// The `end` of a line, moved a little towards the `next` vertex, so that it cannot touch one from
/// the far side of a sliver.
fn drawn_back(end: Point2, next: Point2) -> Point2 {
    between(
        end,
        next,
        (1024.0 * rounding_at(end) / distance(end, next)).min(0.5),
    )
}
