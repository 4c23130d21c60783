//! Fills the empty slices of a label map along one axis.
//!
//! Each segment is traced into contours, and the field of those gives its voxels on the slices
//! where it had none. The new voxels are then shared out so that segments neither overlap nor leave
//! [seams](mod@crate::seams).

use contour_solid::regions::{Bridging, Regions, regions};
use contour_solid::{Control, Reconstruction};
use label_map::{Grid, LabelMap, Mask};

use crate::seams::seams;
use crate::stack::{Closing, Stack};
use crate::{FieldError, Warning};

/// How the slices of one axis are filled.
pub(crate) struct Filling<'a> {
    pub(crate) options: Reconstruction,
    pub(crate) closing: Closing,
    pub(crate) control: &'a Control,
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
            let progress = at as f64 / map.segments.len() as f64;
            self.control.report(0, Some(progress))?;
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
        let contours = mask.contours(grid, 2);
        let Regions::Stacked(stacked) = regions(&contours, &options, Bridging::AlsoShort)? else {
            unreachable!("the slices of a grid are parallel");
        };

        let pixel = width.min(height);
        let stack = Stack::new(
            &stacked,
            Some(pixel),
            self.closing,
            &self.control.for_part(),
        )?;
        let between = stack.mask(grid, |k| mask.slice(k).is_empty());
        let warnings = stacked.warnings.into_iter().map(Warning::Sections);
        Ok((between, warnings.collect()))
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
