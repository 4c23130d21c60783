//! `delamina terrain`. This module works in memory, and `tiled` on disk.

mod job;
mod summary;
mod tiled;

use std::path::PathBuf;

use anyhow::Result;
use delamina::terrain::Raster;
use delamina_io::Spelling;
use delamina_maps::{
    Map, MapError, Survey, Surveyed, dem, isoline_figure, sensible_raster, tin_parts,
};
use serde_json::json;

pub(super) use self::job::Job;
use self::job::{Outputs, raster_failure};
use self::summary::{describe_heights, describe_points, write_dem};
use crate::output::write_figure;
use crate::progress::Bar;
use crate::report::{Report, warn};
use crate::stopwatch::Stopwatch;

pub(crate) fn run(job: &Job) -> Result<Report> {
    let paths = delamina_io::point_files(&job.paths)?;
    let outputs = job.outputs(&paths)?;
    match job.memory_for_tiles() {
        Some(memory) => tiled::run(job, &paths, memory, &outputs),
        None => run_in_memory(job, &paths, &outputs),
    }
}

fn run_in_memory(job: &Job, paths: &[PathBuf], outputs: &Outputs) -> Result<Report> {
    let mut stopwatch = Stopwatch::start();
    let mut map = Map::read(paths, &job.selection(), job.map.crs())?;
    if let Some(name) = &job.height_property {
        map.take_heights_from(name)
            .map_err(|problem| job.failure(&problem))?;
    }
    let survey =
        Survey::new(map, &job.classes, Spelling::Flag).map_err(|problem| job.failure(&problem))?;
    let read = stopwatch.lap();

    // Trimming may leave a much smaller area. Without it, a raster that is too large is refused
    // before any work.
    if job.max_edge.is_none() {
        raster(job, survey.bounds(), &survey)?;
    }
    let surveyed = triangulate(job, &survey)?;
    let tin = &surveyed.tin;
    let raster = raster(job, tin.bounds(), &survey)?;
    let mut lines = None;
    if let Some(interval) = job.interval {
        let bar = Bar::new("tracing");
        lines = Some(tin.isolines(interval, &bar.control(None))?);
    }
    let mut grid = None;
    if let Some(raster) = raster {
        let bar = Bar::new("interpolating");
        let heights = tin.rasterize(&raster, job.interpolation, &bar.control(None))?;
        grid = Some((raster, heights));
    }
    let compute = stopwatch.lap();

    warn(&surveyed.warnings);
    let mut report = describe(job, &survey, &surveyed);
    let crs = survey.map.file.crs.as_ref();
    if let Some(output) = &outputs.tin {
        let mut parts = tin_parts(tin, crs);
        parts.neighbours = job.neighbours.then_some(tin.neighbours.as_flattened());
        report.origin(job.map.write(output, parts)?);
    }
    if let Some(output) = &outputs.dem
        && let Some((raster, heights)) = &grid
    {
        dem(raster, heights, crs).as_rows(|rows| write_dem(output, rows, &mut report))?;
    }
    if let Some(output) = &outputs.lines
        && let Some(lines) = &lines
    {
        write_figure(output, &isoline_figure(lines, crs))?;
        let levels = lines.chunk_by(|a, b| a.height == b.height).count();
        report.say("isolines", format!("{} on {levels} levels", lines.len()));
        report.set("isolines", json!({"lines": lines.len(), "levels": levels}));
    }
    report.time(read, compute, stopwatch.lap());
    Ok(report)
}

fn triangulate(job: &Job, survey: &Survey) -> Result<Surveyed> {
    let bar = Bar::new("triangulating");
    let control = bar.control(job.max_cells);
    let explain = |error: MapError| job.failure(&survey.map.explain(&error, Spelling::Flag));
    survey
        .terrain(job.terrain(), &control, Spelling::Flag)
        .map_err(explain)
}

/// The raster over `bounds`, if one is asked for.
fn raster(job: &Job, bounds: [[f64; 2]; 2], survey: &Survey) -> Result<Option<Raster>> {
    let Some(cell) = job.cell else {
        return Ok(None);
    };
    match sensible_raster(bounds, cell, survey.given, job.max_pixels) {
        Ok(raster) => Ok(Some(raster)),
        Err(error) => Err(raster_failure(error, bounds)),
    }
}

fn describe(job: &Job, survey: &Survey, surveyed: &Surveyed) -> Report {
    let tin = &surveyed.tin;
    let file = &survey.map.file;
    let mut report = describe_points(survey.given as u64, &file.columns, &survey.classes);
    report.survey(file.crs.as_ref(), file.withheld);
    report.add("duplicates", surveyed.duplicates);
    report.add_if_any("trimmed", tin.trimmed);
    report.add("vertices", tin.points.len());
    report.add("cells", tin.cells.len());
    if job.tolerance.is_some() {
        report.add_measure("error", tin.error);
    }
    describe_heights(tin.height_range(), &mut report);
    report
}
