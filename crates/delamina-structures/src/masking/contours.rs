//! Draws structures that are given as contours.

use contour_solid::ContourError;
use delamina_io::Frame;
use section_field::{Field, FieldError, LabelMap, Materials, Segment, Warning};

use super::grid::{self, Target};
use super::{Account, MaskError, Masked, Masking, cut_short};
use crate::wording::worded_field;
use crate::{Contents, Subject, is_emptiness};

impl Masking {
    pub(super) fn draw_contours(&self, contents: Contents) -> Result<Masked, MaskError> {
        let Contents { mut subjects, malformed, mut warnings, .. } = contents;
        if self.like.is_none() && self.spacing.is_none() {
            return Err(self.refusal(
                "contours have no grid; give an image with {like}, or the size of a voxel with {spacing}",
            ));
        }
        if self.axis.is_some() {
            return Err(self.refusal("{axis} is for label maps"));
        }
        // The labels follow the order in which names were asked for, so that they mean the same in each file of a cohort.
        subjects.sort_by_key(|subject| subject.rank);

        let mut errors: Vec<_> = malformed.iter().map(|(_, error)| error.to_string()).collect();
        let mut drawn = Vec::new();
        let mut fields = Vec::new();
        for (at, subject) in subjects.iter().enumerate() {
            self.control.report(0, Some(0.5 * at as f64 / subjects.len() as f64))?;
            match subject.has_rings().then(|| self.field(subject)) {
                None => warnings.extend(subject.warnings()),
                Some(Ok(field)) => {
                    drawn.push((at as i64 + 1, subject));
                    fields.push(field);
                }
                Some(Err(FieldError::Contours(ContourError::Build(error)))) => return Err(error.into()),
                Some(Err(FieldError::Contours(error))) => {
                    let list = if is_emptiness(&error) { &mut warnings } else { &mut errors };
                    list.push(subject.explain(&error, self.spelling));
                }
                Some(Err(error)) => errors.push(format!("structure {:?}: {error}", subject.name())),
            }
        }
        let Some(&(_, first)) = drawn.first() else {
            let reason = errors.into_iter().next().or(warnings.pop());
            return Err(MaskError::Refused(
                reason.unwrap_or_else(|| "there are no closed contours".to_owned()),
            ));
        };

        let materials = Materials::new(fields);
        let target = self.target(first, &materials)?;
        warnings.extend(target.warning);
        let mut segments = Vec::new();
        let mut accounts = Vec::new();
        for (at, &(label, subject)) in drawn.iter().enumerate() {
            self.control.report(0, Some(0.5 + 0.5 * at as f64 / drawn.len() as f64))?;
            let mut segment = Segment::new(label, materials.mask(at, &target.sampled));
            segment.name = subject.name().to_owned();
            segment.colour = subject.colour();
            let mut account = self.account(subject, &materials.fields()[at]);
            // A grid of our own holds the structure, though perhaps not a section that was left out.
            let rings = if self.like.is_some() { subject.rings() } else { Vec::new() };
            let points = rings.into_iter().flatten().copied();
            account.warnings.extend(cut_short(
                subject.name(),
                segment.mask.is_empty(),
                &target.sampled,
                points,
            ));
            segments.push(segment);
            accounts.push(account);
        }
        let map = LabelMap::new(target.grid, segments);
        Ok(Masked { map, frame: target.frame, accounts, filled_axis: None, warnings, errors })
    }

    fn field(&self, subject: &Subject) -> Result<Field, FieldError> {
        let mut options =
            self.interpolation(self.control.for_part()).sections(subject.options(self.rules.options()));
        if self.fill {
            options = options.bridging_short_gaps();
        }
        options.field(&subject.rings())
    }

    /// The grid for `materials`, whose coordinates are those of `subject`.
    fn target(&self, subject: &Subject, materials: &Materials) -> Result<Target, FieldError> {
        let declared = subject.declared();
        let frame = Frame { space: declared.space, unit: declared.unit, reference: declared.frame.clone() };
        Ok(match &self.like {
            Some(image) => Target::like(image, &frame)?,
            None => Target::own(grid::around(materials, self.spacing.unwrap_or_default())?, frame),
        })
    }

    fn account(&self, subject: &Subject, field: &Field) -> Account {
        let mut warnings = subject.warnings();
        for warning in field.warnings() {
            warnings.push(match warning {
                // To fill them in is what was asked for.
                Warning::Sections(contour_solid::Warning::Bridged { .. }) if self.fill => continue,
                Warning::Outlier(misfit) => format!(
                    "structure {:?}: the section of contour {} disagrees with the others and was left out; it is {:.3} from the \
                     result on average",
                    subject.name(),
                    subject.contour_number(misfit.ring),
                    misfit.mean
                ),
                Warning::Apart { rings, .. } => format!(
                    "structure {:?}: its sections are too far apart to be joined, and groups start at the \
                     contours {:?}; {} sets how far apart they may be",
                    subject.name(),
                    rings.iter().map(|&ring| subject.contour_number(ring)).collect::<Vec<_>>(),
                    self.spelling.bare("max_gap")
                ),
                _ => worded_field(warning, subject.name(), self.spelling),
            });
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
