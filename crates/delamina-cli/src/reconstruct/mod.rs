//! `delamina reconstruct`.

mod destination;
mod subject;
mod summary;

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use delamina::solid::{Caps, Precision, Reconstruction, Solid};
use delamina_io::{Cells, MeshParts};
use rayon::prelude::*;

use self::destination::Destination;
use self::subject::Subject;
use crate::args::{Reading, distance, named};
use crate::progress::Bar;
use crate::report::{Report, laps};

#[derive(Args)]
pub(crate) struct Job {
    /// A DICOM RT structure set, .vtp polylines, or a table with a contour column
    #[arg(value_name = "IN")]
    path: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// Rebuild only this structure
    #[arg(long, value_name = "NAME")]
    roi: Option<String>,
    /// Where to write the surface: .stl, .ply, .obj, .vtp or .glb. Several structures share one .glb or .obj, and
    /// otherwise each gets a file, with its name at the end of the stem or in place of {name}
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    /// The surface's format, as an extension. The path - is standard output
    #[arg(long, value_name = "FORMAT", requires = "output")]
    to: Option<String>,
    /// Where to write tetrahedra that fill the surface: .vtu, .msh, .npz or .ele
    #[arg(long, value_name = "OUT")]
    solid: Option<PathBuf>,
    /// End half a spacing beyond the last plane, flat on it, or open
    #[arg(long, value_name = "C", default_value = "half", value_parser = named(Caps::ALL, Caps::name))]
    caps: Caps,
    /// Join planes up to this far apart [default: 2.5 times the spacing nearby]
    #[arg(long, value_name = "D", value_parser = distance, allow_negative_numbers = true)]
    max_gap: Option<f64>,
    /// The thickness of a section that is joined to no other [default: the spacing]
    #[arg(long, value_name = "D", value_parser = thickness, allow_negative_numbers = true)]
    thickness: Option<f64>,
    /// How far a point may move to lie on its plane [default: 1% to 10% of the spacing]
    #[arg(long, value_name = "TOL", value_parser = distance, allow_negative_numbers = true)]
    snap: Option<f64>,
    /// Fail if the slabs of a structure have more Delaunay cells than this
    #[arg(long, value_name = "N")]
    max_cells: Option<u64>,
}

fn thickness(text: &str) -> Result<f64, &'static str> {
    distance(text).ok().filter(|&x| x > 0.0).ok_or("it must be a distance above zero, such as 2.5")
}

/// A structure that was rebuilt.
struct Built<'a> {
    subject: &'a Subject,
    solid: Solid,
    /// The solid before it was rounded to single precision, which may have spoiled its cells.
    unrounded: Option<Solid>,
    files: Vec<PathBuf>,
}

pub(crate) fn run(job: &Job) -> Result<Report> {
    let mut lap = laps();
    let surfaces = job
        .output
        .as_deref()
        .map(|path| Destination::new(path, job.to.as_deref(), &job.path, 3))
        .transpose()?;
    let volumes = job.solid.as_deref().map(|path| Destination::new(path, None, &job.path, 4)).transpose()?;
    if job.output.is_some() && job.output == job.solid {
        bail!("-o and --solid name the same file");
    }
    let (mut subjects, mut failures) = job.read(job.roi.clone())?;
    let skipped = subject::keep_closed(&mut subjects);
    let (read, several) = (lap(), subjects.len() + failures.len() > 1);
    let is_single = surfaces.as_ref().is_some_and(Destination::is_single_precision);
    let mut built = Vec::new();
    for outcome in job.build_all(&subjects, if is_single { Precision::Single } else { Precision::Double }) {
        outcome.map_or_else(|error| failures.push(error), |one| built.push(one));
    }
    let compute = lap();
    if let Some(surfaces) = &surfaces {
        let written = surfaces.write(built.iter().map(Built::surface).collect(), several);
        record(&mut built, written, &mut failures);
    }
    if let Some(volumes) = &volumes {
        let points: Vec<_> = built.iter().map(Built::all_points).collect();
        let meshes: Vec<_> = built.iter().zip(&points).map(|(built, points)| built.volume(points)).collect();
        let written = volumes.write(meshes, several);
        record(&mut built, written, &mut failures);
    }
    if !several && let Some(failure) = failures.pop() {
        return Err(failure);
    }
    Ok(summary::report(&built, &failures, skipped, [read, compute, lap()]))
}

