//! Points from which a mesher can find all of a structure: its parts, its cavities and its thin
//! branches.

use geom_predicates::Point3;
use label_map::{Grid, Mask, Run};

use crate::sampling::centre;

/// The nodes of a grid that are inside a structure. The grid is fine enough to show all of that.
pub(crate) struct InsideNodes {
    pub(crate) grid: Grid,
    pub(crate) inside: Mask,
}

impl InsideNodes {
    /// The node of each of `pieces` at which `depth` is greatest, or nearly.
    pub(crate) fn deepest(&self, pieces: Vec<Mask>, depth: impl Fn(Point3) -> f64) -> Vec<Point3> {
        // The middles of runs are the likeliest to be deep.
        let deepest = |piece: Mask| {
            let points = piece.runs().iter().map(|&run| self.point(run, middle(run)));
            // Comparing in reverse keeps the first of equal depths.
            let with_depths = points.map(|p| (p, depth(p)));
            let (deepest, _) = with_depths.min_by(|(_, a), (_, b)| b.total_cmp(a))?;
            Some(deepest)
        };
        pieces.into_iter().filter_map(deepest).collect()
    }

    /// The ends of each long run, the middle of each short one, and the middle of each gap between
    /// two runs of a row.
    ///
    /// A thin branch or sheet crosses many rows in short runs, unless it lies along one, and then
    /// its tip is the end of a run.
    pub(crate) fn probes(&self) -> Vec<Point3> {
        const SHORT: usize = 4;

        let runs = self.inside.runs();
        let mut probes = Vec::new();
        for &run in runs {
            if run.columns().len() <= SHORT {
                probes.push(self.point(run, middle(run)));
            } else {
                probes.extend([self.point(run, run.start), self.point(run, run.end - 1)]);
            }
        }
        for &[left, right] in runs.array_windows() {
            if (left.slice, left.row) == (right.slice, right.row) {
                let gap = Run {
                    start: left.end,
                    end: right.start,
                    ..left
                };
                probes.push(self.point(gap, middle(gap)));
            }
        }
        probes
    }

    fn point(&self, run: Run, column: u16) -> Point3 {
        centre(&self.grid, [column, run.row, run.slice].map(usize::from))
    }
}

fn middle(run: Run) -> u16 {
    run.start.midpoint(run.end - 1)
}
