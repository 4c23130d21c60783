//! `delamina constrained`.

mod quality;

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::Args;
use delamina::constrained::{Algorithm, Constrained, Crossings};
use delamina_io::Spelling;
use delamina_maps::{Map, MapError, MapMesh, Meshing};

use self::quality::Quality;
use crate::input::Reading;
use crate::output::{MapOptions, OutputFormat};
use crate::parse::named;
use crate::progress::Bar;
use crate::report::{Report, warn};
use crate::stopwatch::Stopwatch;

/// The two ways to call the command.
pub(crate) const USAGE: &str = "delamina constrained [OPTIONS] <IN>
       delamina constrained [OPTIONS] <IN> [MORE]...";

const OUTPUT_HELP: &str = "Where to write the triangles: .npz, .vtu, .ply, .obj, .geojson, .ele, \
    .stl, .glb, .vtp or .svg\n\
    For a GIS, .fgb has a feature for each triangle\n\
    For a solver, .msh has groups for the regions and the edges";

#[derive(Args)]
pub(crate) struct Job {
    /// GeoJSON, .wkt, .shp, .poly, lists of rings in .json, or any file of points
    /// Also .fgb, and a table with a column of WKT
    #[arg(value_name = "IN", verbatim_doc_comment)]
    pub(crate) path: PathBuf,
    /// More inputs in the same coordinate system, such as breaklines or an outline for a survey
    #[arg(value_name = "MORE", help_heading = "Many files")]
    pub(crate) more: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) reading: Reading,
    #[arg(short, long, value_name = "OUT", help = OUTPUT_HELP)]
    pub(crate) output: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) to: OutputFormat,
    /// All give the same triangles
    #[arg(
        long,
        value_name = "A",
        default_value = "auto",
        value_parser = named(Algorithm::ALL, Algorithm::name)
    )]
    pub(crate) algorithm: Algorithm,
    /// What to do where edges cross
    #[arg(
        long,
        value_name = "C",
        default_value = "split",
        value_parser = named(Crossings::ALL, Crossings::name)
    )]
    pub(crate) crossings: Crossings,
    /// Also write each triangle's neighbours
    #[arg(long)]
    pub(crate) neighbours: bool,
    /// Fail if there are more triangles or crossings than this
    #[arg(long, value_name = "N")]
    pub(crate) max_cells: Option<u64>,
    #[command(flatten)]
    pub(crate) quality: Quality,
    #[command(flatten)]
    pub(crate) map: MapOptions,
}

pub(crate) fn run(job: &Job) -> Result<Report> {
    let mut paths = vec![job.path.clone()];
    paths.extend_from_slice(&job.more);
    let inputs = paths.iter().map(PathBuf::as_path);
    let output = job
        .map
        .output(job.output.as_deref(), job.to.extension(), inputs)?;
    if let Some(output) = &output {
        output.accepts(3)?;
    }

    let mut stopwatch = Stopwatch::start();
    let map = Map::read(&paths, &job.reading.selection(), job.map.crs())?;
    let read = stopwatch.lap();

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
    let compute = stopwatch.lap();

    warn(mesh.warnings(Spelling::Flag));
    let mut report = describe(&map, &mesh);
    if let Some(output) = &output {
        let arrays = mesh.arrays();
        let mut parts = mesh.parts(&arrays);
        parts.neighbours = job.neighbours.then_some(mesh.neighbours.as_flattened());
        report.origin(job.map.write(output, parts)?);
    }
    report.time(read, compute, stopwatch.lap());
    Ok(report)
}

/// Words `error` with the name of the input, and the flag that caused it.
fn explain(job: &Job, map: &Map, error: &MapError) -> anyhow::Error {
    // With several files, the error's own account of the polygon says which file it is in.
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
