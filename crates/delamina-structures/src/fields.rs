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
    /// The warnings about the structures that have no field, and about all together.
    pub(crate) warnings: Vec<String>,
    /// Why some structures have no field.
    pub(crate) errors: Vec<String>,
}

impl Fields {
    /// The field of each structure of `contents`. Progress is reported to `control` as the first
    /// half of the work.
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
            let sections = subject.options(rules.options());
            let field = interpolation
                .clone()
                .sections(sections)
                .field(&subject.rings());
            match field {
                Ok(field) => {
                    all.subjects.push((at as u32 + 1, subject));
                    all.fields.push(field);
                }
                Err(FieldError::Contours(ContourError::Build(error))) => return Err(error.into()),
                Err(FieldError::Contours(error)) => {
                    let message = subject.explain(&error, spelling);
                    if is_emptiness(&error) {
                        all.warnings.push(message);
                    } else {
                        all.errors.push(message);
                    }
                }
                Err(error) => {
                    let name = subject.name();
                    all.errors.push(format!("structure {name:?}: {error}"));
                }
            }
        }

        if all.fields.is_empty() {
            // The first error says best what went wrong, or else the last warning.
            let reason = all.errors.first().or(all.warnings.last());
            let reason = reason.map_or("there are no closed contours", String::as_str);
            return Err(StructureError::Refused(reason.to_owned()));
        }
        Ok(all)
    }

    /// What the coordinates of the first structure mean.
    pub(crate) fn frame(&self) -> Frame {
        let (_, first) = &self.subjects[0];
        let declared = first.declared();
        Frame {
            space: declared.space,
            unit: declared.unit,
            reference: declared.frame.clone(),
        }
    }
}

/// A `warning` about the field of `subject`, as a sentence that names the structure and its
/// contours.
pub(crate) fn worded_for(subject: &Subject, warning: &Warning, spelling: Spelling) -> String {
    let name = subject.name();
    match warning {
        Warning::Outlier(misfit) => {
            let contour = subject.contour_number(misfit.ring);
            let mean = misfit.mean;
            format!(
                "structure {name:?}: the section of contour {contour} disagrees with the others \
                 and was left out; it is {mean:.3} from the result on average"
            )
        }
        Warning::Apart { rings, .. } => {
            let contours: Vec<_> = rings
                .iter()
                .map(|&ring| subject.contour_number(ring))
                .collect();
            let max_gap = spelling.bare("max_gap");
            format!(
                "structure {name:?}: its sections are too far apart to be joined, and groups \
                 start at the contours {contours:?}; {max_gap} sets how far apart they may be"
            )
        }
        _ => worded_field(warning, name, spelling),
    }
}
