//! The connected parts of a mask, and its cavities.

use planar_map::UnionFind;

use crate::{Mask, Run};

impl Mask {
    /// Its connected parts, in the order of their first voxels. Voxels that share only a corner are
    /// connected.
    #[doc(hidden)]
    pub fn parts(&self) -> Vec<Self> {
        self.components(&[(0, -1), (-1, -1), (-1, 0), (-1, 1)], 1)
    }

    /// Its parts where only voxels that share a face are connected.
    #[doc(hidden)]
    pub fn solid_parts(&self) -> Vec<Self> {
        self.components(&[(0, -1), (-1, 0)], 0)
    }

    /// The spaces that it encloses. Their voxels are connected through faces only, since its own
    /// join at corners.
    #[doc(hidden)]
    pub fn cavities(&self) -> Vec<Self> {
        self.enclosed(&[(0, -1), (0, 1), (-1, 0), (1, 0)])
    }

    /// The spaces that it encloses within each slice.
    #[doc(hidden)]
    pub fn holes(&self) -> Vec<Self> {
        self.enclosed(&[(0, -1), (0, 1)])
    }

    /// The spaces between the runs of a row that have no way out through any of the lines at these
    /// `offsets`.
    fn enclosed(&self, offsets: &[(i32, i32)]) -> Vec<Self> {
        let pairs = self
            .runs()
            .array_windows()
            .filter(|[left, right]| left.line() == right.line());
        let between = Self::from_runs(
            pairs
                .map(|[left, right]| Run {
                    start: left.end,
                    end: right.start,
                    ..*left
                })
                .collect(),
        );
        // In each row, all from the first run to the last is either the mask or between its runs.
        let filled = Self::union([self, &between]);
        let is_shut = |run: &Run| {
            offsets.iter().all(|&offset| {
                let Some(beside) = run.beside(offset) else { return false };
                matches!(filled.meeting(beside), [cover] if cover.start <= run.start && run.end <= cover.end)
            })
        };
        let mut spaces = between.components(offsets, 0);
        spaces.retain(|space| space.runs().iter().all(is_shut));
        spaces
    }

    /// Joins each run to those of the lines at `offsets` that it meets, once it is longer by
    /// `reach` at both ends.
    fn components(&self, offsets: &[(i32, i32)], reach: u16) -> Vec<Self> {
        let runs = self.runs();
        let mut sets = UnionFind::new(runs.len());
        for (at, run) in runs.iter().enumerate() {
            let longer = Run {
                start: run.start.saturating_sub(reach),
                end: run.end.saturating_add(reach),
                ..*run
            };
            for beside in offsets.iter().filter_map(|&offset| longer.beside(offset)) {
                for other in self.places_meeting(beside) {
                    sets.unite(at as u32, other as u32);
                }
            }
        }

        let mut components: Vec<Vec<Run>> = Vec::new();
        let mut numbers = vec![None; runs.len()];
        for (at, &run) in runs.iter().enumerate() {
            let number = *numbers[sets.find(at as u32) as usize].get_or_insert(components.len());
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
    fn beside(self, (slices, rows): (i32, i32)) -> Option<Self> {
        let slice = u16::try_from(i32::from(self.slice) + slices).ok()?;
        let row = u16::try_from(i32::from(self.row) + rows).ok()?;
        Some(Self { slice, row, ..self })
    }
}
