//! Which file each structure is written to.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, anyhow, bail};
use delamina_io::{MeshParts, Output};
use rayon::prelude::*;

/// What stand for a structure's name and for its file's in a path.
pub(crate) const NAME: &str = "{name}";
const FILE: &str = "{file}";

/// The files that must not be written, or not again.
pub(crate) struct Claims {
    /// The inputs as they were given, and where they lead.
    inputs: Vec<(PathBuf, Option<PathBuf>)>,
    /// In lower case, since many file systems do not tell it from upper.
    written: Mutex<HashSet<String>>,
}

impl Claims {
    pub(crate) fn new<'a>(inputs: impl Iterator<Item = &'a Path>) -> Self {
        let inputs = inputs
            .map(|path| (path.to_owned(), fs::canonicalize(path).ok()))
            .collect();
        Self {
            inputs,
            written: Mutex::default(),
        }
    }

    /// Checks that `output`, which is at `path`, spares the inputs.
    fn spare(&self, output: &Output, path: &Path) -> Result<()> {
        // Asking about each input of a large batch would be slow, and only these can be in the way.
        let target = fs::canonicalize(path).ok();
        for (input, _) in self
            .inputs
            .iter()
            .filter(|(_, own)| self.inputs.len() == 1 || *own == target)
        {
            output.spares(input)?;
        }
        Ok(())
    }

    fn take(&self, path: &Path) -> Result<()> {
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
    claims: &'a Claims,
}

impl<'a> Destination<'a> {
    pub(crate) fn new(
        path: PathBuf,
        format: Option<&str>,
        corners: usize,
        is_batch: bool,
        claims: &'a Claims,
    ) -> Result<Self> {
        if let Some(folder) = path.parent()
            && [NAME, FILE]
                .iter()
                .any(|placeholder| folder.to_string_lossy().contains(placeholder))
            && !folder.is_dir()
        {
            bail!(
                "{}: {FILE} and {NAME} may be in the name of a file, but not of a folder",
                path.display()
            );
        }
        let output = Output::with_format(&path, format)?;
        claims.spare(&output, &path)?;
        output.accepts(corners)?;
        Ok(Self {
            path,
            format: format.map(String::from),
            output,
            is_batch,
            claims,
        })
    }

    pub(crate) fn is_single_precision(&self) -> bool {
        self.output.is_single_precision()
    }

    /// Writes each mesh of the input that has this `tag`, which comes after its stem, and says
    /// where. `several` tells whether several structures were asked for.
    pub(crate) fn write(
        &self,
        tag: &str,
        meshes: Vec<(&str, MeshParts<'_>)>,
        several: bool,
    ) -> Vec<Result<PathBuf>> {
        let mut pattern = self
            .path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        if self.is_batch && !pattern.contains(FILE) {
            pattern = format!("{pattern}-{FILE}");
        }
        if several && !pattern.contains(NAME) && !self.output.holds_many() && self.path != *"-" {
            pattern = format!("{pattern}-{NAME}");
        }
        // A name or a file may itself hold a placeholder, which is then only text.
        let pieces: Vec<_> = pattern
            .split(NAME)
            .map(|piece| piece.replace(FILE, tag))
            .collect();
        if pieces.len() > 1 {
            let write = |(stem, mesh): (&str, MeshParts<'_>)| {
                self.write_to(self.with_stem(&pieces.join(stem)), &[mesh])
            };
            return meshes.into_par_iter().map(write).collect();
        }

        let meshes: Vec<_> = meshes.into_iter().map(|(_, mesh)| mesh).collect();
        if meshes.is_empty() {
            return Vec::new();
        }
        let path = if pattern.contains(FILE) {
            self.with_stem(&pieces[0])
        } else {
            self.path.clone()
        };
        let written = self.write_to(path, &meshes);
        meshes
            .iter()
            .map(|_| {
                written
                    .as_ref()
                    .cloned()
                    .map_err(|error| anyhow!("{error}"))
            })
            .collect()
    }

    fn with_stem(&self, stem: &str) -> PathBuf {
        let own = self
            .path
            .extension()
            .map(|extension| extension.to_string_lossy().into_owned());
        self.path.with_file_name(format!(
            "{stem}.{}",
            own.or(self.format.clone()).unwrap_or_default()
        ))
    }

    fn write_to(&self, path: PathBuf, meshes: &[MeshParts<'_>]) -> Result<PathBuf> {
        let output = Output::with_format(&path, self.format.as_deref())?;
        self.claims.spare(&output, &path)?;
        self.claims.take(&path)?;
        output.write_many(meshes)?;
        Ok(path)
    }
}
