//! `delamina mask`.

mod files;
mod summary;

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::Args;
use delamina::solid::{Caps, Overlaps};
use delamina_io::{Spelling, read_grid};
use delamina_structures::{Masking, Rules, Source};

use self::files::Files;
use crate::gaps::Gaps;
use crate::input::StructureReading;
use crate::output::OutputFormat;
use crate::parse::{distance, named, spacing};
use crate::progress::Bar;
use crate::report::Report;
use crate::stopwatch::Stopwatch;

#[derive(Args)]
pub(crate) struct Job {
    /// Contours, as for reconstruct, or a label map: NIfTI, NRRD, a DICOM segmentation or .npy
    #[arg(value_name = "IN")]
    path: PathBuf,
    #[command(flatten)]
    reading: StructureReading,
    /// Draw only this structure or label. It may be repeated, and contours are then numbered in
    /// that order
    #[arg(long, value_name = "NAME", allow_negative_numbers = true)]
    roi: Vec<String>,
    /// Where to write the label map: .nii.gz, .nii, .seg.nrrd, .nrrd or .npy
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    #[command(flatten)]
    to: OutputFormat,
    /// Give each structure a file, so that overlaps are kept. Its name is at the end of the stem,
    /// or in place of {name}
    #[arg(long, requires = "output")]
    separate: bool,
    /// Use the grid of this NIfTI or NRRD file or DICOM segmentation, or of this folder of DICOM
    /// slices
    #[arg(long, value_name = "IMAGE", conflicts_with = "spacing")]
    like: Option<PathBuf>,
    /// Use voxels of this size. One number makes cubes
    #[arg(long, value_name = "X,Y,Z", value_parser = spacing, allow_hyphen_values = true)]
    spacing: Option<[f64; 3]>,
    /// Fill the empty slices of each label, and change no given one
    #[arg(long)]
    fill: bool,
    /// The axis of the array across which those slices lie [default: found for each label]
    #[arg(
        long,
        value_name = "0|1|2",
        requires = "fill",
        value_parser = clap::value_parser!(u8).range(0..3)
    )]
    axis: Option<u8>,
    /// Smooth away what is smaller than this length, and keep each volume
    #[arg(
        long,
        value_name = "S",
        default_value = "0",
        value_parser = distance,
        allow_negative_numbers = true
    )]
    smooth: f64,
    /// How a structure ends beyond its last plane [default: half, or flat when a label map is
    /// filled]
    #[arg(long, value_name = "C", value_parser = named(Caps::ALL, Caps::name))]
    caps: Option<Caps>,
    /// What the rings of one structure mean where they partly overlap [default: even-odd]
    #[arg(long, value_name = "O", value_parser = named(Overlaps::ALL, Overlaps::name))]
    overlaps: Option<Overlaps>,
    #[command(flatten)]
    gaps: Gaps,
}

pub(crate) fn run(job: &Job) -> Result<Report> {
    let mut stopwatch = Stopwatch::start();
    let files = job.files()?;
    let bar = Bar::new("drawing");
    let masking = job.masking(&bar)?;
    let mut selection = job.reading.selection();
    selection.voxels = masking.voxels();
    let source = Source::read(&job.path, &selection, &job.roi)?;
    let read = stopwatch.lap();

    let mut masked = masking
        .draw(source)
        .map_err(|error| anyhow!("{}: {error}", job.path.display()))?;
    drop(bar);

    // One file has one label for each voxel. Separate files keep the overlaps.
    let is_separate = files.as_ref().is_some_and(|files| files.is_separate);
    let lost = if is_separate {
        vec![0; masked.accounts.len()]
    } else {
        masked.map.resolve_overlaps()
    };
    let compute = stopwatch.lap();

    let written = match files {
        Some(files) => files.write(&mut masked)?,
        None => Vec::new(),
    };
    let mut report = summary::report(masked, &lost, &written);
    report.time(read, compute, stopwatch.lap());
    Ok(report)
}

impl Job {
    /// The files to write to, if there are any.
    fn files(&self) -> Result<Option<Files<'_>>> {
        let Some(path) = &self.output else {
            return Ok(None);
        };
        let mut inputs = vec![self.path.as_path()];
        inputs.extend(self.like.as_deref());
        Files::new(path, self.to.extension(), inputs, self.separate).map(Some)
    }

    fn masking(&self, bar: &Bar) -> Result<Masking> {
        Ok(Masking {
            like: self.like.as_deref().map(read_grid).transpose()?,
            spacing: self.spacing,
            fill: self.fill,
            axis: self.axis.map(usize::from),
            smoothing: self.smooth,
            rules: Rules {
                caps: self.caps,
                overlaps: self.overlaps,
                ..self.gaps.rules()
            },
            spelling: Spelling::Flag,
            control: bar.control(None),
        })
    }
}
