//! The fields of structures that are given as contours.

use contour_solid::{ContourError, Control};
use delamina_io::{Frame, Spelling};
use section_field::{Field, FieldError, Interpolation, Warning};

use crate::wording::worded_field;
use crate::{Contents, Rules, StructureError, Subject, is_emptiness};

/// The structures of a file that have a field. There is at least one.
pub(crate) struct Fields {
    /// Each with its number among all that were chosen, from 1.
    pub(crate) subjects: Vec<(u32, Subject)>,
    pub(crate) fields: Vec<Field>,
    /// What is to be said of the others, and of all together.
    pub(crate) warnings: Vec<String>,
    pub(crate) errors: Vec<String>,
}

impl Fields {
    /// `control` is told of the first half of the work.
    pub(crate) fn of(
        contents: Contents,
        interpolation: &Interpolation,
        rules: Rules,
        spelling: Spelling,
        control: &Control,
    ) -> Result<Self, StructureError> {
        let Contents {
            mut subjects,
            malformed,
            warnings,
            ..
        } = contents;
        // The numbers follow the order in which names were asked for, so that they mean the same in
        // each file of a cohort.
        subjects.sort_by_key(|subject| subject.rank);
        let count = subjects.len();
        let errors = malformed
            .iter()
            .map(|(_, error)| error.to_string())
            .collect();
        let mut all = Self {
            subjects: Vec::new(),
            fields: Vec::new(),
            warnings,
            errors,
        };

        for (at, subject) in subjects.into_iter().enumerate() {
            control.report(0, Some(0.5 * at as f64 / count as f64))?;
            if !subject.has_rings() {
                all.warnings.extend(subject.warnings());
                continue;
            }
            match interpolation
                .clone()
                .sections(subject.options(rules.options()))
                .field(&subject.rings())
            {
                Ok(field) => {
                    all.subjects.push((at as u32 + 1, subject));
                    all.fields.push(field);
                }
                Err(FieldError::Contours(ContourError::Build(error))) => return Err(error.into()),
                Err(FieldError::Contours(error)) => {
                    let list = if is_emptiness(&error) {
                        &mut all.warnings
                    } else {
                        &mut all.errors
                    };
                    list.push(subject.explain(&error, spelling));
                }
                Err(error) => all
                    .errors
                    .push(format!("structure {:?}: {error}", subject.name())),
            }
        }
        if all.fields.is_empty() {
            let reason = all.errors.into_iter().next().or(all.warnings.pop());
            return Err(StructureError::Refused(
                reason.unwrap_or_else(|| "there are no closed contours".to_owned()),
            ));
        }
        Ok(all)
    }

    /// What the coordinates of the first structure mean.
    pub(crate) fn frame(&self) -> Frame {
        let declared = self.subjects[0].1.declared();
        Frame {
            space: declared.space,
            unit: declared.unit,
            reference: declared.frame.clone(),
        }
    }
}

/// A `warning` about the field of `subject`, as a sentence that names that and its contours.
pub(crate) fn worded_for(subject: &Subject, warning: &Warning, spelling: Spelling) -> String {
    match warning {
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
            rings
                .iter()
                .map(|&ring| subject.contour_number(ring))
                .collect::<Vec<_>>(),
            spelling.bare("max_gap")
        ),
        _ => worded_field(warning, subject.name(), spelling),
    }
}
