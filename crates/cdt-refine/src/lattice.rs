//! The part of a lattice of equilateral triangles that lies within some walls and keeps clear of
//! them.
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

/// √3 / 2.
const ROW_HEIGHT: f64 = 0.866_025_403_784_438_6;

/// The least distance of a point from a wall. Beyond 1 / √3, no wall reaches into the circle of a
/// triangle, so the triangles are all Delaunay. On lakes, the least clearance gave the fewest
/// triangles.
const CLEARANCE: f64 = 0.6;

/// Points that follow each other in one row.
pub(crate) struct RowRun {
    row: i64,
    columns: Range<i64>,
}

/// The stretch of a row that one wall keeps points from.
struct Block {
    row: i64,
    /// The least and the greatest x.
    span: [f64; 2],
    /// Whether the wall passes from one side of the row to the other.
    is_crossed: bool,
}

/// The runs inside `walls`, row after row. A wall that has the inside on both its sides is listed
/// twice.
pub(crate) fn runs(walls: &[[Point2; 2]]) -> Vec<RowRun> {
    let mut blocks = Vec::new();
    for &wall in walls {
        add_blocks(wall, &mut blocks);
    }
    blocks.sort_unstable_by(|a, b| a.row.cmp(&b.row).then(a.span[0].total_cmp(&b.span[0])));

    // Each crossing is well within its block, so rounding cannot put a gap between blocks on the
    // wrong side of it.
    let mut runs = Vec::new();
    for in_row in blocks.chunk_by(|a, b| a.row == b.row) {
        let mut is_inside = false;
        let mut blocked_to = f64::NEG_INFINITY;
        for block in in_row {
            let Block {
                row,
                span,
                is_crossed,
            } = *block;
            let column_after = |x: f64| (x - row as f64 / 2.0).ceil() as i64;
            let columns = column_after(blocked_to)..column_after(span[0]);
            if is_inside && !columns.is_empty() {
                runs.push(RowRun { row, columns });
            }
            is_inside ^= is_crossed;
            blocked_to = blocked_to.max(span[1]);
        }
    }
    runs
}

/// Appends the block of a wall in each row that comes within the clearance of it.
fn add_blocks([a, b]: [Point2; 2], blocks: &mut Vec<Block>) {
    let [low, high] = if a[1] <= b[1] { [a, b] } else { [b, a] };
    // The x of the wall's point nearest to the height y. A level wall has no single such point, and
    // gives the one at the share `if_level` of its length.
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

/// Cuts `runs` between rows into bands of about so many `points`.
pub(crate) fn bands(runs: &[RowRun], points: usize) -> Vec<&[RowRun]> {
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
    /// For each point, the down triangle below the side from it to the next point.
    hanging: Vec<Option<u32>>,
}

/// A side of a triangle of a patch.
#[derive(Clone, Copy)]
struct PatchSide {
    cell: u32,
    /// The corner opposite the side.
    corner: usize,
}

/// A run, and the position of its first point in the patch.
#[derive(Clone, Copy)]
struct Numbered<'a> {
    run: &'a RowRun,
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
    pub(crate) fn of(runs: &[RowRun], place: impl Fn(Point2) -> Point2) -> Self {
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
            let RowRun { row, columns } = lower.run;
            // The first run of the next row that does not end before this one starts.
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
        // The triangle to the left of the next one.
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
                let below = self.hanging[left as usize];
                self.link(
                    PatchSide {
                        cell: up,
                        corner: 1,
                    },
                    before,
                    0,
                );
                self.link(
                    PatchSide {
                        cell: up,
                        corner: 2,
                    },
                    below,
                    1,
                );
                before = Some(up);
            }
            if let Some(top_right) = upper.point(column + 1) {
                let down = self.add_cell([top, right, top_right]);
                self.link(
                    PatchSide {
                        cell: down,
                        corner: 2,
                    },
                    before,
                    0,
                );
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

    /// Joins `side` to the side of the `other` cell that is opposite `other_corner`, if there is
    /// such a cell.
    #[inline]
    fn link(&mut self, side: PatchSide, other: Option<u32>, other_corner: usize) {
        if let Some(other) = other {
            self.neighbours[side.cell as usize][side.corner] = other;
            self.neighbours[other as usize][other_corner] = side.cell;
        }
    }

    /// The points on the rim of the triangles, ascending.
    pub(crate) fn rim(&self) -> Vec<u32> {
        let mut rim = Vec::new();
        for (slot, &beyond) in self.neighbours.as_flattened().iter().enumerate() {
            if beyond == RIM {
                // The tail of the side. Its head is the tail of another.
                rim.push(self.cells[slot / 3][(slot + 1) % 3]);
            }
        }
        rim.sort_unstable();
        rim.dedup();
        rim
    }
}