fn record(built: &mut [Built<'_>], written: Vec<Result<PathBuf>>, failures: &mut Vec<anyhow::Error>) {
    for (built, outcome) in built.iter_mut().zip(written) {
        outcome.map_or_else(|error| failures.push(error), |path| built.files.push(path));
    }
}

impl Job {
    fn read(&self, structure: Option<String>) -> Result<(Vec<Subject>, Vec<anyhow::Error>)> {
        let mut selection = self.reading.selection();
        selection.structure = structure;
        subject::read(&self.path, &selection)
    }

    fn build_all<'a>(&self, subjects: &'a [Subject], precision: Precision) -> Vec<Result<Built<'a>>> {
        let bar = Bar::new();
        let control = if subjects.len() == 1 { bar.control() } else { bar.control().for_part() };
        let mut options = Reconstruction::new().caps(self.caps);
        options = options.control(self.max_cells.into_iter().fold(control, delamina::Control::max_cells));
        options = self.max_gap.into_iter().fold(options, Reconstruction::max_gap);
        options = self.thickness.into_iter().fold(options, Reconstruction::thickness);
        options = self.snap.into_iter().fold(options, Reconstruction::snap);
        options = self.solid.iter().fold(options, |options, _| options.with_cells());
        options = self.spacing(subjects).into_iter().fold(options, Reconstruction::spacing);
        let build = |subject: &'a Subject| {
            let build = |precision| subject.build(&options.clone().precision(precision), &self.path);
            let solid = build(precision)?;
            let is_spoiled = solid.repairs.rounded && self.solid.is_some();
            let unrounded = is_spoiled.then(|| build(Precision::Double)).transpose()?;
            Ok(Built { subject, solid, unrounded, files: Vec::new() })
        };
        subjects.par_iter().map(build).collect()
    }

    /// The spacing of the file's structure with the most contours, if one of `subjects` may be on too few planes.
    fn spacing(&self, subjects: &[Subject]) -> Option<f64> {
        let of = |subjects: &[Subject]| {
            let mut largest: Vec<_> = subjects.iter().map(Subject::rings).collect();
            largest.sort_by_key(|rings| std::cmp::Reverse(rings.len()));
            largest.iter().find_map(|rings| delamina::solid::spacing(rings))
        };
        match self.roi {
            _ if !subjects.iter().any(Subject::may_be_thin) => None,
            Some(_) => of(&self.read(None).ok()?.0),
            None => of(subjects),
        }
    }
}

impl<'a> Built<'a> {
    fn surface(&self) -> (&'a str, MeshParts<'_>) {
        let triangles = Cells::Held(self.solid.triangles.as_flattened());
        self.named(MeshParts::new(3, self.solid.points.as_flattened(), 3, triangles))
    }

    fn all_points(&self) -> Vec<[f64; 3]> {
        let solid = self.unrounded.as_ref().unwrap_or(&self.solid);
        [&solid.points[..], &solid.inner_points].concat()
    }

    fn volume<'b>(&'b self, points: &'b [[f64; 3]]) -> (&'a str, MeshParts<'b>) {
        let cells = self.unrounded.as_ref().unwrap_or(&self.solid).cells.as_flattened();
        self.named(MeshParts::new(3, points.as_flattened(), 4, Cells::Held(cells)))
    }

    fn named<'b>(&'b self, mut mesh: MeshParts<'b>) -> (&'a str, MeshParts<'b>) {
        (mesh.name, mesh.colour) =
            (Some(self.subject.structure.name.as_str()), self.subject.structure.colour);
        (&self.subject.stem, mesh)
    }
}
