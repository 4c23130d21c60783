//! `delamina delaunay --memory`.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use delamina::Algorithm;
use delamina::tiles::TileError;
use delamina_io::{MeshParts, Output};

use super::built::warn_of_no_cells;
use super::job::Job;
use crate::output::write_from_disk;
use crate::progress::Bar;
use crate::report::{Report, warn};
use crate::stopwatch::Stopwatch;
use crate::tiles::Resources;

pub(super) fn run(
    job: &Job,
    paths: &[PathBuf],
    memory: u64,
    output: Option<&Output>,
) -> Result<Report> {
    if !matches!(job.algorithm, Algorithm::Auto | Algorithm::Incremental) {
        bail!(
            "--memory builds its tiles by insertion, so it does not go with --algorithm {}",
            job.algorithm.name()
        );
    }
    if let Some(output) = output {
        // A format that cannot be written from disk at all is refused before anything is read.
        output.accepts_cloud(0)?;
    }
    let resources = Resources::new(&job.limits, memory, job.output.as_deref())?;
    let mut stopwatch = Stopwatch::start();
    let refuses_shapes = false;
    let cloud = resources.read(paths, &job.input.selection(), job.map.crs(), refuses_shapes)?;
    let read = stopwatch.lap();

    let is_in_space = cloud.dimension == 3 && !job.xy && !cloud.is_planar;
    let corners = if is_in_space { 4 } else { 3 };
    if let Some(output) = output {
        output
            .accepts(corners)
            .map_err(|error| anyhow!("{error}; for a surface, use --xy on terrain"))?;
        output.accepts_cloud(cloud.count)?;
    }
    let bar = Bar::new("triangulating");
    let work = resources.job(&cloud, &bar, job.max_cells, output.is_some());
    let tiled = if is_in_space {
        work.triangulate::<3, 4>()
    } else {
        work.triangulate::<2, 3>()
    };
    drop(bar);
    let tiled = tiled.map_err(|error| match error {
        TileError::Stuck { .. } if is_in_space => {
            anyhow!("{}, or for terrain use --xy", resources.explain(error))
        }
        other => resources.explain(other),
    })?;
    let compute = stopwatch.lap();

    if let Some(output) = output
        && let Some(cells) = tiled.cells
    {
        write_from_disk(output, &MeshParts::of_cloud(&cloud, corners, cells))?;
    }

    let summary = &tiled.summary;
    warn_of_no_cells(cloud.count, summary.dimension, corners - 1);
    let mut report = Report::default();
    report.add("points", cloud.count);
    report.columns(&cloud.columns);
    report.survey(cloud.crs.as_ref(), cloud.withheld);
    report.add("duplicates", summary.duplicates);
    report.set("planes", usize::from(!is_in_space));
    report.add("cells", summary.cells);
    report.add("algorithm", Algorithm::Incremental.name());
    report.set("dimension", summary.dimension);
    if cloud.dimension == 3 && !is_in_space {
        warn(tiled.conflicts.warning(|index| cloud.place(index)));
        report.set("height_conflicts", tiled.conflicts.count);
        report.set("draped", 0);
    }
    report.tiles(summary);
    report.time(read, compute, stopwatch.lap());
    Ok(report)
}
