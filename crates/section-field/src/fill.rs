//! Fills the empty slices of a label map.

use contour_solid::regions::{Bridging, Regions, regions};
use contour_solid::{Caps, Control, Reconstruction};
use label_map::{Grid, LabelMap, Mask};

use crate::seams::seams;
use crate::stack::Stack;
use crate::{FieldError, Interpolation, Warning};

/// A label map whose empty slices were filled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Filled {
    /// The same grid and segments, with more voxels.
    pub map: LabelMap,
    /// The axis across which the slices were drawn, unless no segment has an empty slice between two others.
    pub axis: Option<usize>,
    /// For each segment, what a person should be told.
    pub warnings: Vec<Vec<Warning>>,
}

impl Interpolation {
    /// Fills the slices on which a segment has no voxel, from those on which it has some.
    ///
    /// No given voxel changes, and no segment gains a voxel on a slice of its own. The slices lie across `axis`, or by
    /// default across the axis that has the most empty ones. Smoothing plays no part. Unless [`sections`](Self::sections)
    /// are given, each segment ends at its first and last slice.
    ///
    /// # Errors
    /// An option is out of range, or the work was stopped.
    ///
    /// # Panics
    /// If `axis` is not 0, 1 or 2.
    pub fn fill(&self, map: &LabelMap, axis: Option<usize>) -> Result<Filled, FieldError> {
        let Some(axis) = axis.or_else(|| sparse_axis(map)) else {
            return Ok(Filled {
                map: map.clone(),
                axis: None,
                warnings: vec![Vec::new(); map.segments.len()],
            });
        };
        let options = self.sections.clone().unwrap_or_else(|| Reconstruction::new().caps(Caps::Flat));
        let mut sliced = sliced_across(map, axis)?;
        let warnings = fill_slices(&mut sliced, &options, &self.control)?;

        let mut map = map.clone();
        for (segment, filled) in map.segments.iter_mut().zip(&sliced.segments) {
            segment.mask = filled.mask.sliced_across(axis);
        }
        Ok(Filled { map, axis: Some(axis), warnings })
    }
}

/// The same voxels, with `axis` as the third, on a grid that is upright and has the same spacing.
pub(crate) fn sliced_across(map: &LabelMap, axis: usize) -> Result<LabelMap, FieldError> {
    let mut size = map.grid.size().map(|side| side as u64);
    let mut spacing = map.grid.spacing();
    size.swap(axis, 2);
    spacing.swap(axis, 2);
    let mut sliced = LabelMap::new(Grid::spaced(size, spacing)?, map.segments.clone());
    for segment in &mut sliced.segments {
        segment.mask = segment.mask.sliced_across(axis);
    }
    Ok(sliced)
}

/// Fills the empty slices of each segment of `map`, whose grid is upright. Returns the warnings of each.
pub(crate) fn fill_slices(
    map: &mut LabelMap,
    options: &Reconstruction,
    control: &Control,
) -> Result<Vec<Vec<Warning>>, FieldError> {
    let grid = map.grid;
    let options = options.clone().lone_thickness(grid.spacing()[2]);
    let part = control.for_part();

    // One segment at a time, so that only its rasters are held.
    let mut added = map.clone();
    let mut warnings = Vec::new();
    for (at, segment) in added.segments.iter_mut().enumerate() {
        control.report(0, Some(at as f64 / map.segments.len() as f64))?;
        let (between, own_warnings) = between_slices(&segment.mask, &grid, &options, &part)?;
        segment.mask = between;
        warnings.push(own_warnings);
    }
    share_out(map, &mut added);
    for (segment, added) in map.segments.iter_mut().zip(&added.segments) {
        segment.mask = Mask::union([&segment.mask, &added.mask]);
    }
    Ok(warnings)
}

/// Leaves the segments of `added` with no overlaps and no seams, unless those that were `given` overlap themselves.
fn share_out(given: &LabelMap, added: &mut LabelMap) {
    if given.has_overlaps() {
        return;
    }
    let union = |map: &LabelMap| Mask::union(map.segments.iter().map(|segment| &segment.mask));
    let drawn = union(given);
    added.resolve_overlaps();
    let taken = union(added);
    for (seam, segment) in seams(given, added).into_iter().zip(&mut added.segments) {
        segment.mask = Mask::union([&segment.mask.without(&drawn), &seam.without(&taken)]);
    }
}

/// The voxels of the field of `mask` on the slices where it has none.
fn between_slices(
    mask: &Mask,
    grid: &Grid,
    options: &Reconstruction,
    control: &Control,
) -> Result<(Mask, Vec<Warning>), FieldError> {
    if mask.is_empty() {
        return Ok(Default::default());
    }
    let Regions::Stacked(stacked) = regions(&mask.contours(grid, 2), options, Bridging::AlsoShort)? else {
        unreachable!("the slices of a grid are parallel");
    };
    let [width, height, _] = grid.spacing();
    let stack = Stack::new(&stacked, Some(width.min(height)), control)?;
    let between = stack.mask(grid, |k| mask.slice(k).is_empty());
    Ok((between, stacked.warnings.into_iter().map(Warning::Sections).collect()))
}

/// The axis across which the most voxels face an empty slice, with more of their segment beyond it.
fn sparse_axis(map: &LabelMap) -> Option<usize> {
    let mut facing = [0; 3];
    for segment in &map.segments {
        for (facing, areas) in facing.iter_mut().zip(areas_of_slices(&segment.mask)) {
            let drawn: Vec<_> = areas.into_iter().enumerate().filter(|&(_, area)| area > 0).collect();
            for &[(before, a), (after, b)] in drawn.array_windows() {
                *facing += if after > before + 1 { a.min(b) } else { 0 };
            }
        }
    }
    (0..3).max_by_key(|&axis| facing[axis]).filter(|&axis| facing[axis] > 0)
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
