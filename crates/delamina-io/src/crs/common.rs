//! Reconciling the coordinate systems that several sources name.

use rustc_hash::FxHashSet;

use super::definition::{Agreement, Definition};
use crate::base::error::{Problem, Result};
use crate::{Crs, Error};

/// The one system of several sources, as they come.
#[derive(Default)]
pub struct CommonCrs {
    /// The fullest account of it so far, after its source.
    known: Option<(String, Crs)>,
    /// The first source that names none.
    unnamed: Option<String>,
    /// The texts that have been compared with it, since a file may repeat one for each feature.
    compared: FxHashSet<String>,
    warnings: Vec<String>,
}

impl CommonCrs {
    /// Adds the system of the source called `name`.
    ///
    /// # Errors
    /// It differs from an earlier one. The error names both.
    pub fn add(&mut self, name: &str, crs: Option<&Crs>) -> std::result::Result<(), Error> {
        self.agree(name, crs).map_err(Problem::alone)
    }

    pub(crate) fn agree(&mut self, name: &str, crs: Option<&Crs>) -> Result<()> {
        let Some(crs) = crs else {
            self.unnamed.get_or_insert_with(|| name.to_owned());
            return Ok(());
        };
        let mut is_fuller = true;
        if let Some((earlier, known)) = &self.known {
            if known == crs || !self.compared.insert(crs.text.clone()) && known.is_declared() {
                return Ok(());
            }
            let both = format!("{} and {}", placed(earlier, known), placed(name, crs));
            let [old, new] = [known, crs].map(|crs| Definition::of(&crs.text));
            match if known.text == crs.text {
                Agreement::Same
            } else {
                old.agreement(&new)
            } {
                Agreement::Same => {}
                Agreement::Unsure => self
                    .warnings
                    .push(format!("{both}, which are taken to be the same")),
                Agreement::Different => {
                    return Err(
                        format!("{both}; nothing is reprojected, so convert one of them").into(),
                    );
                }
            }
            is_fuller = (crs.is_declared(), new.fullness()) > (known.is_declared(), old.fullness());
        }
        if is_fuller {
            self.known = Some((name.to_owned(), crs.clone()));
        }
        Ok(())
    }

    /// The system, if any source has one, and what there is to warn of.
    pub fn finish(mut self) -> (Option<Crs>, Vec<String>) {
        let Some((_, crs)) = self.known else {
            return (None, self.warnings);
        };
        match self.unnamed {
            Some(_) if crs.is_implied => return (None, self.warnings),
            Some(name) => self.warnings.push(format!(
                "{name} names no coordinate system, and is taken to be in {crs}"
            )),
            None => {}
        }
        (Some(crs), self.warnings)
    }
}

fn placed(name: &str, crs: &Crs) -> String {
    let reason = if crs.is_implied {
        " (as is any GeoJSON that names no system)"
    } else {
        ""
    };
    format!("{name} is in {crs}{reason}")
}

/// Puts the system that a user `declared` in the place of a file's own, and returns a warning if
/// they differ.
pub fn declare_crs(own: &mut Option<Crs>, declared: &Crs) -> Option<String> {
    let old = own
        .replace(declared.clone())
        .filter(|old| old.is_declared() && old != declared)?;
    let differs = Definition::of(&old.text).agreement(&Definition::of(&declared.text))
        == Agreement::Different;
    differs.then(|| {
        format!("it says that it is in {old}; its coordinates are now marked {declared}, and not reprojected")
    })
}
