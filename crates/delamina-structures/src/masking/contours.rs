//! Draws structures that are given as contours.

use delamina_io::Frame;
use section_field::{Field, FieldError, LabelMap, Materials, Segment, Warning};

use super::grid::{self, Target, coverage_warning};
use super::{Account, Masked, Masking};
use crate::fields::{Fields, worded_for};
use crate::{Contents, StructureError, Subject};

impl Masking {
    pub(super) fn draw_contours(&self, contents: Contents) -> Result<Masked, StructureError> {
        if self.like.is_none() && self.spacing.is_none() {
            return Err(self.refusal(
                "contours have no grid; give an image with {like}, or the size of a voxel with \
                 {spacing}",
            ));
        }
        if self.axis.is_some() {
            return Err(self.refusal("{axis} is for label maps"));
        }
        let mut interpolation = self.interpolation(self.control.for_part());
        if self.fill {
            interpolation = interpolation.bridging_short_gaps();
        }
        let all = Fields::of(
            contents,
            &interpolation,
            self.rules,
            self.spelling,
            &self.control,
        )?;
        let frame = all.frame();
        let Fields {
            subjects: drawn,
            fields,
            mut warnings,
            errors,
        } = all;

        let materials = Materials::new(fields);
        let target = self.target(frame, &materials)?;
        warnings.extend(target.warning);
        let mut segments = Vec::new();
        let mut accounts = Vec::new();
        for (at, (label, subject)) in drawn.iter().enumerate() {
            self.control
                .report(0, Some(0.5 + 0.5 * at as f64 / drawn.len() as f64))?;
            let mut segment = Segment::new((*label).into(), materials.mask(at, &target.sampled));
            segment.name = subject.name().to_owned();
            segment.colour = subject.colour();
            let mut account = self.account(subject, &materials.fields()[at]);

            // Only a grid that was given can cut the structure off. One that was made around the
            // structure holds it, though perhaps not a section that was left out.
            let rings = if self.like.is_some() {
                subject.rings()
            } else {
                Vec::new()
            };
            let points = rings.into_iter().flatten().copied();
            let is_empty = segment.mask.is_empty();
            let warning = coverage_warning(subject.name(), is_empty, &target.sampled, points);
            account.warnings.extend(warning);
            segments.push(segment);
            accounts.push(account);
        }
        let map = LabelMap::new(target.grid, segments);
        Ok(Masked {
            map,
            frame: target.frame,
            accounts,
            filled_axis: None,
            warnings,
            errors,
        })
    }

    /// The grid for `materials`, whose coordinates are in `frame`.
    fn target(&self, frame: Frame, materials: &Materials) -> Result<Target, FieldError> {
        if let Some(image) = &self.like {
            return Ok(Target::like(image, &frame)?);
        }
        let grid = grid::around(materials, self.spacing.unwrap_or_default())?;
        Ok(Target::own(grid, frame))
    }

    fn account(&self, subject: &Subject, field: &Field) -> Account {
        let mut warnings = subject.warnings();
        for warning in field.warnings() {
            // Under `fill`, bridging gaps is what was asked for, and needs no warning.
            let is_bridged = matches!(
                warning,
                Warning::Sections(contour_solid::Warning::Bridged { .. })
            );
            if !(self.fill && is_bridged) {
                warnings.push(worded_for(subject, warning, self.spelling));
            }
        }
        Account {
            points: subject.rings().iter().map(|ring| ring.len()).sum(),
            filled: 0,
            misfits: field
                .misfits()
                .iter()
                .map(|&misfit| (subject.contour_number(misfit.ring), misfit))
                .collect(),
            warnings,
        }
    }
}
