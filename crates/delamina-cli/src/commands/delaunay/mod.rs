//! `delamina delaunay`.
//!
//! A job goes one of three ways: by tiles on disk (`tiled`), by flipping the edges of a given mesh
//! (`flips`), or from points in memory (here and in `built`).

mod built;
mod flips;
mod job;
mod tiled;

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use delamina::{Algorithm, Delaunay, Effort, FlatSet, PlaneSet, Queries};
use delamina_io::{Output, PointFile};

use self::built::build;
pub(super) use self::job::Job;
use crate::input;
use crate::report::{Report, note, warn};
use crate::stopwatch::Stopwatch;

pub(crate) const USAGE: &str = "delamina delaunay [OPTIONS] <IN>
       delamina delaunay [OPTIONS] <IN> [MORE]...";

/// Beyond this many planes, the bound on the time of shelling promises little.
const MANY_PLANES: usize = 1000;

pub(crate) fn run(job: &Job) -> Result<Report> {
    let mut given = vec![job.input.path.clone()];
    given.extend_from_slice(&job.more);
    let paths = delamina_io::point_files(&given)?;
    let inputs = paths.iter().map(PathBuf::as_path);
    let output = job
        .map
        .output(job.output.as_deref(), job.to.extension(), inputs)?;

    if let Some(memory) = job.limits.memory {
        tiled::run(job, &paths, memory, output.as_ref())
    } else if paths.len() == 1 && flips::suits(job) {
        flips::run(job, output.as_ref())
    } else {
        run_in_memory(job, &paths, output.as_ref())
    }
}

fn run_in_memory(job: &Job, paths: &[PathBuf], output: Option<&Output>) -> Result<Report> {
    let mut stopwatch = Stopwatch::start();
    let mut file = read(job, paths)?;
    let read = stopwatch.lap();

    // A file that declares itself planar is treated as if `--xy` had been given.
    let job = &Job {
        xy: job.xy || is_planar(job, &file),
        ..job.clone()
    };
    let draped = drape(job, &mut file)?;
    check_dimension(job, &file, output)?;
    let lifted = if job.lift {
        Some(lift(job, &file)?)
    } else {
        None
    };

    let (snapped_planes, greatest_move) = job.input.snap(&mut file)?.unzip();
    let planes = find_planes(job, &file, snapped_planes)?;
    let flats = declared_flats(job, &file)?;
    let options = options(job, planes.as_ref(), flats.as_ref());
    let mut built = build(job, &file, options, output)?;
    let compute = stopwatch.lap();

    let mut origin = None;
    if let Some(output) = output {
        let parts = built.parts(&file, lifted.as_deref(), job.neighbours);
        origin = job.map.write(output, parts)?;
    }
    let write = stopwatch.lap();

    built.warn(&file);
    let mut report = input::describe(&file, greatest_move);
    built.describe(&mut report);
    if job.xy && file.dimension == 3 {
        let height = |index: usize| file.coordinates[3 * index + 2];
        let (count, warning) =
            delamina_maps::height_conflicts(&built.duplicates, height, |index| file.place(index));
        warn(warning);
        report.set("height_conflicts", count);
        report.add_if_any("draped", draped);
    }
    report.origin(origin);
    report.time(read, compute, write);
    Ok(report)
}

fn read(job: &Job, paths: &[PathBuf]) -> Result<PointFile> {
    let mut selection = job.input.selection();
    selection.keeps_order = true;
    selection.keeps_missing_heights = true;
    let file = PointFile::read_all(paths, &selection, job.map.crs())?;
    job.input.checked(file)
}

/// Whether the file declares two dimensions, and no flag asks for its heights to be taken as a
/// third.
fn is_planar(job: &Job, file: &PointFile) -> bool {
    let is_in_space = job.slabs
        || job.stream
        || job.input.snap.is_some()
        || job.shells()
        || matches!(job.algorithm, Algorithm::TwoPlanes | Algorithm::Hyperbolic);
    file.is_planar && !is_in_space
}

/// Gives heights to the points that lack one, and says to how many.
fn drape(job: &Job, file: &mut PointFile) -> Result<usize> {
    let Some(problem) = file.missing_height() else {
        return Ok(0);
    };
    if !job.xy {
        bail!(
            "{}: {problem}; --xy triangulates in x and y, and drapes it",
            job.input.path.display()
        );
    }
    let draping = delamina_maps::drape_spots(file.coordinates.as_chunks_mut().0)?;
    warn(draping.warnings(|index| file.place(index)));
    Ok(draping.count)
}

