//! `delamina mesh`.

mod summary;

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use clap::Args;
use delamina::solid::{Caps, Overlaps};
use delamina_io::Spelling;
use delamina_structures::{Measured, Meshing, Rules, Source, check_single_precision, diagonal};

use self::summary::Seconds;
use crate::destination::{Destination, ProtectedFiles};
use crate::gaps::Gaps;
use crate::input::StructureReading;
use crate::parse::{distance, named, positive_distance, spacing, volume};
use crate::progress::Bar;
use crate::report::Report;
use crate::stopwatch::Stopwatch;

#[derive(Args)]
pub(crate) struct Job {
    /// Contours on any planes, or a label map: NIfTI, NRRD, a DICOM segmentation or .npy
    #[arg(value_name = "IN")]
    path: PathBuf,
    #[command(flatten)]
    reading: StructureReading,
    /// Mesh only this structure or label. It may be repeated, and contours are then numbered in
    /// that order
    #[arg(long, value_name = "NAME", allow_negative_numbers = true)]
    roi: Vec<String>,
    /// Where to write the surface: .stl, .3mf, .ply, .obj, .vtp or .glb. Several structures share
    /// one .3mf, .glb or .obj, and otherwise each gets a file, with its name at the end of the stem
    /// or in place of {name}
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    /// The surface's format, as an extension. The path - is standard output
    #[arg(long, value_name = "FORMAT", requires = "output")]
    to: Option<String>,
    /// Where to write the tetrahedra of all the structures, as one mesh: .msh, .inp, .vtu, .npz or
    /// .ele
    #[arg(long, value_name = "OUT")]
    solid: Option<PathBuf>,
    /// The longest edge, to within a tenth. It may be repeated, as NAME=H for some structures
    /// [default: from the input]
    #[arg(long, value_name = "H", value_parser = size, allow_hyphen_values = true)]
    size: Vec<Size>,
    /// How far the triangles may be from the smoothed surface [default: from the input's
    /// resolution]
    #[arg(long, value_name = "D", value_parser = positive_distance, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Smooth away what is smaller than this length, and keep each volume [default: from the
    /// input's resolution]
    #[arg(long, value_name = "S", value_parser = distance, allow_negative_numbers = true)]
    smooth: Option<f64>,
    /// Drop the parts and fill the cavities that are smaller than this, in the input's unit cubed
    #[arg(long, value_name = "V", value_parser = volume, allow_negative_numbers = true)]
    min_volume: Option<f64>,
    /// How a structure ends beyond its last plane [default: half]
    #[arg(long, value_name = "C", value_parser = named(Caps::ALL, Caps::name))]
    caps: Option<Caps>,
    /// What the rings of one structure mean where they partly overlap [default: even-odd]
    #[arg(long, value_name = "O", value_parser = named(Overlaps::ALL, Overlaps::name))]
    overlaps: Option<Overlaps>,
    #[command(flatten)]
    gaps: Gaps,
    /// The size of a voxel, for a .npy label map or ImageJ's regions
    #[arg(long, value_name = "X,Y,Z", value_parser = spacing)]
    spacing: Option<[f64; 3]>,
    /// Fail if there are more tetrahedra than this, or without --solid more triangles
    #[arg(long, value_name = "N")]
    max_cells: Option<u64>,
}

/// One `--size`.
#[derive(Clone)]
struct Size {
    /// The structures that it is for, or `None` for all.
    name: Option<String>,
    length: f64,
}

fn size(text: &str) -> Result<Size, &'static str> {
    let (name, length) = match text.rsplit_once('=') {
        Some((name, length)) => (Some(name.to_owned()), length),
        None => (None, text),
    };
    let length = positive_distance(length)
        .map_err(|_| "it must be a length above zero, such as 8 or Heart=3")?;
    Ok(Size { name, length })
}

