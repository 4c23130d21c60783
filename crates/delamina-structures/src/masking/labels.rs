//! Fills, smooths and resamples structures that are given as a label map.

use contour_solid::Caps;
use delamina_io::LabelFile;
use section_field::{FieldError, Grid, Mask, Segment};

use super::grid::{self, Target, coverage_warning};
use super::{Account, Masked, Masking};
use crate::wording::{spelled, worded_field};
use crate::{Rules, StructureError};

/// The share by which a label's volume may change without a warning.
const VOLUME_TOLERANCE: f64 = 0.1;

impl Masking {
    pub(super) fn draw_labels(&self, file: LabelFile) -> Result<Masked, StructureError> {
        if !self.fill && self.rules != Rules::default() {
            return Err(self.refusal(
                "the options for planes, gaps and ends are for contours, or for a label map under \
                 {fill}",
            ));
        }
        let target = self.target_of_labels(&file)?;
        let LabelFile {
            map,
            mut warnings,
            has_spacing,
            ..
        } = file;
        warnings.extend(target.warning);
        if !has_spacing && self.like.is_none() && self.spacing.is_none() {
            warnings.push(spelled(
                "the size of a voxel is taken to be 1; give it with {spacing}",
                self.spelling,
            ));
        }
        if map.segments.is_empty() {
            warnings.push("all its voxels are 0".to_owned());
        }
        let accounts = map.segments.iter().map(|_| Account::default()).collect();
        let mut masked = Masked {
            map,
            frame: target.frame,
            accounts,
            filled_axis: None,
            warnings,
            errors: Vec::new(),
        };

        if self.fill {
            self.fill_slices(&mut masked)?;
        }
        if self.smoothing != 0.0 || !are_alike(&masked.map.grid, &target.sampled) {
            self.resample(&mut masked, &target.sampled)?;
        }
        masked.map.grid = target.grid;
        Ok(masked)
    }

    fn target_of_labels(&self, file: &LabelFile) -> Result<Target, StructureError> {
        let own = file.map.grid;
        let target = if let Some(image) = &self.like {
            let own_size = own.size();
            let image_size = image.grid.size();
            if !file.has_spacing && image_size != own_size {
                return Err(StructureError::Refused(format!(
                    "the array has the size {own_size:?}, and the image {image_size:?}; an array \
                     has no place of its own, so they must agree"
                )));
            }
            Target::like(image, &file.frame)
        } else if let Some(spacing) = self.spacing {
            grid::respaced(&own, spacing).map(|grid| Target::own(grid, file.frame.clone()))
        } else {
            Ok(Target::own(own, file.frame.clone()))
        };
        Ok(target.map_err(FieldError::from)?)
    }

    fn fill_slices(&self, masked: &mut Masked) -> Result<(), StructureError> {
        // Someone who draws only some slices draws the first and the last too, so by default the
        // structure ends flat at those.
        let rules = Rules {
            caps: self.rules.caps.or(Some(Caps::Flat)),
            ..self.rules
        };
        let filled = self
            .interpolation(self.control.clone())
            .sections(rules.options())
            .fill(&masked.map, self.axis)?;
        for (at, account) in masked.accounts.iter_mut().enumerate() {
            let segment = &filled.map.segments[at];
            account.filled = segment.mask.count() - masked.map.segments[at].mask.count();
            for warning in &filled.warnings[at] {
                account
                    .warnings
                    .push(worded_field(warning, &segment.name, self.spelling));
            }
        }
        if filled.axis.is_none() {
            masked.warnings.push(
                "nothing was filled, since no label has empty slices between two that are joined"
                    .to_owned(),
            );
        }
        masked.filled_axis = filled.axis;
        masked.map = filled.map;
        Ok(())
    }

    /// Draws each segment of `masked` again on `grid`, from its smooth field.
    fn resample(&self, masked: &mut Masked, grid: &Grid) -> Result<(), StructureError> {
        let materials = self
            .interpolation(self.control.clone())
            .materials(&masked.map)?;
        let given = masked.map.clone();
        for (at, segment) in masked.map.segments.iter_mut().enumerate() {
            self.control.report(0, None)?;
            segment.mask = materials.mask(at, grid);
        }
        // Labels that only touched may both claim a voxel of their interface, which is no true
        // overlap.
        if !given.has_overlaps() {
            masked.map.resolve_overlaps();
        }

        for (at, account) in masked.accounts.iter_mut().enumerate() {
            let field = &materials.fields()[at];
            let Segment { name, mask, .. } = &masked.map.segments[at];
            for warning in field.warnings() {
                account
                    .warnings
                    .push(worded_field(warning, name, self.spelling));
            }

            if field.volume() > 0.0 {
                // A structure that is cut off has lost volume too, and needs only the one warning.
                let points = ends_of_runs(&given.segments[at].mask, &given.grid);
                let ratio = mask.count() as f64 * grid.voxel_volume() / field.volume();
                if let Some(warning) = coverage_warning(name, mask.is_empty(), grid, points) {
                    account.warnings.push(warning);
                } else if (ratio - 1.0).abs() > VOLUME_TOLERANCE {
                    account.warnings.push(format!(
                        "structure {name:?}: on this grid it has {ratio:.2} times its volume"
                    ));
                }
            }
        }
        Ok(())
    }
}

/// Whether the voxels of two grids are the same but for the rounding of a file's header.
fn are_alike(a: &Grid, b: &Grid) -> bool {
    a.size() == b.size() && a.shift_from(b) < 0.01
}

/// The centres of the first and the last voxel of each run, among which are the outermost of all.
fn ends_of_runs(mask: &Mask, grid: &Grid) -> impl Iterator<Item = [f64; 3]> {
    let ends = mask
        .runs()
        .iter()
        .flat_map(|run| [run.start, run.end - 1].map(|i| [i, run.row, run.slice]));
    ends.map(|voxel| grid.point(voxel.map(f64::from)))
}
