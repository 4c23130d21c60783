//! `delamina terrain` by tiles.

use std::io;
use std::path::PathBuf;

use anyhow::{Result, bail};
use delamina::terrain::{Interpolation, Raster};
use delamina_clouds::{Bands, Ground};
use delamina_io::{Cloud, DemOutput, DemRows, MeshParts, Spelling};
use delamina_maps::{ALL_TOO_LONG, NO_AREA, NO_HEIGHTS, pixel_limit, used_classes};

use super::summary::{describe_heights, describe_points, write_dem};
use super::{Job, Outputs, raster_failure};
use crate::output::write_from_disk;
use crate::progress::Bar;
use crate::report::{Report, laps, warn};
use crate::tiles::Means;

/// The memory for folders, if no other is asked for.
const USUAL_MEMORY: u64 = 2_000_000_000;

impl Job {
    /// The memory, if the job goes by tiles. Folders do so unasked if only their raster is wanted,
    /// which is the same either way.
    pub(crate) fn memory_for_tiles(&self) -> Option<u64> {
        let is_of_folders = self.paths.iter().all(|path| path.is_dir());
        let wants_more = self.output.is_some()
            || self.isolines.is_some()
            || self.tolerance.is_some()
            || self.height_property.is_some()
            || self.interpolation != Interpolation::Linear;
        self.limits
            .memory
            .or((is_of_folders && self.dem.is_some() && !wants_more).then_some(USUAL_MEMORY))
    }

    /// The raster over `bounds`, which may be larger than any in memory.
    fn large_raster(&self, bounds: [[f64; 2]; 2], limit: u64) -> Result<Option<Raster>> {
        let raster = self.cell.map(|cell| Raster::limited(bounds, cell, limit));
        raster
            .transpose()
            .map_err(|error| raster_failure(error, bounds))
    }
}

pub(super) fn run(job: &Job, paths: &[PathBuf], memory: u64, outputs: &Outputs) -> Result<Report> {
    if job.interpolation != Interpolation::Linear {
        bail!("natural neighbours need the whole mesh, so they do not go with --memory");
    }
    if let Some(output) = &outputs.tin {
        output.accepts_cloud(0)?;
    }
    let means = Means::new(
        &job.limits,
        memory,
        job.dem.as_deref().or(job.output.as_deref()),
    )?;
    let mut lap = laps();
    let cloud = means.read(paths, &job.selection(), job.map.system.crs.as_ref(), true)?;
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
    let read = lap();

    // Trimming may leave a much smaller area. Without it, a raster that is too large is refused
    // before any work.
    let limit = pixel_limit(cloud.count, job.max_pixels);
    let frame = job.large_raster(
        cloud.bounds,
        if job.max_edge.is_some() {
            u64::MAX
        } else {
            limit
        },
    )?;
    let bands = frame
        .map(|frame| Bands::new(frame, &means.scratch))
        .transpose();
    let bands = bands.map_err(|error| means.explain(error.into()))?;
    let bar = Bar::new("triangulating");
    let tiled = means
        .job(&cloud, &bar, job.max_cells, outputs.tin.is_some())
        .terrain(&job.terrain(), bands.as_ref());
    drop(bar);
    let tiled = tiled.map_err(|error| means.explain(error))?;
    let ground = tiled.ground;
    if ground.cells == 0 {
        return Err(job.failure(if ground.trimmed == 0 {
            NO_AREA
        } else {
            ALL_TOO_LONG
        }));
    }
    let window = job.large_raster(ground.extent(), limit)?;
    let compute = lap();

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
        && let Some((bands, window)) = bands.zip(window)
    {
        write_bands(output, &bands, &window, &cloud, &ground, &mut report)?;
    }
    report.time([read, compute, lap()]);
    Ok(report)
}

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
        let mut rows = 0;
        bands.scan(window, &mut |heights| {
            rows += heights.len() / window.columns;
            control
                .report(0, Some(rows as f64 / window.rows as f64))
                .map_err(io::Error::other)?;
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
