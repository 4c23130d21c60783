//! Warnings in the words of each front end, and names as the stems of files.

use std::collections::HashSet;

use contour_solid::{Remedy, Warning};
use delamina_io::{Spelling, safe_file_name};

/// `warning` as a sentence that names its structure, if that has a `name`, and the option that
/// helps.
pub fn worded(warning: &Warning, name: &str, spelling: Spelling) -> String {
    let subject = if name.is_empty() {
        String::new()
    } else {
        format!("structure {name:?}: ")
    };
    let Some(Remedy {
        option,
        value,
        effect,
    }) = warning.remedy()
    else {
        return format!("{subject}{warning}");
    };
    let option = spelling.option(option, &value);
    format!("{subject}{warning}; {option} {effect}")
}

/// [`worded`] for a warning of a field.
pub(crate) fn worded_field(
    warning: &section_field::Warning,
    name: &str,
    spelling: Spelling,
) -> String {
    match warning {
        section_field::Warning::Sections(warning) => worded(warning, name, spelling),
        _ => format!("structure {name:?}: {warning}"),
    }
}

/// `message`, with each option in braces in this `spelling`.
pub(crate) fn spelled(message: &str, spelling: Spelling) -> String {
    let mut pieces = message
        .split(['{', '}'])
        .map(String::from)
        .collect::<Vec<_>>();
    for option in pieces.iter_mut().skip(1).step_by(2) {
        *option = spelling.bare(option);
    }
    pieces.concat()
}

/// Stems of files that differ from each other, also where upper case is not told from lower.
#[derive(Default)]
pub struct UniqueStems(HashSet<String>);

impl UniqueStems {
    /// `name` made safe, with a number after it if it has been given out before.
    pub fn of(&mut self, name: &str) -> String {
        let safe = safe_file_name(name);
        let mut tries = [safe.clone()]
            .into_iter()
            .chain((2..).map(|copy| format!("{safe}-{copy}")));
        tries
            .find(|stem| self.0.insert(stem.to_lowercase()))
            .expect("the tries do not end")
    }
}
