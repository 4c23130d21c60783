//! Which file each structure is written to.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use delamina_io::{MeshParts, Output};
use rayon::prelude::*;

use crate::input;

/// What stands for a structure's name in a path.
const PLACEHOLDER: &str = "{name}";

/// A path as the user gave it, checked before any work.
pub(super) struct Destination<'a> {
    path: &'a Path,
    format: Option<&'a str>,
    input: &'a Path,
    output: Output,
}

impl<'a> Destination<'a> {
    pub(super) fn new(
        path: &'a Path,
        format: Option<&'a str>,
        input: &'a Path,
        corners: usize,
    ) -> Result<Self> {
        let output = open(path, format, input)?;
        output.accepts(corners)?;
        Ok(Self { path, format, input, output })
    }

    pub(super) fn is_single_precision(&self) -> bool {
        self.output.is_single_precision()
    }

    /// Writes each mesh, which comes after its stem, and says where. `several` tells whether the input held several.
    pub(super) fn write(&self, meshes: Vec<(&str, MeshParts<'_>)>, several: bool) -> Vec<Result<PathBuf>> {
        let pattern = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let pattern = match pattern.contains(PLACEHOLDER) {
            true => pattern.into_owned(),
            false if several && !self.output.holds_many() && self.path != "-" => {
                format!("{pattern}-{PLACEHOLDER}")
            }
            false => return self.write_together(meshes.into_iter().map(|(_, mesh)| mesh).collect()),
        };
        let extension =
            self.path.extension().map_or(self.format.unwrap_or_default().into(), |own| own.to_string_lossy());
        let write = |(stem, mesh): (&str, MeshParts<'_>)| {
            let path =
                self.path.with_file_name(format!("{}.{extension}", pattern.replace(PLACEHOLDER, stem)));
            open(&path, self.format, self.input)?.write(&mesh)?;
            Ok(path)
        };
        meshes.into_par_iter().map(write).collect()
    }

    fn write_together(&self, meshes: Vec<MeshParts<'_>>) -> Vec<Result<PathBuf>> {
        let written = if meshes.is_empty() { Ok(()) } else { self.output.write_many(&meshes) };
        let outcome = |_| written.as_ref().map(|()| self.path.to_owned()).map_err(|error| anyhow!("{error}"));
        meshes.iter().map(outcome).collect()
    }
}

fn open(path: &Path, format: Option<&str>, input: &Path) -> Result<Output> {
    Ok(input::output(Some(path), format, input)?.expect("a path gives an output"))
}
