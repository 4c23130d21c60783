//! Fills the empty slices of a label map.

use contour_solid::regions::{Bridging, Regions, regions};
use contour_solid::{Caps, Control, Reconstruction};
use label_map::{Grid, LabelMap, Mask};

use crate::seams::seams;
use crate::stack::{Closing, Stack};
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

/// How the slices of one axis are filled.
pub(crate) struct Filling<'a> {
    pub(crate) options: Reconstruction,
    pub(crate) closing: Closing,
    pub(crate) control: &'a Control,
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
        for axis in [usual, (usual + 1) % 3, (usual + 2) % 3]
            .into_iter()
            .filter(|axis| axes.contains(axis))
        {
            let mut sliced = sliced_across(&filled.map, axis)?;
            let warnings = filling.fill(&mut sliced, |at| axes[at] == axis)?;
            for (at, mut warnings) in warnings
                .into_iter()
                .enumerate()
                .filter(|&(at, _)| axes[at] == axis)
            {
                filled.map.segments[at].mask = sliced.segments[at].mask.sliced_across(axis);
                filled.warnings[at].append(&mut warnings);
            }
            filled.axis = filled.axis.or((filled.map != *map).then_some(axis));
        }
        Ok(filled)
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

impl Filling<'_> {
    /// Fills the empty slices of the segments of `map` that are `wanted`. Its grid is upright.
    /// Returns the warnings of each.
    pub(crate) fn fill(
        &self,
        map: &mut LabelMap,
        wanted: impl Fn(usize) -> bool,
    ) -> Result<Vec<Vec<Warning>>, FieldError> {
        // One segment at a time, so that only its rasters are held.
        let mut added = map.clone();
        let mut warnings = Vec::new();
        for (at, segment) in added.segments.iter_mut().enumerate() {
            self.control
                .report(0, Some(at as f64 / map.segments.len() as f64))?;
            let is_filled = wanted(at) && !segment.mask.is_empty();
            let (between, own_warnings) = if is_filled {
                self.between_slices(&segment.mask, &map.grid)?
            } else {
                Default::default()
            };
            segment.mask = between;
            warnings.push(own_warnings);
        }
        share_out(map, &mut added);
        for (segment, added) in map.segments.iter_mut().zip(&added.segments) {
            segment.mask = Mask::union([&segment.mask, &added.mask]);
        }
        Ok(warnings)
    }

    /// The voxels of the field of `mask` on the slices where it has none.
    fn between_slices(&self, mask: &Mask, grid: &Grid) -> Result<(Mask, Vec<Warning>), FieldError> {
        let [width, height, thickness] = grid.spacing();
        let options = self.options.clone().lone_thickness(thickness);
        let Regions::Stacked(stacked) =
            regions(&mask.contours(grid, 2), &options, Bridging::AlsoShort)?
        else {
            unreachable!("the slices of a grid are parallel");
        };
        let stack = Stack::new(
            &stacked,
            Some(width.min(height)),
            self.closing,
            &self.control.for_part(),
        )?;
        let between = stack.mask(grid, |k| mask.slice(k).is_empty());
        Ok((
            between,
            stacked
                .warnings
                .into_iter()
                .map(Warning::Sections)
                .collect(),
        ))
    }
}

/// Leaves the segments of `added` with no overlaps and no seams, unless those that were `given`
/// overlap themselves.
fn share_out(given: &LabelMap, added: &mut LabelMap) {
    if given.has_overlaps() {
        return;
    }
    let drawn = given.union();
    added.resolve_overlaps();
    let taken = added.union();
    for (seam, segment) in seams(given, added).into_iter().zip(&mut added.segments) {
        segment.mask = Mask::union([&segment.mask.without(&drawn), &seam.without(&taken)]);
    }
}

/// The axis across which the most voxels face an empty slice, and the axis of each segment. That is
/// another only if a quarter of the segment's own voxels say so.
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
        let is_plain = |&axis: &usize| {
            counts[axis] > 2 * counts[usual] && 4 * counts[axis] as u64 >= segment.mask.count()
        };
        axes.push(most(counts).filter(is_plain).unwrap_or(usual));
    }
    (usual, axes)
}

/// About how many voxels of slices with these `areas` face an empty slice with more voxels beyond
/// it.
fn facing_a_gap(areas: Vec<usize>) -> usize {
    let drawn: Vec<_> = areas
        .into_iter()
        .enumerate()
        .filter(|&(_, area)| area > 0)
        .collect();
    let gaps = drawn
        .array_windows()
        .filter(|[(before, _), (after, _)]| *after > before + 1);
    gaps.map(|[(_, a), (_, b)]| a.min(b)).sum()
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
