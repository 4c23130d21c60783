//! A set of voxels, as runs along the rows.

use std::ops::Range;

/// The voxels from `start` up to `end` in one row. Runs are ordered as their voxels are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[doc(hidden)]
pub struct Run {
    pub slice: u16,
    pub row: u16,
    pub start: u16,
    pub end: u16,
}

impl Run {
    /// The `columns` of a row of a [`Grid`](crate::Grid), whose sides all fit in 16 bits.
    pub fn new(slice: usize, row: usize, columns: Range<usize>) -> Self {
        debug_assert!(slice.max(row).max(columns.end) <= usize::from(u16::MAX));
        Self {
            slice: slice as u16,
            row: row as u16,
            start: columns.start as u16,
            end: columns.end as u16,
        }
    }

    /// The runs of those `columns` of a row that are `chosen`.
    pub fn where_true(
        slice: usize,
        row: usize,
        mut columns: Range<usize>,
        chosen: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = Self> {
        let last = columns.end;
        std::iter::from_fn(move || {
            let start = columns.find(|&i| chosen(i))?;
            let end = columns.find(|&i| !chosen(i)).unwrap_or(last);
            Some(Self::new(slice, row, start..end))
        })
    }

    pub fn columns(self) -> Range<usize> {
        self.start.into()..self.end.into()
    }

    /// Its slice and its row.
    pub(crate) fn line(self) -> (u16, u16) {
        (self.slice, self.row)
    }
}

/// A set of the voxels of a [`Grid`](crate::Grid).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mask {
    /// In order. None is empty, and no two of a row touch.
    runs: Vec<Run>,
}

impl Mask {
    /// How many voxels it has.
    pub fn count(&self) -> u64 {
        self.runs
            .iter()
            .map(|run| u64::from(run.end - run.start))
            .sum()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// Whether it has the voxel `[i, j, k]`.
    pub fn contains(&self, [i, j, k]: [usize; 3]) -> bool {
        let line = |run: &Run| (usize::from(run.slice), usize::from(run.row));
        // Only the first run that ends after the voxel can hold it.
        let at = self
            .runs
            .partition_point(|run| (line(run), usize::from(run.end)) <= ((k, j), i));
        self.runs
            .get(at)
            .is_some_and(|run| line(run) == (k, j) && run.columns().contains(&i))
    }

    /// Each of its voxels, as `[i, j, k]`.
    pub fn voxels(&self) -> impl Iterator<Item = [usize; 3]> {
        self.runs
            .iter()
            .flat_map(|run| run.columns().map(|i| [i, run.row.into(), run.slice.into()]))
    }

    /// The range of its voxels along each axis, unless it is empty.
    pub fn bounds(&self) -> Option<[Range<usize>; 3]> {
        let range = |start: fn(&Run) -> u16, end: fn(&Run) -> u16| {
            let least = self.runs.iter().map(start).min()?;
            let greatest = self.runs.iter().map(end).max()?;
            Some(usize::from(least)..usize::from(greatest))
        };
        Some([
            range(|run| run.start, |run| run.end)?,
            range(|run| run.row, |run| run.row + 1)?,
            range(|run| run.slice, |run| run.slice + 1)?,
        ])
    }

    /// The union of `runs`, which may come in any order and overlap.
    #[doc(hidden)]
    pub fn from_runs(mut runs: Vec<Run>) -> Self {
        runs.retain(|run| run.start < run.end);
        // This sort is linear on a few sorted pieces, as the runs of several masks are.
        runs.sort();

        // A run that touches the one before is merged into it.
        runs.dedup_by(|next, last| {
            let touches = next.line() == last.line() && next.start <= last.end;
            if touches {
                last.end = last.end.max(next.end);
            }
            touches
        });
        runs.shrink_to_fit();
        Self { runs }
    }

    #[doc(hidden)]
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// Its runs that share a voxel with `run`.
    #[doc(hidden)]
    pub fn meeting(&self, run: Run) -> &[Run] {
        &self.runs[self.places_meeting(run)]
    }

    /// The places among its runs of those that share a voxel with `run`.
    pub(crate) fn places_meeting(&self, run: Run) -> Range<usize> {
        let first = self
            .runs
            .partition_point(|own| (own.line(), own.end) <= (run.line(), run.start));
        let meets = |own: &&Run| own.line() == run.line() && own.start < run.end;
        first..first + self.runs[first..].iter().take_while(meets).count()
    }

    /// The runs of slice `k`.
    #[doc(hidden)]
    pub fn slice(&self, k: usize) -> &[Run] {
        let first_of = |k: usize| self.runs.partition_point(|run| usize::from(run.slice) < k);
        &self.runs[first_of(k)..first_of(k + 1)]
    }
}
