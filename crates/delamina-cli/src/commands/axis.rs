//! `delamina axis`.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::Args;
use delamina::axis::MedialAxis;
use delamina_io::Spelling;
use delamina_maps::Map;

use crate::input::Reading;
use crate::output::{CrsOption, OutputFormat, figure_output, write_figure};
use crate::parse::{distance, positive_distance};
use crate::progress::Bar;
use crate::report::{Report, warn};
use crate::stopwatch::Stopwatch;

#[derive(Args)]
pub(crate) struct Job {
    /// Polygons: GeoJSON, .wkt, .shp, .fgb, .poly, or lists of rings in .json
    #[arg(value_name = "IN")]
    path: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// Where to write the lines: .geojson or .fgb, with the radius as z, or .svg or .npz
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    #[command(flatten)]
    to: OutputFormat,
    /// How far the lines may be from the true axis [default: a hundredth of the radius there]
    #[arg(long, value_name = "D", value_parser = positive_distance, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Remove the branches that reach less than this far beyond the disk at their fork
    #[arg(long, value_name = "L", value_parser = distance, allow_negative_numbers = true)]
    prune: Option<f64>,
    /// Keep one line from end to end of each polygon, which passes islands on their wider side
    #[arg(long)]
    centre_line: bool,
    /// Fail if the lines have more straight pieces than this before they are pruned
    #[arg(long, value_name = "N")]
    max_cells: Option<u64>,
    #[command(flatten)]
    system: CrsOption,
}

pub(crate) fn run(job: &Job) -> Result<Report> {
    let inputs = [job.path.as_path()];
    let output = figure_output(job.output.as_deref(), job.to.extension(), inputs)?;

    let mut stopwatch = Stopwatch::start();
    let paths = std::slice::from_ref(&job.path);
    let map = Map::read(paths, &job.reading.selection(), job.system.crs.as_ref())?;
    let read = stopwatch.lap();

    let mut options = MedialAxis::new().tolerance(job.tolerance.unwrap_or(f64::INFINITY));
    if let Some(length) = job.prune {
        options = options.prune(length);
    }
    if job.centre_line {
        options = options.centre_line();
    }
    let bar = Bar::new("tracing");
    let traced = map.axis(options, &bar.control(job.max_cells));
    let traced = traced.map_err(|error| {
        let problem = map.explain(&error, Spelling::Flag);
        anyhow!("{}: {problem}", job.path.display())
    })?;
    drop(bar);
    let compute = stopwatch.lap();

    warn(&traced.warnings);
    if let Some(output) = &output {
        write_figure(output, &traced.figure(&map))?;
    }

    let axis = &traced.axis;
    let pieces: usize = axis.lines.iter().map(|line| line.vertices.len() - 1).sum();
    let greatest_radius = axis.radii.iter().copied().fold(0.0, f64::max);
    let mut report = Report::default();
    report.add("points", map.file.coordinates.len() / map.file.dimension);
    report.survey(map.file.crs.as_ref(), map.file.withheld);
    report.add("polygons", map.features.len());
    report.add("lines", axis.lines.len());
    report.add("vertices", axis.points.len());
    report.set("cells", pieces);
    report.add_measure("radius", greatest_radius);
    report.set("planes", 0);
    report.set("algorithm", serde_json::Value::Null);
    report.time(read, compute, stopwatch.lap());
    Ok(report)
}
