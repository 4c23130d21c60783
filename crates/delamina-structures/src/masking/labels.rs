//! Fills, smooths and resamples structures that are given as a label map.

use contour_solid::Caps;
use delamina_io::LabelFile;
use section_field::{FieldError, Grid, LabelMap, Mask};

use super::grid::{self, Target};
use super::{Account, MaskError, Masked, Masking, cut_short};
use crate::Rules;
use crate::wording::worded_field;

impl Masking {
    pub(super) fn draw_labels(&self, file: LabelFile) -> Result<Masked, MaskError> {
        if !self.fill && self.rules != Rules::default() {
            return Err(self.refusal(
                "the options for planes, gaps and ends are for contours, or for a label map under {fill}",
            ));
        }
        let target = self.target_of_labels(&file)?;
        let LabelFile { map, mut warnings, has_spacing, .. } = file;
        warnings.extend(target.warning);
        if !has_spacing && self.like.is_none() && self.spacing.is_none() {
            warnings.push(self.spelled("the size of a voxel is taken to be 1; give it with {spacing}"));
        }
        if map.segments.is_empty() {
            warnings.push("all its voxels are 0".to_owned());
        }
        let accounts = map.segments.iter().map(|_| Account::default()).collect();
        let mut masked =
            Masked { map, frame: target.frame, accounts, filled_axis: None, warnings, errors: Vec::new() };

        if self.fill {
            self.fill_slices(&mut masked)?;
        }
        if self.smoothing != 0.0 || !are_alike(&masked.map.grid, &target.sampled) {
            self.resample(&mut masked, &target.sampled)?;
        }
        masked.map.grid = target.grid;
        Ok(masked)
    }

    fn target_of_labels(&self, file: &LabelFile) -> Result<Target, MaskError> {
        let own = file.map.grid;
        let target = match (&self.like, self.spacing) {
            (Some(image), _) if !file.has_spacing && image.grid.size() != own.size() => {
                let sizes = format!("{:?}, and the image's is {:?}", own.size(), image.grid.size());
                return Err(MaskError::Refused(format!(
                    "it does not place its voxels, and its size is {sizes}"
                )));
            }
            (Some(image), _) => Target::like(image, &file.frame),
            (None, Some(spacing)) => {
                grid::respaced(&own, spacing).map(|grid| Target::own(grid, file.frame.clone()))
            }
            (None, None) => Ok(Target::own(own, file.frame.clone())),
        };
        Ok(target.map_err(FieldError::from)?)
    }

    fn fill_slices(&self, masked: &mut Masked) -> Result<(), MaskError> {
        // Those who draw every fifth slice draw the first and the last too.
        let rules = Rules { caps: self.rules.caps.or(Some(Caps::Flat)), ..self.rules };
        let filled = self
            .interpolation(self.control.clone())
            .sections(rules.options())
            .fill(&masked.map, self.axis)?;
        for (at, account) in masked.accounts.iter_mut().enumerate() {
            let segment = &filled.map.segments[at];
            account.filled = segment.mask.count() - masked.map.segments[at].mask.count();
            account.warnings.extend(
                filled.warnings[at].iter().map(|one| worded_field(one, &segment.name, self.spelling)),
            );
        }
        if filled.axis.is_none() {
            masked
                .warnings
                .push("nothing was filled, since no label has an empty slice between two others".to_owned());
        }
        masked.filled_axis = filled.axis;
        masked.map = filled.map;
        Ok(())
    }

    fn resample(&self, masked: &mut Masked, grid: &Grid) -> Result<(), MaskError> {
        let materials = self.interpolation(self.control.clone()).materials(&masked.map)?;
        let were_apart = !masked.map.has_overlaps();
        let LabelMap { grid: own, segments, .. } = &mut masked.map;
        for (at, (segment, account)) in segments.iter_mut().zip(&mut masked.accounts).enumerate() {
            self.control.report(0, None)?;
            let given = std::mem::replace(&mut segment.mask, materials.mask(at, grid));
            let warnings = materials.fields()[at].warnings().iter();
            account.warnings.extend(warnings.map(|one| worded_field(one, &segment.name, self.spelling)));
            if !given.is_empty() {
                account.warnings.extend(cut_short(
                    &segment.name,
                    segment.mask.is_empty(),
                    grid,
                    ends_of_runs(&given, own),
                ));
            }
        }
        // Labels that only touched may both claim a voxel of their interface, which is no overlap to tell of.
        if were_apart {
            masked.map.resolve_overlaps();
        }
        Ok(())
    }
}

/// Whether the voxels of two grids are the same but for the rounding of a file's header.
fn are_alike(a: &Grid, b: &Grid) -> bool {
    let agrees = |bits: usize| {
        let corner = std::array::from_fn(|axis| ((bits >> axis & 1) * a.size()[axis]) as f64);
        b.index(a.point(corner)).iter().zip(corner).all(|(theirs, ours)| (theirs - ours).abs() < 0.01)
    };
    a.size() == b.size() && (0..8).all(agrees)
}

/// The centres of the first and the last voxel of each run, among which are the outermost of all.
fn ends_of_runs(mask: &Mask, grid: &Grid) -> impl Iterator<Item = [f64; 3]> {
    let ends = mask.runs().iter().flat_map(|run| [run.start, run.end - 1].map(|i| [i, run.row, run.slice]));
    ends.map(|voxel| grid.point(voxel.map(f64::from)))
}
