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

/// `message`, with each option that it names in braces, such as `{max_gap}`, in this `spelling`.
pub(crate) fn spelled(message: &str, spelling: Spelling) -> String {
    let mut text = String::new();
    for (at, piece) in message.split(['{', '}']).enumerate() {
        let is_in_braces = at % 2 == 1;
        if is_in_braces {
            text += &spelling.bare(piece);
        } else {
            text += piece;
        }
    }
    text
}

/// Stems of files that differ from each other, also where upper case is not told from lower.
#[derive(Default)]
pub struct UniqueStems(HashSet<String>);

impl UniqueStems {
    /// `name` made safe, with a number after it if it has been given out before.
    pub fn of(&mut self, name: &str) -> String {
        let safe = safe_file_name(name);
        let mut stem = safe.clone();
        let mut copy = 1;
        while !self.0.insert(stem.to_lowercase()) {
            copy += 1;
            stem = format!("{safe}-{copy}");
        }
        stem
    }
}
