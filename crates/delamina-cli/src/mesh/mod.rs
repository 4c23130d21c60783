//! `delamina mesh`.

mod summary;

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use clap::Args;
use delamina::solid::{Caps, Overlaps};
use delamina_io::Spelling;
use delamina_structures::{Measured, Meshing, Rules, Source, check_single_precision, diagonal};

use crate::args::{Gaps, Reading, distance, named, spacing, thickness, volume};
use crate::destination::{Claims, Destination};
use crate::progress::Bar;
use crate::report::{Report, laps};

#[derive(Args)]
pub(crate) struct Job {
    /// Contours on any planes, or a label map: NIfTI, NRRD, a DICOM segmentation or .npy
    #[arg(value_name = "IN")]
    path: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// A table's column that names the structures, or none [default: object, structure, roi, name
    /// or label]
    #[arg(long, value_name = "C")]
    name_column: Option<String>,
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
    #[arg(long, value_name = "D", value_parser = thickness, allow_negative_numbers = true)]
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
    /// Of the structures that it is for, unless it is for all.
    name: Option<String>,
    length: f64,
}

fn size(text: &str) -> Result<Size, &'static str> {
    let name = text.rsplit_once('=').map(|(name, _)| name.to_owned());
    let length = thickness(text.rsplit('=').next().unwrap_or(text));
    Ok(Size {
        name,
        length: length.map_err(|_| "it must be a length above zero, such as 8 or Heart=3")?,
    })
}

pub(crate) fn run(job: &Job) -> Result<Report> {
    let mut lap = laps();
    if job.solid.is_some() && job.solid == job.output {
        bail!("-o and --solid name the same file");
    }
    if job.solid.as_deref() == Some(Path::new("-")) {
        bail!("--solid needs a file; only the surface can go to standard output");
    }
    let claims = Claims::new([job.path.as_path()].into_iter());
    let destination = |path: &Option<PathBuf>, format: Option<&str>, corners| {
        path.clone()
            .map(|path| Destination::new(path, format, corners, false, &claims))
            .transpose()
    };
    let surfaces = destination(&job.output, job.to.as_deref(), 3)
        .map_err(|error| anyhow!("-o takes the surface: {error}"))?;
    let solid = destination(&job.solid, None, 4)
        .map_err(|error| anyhow!("--solid takes the tetrahedra: {error}"))?;

    let mut selection = job.reading.selection();
    selection.name_column.clone_from(&job.name_column);
    selection.voxels = job.spacing.map(diagonal);
    let source = Source::read(&job.path, &selection, &job.roi)?;
    let read = lap();

    let bar = Bar::new("meshing");
    let meshed = job
        .meshing(&bar)
        .mesh(source)
        .map_err(|error| anyhow!("{}: {error}", job.path.display()))?;
    let compute = lap();
    let mut measured = meshed.measure();
    measured.errors.append(&mut measured.unmatched);
    drop(bar);
    let measure = lap();

    let mut files = Vec::new();
    let solid_file = solid.map(|solid| solid.write("", vec![("all", measured.parts())], false));
    let surface_files = surfaces.map(|surfaces| write_surfaces(&surfaces, &measured));
    for written in surface_files.into_iter().chain(solid_file).flatten() {
        match written.map_err(|error| error.to_string()) {
            Ok(path) if !files.contains(&path) => files.push(path),
            Err(error) if !measured.errors.contains(&error) => measured.errors.push(error),
            // Several structures share that file.
            _ => {}
        }
    }
    Ok(summary::report(
        measured,
        &files,
        [read, compute, measure, lap()],
    ))
}

fn write_surfaces(destination: &Destination<'_>, measured: &Measured) -> Vec<Result<PathBuf>> {
    let mut meshes = Vec::new();
    let mut failures = Vec::new();
    for body in &measured.bodies {
        let check = || {
            check_single_precision(
                &body.surface.points,
                &body.surface.triangles,
                measured.lengths.tolerance,
            )
        };
        match destination.is_single_precision().then(check) {
            Some(Err(problem)) => {
                failures.push(Err(anyhow!("structure {:?}: {problem}", body.name)))
            }
            _ => meshes.push((body.stem.as_str(), body.parts(&measured.frame))),
        }
    }
    let mut written = destination.write("", meshes, measured.bodies.len() > 1);
    written.extend(failures);
    written
}

impl Job {
    fn meshing(&self, bar: &Bar) -> Meshing {
        Meshing {
            size: self
                .size
                .iter()
                .rfind(|size| size.name.is_none())
                .map(|size| size.length),
            sizes: self
                .size
                .iter()
                .filter_map(|size| Some((size.name.clone()?, size.length)))
                .collect(),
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
