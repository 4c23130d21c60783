//! The connected parts of a mask, and its cavities.
//!
//! Parts are found by a union-find over the runs: each run is joined to those that it meets in the
//! neighbouring rows.

use planar_map::UnionFind;

use crate::{Mask, Run};

/// The way from one row of voxels to another.
#[derive(Clone, Copy)]
struct RowOffset {
    slices: i32,
    rows: i32,
}

const ROW_BEFORE: RowOffset = RowOffset::new(0, -1);
const ROW_AFTER: RowOffset = RowOffset::new(0, 1);
const SLICE_BEFORE: RowOffset = RowOffset::new(-1, 0);
const SLICE_AFTER: RowOffset = RowOffset::new(1, 0);

impl RowOffset {
    const fn new(slices: i32, rows: i32) -> Self {
        Self { slices, rows }
    }
}

impl Mask {
    /// Its connected parts, in the order of their first voxels. Voxels that share only a corner are
    /// connected.
    #[doc(hidden)]
    pub fn parts(&self) -> Vec<Self> {
        // Joining is symmetric, so it is enough to look at the rows that are stored earlier.
        let earlier = [
            ROW_BEFORE,
            RowOffset::new(-1, -1),
            SLICE_BEFORE,
            RowOffset::new(-1, 1),
        ];
        self.components(&earlier, 1)
    }

    /// Its parts where only voxels that share a face are connected.
    #[doc(hidden)]
    pub fn solid_parts(&self) -> Vec<Self> {
        self.components(&[ROW_BEFORE, SLICE_BEFORE], 0)
    }

    /// The spaces that it encloses. Their voxels are connected through faces only, since its own
    /// join at corners.
    #[doc(hidden)]
    pub fn cavities(&self) -> Vec<Self> {
        self.enclosed(&[ROW_BEFORE, ROW_AFTER, SLICE_BEFORE, SLICE_AFTER])
    }

    /// The spaces that it encloses within each slice.
    #[doc(hidden)]
    pub fn holes(&self) -> Vec<Self> {
        self.enclosed(&[ROW_BEFORE, ROW_AFTER])
    }

    /// The spaces between the runs of a row that have no way out through any of the rows at these
    /// `offsets`.
    fn enclosed(&self, offsets: &[RowOffset]) -> Vec<Self> {
        let mut gaps = Vec::new();
        for &[left, right] in self.runs().array_windows() {
            if left.line() == right.line() {
                gaps.push(Run {
                    start: left.end,
                    end: right.start,
                    ..left
                });
            }
        }
        let gaps = Self::from_runs(gaps);

        // `filled` has each row from its first voxel to its last. What it lacks is open along the
        // row, so a gap beside such a voxel has a way out.
        let filled = Self::union([self, &gaps]);
        let is_shut = |run: &Run| {
            let is_covered = |&offset: &RowOffset| {
                run.beside(offset)
                    .is_some_and(|beside| filled.covers(beside))
            };
            offsets.iter().all(is_covered)
        };
        let mut spaces = gaps.components(offsets, 0);
        spaces.retain(|space| space.runs().iter().all(is_shut));
        spaces
    }

    /// Whether it has all the voxels of `run`.
    fn covers(&self, run: Run) -> bool {
        match self.meeting(run) {
            [cover] => cover.start <= run.start && run.end <= cover.end,
            _ => false,
        }
    }

    /// Joins each run to those of the rows at `offsets` that it meets, once it is longer by
    /// `reach` at both ends.
    fn components(&self, offsets: &[RowOffset], reach: u16) -> Vec<Self> {
        let runs = self.runs();
        let mut connected = UnionFind::new(runs.len());
        for (at, run) in runs.iter().enumerate() {
            let longer = Run {
                start: run.start.saturating_sub(reach),
                end: run.end.saturating_add(reach),
                ..*run
            };
            for beside in offsets.iter().filter_map(|&offset| longer.beside(offset)) {
                for other in self.places_meeting(beside) {
                    connected.unite(at as u32, other as u32);
                }
            }
        }

        let mut components: Vec<Vec<Run>> = Vec::new();
        let mut numbers = vec![None; runs.len()];
        for (at, &run) in runs.iter().enumerate() {
            let number =
                *numbers[connected.find(at as u32) as usize].get_or_insert(components.len());
            if number == components.len() {
                components.push(Vec::new());
            }
            components[number].push(run);
        }
        components.into_iter().map(Self::from_runs).collect()
    }
}

impl Run {
    /// The same columns, so many slices and rows away.
    fn beside(self, RowOffset { slices, rows }: RowOffset) -> Option<Self> {
        let slice = u16::try_from(i32::from(self.slice) + slices).ok()?;
        let row = u16::try_from(i32::from(self.row) + rows).ok()?;
        Some(Self { slice, row, ..self })
    }
}
