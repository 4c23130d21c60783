//! The structures on one grid.

use crate::{Grid, LabelError, Mask, Scan, Segment};

/// The structures on one grid. They may overlap, as those of a DICOM segmentation do.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LabelMap {
    /// Where the voxels are.
    pub grid: Grid,
    /// The structures. No two have the same label, and all their voxels are in the grid.
    pub segments: Vec<Segment>,
}

impl LabelMap {
    /// The map of `segments`, whose masks are of `grid`.
    pub fn new(grid: Grid, segments: Vec<Segment>) -> Self {
        Self { grid, segments }
    }

    /// The map that has a label for each voxel, row by row and slice by slice. Its segments are in
    /// the order of their labels.
    ///
    /// # Errors
    /// The values are too few or too many, or are those of a grey image.
    pub fn from_voxels<T: Copy + PartialEq + Into<i64>>(
        grid: Grid,
        values: &[T],
    ) -> Result<Self, LabelError> {
        let voxels = grid.size().iter().map(|&side| side as u64).product();
        if values.len() as u64 != voxels {
            return Err(LabelError::Count {
                voxels,
                values: values.len() as u64,
            });
        }
        let mut scan = Scan::new(&grid);
        for row in values.chunks(grid.size()[0]) {
            scan.row(row, |value| Ok(value.into()))?;
        }
        Ok(Self::new(grid, scan.finish()?))
    }

    /// The voxels that are in any segment.
    #[doc(hidden)]
    pub fn union(&self) -> Mask {
        Mask::union(self.segments.iter().map(|segment| &segment.mask))
    }

    /// Whether any voxel is in several segments.
    #[doc(hidden)]
    pub fn has_overlaps(&self) -> bool {
        let counts = self.segments.iter().map(|segment| segment.mask.count());
        counts.sum::<u64>() > self.union().count()
    }

    /// Gives each voxel that is in several segments to the smallest, or of equals to the first.
    /// Returns how many voxels each segment lost.
    pub fn resolve_overlaps(&mut self) -> Vec<u64> {
        let counts: Vec<_> = self
            .segments
            .iter()
            .map(|segment| segment.mask.count())
            .collect();
        let mut runs = Vec::new();
        for (at, segment) in self.segments.iter().enumerate() {
            runs.extend(segment.mask.runs().iter().map(|&run| (run, at)));
        }
        // Within each row, the smallest segment comes first, and each keeps what is not yet taken.
        runs.sort_by_key(|&(run, at)| (run.line(), counts[at], at));

        let mut kept = vec![Vec::new(); counts.len()];
        for line in runs.chunk_by(|(a, _), (b, _)| a.line() == b.line()) {
            let mut taken = Mask::default();
            for claims in line.chunk_by(|(_, a), (_, b)| a == b) {
                let (_, owner) = claims[0];
                let claimed = Mask::from_runs(claims.iter().map(|&(run, _)| run).collect());
                kept[owner].extend_from_slice(claimed.without(&taken).runs());
                taken = Mask::union([&taken, &claimed]);
            }
        }

        let mut losses = Vec::new();
        for (at, runs) in kept.into_iter().enumerate() {
            let mask = Mask::from_runs(runs);
            losses.push(counts[at] - mask.count());
            self.segments[at].mask = mask;
        }
        losses
    }

    /// Sets each voxel of slice `k` that is in a segment to the `value` of its label, and leaves
    /// the others as they are. Where segments overlap, the last wins.
    ///
    /// # Panics
    /// If `voxels` is shorter than a slice.
    pub fn paint<T: Copy>(&self, k: usize, voxels: &mut [T], value: impl Fn(i64) -> T) {
        let width = self.grid.size()[0];
        for segment in &self.segments {
            let value = value(segment.label);
            for run in segment.mask.slice(k) {
                voxels[usize::from(run.row) * width..][run.columns()].fill(value);
            }
        }
    }
}
