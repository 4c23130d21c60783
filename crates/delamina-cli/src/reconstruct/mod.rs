//! `delamina reconstruct`.

mod file;
mod summary;

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, bail};
use clap::Args;
use delamina::solid::{Caps, Overlaps, Precision, Reconstruction};
use delamina_structures::{Found, Rules, Table, diagonal};
use rayon::prelude::*;

use self::file::{Outcome, Plan};
use crate::args::{Gaps, Reading, named, spacing, volume};
use crate::destination::{Claims, Destination};
use crate::progress::Bar;
use crate::report::{Report, note};

/// The two ways to call the command.
pub(crate) const USAGE: &str = "delamina reconstruct [OPTIONS] <IN>
       delamina reconstruct [OPTIONS] <IN> [MORE]...";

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
    reading: Reading,
    /// A table's column that names the structures, or none [default: object, structure, roi, name
    /// or label]
    #[arg(long, value_name = "C")]
    name_column: Option<String>,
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
    /// End half a spacing beyond the last plane, flat on it, or open [default: half] [possible
    /// values: half, flat, open] With the value round, end in a dome that follows the taper
    #[arg(long, value_name = "C", default_value = "half", value_parser = named(Caps::ALL, Caps::name))]
    #[arg(
        verbatim_doc_comment,
        hide_default_value = true,
        hide_possible_values = true
    )]
    caps: Caps,
    /// What rings mean where they partly overlap
    #[arg(long, value_name = "O", default_value = "even-odd", value_parser = named(Overlaps::ALL, Overlaps::name))]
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
    let clock = Instant::now();
    let paths = [std::slice::from_ref(&job.first), &job.more].concat();
    let is_batch = paths.len() > 1 || job.first.is_dir();
    job.check_paths(is_batch)?;
    let mut selection = job.reading.selection();
    selection.name_column.clone_from(&job.name_column);
    selection.voxels = job.spacing.map(diagonal);
    let found = Found::among(&paths, &selection);
    let inputs = || found.inputs.iter().map(|input| input.path.as_path());
    let table = job
        .table
        .as_deref()
        .map(|path| Table::new(path, inputs()))
        .transpose()?;

    let claims = Claims::new(inputs());
    let destination = |path: &'_ Option<PathBuf>, format: Option<&str>, corners| {
        path.clone()
            .map(|path| Destination::new(path, format, corners, is_batch, &claims))
            .transpose()
    };
    let surfaces = destination(&job.output, job.to.as_deref(), 3)?;
    let volumes = destination(&job.solid, None, 4)?;
    let is_single = surfaces
        .as_ref()
        .is_some_and(Destination::is_single_precision);

    let bar = Bar::new("triangulating");
    let plan = Plan {
        selection,
        names: &job.roi,
        options: job.options(),
        control: bar.control(job.max_cells),
        precision: if is_single {
            Precision::Single
        } else {
            Precision::Double
        },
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
    outcomes.extend(
        found
            .errors
            .iter()
            .map(|(path, error)| Outcome::failed(path, error)),
    );

    if found.passed_over > 0 {
        note(
            "note",
            format!(
                "files without contours were passed over: {}",
                found.passed_over
            ),
        );
    }
    let rows = outcomes
        .iter()
        .flat_map(|outcome| outcome.rows.iter().map(|row| (outcome.path.as_path(), row)));
    let mut errors = if is_batch {
        unknown_names(&job.roi, &outcomes)
    } else {
        Vec::new()
    };
    errors.extend(
        table
            .and_then(|table| table.write(rows).err())
            .map(|error| error.to_string()),
    );
    summary::report(&outcomes, errors, is_batch, clock.elapsed().as_secs_f64())
}

/// An error for each of `names` that chose nothing in any file.
fn unknown_names(names: &[String], outcomes: &[Outcome]) -> Vec<String> {
    let is_unknown = |name: &&String| {
        outcomes
            .iter()
            .all(|outcome| !outcome.matched.contains(name))
    };
    names
        .iter()
        .filter(is_unknown)
        .map(|name| format!("no file has a structure {name:?}"))
        .collect()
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
        for (at, (flag, path)) in flags.iter().enumerate() {
            if let Some((other, _)) = flags[..at]
                .iter()
                .find(|(_, other)| path.is_some() && other == path)
            {
                bail!("{other} and {flag} name the same file");
            }
        }
        if is_batch && self.output.as_deref() == Some(Path::new("-")) {
            bail!("the surfaces of several files cannot all go to standard output");
        }
        Ok(())
    }

    fn options(&self) -> Reconstruction {
        let mut options = Rules {
            caps: Some(self.caps),
            overlaps: Some(self.overlaps),
            ..self.gaps.rules()
        }
        .options();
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
