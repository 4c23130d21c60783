//! Lines of equal height.
//!
//! A level that meets no point crosses each triangle in one segment or not at all, so its lines can neither fork nor touch.
//! A level that does meet a point, or comes too near for rounding, is traced a hair lower: by less than a millionth of the
//! interval. The point then counts as above it, and a flat at that height is drawn around its edge.

use geom_predicates::Point2;
use geom_predicates::vector::between;
use simplex_mesh::{Control, RIM, ensure_memory};

use crate::error::check_length;
use crate::{TerrainError, Tin};

const MOST_LEVELS: u64 = 1_000_000;
const MOST_SEGMENTS: u64 = 250_000_000;
/// The most that a level is lowered, as a share of the interval.
const HAIR: f64 = 1e-6;

/// A line of equal height, with the higher ground on its left.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Isoline {
    /// That height.
    pub height: f64,
    /// Its vertices. It runs from rim to rim, or else its last vertex repeats the first.
    pub points: Vec<Point2>,
}

struct Level {
    height: f64,
    /// The height at which it is traced.
    traced: f64,
}

struct Tracer<'a> {
    tin: &'a Tin,
    levels: Vec<Level>,
    /// How many levels are below each point.
    ranks: Vec<u32>,
    /// The triangles that no line enters.
    is_skipped: Vec<bool>,
    /// For each triangle, the position in `is_drawn` of the lowest level that crosses it.
    starts: Vec<usize>,
    is_drawn: Vec<bool>,
}

impl Tin {
    /// The lines at each multiple of `interval`, by ascending height. No two cross or touch, and none touches itself.
    ///
    /// A summit that only just reaches a level has no line around it.
    ///
    /// # Errors
    /// The interval is not above zero, there would be over a million levels or 250 million segments, or the control said to stop.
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

    fn levels(&self, interval: f64) -> Result<Vec<Level>, TerrainError> {
        let heights = || self.points.iter().map(|point| point[2]);
        let first = (heights().fold(f64::INFINITY, f64::min) / interval).floor();
        let last = (heights().fold(f64::NEG_INFINITY, f64::max) / interval).ceil();
        let count = last - first + 1.0;
        if count > MOST_LEVELS as f64 {
            return Err(TerrainError::IsolineSize { what: "levels", count, limit: MOST_LEVELS });
        }
        // Three times 0.1 should read 0.3.
        let tidy = |height: f64| format!("{height:.14e}").parse().unwrap_or(height) + 0.0;
        let wanted: Vec<f64> =
            (0..count as usize).map(|step| tidy((first + step as f64) * interval)).collect();

        let hair = HAIR * interval;
        let mut near = vec![Vec::new(); wanted.len()];
        for height in heights() {
            let step = ((height / interval).round() - first) as usize;
            if wanted.get(step).is_some_and(|level| (height - level).abs() < hair) {
                near[step].push(height);
            }
        }
        let level = |(height, mut near): (f64, Vec<f64>)| {
            if near.is_empty() {
                return Level { height, traced: height };
            }
            // The middle of the widest gap between the points just below it is the farthest from them all.
            near.retain(|&other| other < height);
            near.extend([height - hair, height]);
            near.sort_by(f64::total_cmp);
            let widest = near.array_windows().max_by(|[a, b], [c, d]| (b - a).total_cmp(&(d - c)));
            Level { height, traced: widest.map_or(height, |&[low, high]| low.midpoint(high)) }
        };
        Ok(wanted.into_iter().zip(near).map(level).collect())
    }

    /// Marks the slivers along the rim. They are too thin to hold lines apart, and have no area to speak of.
    fn slivers_at_rim(&self) -> Result<Vec<bool>, TerrainError> {
        let locator = self.locator()?;
        let mut is_marked = vec![false; self.cells.len()];
        let mut suspects: Vec<u32> =
            (0..).zip(&self.neighbours).filter(|(_, far)| far.contains(&RIM)).map(|at| at.0).collect();
        while let Some(cell) = suspects.pop() {
            if cell != RIM && !is_marked[cell as usize] && locator.is_thin(cell) {
                is_marked[cell as usize] = true;
                suspects.extend(self.neighbours[cell as usize]);
            }
        }
        Ok(is_marked)
    }
}

impl<'a> Tracer<'a> {
    fn new(tin: &'a Tin, interval: f64) -> Result<Self, TerrainError> {
        let is_skipped = tin.slivers_at_rim()?;
        let levels = tin.levels(interval)?;
        let rank = |point: usize| levels.partition_point(|level| level.traced <= tin.points[point][2]) as u32;
        let ranks = work_share::tabulate(tin.points.len(), rank);
        let mut tracer = Self { tin, levels, ranks, is_skipped, starts: Vec::new(), is_drawn: Vec::new() };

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
        if self.is_skipped[cell] { 0..0 } else { a.min(b).min(c)..a.max(b).max(c) }
    }

    fn slot(&self, cell: usize, level: u32) -> usize {
        self.starts[cell] + (level - self.levels_in(cell).start) as usize
    }

    /// The sides by which `level` enters and leaves `cell`, each by the corner opposite.
    fn passage(&self, cell: usize, level: u32) -> (usize, usize) {
        let is_above = self.tin.cells[cell].map(|corner| self.ranks[corner as usize] > level);
        let side =
            |wanted: [bool; 2]| (0..3).find(|&i| [is_above[(i + 1) % 3], is_above[(i + 2) % 3]] == wanted);
        // Seen from outside, a side's tail is on the left.
        side([true, false]).zip(side([false, true])).expect("the level crosses the triangle")
    }

    fn beyond(&self, cell: usize, side: usize) -> Option<usize> {
        let far = self.tin.neighbours[cell][side];
        (far != RIM && !self.is_skipped[far as usize]).then_some(far as usize)
    }

    /// The line of `level` from where it enters `cell`, unless it shrinks to a point.
    fn trace(&mut self, mut cell: usize, level: u32) -> Option<Isoline> {
        let Level { height, traced } = self.levels[level as usize];
        let tin = self.tin;
        let crossing = |[below, above]: [u32; 2]| {
            let [low, high] = [below, above].map(|end| tin.points[end as usize][2]);
            between(tin.place(below), tin.place(above), (traced - low) / (high - low))
        };
        let [summit, below] = tin.side(cell, self.passage(cell, level).0);
        let mut points = vec![crossing([below, summit])];
        let mut is_a_point = tin.points[summit as usize][2] <= height;
        loop {
            let slot = self.slot(cell, level);
            if std::mem::replace(&mut self.is_drawn[slot], true) {
                break;
            }
            let (_, exit) = self.passage(cell, level);
            let ends = tin.side(cell, exit);
            is_a_point &= ends[1] == summit;
            points.push(crossing(ends));
            let Some(next) = self.beyond(cell, exit) else { break };
            cell = next;
        }
        points.dedup();
        (!is_a_point && points.len() > 1).then_some(Isoline { height, points })
    }
}
