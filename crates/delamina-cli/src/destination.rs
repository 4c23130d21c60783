//! Which file each structure is written to.
//!
//! The user gives one path, which may have to serve many structures from many inputs. Its stem is a
//! pattern, in which `{name}` stands for a structure and `{file}` for an input. A placeholder that
//! is needed but missing is added at the end, so `out.stl` can become `out-patient1-Heart.stl`.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, anyhow, bail};
use delamina_io::{MeshParts, Output};
use rayon::prelude::*;

/// The placeholder for a structure's name.
pub(crate) const NAME: &str = "{name}";
/// The placeholder for the name of an input.
const FILE: &str = "{file}";

/// The files that must not be overwritten: the inputs, and the outputs written so far.
pub(crate) struct ProtectedFiles {
    inputs: Vec<InputPath>,
    /// In lower case, since many file systems ignore case.
    written: Mutex<HashSet<String>>,
}

struct InputPath {
    given: PathBuf,
    /// With links resolved, if the file exists.
    canonical: Option<PathBuf>,
}

impl ProtectedFiles {
    pub(crate) fn new<'a>(inputs: impl Iterator<Item = &'a Path>) -> Self {
        let resolve = |path: &Path| InputPath {
            given: path.to_owned(),
            canonical: fs::canonicalize(path).ok(),
        };
        let inputs = inputs.map(resolve).collect();
        Self {
            inputs,
            written: Mutex::default(),
        }
    }

    /// Checks that `output`, which is at `path`, spares the inputs.
    fn check_spares_inputs(&self, output: &Output, path: &Path) -> Result<()> {
        // Asking `output` about each input of a large batch would be slow, and only an input that
        // resolves to the same file can be overwritten.
        let target = fs::canonicalize(path).ok();
        for input in &self.inputs {
            if self.inputs.len() == 1 || input.canonical == target {
                output.spares(&input.given)?;
            }
        }
        Ok(())
    }

    /// Records that `path` is about to be written. It is an error if it has been written before.
    fn reserve(&self, path: &Path) -> Result<()> {
        let mut written = self.written.lock().unwrap_or_else(PoisonError::into_inner);
        if !written.insert(path.to_string_lossy().to_lowercase()) {
            let advice = format!("put a mark between {FILE} and {NAME} that is in neither");
            bail!(
                "{}: another structure has been written to this file; {advice}",
                path.display()
            );
        }
        Ok(())
    }
}

/// A path as the user gave it, checked before any work.
pub(crate) struct Destination<'a> {
    path: PathBuf,
    format: Option<String>,
    output: Output,
    is_batch: bool,
    protected: &'a ProtectedFiles,
}

impl<'a> Destination<'a> {
    /// `corners` is that of the cells to be written, and `is_batch` tells whether there may be
    /// several inputs.
    pub(crate) fn new(
        path: PathBuf,
        format: Option<&str>,
        corners: usize,
        is_batch: bool,
        protected: &'a ProtectedFiles,
    ) -> Result<Self> {
        if let Some(folder) = path.parent()
            && has_placeholder(folder)
            && !folder.is_dir()
        {
            bail!(
                "{}: {FILE} and {NAME} may be in the name of a file, but not of a folder",
                path.display()
            );
        }
        let output = Output::with_format(&path, format)?;
        protected.check_spares_inputs(&output, &path)?;
        output.accepts(corners)?;
        Ok(Self {
            path,
            format: format.map(String::from),
            output,
            is_batch,
            protected,
        })
    }

    pub(crate) fn is_single_precision(&self) -> bool {
        self.output.is_single_precision()
    }

    /// Writes the `meshes` of one input, and returns the file of each, or why it has none.
    ///
    /// Each mesh comes with the text for `{name}`, and `tag` is the text for `{file}`. `several`
    /// tells whether several structures were asked for.
    pub(crate) fn write(
        &self,
        tag: &str,
        meshes: Vec<(&str, MeshParts<'_>)>,
        several: bool,
    ) -> Vec<Result<PathBuf>> {
        // A name or a tag may itself hold a placeholder, which must stay as it is. So the pattern
        // is split at `{name}` before anything is put into it.
        let pattern = self.pattern(several);
        let pieces: Vec<_> = pattern
            .split(NAME)
            .map(|piece| piece.replace(FILE, tag))
            .collect();
        if pattern.contains(NAME) {
            let write_alone = |(name, mesh): (&str, MeshParts<'_>)| {
                self.write_to(self.with_stem(&pieces.join(name)), &[mesh])
            };
            return meshes.into_par_iter().map(write_alone).collect();
        }

        // All meshes share one file, and so one outcome.
        let meshes: Vec<_> = meshes.into_iter().map(|(_, mesh)| mesh).collect();
        if meshes.is_empty() {
            return Vec::new();
        }
        let path = if pattern.contains(FILE) {
            self.with_stem(&pieces[0])
        } else {
            self.path.clone()
        };
        match self.write_to(path, &meshes) {
            Ok(path) => meshes.iter().map(|_| Ok(path.clone())).collect(),
            Err(error) => meshes.iter().map(|_| Err(anyhow!("{error}"))).collect(),
        }
    }

    /// The stem of the path, with each placeholder that is needed to keep the files apart.
    fn pattern(&self, several: bool) -> String {
        let stem = self.path.file_stem().unwrap_or_default();
        let mut pattern = stem.to_string_lossy().into_owned();
        if self.is_batch && !pattern.contains(FILE) {
            pattern = format!("{pattern}-{FILE}");
        }
        let needs_a_file_each = several && !self.output.holds_many() && self.path != *"-";
        if needs_a_file_each && !pattern.contains(NAME) {
            pattern = format!("{pattern}-{NAME}");
        }
        pattern
    }

    /// The path with another `stem`. If it has no extension, the format serves as one.
    fn with_stem(&self, stem: &str) -> PathBuf {
        let extension = match self.path.extension() {
            Some(extension) => extension.to_string_lossy().into_owned(),
            None => self.format.clone().unwrap_or_default(),
        };
        self.path.with_file_name(format!("{stem}.{extension}"))
    }

    fn write_to(&self, path: PathBuf, meshes: &[MeshParts<'_>]) -> Result<PathBuf> {
        let output = Output::with_format(&path, self.format.as_deref())?;
        self.protected.check_spares_inputs(&output, &path)?;
        self.protected.reserve(&path)?;
        output.write_many(meshes)?;
        Ok(path)
    }
}

fn has_placeholder(path: &Path) -> bool {
    let text = path.to_string_lossy();
    text.contains(NAME) || text.contains(FILE)
}
