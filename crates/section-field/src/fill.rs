//! The entry point for filling the empty slices of a label map, and the choice of the axis that the
//! slices lie across. [`filling`](crate::filling) does the work along one axis.

use contour_solid::{Caps, Reconstruction};
use label_map::{LabelMap, Mask};

use crate::filling::{Filling, sliced_across};
use crate::stack::Closing;
use crate::{FieldError, Interpolation, Warning};

/// A label map whose empty slices were filled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Filled {
    /// The same grid and segments, with more voxels.
    pub map: LabelMap,
    /// The axis across which most of the slices lie, unless nothing was filled.
    pub axis: Option<usize>,
    /// For each segment, what a person should be told.
    pub warnings: Vec<Vec<Warning>>,
}

impl Interpolation {
    /// Fills the slices on which a segment has no voxel, from those on which it has some.
    ///
    /// No given voxel changes, and no segment gains a voxel on a slice of its own. The slices lie
    /// across `axis`. By default that is found, and may differ by segment. Smoothing plays no part.
    /// Unless [`sections`](Self::sections) are given, each segment ends at its first and last
    /// slice.
    ///
    /// # Errors
    /// An option is out of range, or the work was stopped.
    ///
    /// # Panics
    /// If `axis` is not 0, 1 or 2.
    pub fn fill(&self, map: &LabelMap, axis: Option<usize>) -> Result<Filled, FieldError> {
        let (usual, axes) = match axis {
            Some(axis) => (axis, vec![axis; map.segments.len()]),
            None => sparse_axes(map),
        };
        let options = self
            .sections
            .clone()
            .unwrap_or_else(|| Reconstruction::new().caps(Caps::Flat));
        let filling = Filling {
            options,
            closing: Closing::Halfway,
            control: &self.control,
        };

        let mut filled = Filled {
            map: map.clone(),
            axis: None,
            warnings: vec![Vec::new(); axes.len()],
        };
        for axis in [usual, (usual + 1) % 3, (usual + 2) % 3] {
            if !axes.contains(&axis) {
                continue;
            }
            let mut sliced = sliced_across(&filled.map, axis)?;
            let warnings = filling.fill(&mut sliced, |at| axes[at] == axis)?;
            for (at, own_warnings) in warnings.into_iter().enumerate() {
                if axes[at] == axis {
                    // Swapping the axes again restores them.
                    filled.map.segments[at].mask = sliced.segments[at].mask.sliced_across(axis);
                    filled.warnings[at].extend(own_warnings);
                }
            }
            if filled.axis.is_none() && filled.map != *map {
                filled.axis = Some(axis);
            }
        }
        Ok(filled)
    }
}

/// The usual axis, across which the most voxels face an empty slice, and the axis of each segment.
///
/// A segment gets another axis only if at least a quarter of its voxels face an empty slice across
/// that one, and more than twice as many as across the usual axis.
fn sparse_axes(map: &LabelMap) -> (usize, Vec<usize>) {
    let facing: Vec<_> = map
        .segments
        .iter()
        .map(|segment| areas_of_slices(&segment.mask).map(facing_a_gap))
        .collect();
    let most = |counts: [usize; 3]| {
        (0..3)
            .max_by_key(|&axis| counts[axis])
            .filter(|&axis| counts[axis] > 0)
    };
    let totals = [0, 1, 2].map(|axis| facing.iter().map(|counts| counts[axis]).sum());
    let usual = most(totals).unwrap_or(map.grid.slice_axis());

    let mut axes = Vec::new();
    for (segment, counts) in map.segments.iter().zip(facing) {
        let is_convincing = |&axis: &usize| {
            counts[axis] > 2 * counts[usual] && 4 * counts[axis] as u64 >= segment.mask.count()
        };
        axes.push(most(counts).filter(is_convincing).unwrap_or(usual));
    }
    (usual, axes)
}

/// About how many voxels of slices with these `areas` face an empty slice with more voxels beyond
/// it.
fn facing_a_gap(areas: Vec<usize>) -> usize {
    let drawn: Vec<_> = (0..areas.len()).filter(|&slice| areas[slice] > 0).collect();
    let gaps = drawn
        .array_windows()
        .filter(|&&[before, after]| after > before + 1);
    gaps.map(|&[before, after]| areas[before].min(areas[after]))
        .sum()
}

/// Across each axis, the voxels of `mask` in each slice of its box.
fn areas_of_slices(mask: &Mask) -> [Vec<usize>; 3] {
    let [columns, rows, slices] = mask.bounds().unwrap_or_default();
    let mut areas = [&columns, &rows, &slices].map(|range| vec![0; range.len()]);
    for run in mask.runs() {
        let own = run.columns();
        for area in &mut areas[0][own.start - columns.start..own.end - columns.start] {
            *area += 1;
        }
        areas[1][usize::from(run.row) - rows.start] += own.len();
        areas[2][usize::from(run.slice) - slices.start] += own.len();
    }
    areas
}
