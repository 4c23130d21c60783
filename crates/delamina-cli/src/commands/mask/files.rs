//! The files that a label map is written to: one, or one for each structure.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use delamina::field::{LabelMap, Segment};
use delamina_io::{LabelOutput, split_name};
use delamina_structures::{Masked, UniqueStems};

use crate::destination::NAME;

/// A path as the user gave it, checked before any work.
pub(super) struct Files<'a> {
    path: &'a Path,
    format: Option<&'a str>,
    /// The files that must not be overwritten.
    inputs: Vec<&'a Path>,
    /// Whether each structure gets a file of its own.
    pub(super) is_separate: bool,
}

impl<'a> Files<'a> {
    pub(super) fn new(
        path: &'a Path,
        format: Option<&'a str>,
        inputs: Vec<&'a Path>,
        separate: bool,
    ) -> Result<Self> {
        let (stem, _) = split_name(path);
        let is_separate = separate || stem.contains(NAME);
        let files = Self {
            path,
            format,
            inputs,
            is_separate,
        };
        if files.is_separate && path == "-" {
            bail!("several files cannot all go to standard output");
        }
        files.output(path)?;
        Ok(files)
    }

    /// Writes `masked`, and adds to its warnings. Returns the file of each structure, or the one
    /// file.
    pub(super) fn write(&self, masked: &mut Masked) -> Result<Vec<PathBuf>> {
        if !self.is_separate {
            let warnings = self.output(self.path)?.write(&masked.map, &masked.frame)?;
            masked.warnings.extend(warnings);
            return Ok(vec![self.path.to_owned()]);
        }
        let (stem, extension) = split_name(self.path);
        let pattern = if stem.contains(NAME) {
            stem
        } else {
            format!("{stem}-{NAME}")
        };
        let mut stems = UniqueStems::default();
        let mut written = Vec::new();
        for segment in &masked.map.segments {
            let name = pattern.replace(NAME, &stems.of(&segment.name)) + &extension;
            let path = self.path.with_file_name(name);

            // Each file is a mask of 0 and 1, whatever the structure's label.
            let mut alone: Segment = segment.clone();
            alone.label = 1;
            let map = LabelMap::new(masked.map.grid, vec![alone]);
            let warnings = self.output(&path)?.write(&map, &masked.frame)?;
            masked.warnings.extend(warnings);
            written.push(path);
        }
        Ok(written)
    }

    fn output(&self, path: &Path) -> Result<LabelOutput> {
        let output = LabelOutput::new(path, self.format)?;
        for input in &self.inputs {
            output.spares(input)?;
        }
        Ok(output)
    }
}
