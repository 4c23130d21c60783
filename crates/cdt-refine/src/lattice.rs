//! The part of a lattice of equilateral triangles that keeps clear of the walls of a room.
//!
//! Lengths are in spacings. The point (column, row) is at x = column + row / 2 and y = row √3 / 2.
//!
//! ```text
//!        top------top_right      row + 1
//!        /  \ down /
//!       / up \    /
//!     left----right              row
//! ```

use std::ops::Range;

use cdt_hier::RIM;
use geom_predicates::Point2;

const ROW_HEIGHT: f64 = 0.866_025_403_784_438_6;

/// No point is nearer to a wall. Beyond 1 / √3, no wall reaches into the circle of a triangle, so
/// those are all Delaunay. On lakes, the least clearance gave the fewest triangles.
const CLEARANCE: f64 = 0.6;

/// Points that follow each other in one row.
pub(crate) struct Run {
    row: i64,
    columns: Range<i64>,
}

/// The stretch of a row that one wall keeps points from.
struct Block {
    row: i64,
    span: [f64; 2],
    /// Whether the wall passes from one side of the row to the other.
    is_crossed: bool,
}

/// The runs inside a room, row after row. A wall that has the room on both sides is among the
/// `walls` twice.
pub(crate) fn runs(walls: &[[Point2; 2]]) -> Vec<Run> {
    let mut blocks = Vec::new();
    for &[a, b] in walls {
        let [low, high] = if a[1] <= b[1] { [a, b] } else { [b, a] };
        let x_at = |y: f64, if_level: f64| {
            let share = if low[1] < high[1] {
                (y - low[1]) / (high[1] - low[1])
            } else {
                if_level
            };
            low[0] + share.clamp(0.0, 1.0) * (high[0] - low[0])
        };
        let first_row = ((low[1] - CLEARANCE) / ROW_HEIGHT).ceil() as i64;
        let last_row = ((high[1] + CLEARANCE) / ROW_HEIGHT).floor() as i64;
        for row in first_row..=last_row {
            let y = row as f64 * ROW_HEIGHT;
            let from = x_at(y - CLEARANCE, 0.0);
            let to = x_at(y + CLEARANCE, 1.0);
            let span = [from.min(to) - CLEARANCE, from.max(to) + CLEARANCE];
            blocks.push(Block {
                row,
                span,
                is_crossed: low[1] <= y && y < high[1],
            });
        }
    }
    blocks.sort_unstable_by(|a, b| a.row.cmp(&b.row).then(a.span[0].total_cmp(&b.span[0])));

    // Each crossing is well within its block, so rounding cannot put a gap between blocks on the
    // wrong side of it.
    let mut runs = Vec::new();
    for in_row in blocks.chunk_by(|a, b| a.row == b.row) {
        let mut is_inside = false;
        let mut blocked_to = f64::NEG_INFINITY;
        for &Block {
            row,
            span,
            is_crossed,
        } in in_row
        {
            let column_after = |x: f64| (x - row as f64 / 2.0).ceil() as i64;
            if is_inside && column_after(blocked_to) < column_after(span[0]) {
                runs.push(Run {
                    row,
                    columns: column_after(blocked_to)..column_after(span[0]),
                });
            }
            is_inside ^= is_crossed;
            blocked_to = blocked_to.max(span[1]);
        }
    }
    runs
}

/// Cuts `runs` between rows into bands of about so many `points`.
pub(crate) fn bands(runs: &[Run], points: usize) -> Vec<&[Run]> {
    let mut bands = Vec::new();
    let mut band = 0..0;
    let mut count = 0;
    for row in runs.chunk_by(|a, b| a.row == b.row) {
        band.end += row.len();
        count += row
            .iter()
            .map(|run| run.columns.end - run.columns.start)
            .sum::<i64>();
        if count as usize >= points || band.end == runs.len() {
            bands.push(&runs[band.clone()]);
            band.start = band.end;
            count = 0;
        }
    }
    bands
}

