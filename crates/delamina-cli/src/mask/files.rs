//! The files that a label map is written to: one, or one for each structure.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use delamina::field::{LabelMap, Segment};
use delamina_io::{LabelOutput, split_name};
use delamina_structures::{Masked, UniqueStems};

use super::Job;
use crate::destination::NAME;

/// A path as the user gave it, checked before any work.
pub(super) struct Files<'a> {
    path: &'a Path,
    job: &'a Job,
    pub(super) is_separate: bool,
}

impl<'a> Files<'a> {
    pub(super) fn new(path: &'a Path, job: &'a Job) -> Result<Self> {
        let files = Self {
            path,
            job,
            is_separate: job.separate || split_name(path).0.contains(NAME),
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
            masked
                .warnings
                .extend(self.output(self.path)?.write(&masked.map, &masked.frame)?);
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
            let path = self
                .path
                .with_file_name(pattern.replace(NAME, &stems.of(&segment.name)) + &extension);
            let mut alone: Segment = segment.clone();
            alone.label = 1;
            let map = LabelMap::new(masked.map.grid, vec![alone]);
            masked
                .warnings
                .extend(self.output(&path)?.write(&map, &masked.frame)?);
            written.push(path);
        }
        Ok(written)
    }

    fn output(&self, path: &Path) -> Result<LabelOutput> {
        let output = LabelOutput::new(path, self.job.to.as_deref())?;
        for input in [&self.job.path].into_iter().chain(&self.job.like) {
            output.spares(input)?;
        }
        Ok(output)
    }
}
