//! From the values of an image, row by row, to its segments. The image itself is never held.

use rustc_hash::FxHashMap;

use crate::limits::{MOST_LABELS, MOST_RUNS};
use crate::{Grid, LabelError, Mask, Run, Segment};

/// An image is grey if it has this many values, and its runs are shorter than [`GREY_RUN`] on
/// average. A map of a hundred organs at 3 mm has runs of about six voxels, and noise shortens
/// those of a scan to little more than one.
const GREY_VALUES: usize = 48;
const GREY_RUN: f64 = 1.6;

/// After this many runs, a grey image is rejected without waiting for the rest of it.
const ENOUGH_RUNS: u64 = 1 << 20;

/// Collects the runs of each label from the rows of an image, in the order in which they are
/// stored.
#[doc(hidden)]
pub struct Scan {
    rows_in_a_slice: usize,
    rows: usize,
    runs: FxHashMap<i64, Vec<Run>>,
    run_count: u64,
    voxel_count: u64,
}

/// The label that a real `value` stands for.
///
/// # Errors
/// The value is not a whole number.
#[doc(hidden)]
pub fn whole(value: f64) -> Result<i64, LabelError> {
    // A file that scales its values in single precision misses whole numbers by a little.
    let nearest = value.round();
    let is_whole = (value - nearest).abs() <= 1e-3 && nearest.abs() < i64::MAX as f64;
    if is_whole {
        Ok(nearest as i64)
    } else {
        Err(LabelError::NotWhole { value })
    }
}

impl Scan {
    pub fn new(grid: &Grid) -> Self {
        Self {
            rows_in_a_slice: grid.size()[1],
            rows: 0,
            runs: FxHashMap::default(),
            run_count: 0,
            voxel_count: 0,
        }
    }

    /// Takes the next row of the grid. `label` is called once for each run of equal `values`.
    ///
    /// # Errors
    /// `label` fails, or the image is grey.
    pub fn row<T: Copy + PartialEq>(
        &mut self,
        values: &[T],
        label: impl Fn(T) -> Result<i64, LabelError>,
    ) -> Result<(), LabelError> {
        let slice = self.rows / self.rows_in_a_slice;
        let row = self.rows % self.rows_in_a_slice;
        self.rows += 1;

        let mut start = 0;
        for run in values.chunk_by(PartialEq::eq) {
            let columns = start..start + run.len();
            start = columns.end;
            let label = label(run[0])?;
            if label != 0 {
                let runs = self.runs.entry(label).or_default();
                runs.push(Run::new(slice, row, columns));
                self.run_count += 1;
                self.voxel_count += run.len() as u64;
            }
        }
        if self.run_count >= ENOUGH_RUNS || self.runs.len() > MOST_LABELS {
            self.check()?;
        }
        Ok(())
    }

    /// The segments, in the order of their labels.
    ///
    /// # Errors
    /// The image is grey.
    pub fn finish(self) -> Result<Vec<Segment>, LabelError> {
        self.check()?;
        let mut segments: Vec<_> = self
            .runs
            .into_iter()
            .map(|(label, runs)| Segment::new(label, Mask::from_runs(runs)))
            .collect();
        segments.sort_by_key(|segment| segment.label);
        Ok(segments)
    }

    /// Rejects the rows so far if they look like a grey image, or are past a limit.
    fn check(&self) -> Result<(), LabelError> {
        let values = self.runs.len();
        if values >= GREY_VALUES && (self.voxel_count as f64) < GREY_RUN * self.run_count as f64 {
            return Err(LabelError::Grey { values });
        }
        if values > MOST_LABELS || self.run_count > MOST_RUNS {
            return Err(LabelError::TooVaried);
        }
        Ok(())
    }
}
