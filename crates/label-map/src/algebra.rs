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
        let shift = |x: u16, axis: usize| (x as isize + offset[axis]).clamp(-1, u16::MAX as isize);
        let line =
            |x: u16, axis: usize| u16::try_from(shift(x, axis)).ok().filter(|&x| x < u16::MAX);
        let moved = |run: &Run| {
            let [start, end] = [run.start, run.end].map(|i| shift(i, 0).max(0) as u16);
            Some(Run {
                slice: line(run.slice, 2)?,
                row: line(run.row, 1)?,
                start,
                end,
            })
        };
        Self::from_runs(self.runs().iter().filter_map(moved).collect())
    }

    /// Its voxels, and those that share a face with one.
    #[doc(hidden)]
    #[must_use]
    pub fn grown(&self) -> Self {
        Self::union(FACES.map(|offset| self.moved(offset)).iter().chain([self]))
    }

    /// The voxels on either side of its faces.
    #[doc(hidden)]
    #[must_use]
    pub fn rim(&self) -> Self {
        let core = FACES.iter().fold(self.clone(), |core, &offset| {
            core.within(&self.moved(offset))
        });
        self.grown().without(&core)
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
        // Within one row, the slices then ascend. So a voxel can only extend the latest new run of
        // its column.
        let mut old_runs = self.runs().to_vec();
        old_runs.sort_by_key(|run| run.row);
        let width = old_runs.iter().map(|run| run.end).max().unwrap_or(0);
        let mut latest = vec![0; width.into()];

        let mut runs: Vec<Run> = Vec::new();
        for old in old_runs {
            let i = usize::from(old.slice);
            for k in old.columns() {
                let voxel = Run::new(k, old.row.into(), i..i + 1);
                match runs.get_mut(latest[k]) {
                    Some(run)
                        if (run.slice, run.row, run.end)
                            == (voxel.slice, voxel.row, voxel.start) =>
                    {
                        run.end = voxel.end;
                    }
                    _ => {
                        latest[k] = runs.len();
                        runs.push(voxel);
                    }
                }
            }
        }
        Self::from_runs(runs)
    }
}
