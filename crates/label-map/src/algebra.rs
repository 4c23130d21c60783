//! New masks from old ones. Each operation costs as much as the runs, however many voxels they
//! hold.

use crate::{Mask, Run};

/// The ways to the voxels that share a face with one.
const FACES: [[isize; 3]; 6] = [
    [-1, 0, 0],
    [1, 0, 0],
    [0, -1, 0],
    [0, 1, 0],
    [0, 0, -1],
    [0, 0, 1],
];

impl Mask {
    /// The voxels that are in any of `masks`.
    #[doc(hidden)]
    pub fn union<'a>(masks: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::from_runs(masks.into_iter().flat_map(Self::runs).copied().collect())
    }

    /// Its voxels that are not in `other`.
    #[doc(hidden)]
    #[must_use]
    pub fn without(&self, other: &Self) -> Self {
        let mut runs = Vec::new();
        for &run in self.runs() {
            // Keep the stretches between the cuts. Any that are empty or reversed are dropped
            // below.
            let mut start = run.start;
            for cut in other.meeting(run) {
                runs.push(Run {
                    start,
                    end: cut.start,
                    ..run
                });
                start = cut.end;
            }
            runs.push(Run { start, ..run });
        }
        Self::from_runs(runs)
    }

    /// Its voxels that are also in `other`.
    #[doc(hidden)]
    #[must_use]
    pub fn within(&self, other: &Self) -> Self {
        let mut runs = Vec::new();
        for &run in self.runs() {
            for part in other.meeting(run) {
                runs.push(Run {
                    start: run.start.max(part.start),
                    end: run.end.min(part.end),
                    ..run
                });
            }
        }
        Self::from_runs(runs)
    }

    /// Its voxels, each moved by `offset`. Those that would leave the largest grid are lost.
    #[doc(hidden)]
    #[must_use]
    pub fn moved(&self, offset: [isize; 3]) -> Self {
        let moved = self.runs().iter().filter_map(|&run| moved_run(run, offset));
        Self::from_runs(moved.collect())
    }

    /// Its voxels, and those that share a face with one.
    #[doc(hidden)]
    #[must_use]
    pub fn grown(&self) -> Self {
        Self::union(FACES.map(|offset| self.moved(offset)).iter().chain([self]))
    }

    /// The voxels on either side of its boundary: those within it and those just outside.
    #[doc(hidden)]
    #[must_use]
    pub fn rim(&self) -> Self {
        let mut interior = self.clone();
        for offset in FACES {
            interior = interior.within(&self.moved(offset));
        }
        self.grown().without(&interior)
    }

    /// The same voxels with the third axis and `axis` swapped, so that the slices lie across
    /// `axis`. Twice is no change.
    #[doc(hidden)]
    #[must_use]
    pub fn sliced_across(&self, axis: usize) -> Self {
        match axis {
            0 => self.transposed(),
            1 => {
                let swapped = |&run: &Run| Run {
                    slice: run.row,
                    row: run.slice,
                    ..run
                };
                Self::from_runs(self.runs().iter().map(swapped).collect())
            }
            _ => self.clone(),
        }
    }

    /// The same voxels with the first and last axes swapped.
    fn transposed(&self) -> Self {
        // The sort is stable, so within one row the slices ascend. A voxel can then only extend the
        // latest new run of its column.
        let mut old_runs = self.runs().to_vec();
        old_runs.sort_by_key(|run| run.row);
        let width = old_runs.iter().map(|run| run.end).max().unwrap_or(0);
        let mut latest = vec![0; width.into()];

        let mut runs: Vec<Run> = Vec::new();
        for old in old_runs {
            let i = usize::from(old.slice);
            for k in old.columns() {
                let voxel = Run::new(k, old.row.into(), i..i + 1);
                if let Some(run) = runs.get_mut(latest[k])
                    && run.line() == voxel.line()
                    && run.end == voxel.start
                {
                    run.end = voxel.end;
                } else {
                    latest[k] = runs.len();
                    runs.push(voxel);
                }
            }
        }
        Self::from_runs(runs)
    }
}

/// `run` moved by `offset`, and clipped to the largest grid. `None` if its row leaves that grid.
fn moved_run(run: Run, [columns, rows, slices]: [isize; 3]) -> Option<Run> {
    // A run may end at `u16::MAX`, but no row or slice has that number.
    let column = |x: u16| (x as isize + columns).clamp(0, u16::MAX as isize) as u16;
    let line = |x: u16, by: isize| {
        u16::try_from(x as isize + by)
            .ok()
            .filter(|&x| x < u16::MAX)
    };
    Some(Run {
        slice: line(run.slice, slices)?,
        row: line(run.row, rows)?,
        start: column(run.start),
        end: column(run.end),
    })
}
