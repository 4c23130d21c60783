//! `delamina reconstruct`.
//!
//! The flags become one `Plan`, which is applied to each input in parallel. Each input gives an
//! `Outcome`, and the report is made of those. A run with several inputs, or a folder, is a
//! *batch*.

mod file;
mod outcome;
mod report;
mod summary;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use delamina::solid::{Caps, Overlaps, Precision, Reconstruction};
use delamina_structures::{Found, Rules, Table, diagonal};
use rayon::prelude::*;

use self::file::Plan;
use self::outcome::Outcome;
use crate::destination::{Destination, ProtectedFiles};
use crate::gaps::Gaps;
use crate::input::StructureReading;
use crate::parse::{named, spacing, volume};
use crate::progress::Bar;
use crate::report::{Report, note};
use crate::stopwatch::Stopwatch;

/// The two ways to call the command.
pub(crate) const USAGE: &str = "delamina reconstruct [OPTIONS] <IN>
       delamina reconstruct [OPTIONS] <IN> [MORE]...";

const CAPS_HELP: &str = "End half a spacing beyond the last plane, flat on it, or open \
    [default: half] [possible values: half, flat, open]\n\
    With the value round, end in a dome that follows the taper";

#[derive(Args)]
pub(crate) struct Job {
    /// A DICOM RT structure set, .vtp polylines, or a table with a contour column
    /// Also a label map, an IMOD model, ImageJ's regions, or a map whose polygons have heights
    #[arg(value_name = "IN", verbatim_doc_comment)]
    first: PathBuf,
    /// More inputs. Any input may be a folder. Each output then has the name of its input too, at
    /// the end of the stem or in place of {file}
    #[arg(value_name = "MORE", help_heading = "Many files")]
    more: Vec<PathBuf>,
    #[command(flatten)]
    reading: StructureReading,
    /// Rebuild only this structure
    /// It may be repeated, takes patterns with * and ?, and ignores case where that is unambiguous
    #[arg(long, value_name = "NAME", verbatim_doc_comment)]
    roi: Vec<String>,
    /// Where to write the surface: .stl, .ply, .obj, .vtp or .glb. Several structures share one
    /// .glb or .obj, and otherwise each gets a file, with its name at the end of the stem or in
    /// place of {name}
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The surface's format, as an extension. The path - is standard output
    #[arg(long, value_name = "FORMAT", requires = "output")]
    to: Option<String>,
    /// Where to write tetrahedra that fill the surface: .vtu, .msh, .npz or .ele
    #[arg(long, value_name = "OUT")]
    solid: Option<PathBuf>,
    /// Where to write a row of measures and warnings for each structure: .csv or .tsv
    #[arg(long, value_name = "OUT")]
    table: Option<PathBuf>,
    #[arg(
        long,
        value_name = "C",
        default_value = "half",
        value_parser = named(Caps::ALL, Caps::name)
    )]
    #[arg(help = CAPS_HELP, hide_default_value = true, hide_possible_values = true)]
    caps: Caps,
    /// What rings mean where they partly overlap
    #[arg(
        long,
        value_name = "O",
        default_value = "even-odd",
        value_parser = named(Overlaps::ALL, Overlaps::name)
    )]
    overlaps: Overlaps,
    /// Drop the parts and fill the cavities that are smaller than this, in the input's unit cubed
    #[arg(long, value_name = "V", value_parser = volume, allow_negative_numbers = true)]
    min_volume: Option<f64>,
    #[command(flatten)]
    gaps: Gaps,
    /// The size of a voxel, for a .npy label map or ImageJ's regions
    #[arg(long, value_name = "X,Y,Z", value_parser = spacing)]
    spacing: Option<[f64; 3]>,
    /// Fail if the slabs of a structure have more Delaunay cells than this
    #[arg(long, value_name = "N")]
    max_cells: Option<u64>,
}

