//! `delamina constrained`.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use delamina::constrained::Constrained;
use delamina_io::Spelling;
use delamina_maps::{Map, MapError, MapMesh, Meshing};

use crate::args;
use crate::progress::Bar;
use crate::report::{Report, laps, warn};

/// The two ways to call the command.
pub(crate) const USAGE: &str = "delamina constrained [OPTIONS] <IN>
       delamina constrained [OPTIONS] <IN> [MORE]...";

pub(crate) fn run(job: &args::Constrained) -> Result<Report> {
    let paths = [std::slice::from_ref(&job.path), &job.more].concat();
    let output = job.map.output(
        job.output.as_deref(),
        job.to.as_deref(),
        paths.iter().map(PathBuf::as_path),
    )?;
    if let Some(output) = &output {
        output.accepts(3)?;
    }
    let mut lap = laps();
    let map = Map::read(
        &paths,
        &job.reading.selection(),
        job.map.system.crs.as_ref(),
    )?;
    let read = lap();

    let options = Meshing {
        constrained: Constrained::new()
            .algorithm(job.algorithm)
            .crossings(job.crossings),
        is_welded: job.quality.weld,
        refinement: job.quality.refinement(),
        area_property: job.quality.area_property.clone(),
    };
    let bar = Bar::new("triangulating");
    let mesh = map
        .triangulate(&options, &bar.control(job.max_cells))
        .map_err(|error| explain(job, &map, &error))?;
    drop(bar);
    let compute = lap();

    warn(mesh.warnings(Spelling::Flag));
    let mut report = describe(&map, &mesh);
    if let Some(output) = &output {
        let arrays = mesh.arrays();
        let mut parts = mesh.parts(&arrays);
        parts.neighbours = job.neighbours.then_some(mesh.neighbours.as_flattened());
        report.origin(job.map.write(output, parts)?);
    }
    report.time([read, compute, lap()]);
    Ok(report)
}

fn explain(job: &args::Constrained, map: &Map, error: &MapError) -> anyhow::Error {
    // Among several files, the place of a polygon names its own.
    let file = if job.more.is_empty() {
        format!("{}: ", job.path.display())
    } else {
        String::new()
    };
    let is_limit = error.is_over_limit() && job.max_cells.is_some();
    let limit = if is_limit {
        ", the limit of --max-cells"
    } else {
        ""
    };
    anyhow!("{file}{}{limit}", map.explain(error, Spelling::Flag))
}

fn describe(map: &Map, mesh: &MapMesh<'_>) -> Report {
    let mut report = Report::default();
    report.add("points", mesh.given());
    report.columns(&map.file.columns);
    report.survey(map.file.crs.as_ref(), map.file.withheld);
    report.add("duplicates", mesh.duplicates.len());
    report.add("added", mesh.added());
    report.add_if_any("draped", mesh.draping.count);
    report.add("polygons", map.features.len());
    report.add("cells", mesh.cells.len());
    report.add("edges", mesh.constraints.len());
    if let Some(quality) = &mesh.quality {
        report.add("min_angle", quality.angle);
        report.add("poor", quality.poor.len());
        report.add_if_any("large", quality.large.len());
        report.add_if_any("nonconforming", quality.nonconforming);
        report.set("steiner", quality.added);
    }
    report.add("algorithm", mesh.algorithm.name());
    report.set("planes", 0);
    report.set("empty", mesh.empty.clone());
    report.set("outside", mesh.outside.len());
    if let Some((count, _)) = mesh.height_conflicts() {
        report.set("height_conflicts", count);
    }
    report
}