fn options<'a>(
    job: &Job,
    planes: Option<&'a PlaneSet>,
    flats: Option<&'a FlatSet>,
) -> Delaunay<'a> {
    let mut options = Delaunay::new()
        .algorithm(job.algorithm)
        .queries(job.queries);
    if let Some(planes) = planes {
        options = options.planes(planes);
    }
    if let Some(flats) = flats {
        options = options.flats(flats);
    }
    if let Some(place) = job.observer {
        options = options.observer(place);
    }
    options
}

fn lift(job: &Job, file: &PointFile) -> Result<Vec<f64>> {
    if file.dimension != 2 && !job.xy {
        bail!(
            "{}: --lift needs points of two coordinates, or --xy",
            job.input.path.display()
        );
    }
    let points = input::in_plane(&file.coordinates, file.dimension);
    job.input.lift(&points, |index| file.place(index))
}

/// Checks that the flags and the output suit the points' dimension.
fn check_dimension(job: &Job, file: &PointFile, output: Option<&Output>) -> Result<()> {
    let path = job.input.path.display();
    let found = file.dimension;
    let advice = if found > 3 && !file.columns.is_empty() {
        "; --columns chooses the coordinates"
    } else {
        ""
    };
    match found {
        2 if job.slabs || job.stream => {
            bail!("{path}: --slabs and --stream need points of three coordinates")
        }
        4.. if job.slabs || job.xy => {
            bail!(
                "{path}: --slabs and --xy need points of three coordinates, and these have \
                 {found}{advice}"
            )
        }
        _ => {}
    }

    let Some(output) = output else { return Ok(()) };
    let corners = if job.xy { 3 } else { found + 1 };
    let is_solid = found == 3 && !job.xy;
    let advice = if is_solid {
        "; for a surface, use `reconstruct` on contours or --xy on terrain"
    } else {
        advice
    };
    output
        .accepts(corners)
        .map_err(|error| anyhow!("{error}{advice}"))
}

/// The flats that the file declares, above three dimensions. A fault in them is an error for
/// shelling, which needs them, and otherwise a warning.
fn declared_flats(job: &Job, file: &PointFile) -> Result<Option<FlatSet>> {
    let needed =
        job.algorithm == Algorithm::Shelling || (job.stream && job.algorithm == Algorithm::Auto);
    match job.input.declared_flats(file) {
        Ok(None) if needed && file.dimension > 3 => bail!(
            "{}: above three dimensions, shelling and --stream need a plane column that names \
             each point's flat",
            job.input.path.display()
        ),
        Err(error) if !needed => {
            note(
                "warning",
                format!("{error}. The points are triangulated where they are."),
            );
            Ok(None)
        }
        flats => flats,
    }
}

/// The planes to build with: those that the points were `snapped` to, or else those of the file.
fn find_planes(job: &Job, file: &PointFile, snapped: Option<PlaneSet>) -> Result<Option<PlaneSet>> {
    let known = match snapped {
        Some(planes) => Some(planes),
        None => declared_planes(job, file)?,
    };
    let shells_in_space = job.shells() && !job.slabs && !job.xy && file.dimension == 3;
    if shells_in_space {
        planes_for_shelling(file, known)
    } else {
        Ok(known)
    }
}

/// The file's own planes. Points that are off them are an error only if the job cannot do without
/// planes.
fn declared_planes(job: &Job, file: &PointFile) -> Result<Option<PlaneSet>> {
    if job.xy {
        return Ok(None);
    }
    let needed = job.slabs
        || matches!(
            job.algorithm,
            Algorithm::TwoPlanes | Algorithm::Hyperbolic | Algorithm::Shelling
        )
        || job.queries == Queries::Paper;
    match input::declared_planes(file).map_err(|error| job.input.explain(file, error.into())) {
        Err(error) if !needed => {
            note(
                "warning",
                format!("{error}. They are triangulated where they are."),
            );
            Ok(None)
        }
        planes => planes,
    }
}

/// Detects the planes if they are not `known`, so that a warning can come before the work.
fn planes_for_shelling(file: &PointFile, known: Option<PlaneSet>) -> Result<Option<PlaneSet>> {
    let planes = match known {
        Some(planes) => Some(planes),
        None => PlaneSet::detect(file.coordinates.as_chunks().0, Effort::Quick)?,
    };

    // If none were found, assume the worst: a plane for every three points.
    let count = planes.as_ref().map_or(file.count() / 3, PlaneSet::len);
    if count > MANY_PLANES {
        note(
            "warning",
            format!("the points are not on {MANY_PLANES} planes or fewer, so shelling may be slow"),
        );
    }
    Ok(planes)
}