pub(crate) fn run(job: &Job) -> Result<Report> {
    let mut stopwatch = Stopwatch::start();
    if job.solid.is_some() && job.solid == job.output {
        bail!("-o and --solid name the same file");
    }
    if job.solid.as_deref() == Some(Path::new("-")) {
        bail!("--solid needs a file; only the surface can go to standard output");
    }
    let protected = ProtectedFiles::new([job.path.as_path()].into_iter());
    let destination = |path: &Option<PathBuf>, format: Option<&str>, corners| {
        path.clone()
            .map(|path| Destination::new(path, format, corners, false, &protected))
            .transpose()
    };
    let surfaces = destination(&job.output, job.to.as_deref(), 3)
        .map_err(|error| anyhow!("-o takes the surface: {error}"))?;
    let solid = destination(&job.solid, None, 4)
        .map_err(|error| anyhow!("--solid takes the tetrahedra: {error}"))?;

    let mut selection = job.reading.selection();
    selection.voxels = job.spacing.map(diagonal);
    let source = Source::read(&job.path, &selection, &job.roi)?;
    let read = stopwatch.lap();

    let bar = Bar::new("meshing");
    let meshed = job
        .meshing(&bar)
        .mesh(source)
        .map_err(|error| anyhow!("{}: {error}", job.path.display()))?;
    let compute = stopwatch.lap();
    let mut measured = meshed.measure();
    measured.errors.append(&mut measured.unmatched);
    drop(bar);
    let measure = stopwatch.lap();

    // The solid is written first, but listed after the surfaces.
    let mut solid_written = Vec::new();
    if let Some(solid) = &solid {
        solid_written = solid.write("", vec![("all", measured.parts())], false);
    }
    let mut written = Vec::new();
    if let Some(surfaces) = &surfaces {
        written = write_surfaces(surfaces, &measured);
    }
    written.extend(solid_written);
    let files = distinct_files(written, &mut measured.errors);
    let write = stopwatch.lap();

    let seconds = Seconds {
        read,
        compute,
        measure,
        write,
    };
    Ok(summary::report(measured, &files, seconds))
}

/// The files among `written`, whose failures are added to `errors`. Several structures may share a
/// file, so each file and each failure is kept once.
fn distinct_files(written: Vec<Result<PathBuf>>, errors: &mut Vec<String>) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for result in written {
        match result.map_err(|error| error.to_string()) {
            Ok(path) if !files.contains(&path) => files.push(path),
            Err(error) if !errors.contains(&error) => errors.push(error),
            _ => {}
        }
    }
    files
}

/// Writes the surface of each structure, except those that the format's precision would spoil.
fn write_surfaces(destination: &Destination<'_>, measured: &Measured) -> Vec<Result<PathBuf>> {
    let mut meshes = Vec::new();
    let mut failures = Vec::new();
    for body in &measured.bodies {
        let surface = &body.surface;
        let tolerance = measured.lengths.tolerance;
        if destination.is_single_precision()
            && let Err(problem) =
                check_single_precision(&surface.points, &surface.triangles, tolerance)
        {
            failures.push(Err(anyhow!("structure {:?}: {problem}", body.name)));
        } else {
            meshes.push((body.stem.as_str(), body.parts(&measured.frame)));
        }
    }

    let mut written = destination.write("", meshes, measured.bodies.len() > 1);
    written.extend(failures);
    written
}

impl Job {
    fn meshing(&self, bar: &Bar) -> Meshing {
        // Of several sizes without a name, the last counts.
        let mut size = None;
        let mut sizes = Vec::new();
        for Size { name, length } in &self.size {
            match name {
                Some(name) => sizes.push((name.clone(), *length)),
                None => size = Some(*length),
            }
        }
        Meshing {
            size,
            sizes,
            tolerance: self.tolerance,
            smoothing: self.smooth,
            min_volume: self.min_volume,
            voxels: self.spacing.map(diagonal),
            has_cells: self.solid.is_some(),
            rules: Rules {
                caps: self.caps,
                overlaps: self.overlaps,
                ..self.gaps.rules()
            },
            spelling: Spelling::Flag,
            control: bar.control(self.max_cells),
        }
    }
}
