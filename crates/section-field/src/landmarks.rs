//! Points from which a mesher can find all of a structure: its parts, its cavities and its thin branches.

use geom_predicates::Point3;
use label_map::{Grid, Mask, Run};

use crate::sampling::centre;

/// The nodes of a grid that are inside a structure. The grid is fine enough to show all of that.
pub(crate) struct Nodes {
    pub(crate) grid: Grid,
    pub(crate) inside: Mask,
}

impl Nodes {
    /// The node of each of `pieces` at which `depth` is greatest, or nearly.
    pub(crate) fn deepest(&self, pieces: Vec<Mask>, depth: impl Fn(Point3) -> f64) -> Vec<Point3> {
        // The middles of runs are the likeliest to be deep.
        let deepest = |piece: Mask| {
            let points = piece.runs().iter().map(|&run| self.point(run, middle(run)));
            points.map(|p| (p, depth(p))).min_by(|a, b| b.1.total_cmp(&a.1)).map(|(p, _)| p)
        };
        pieces.into_iter().filter_map(deepest).collect()
    }

    /// The ends and the middle of each run, and the middle of each gap between two runs of a row.
    ///
    /// A thin branch or sheet crosses many rows, unless it lies along one, and then its tip is the end of a run.
    pub(crate) fn probes(&self) -> Vec<Point3> {
        let runs = self.inside.runs();
        let mut probes: Vec<_> = runs.iter().map(|&run| self.point(run, middle(run))).collect();
        let long = || runs.iter().filter(|run| run.columns().len() > 2);
        probes.extend(long().map(|&run| self.point(run, run.start)));
        probes.extend(long().map(|&run| self.point(run, run.end - 1)));
        for &[left, right] in runs.array_windows() {
            if (left.slice, left.row) == (right.slice, right.row) {
                probes.push(self.point(left, middle(Run { start: left.end, end: right.start, ..left })));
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