/// The points of some runs, and all triangles of the lattice between them.
#[derive(Default)]
pub(crate) struct Patch {
    pub(crate) points: Vec<Point2>,
    pub(crate) cells: Vec<[u32; 3]>,
    /// The cell opposite each corner, or [`RIM`].
    pub(crate) neighbours: Vec<[u32; 3]>,
    /// For each point, the triangle that hangs from the side to the next point.
    hanging: Vec<Option<u32>>,
}

/// A run, and the position of its first point in the patch.
#[derive(Clone, Copy)]
struct Numbered<'a> {
    run: &'a Run,
    first: u32,
}

impl Numbered<'_> {
    fn point(&self, column: i64) -> Option<u32> {
        self.run
            .columns
            .contains(&column)
            .then(|| self.first + (column - self.run.columns.start) as u32)
    }
}

impl Patch {
    /// `place` takes the points from spacings to the plane.
    pub(crate) fn of(runs: &[Run], place: impl Fn(Point2) -> Point2) -> Self {
        let mut patch = Self::default();
        let mut numbered = Vec::new();
        for run in runs {
            numbered.push(Numbered {
                run,
                first: patch.points.len() as u32,
            });
            let point = |column: i64| {
                [
                    column as f64 + run.row as f64 / 2.0,
                    run.row as f64 * ROW_HEIGHT,
                ]
            };
            patch
                .points
                .extend(run.columns.clone().map(point).map(&place));
        }
        patch.hanging = vec![None; patch.points.len()];
        patch.cells.reserve(2 * patch.points.len());
        patch.neighbours.reserve(2 * patch.points.len());

        for &lower in &numbered {
            let Run { row, columns } = lower.run;
            let first = numbered.partition_point(|upper| {
                (upper.run.row, upper.run.columns.end) < (row + 1, columns.start)
            });
            let is_above = |upper: &&Numbered<'_>| {
                upper.run.row == row + 1 && upper.run.columns.start < columns.end
            };
            for &upper in numbered[first..].iter().take_while(is_above) {
                patch.add_strip(lower, upper);
            }
        }
        patch
    }

    /// Adds the triangles between two runs, from left to right.
    fn add_strip(&mut self, lower: Numbered<'_>, upper: Numbered<'_>) {
        let start = lower.run.columns.start.max(upper.run.columns.start) - 1;
        let end = lower.run.columns.end.min(upper.run.columns.end);
        let mut before = None;
        for column in start..end {
            let Some(right) = lower.point(column + 1) else {
                continue;
            };
            let Some(top) = upper.point(column) else {
                continue;
            };
            // The side opposite corner 0 is the one on the right in each triangle.
            if let Some(left) = lower.point(column) {
                let up = self.add_cell([left, right, top]);
                self.link([up, 1], before.map(|down| [down, 0]));
                self.link([up, 2], self.hanging[left as usize].map(|down| [down, 1]));
                before = Some(up);
            }
            if let Some(top_right) = upper.point(column + 1) {
                let down = self.add_cell([top, right, top_right]);
                self.link([down, 2], before.map(|up| [up, 0]));
                self.hanging[top as usize] = Some(down);
                before = Some(down);
            }
        }
    }

    #[inline]
    fn add_cell(&mut self, corners: [u32; 3]) -> u32 {
        self.cells.push(corners);
        self.neighbours.push([RIM; 3]);
        self.cells.len() as u32 - 1
    }

    /// Joins two sides, each given as its cell and the corner opposite.
    #[inline]
    fn link(&mut self, [cell, i]: [u32; 2], other: Option<[u32; 2]>) {
        if let Some([far, k]) = other {
            self.neighbours[cell as usize][i as usize] = far;
            self.neighbours[far as usize][k as usize] = cell;
        }
    }

    /// The points on the rim of the triangles, ascending.
    pub(crate) fn rim(&self) -> Vec<u32> {
        let slots = self
            .neighbours
            .as_flattened()
            .iter()
            .enumerate()
            .filter(|&(_, &beyond)| beyond == RIM);
        let mut rim: Vec<u32> = slots
            .map(|(slot, _)| self.cells[slot / 3][(slot + 1) % 3])
            .collect();
        rim.sort_unstable();
        rim.dedup();
        rim
    }
}
