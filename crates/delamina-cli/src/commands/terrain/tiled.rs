//! `delamina terrain` by tiles.

use std::io;
use std::path::PathBuf;

use anyhow::{Result, bail};
use delamina::terrain::{Interpolation, Raster};
use delamina_clouds::{Bands, Ground};
use delamina_io::{Cloud, DemOutput, DemRows, MeshParts, Spelling};
use delamina_maps::{ALL_TOO_LONG, NO_AREA, NO_HEIGHTS, pixel_limit, used_classes};

use super::job::{Job, Outputs, raster_failure};
use super::summary::{describe_heights, describe_points, write_dem};
use crate::output::write_from_disk;
use crate::progress::Bar;
use crate::report::{Report, warn};
use crate::stopwatch::Stopwatch;
use crate::tiles::Resources;

pub(super) fn run(job: &Job, paths: &[PathBuf], memory: u64, outputs: &Outputs) -> Result<Report> {
    if job.interpolation != Interpolation::Linear {
        bail!("natural neighbours need the whole mesh, so they do not go with --memory");
    }
    if let Some(output) = &outputs.tin {
        output.accepts_cloud(0)?;
    }
    let main_output = job.dem.as_deref().or(job.output.as_deref());
    let resources = Resources::new(&job.limits, memory, main_output)?;

    let mut stopwatch = Stopwatch::start();
    let refuses_shapes = true;
    let cloud = resources.read(paths, &job.selection(), job.map.crs(), refuses_shapes)?;
    let (classes, warnings) = used_classes(&cloud.classes, &job.classes, Spelling::Flag)
        .map_err(|problem| job.failure(&problem))?;
    if cloud.dimension != 3 {
        return Err(job.failure(NO_HEIGHTS));
    }
    if cloud.count == 0 {
        return Err(job.failure(NO_AREA));
    }
    if let Some(output) = &outputs.tin {
        output.accepts_cloud(cloud.count)?;
    }
    let read = stopwatch.lap();

    // Trimming may leave a much smaller area. Without it, a raster that is too large is refused
    // before any work.
    let limit = pixel_limit(cloud.count, job.max_pixels);
    let frame_limit = if job.max_edge.is_some() {
        u64::MAX
    } else {
        limit
    };

    // Tiles paint their pixels into bands on disk, within a frame that covers all points.
    let mut bands = None;
    if let Some(frame) = large_raster(job, cloud.bounds, frame_limit)? {
        let created = Bands::new(frame, &resources.scratch);
        bands = Some(created.map_err(|error| resources.explain(error.into()))?);
    }

    let bar = Bar::new("triangulating");
    let tiled = resources
        .job(&cloud, &bar, job.max_cells, outputs.tin.is_some())
        .terrain(&job.terrain(), bands.as_ref());
    drop(bar);
    let tiled = tiled.map_err(|error| resources.explain(error))?;
    let ground = tiled.ground;
    if ground.cells == 0 {
        let problem = if ground.trimmed == 0 {
            NO_AREA
        } else {
            ALL_TOO_LONG
        };
        return Err(job.failure(problem));
    }
    // Only the part of the frame that is around the remaining triangles is written.
    let window = large_raster(job, ground.extent(), limit)?;
    let compute = stopwatch.lap();

    warn(warnings);
    warn(tiled.conflicts.warning(|index| cloud.place(index)));
    let mut report = describe_points(cloud.count, &cloud.columns, &classes);
    report.survey(cloud.crs.as_ref(), cloud.withheld);
    report.add("duplicates", tiled.summary.duplicates);
    report.add_if_any("trimmed", ground.trimmed as usize);
    report.add("vertices", cloud.count - tiled.summary.duplicates);
    report.add("cells", ground.cells);
    describe_heights(ground.bounds.map(|corner| corner[2]), &mut report);
    report.tiles(&tiled.summary);
    if let Some(output) = &outputs.tin
        && let Some(cells) = tiled.cells
    {
        write_from_disk(output, &MeshParts::of_cloud(&cloud, 3, cells))?;
    }
    if let Some(output) = &outputs.dem
        && let Some(bands) = bands
        && let Some(window) = window
    {
        write_bands(output, &bands, &window, &cloud, &ground, &mut report)?;
    }
    report.time(read, compute, stopwatch.lap());
    Ok(report)
}

/// The raster over `bounds`, if one is asked for. It may be larger than any in memory.
fn large_raster(job: &Job, bounds: [[f64; 2]; 2], max_pixels: u64) -> Result<Option<Raster>> {
    let Some(cell) = job.cell else {
        return Ok(None);
    };
    match Raster::limited(bounds, cell, max_pixels) {
        Ok(raster) => Ok(Some(raster)),
        Err(error) => Err(raster_failure(error, bounds)),
    }
}

/// Writes the `window` of `bands` a few rows at a time, and describes it in `report`.
fn write_bands(
    output: &DemOutput,
    bands: &Bands,
    window: &Raster,
    cloud: &Cloud,
    ground: &Ground,
    report: &mut Report,
) -> Result<()> {
    let bar = Bar::new("writing");
    let control = bar.control(None);
    let scan = |visit: &mut dyn FnMut(&[f32]) -> io::Result<()>| {
        let mut rows_done = 0;
        bands.scan(window, &mut |heights| {
            rows_done += heights.len() / window.columns;
            let share = rows_done as f64 / window.rows as f64;
            control.report(0, Some(share)).map_err(io::Error::other)?;
            visit(heights)
        })
    };
    let dem = DemRows {
        origin: window.origin(),
        cell: window.cell,
        size: [window.columns, window.rows],
        crs: cloud.crs.as_ref(),
        lowest: ground.bounds[0][2] as f32,
        scan: &scan,
    };
    write_dem(output, &dem, report)
}
