//! Reconciling the coordinate systems that several sources name.

use rustc_hash::FxHashSet;

use super::agreement::Agreement;
use super::definition::Definition;
use crate::base::error::{Problem, Result, refuse};
use crate::{Crs, Error};

/// Finds the one system that several sources share. They are added one by one.
#[derive(Default)]
pub struct CommonCrs {
    /// The fullest description of the system so far.
    known: Option<Known>,
    /// The name of the first source that has no system.
    unnamed: Option<String>,
    /// The texts that have been compared, since a file may repeat one for each feature.
    compared: FxHashSet<String>,
    warnings: Vec<String>,
}

/// A system, and the name of the source that gave it.
struct Known {
    source: String,
    crs: Crs,
}

impl CommonCrs {
    /// Adds the system of the source called `name`.
    ///
    /// # Errors
    /// It differs from an earlier one. The error names both.
    pub fn add(&mut self, name: &str, crs: Option<&Crs>) -> std::result::Result<(), Error> {
        self.agree(name, crs).map_err(Problem::alone)
    }

    /// As [`add`](Self::add), for a caller that will name the file.
    pub(crate) fn agree(&mut self, name: &str, crs: Option<&Crs>) -> Result<()> {
        let Some(crs) = crs else {
            self.unnamed.get_or_insert_with(|| name.to_owned());
            return Ok(());
        };
        let as_known = || Known {
            source: name.to_owned(),
            crs: crs.clone(),
        };
        let Some(Known { source, crs: known }) = &self.known else {
            self.known = Some(as_known());
            return Ok(());
        };

        if known == crs {
            return Ok(());
        }
        let is_repeat = !self.compared.insert(crs.text.clone());
        if is_repeat && known.is_declared() {
            return Ok(());
        }

        let old = Definition::of(&known.text);
        let new = Definition::of(&crs.text);
        if known.text != crs.text {
            let both = format!("{} and {}", placed(source, known), placed(name, crs));
            match old.agreement(&new) {
                Agreement::Same => {}
                Agreement::Unsure => {
                    let warning = format!("{both}, which are taken to be the same");
                    self.warnings.push(warning);
                }
                Agreement::Different => {
                    refuse!("{both}; nothing is reprojected, so convert one of them")
                }
            }
        }

        // A declared system is preferred to an implied one, and then the one that says more.
        if (crs.is_declared(), new.fullness()) > (known.is_declared(), old.fullness()) {
            self.known = Some(as_known());
        }
        Ok(())
    }

    /// The system, if any source has one, and what there is to warn of.
    pub fn finish(mut self) -> (Option<Crs>, Vec<String>) {
        let Some(Known { crs, .. }) = self.known else {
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

/// A clause which says that the source `name` is in `crs`.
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
    let old = own.replace(declared.clone())?;
    if !old.is_declared() || old == *declared {
        return None;
    }

    let agreement = Definition::of(&old.text).agreement(&Definition::of(&declared.text));
    if agreement != Agreement::Different {
        return None;
    }
    Some(format!(
        "it says that it is in {old}; its coordinates are now marked {declared}, and not \
         reprojected"
    ))
}