pub(crate) fn run(job: &Job) -> Result<Report> {
    let mut stopwatch = Stopwatch::start();
    let mut paths = vec![job.first.clone()];
    paths.extend_from_slice(&job.more);
    let is_batch = paths.len() > 1 || job.first.is_dir();
    job.check_paths(is_batch)?;
    let mut selection = job.reading.selection();
    selection.voxels = job.spacing.map(diagonal);
    let found = Found::among(&paths, &selection);
    let inputs = || found.inputs.iter().map(|input| input.path.as_path());
    let table = match &job.table {
        Some(path) => Some(Table::new(path, inputs())?),
        None => None,
    };

    let protected = ProtectedFiles::new(inputs());
    let destination = |path: &'_ Option<PathBuf>, format: Option<&str>, corners| {
        path.clone()
            .map(|path| Destination::new(path, format, corners, is_batch, &protected))
            .transpose()
    };
    let surfaces = destination(&job.output, job.to.as_deref(), 3)?;
    let volumes = destination(&job.solid, None, 4)?;
    let precision = match &surfaces {
        Some(surfaces) if surfaces.is_single_precision() => Precision::Single,
        _ => Precision::Double,
    };

    let bar = Bar::new("triangulating");
    let plan = Plan {
        selection,
        names: &job.roi,
        options: job.options(),
        control: bar.control(job.max_cells),
        precision,
        surfaces,
        volumes,
        is_batch,
    };
    let mut outcomes: Vec<_> = found
        .inputs
        .par_iter()
        .with_max_len(1)
        .map(|input| plan.rebuild(input))
        .collect();
    drop(bar);
    for (path, error) in &found.errors {
        outcomes.push(Outcome::failed(path, error));
    }
    if found.passed_over > 0 {
        let count = found.passed_over;
        note(
            "note",
            format!("files without contours were passed over: {count}"),
        );
    }

    let mut errors = Vec::new();
    if is_batch {
        errors = unknown_names(&job.roi, &outcomes);
    }
    if let Some(table) = table {
        let rows = outcomes
            .iter()
            .flat_map(|outcome| outcome.rows.iter().map(|row| (outcome.path.as_path(), row)));
        if let Err(error) = table.write(rows) {
            errors.push(error.to_string());
        }
    }
    report::report(&outcomes, errors, is_batch, stopwatch.lap())
}

/// An error for each of `names` that chose nothing in any file.
fn unknown_names(names: &[String], outcomes: &[Outcome]) -> Vec<String> {
    let mut errors = Vec::new();
    for name in names {
        let is_matched = outcomes
            .iter()
            .any(|outcome| outcome.matched.contains(name));
        if !is_matched {
            errors.push(format!("no file has a structure {name:?}"));
        }
    }
    errors
}

impl Job {
    /// Whether a surface or the table goes to standard output.
    pub(crate) fn prints_its_result(&self) -> bool {
        [&self.output, &self.table]
            .into_iter()
            .flatten()
            .any(|path| path == "-")
    }

    fn check_paths(&self, is_batch: bool) -> Result<()> {
        let flags = [
            ("-o", &self.output),
            ("--solid", &self.solid),
            ("--table", &self.table),
        ];
        for (index, (flag, path)) in flags.iter().enumerate() {
            for (earlier_flag, earlier_path) in &flags[..index] {
                if path.is_some() && path == earlier_path {
                    bail!("{earlier_flag} and {flag} name the same file");
                }
            }
        }
        if is_batch && self.output.as_deref() == Some(Path::new("-")) {
            bail!("the surfaces of several files cannot all go to standard output");
        }
        Ok(())
    }

    fn options(&self) -> Reconstruction {
        let rules = Rules {
            caps: Some(self.caps),
            overlaps: Some(self.overlaps),
            ..self.gaps.rules()
        };
        let mut options = rules.options();
        if let Some(volume) = self.min_volume {
            options = options.min_volume(volume);
        }
        if self.solid.is_some() {
            options.with_cells()
        } else {
            options
        }
    }
}
