//! `delamina terrain`.

mod summary;
mod tiled;

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use clap::Args;
use delamina::terrain::{Interpolation, Raster, Terrain, TerrainError};
use delamina_io::{DemOutput, DiagramOutput, Output, Selection, Spelling};
use delamina_maps::{
    Map, MapError, Survey, Surveyed, dem, isoline_figure, sensible_raster, tin_parts,
};
use serde_json::json;

use self::summary::{describe_heights, describe_points, write_dem};
use crate::args::{Reading, distance, named, thickness};
use crate::output::{MapOptions, figure_output, write_figure};
use crate::progress::Bar;
use crate::report::{Report, brief, laps, warn};
use crate::tiles::Limits;

/// The flags that need the whole mesh at once.
const NOT_BY_TILES: [&str; 6] = [
    "height_property",
    "tolerance",
    "neighbours",
    "isolines",
    "origin",
    "per_triangle",
];

#[derive(Args)]
#[command(mut_arg("memory", |memory| memory.conflicts_with_all(NOT_BY_TILES)))]
pub(crate) struct Job {
    /// Points with heights: .las, .laz, a table or a GeoTIFF. The lines of a map are breaklines,
    /// and its polygons are outlines A folder stands for its .las, .laz, .npy and .xyz files
    #[arg(value_name = "IN", required = true, verbatim_doc_comment)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// Use only the LiDAR points of this class. 2 is the ground. It may be repeated
    #[arg(long = "class", value_name = "N", value_delimiter = ',')]
    classes: Vec<u8>,
    /// The property that has the height of each feature of a map, such as that of a contour line
    #[arg(long, value_name = "NAME")]
    height_property: Option<String>,
    /// Remove the triangles with a longer side than this, at the rim and over voids
    #[arg(long, value_name = "L", value_parser = thickness, allow_negative_numbers = true)]
    max_edge: Option<f64>,
    /// Keep few points, so that each of the others is within this height of the surface
    #[arg(long, value_name = "Z", value_parser = distance, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Where to write the triangles: .npz, .ply, .glb, .obj, .stl, .vtu, .geojson, .fgb and more
    #[arg(short, long, value_name = "TIN")]
    pub(crate) output: Option<PathBuf>,
    /// Their format, as an extension. The path - is standard output
    #[arg(long, value_name = "FORMAT", requires = "output")]
    to: Option<String>,
    /// Also write the triangle beyond each side
    #[arg(long, requires = "output")]
    neighbours: bool,
    /// Fail if there are more triangles than this before any are removed
    #[arg(long, value_name = "N")]
    max_cells: Option<u64>,
    /// Where to write a raster of heights, as GeoTIFF
    #[arg(
        long,
        value_name = "OUT.tif",
        requires = "cell",
        help_heading = "Raster"
    )]
    dem: Option<PathBuf>,
    /// The side of a pixel
    #[arg(long, value_name = "C", value_parser = thickness, allow_negative_numbers = true, requires = "dem", help_heading = "Raster")]
    cell: Option<f64>,
    /// On the flat triangles, or smoothly by natural neighbours
    #[arg(long, value_name = "HOW", default_value_t, value_parser = named(Interpolation::ALL, Interpolation::name), requires = "dem", help_heading = "Raster")]
    interpolation: Interpolation,
    /// Allow this many pixels, up to a billion unless by tiles [default: 100 million, or 100 for
    /// each point]
    #[arg(long, value_name = "N", requires = "dem", help_heading = "Raster")]
    max_pixels: Option<u64>,
    /// Where to write lines of equal height: .geojson, .fgb, .svg or .npz
    #[arg(
        long,
        value_name = "OUT",
        requires = "interval",
        help_heading = "Isolines"
    )]
    isolines: Option<PathBuf>,
    /// The height from one line to the next
    #[arg(long, value_name = "I", value_parser = thickness, allow_negative_numbers = true, requires = "isolines", help_heading = "Isolines")]
    interval: Option<f64>,
    #[command(flatten)]
    map: MapOptions,
    #[command(flatten)]
    limits: Limits,
}

/// The places to write to, checked before any work.
struct Outputs {
    tin: Option<Output>,
    dem: Option<DemOutput>,
    lines: Option<DiagramOutput>,
}

pub(crate) fn run(job: &Job) -> Result<Report> {
    let paths = delamina_io::point_files(&job.paths)?;
    let outputs = job.outputs(&paths)?;
    if let Some(memory) = job.memory_for_tiles() {
        return tiled::run(job, &paths, memory, &outputs);
    }

    let mut lap = laps();
    let mut map = Map::read(&paths, &job.selection(), job.map.system.crs.as_ref())?;
    if let Some(name) = &job.height_property {
        map.take_heights_from(name)
            .map_err(|problem| job.failure(&problem))?;
    }
    let survey =
        Survey::new(map, &job.classes, Spelling::Flag).map_err(|problem| job.failure(&problem))?;
    let read = lap();

    // Trimming may leave a much smaller area. Without it, a raster that is too large is refused
    // before any work.
    if job.max_edge.is_none() {
        job.raster(survey.bounds(), &survey)?;
    }
    let surveyed = job.triangulate(&survey)?;
    let tin = &surveyed.tin;
    let raster = job.raster(tin.bounds(), &survey)?;
    let lines = job
        .interval
        .map(|interval| tin.isolines(interval, &Bar::new("tracing").control(None)))
        .transpose()?;
    let mut grid = None;
    if let Some(raster) = raster {
        let heights = tin.rasterize(
            &raster,
            job.interpolation,
            &Bar::new("interpolating").control(None),
        )?;
        grid = Some((raster, heights));
    }
    let compute = lap();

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
    report.time([read, compute, lap()]);
    Ok(report)
}

impl Job {
    fn outputs(&self, paths: &[PathBuf]) -> Result<Outputs> {
        let inputs = || paths.iter().map(PathBuf::as_path);
        let tin = self
            .map
            .output(self.output.as_deref(), self.to.as_deref(), inputs())?;
        if let Some(output) = &tin {
            output.accepts(3)?;
        }
        let dem = self.dem.as_deref().map(DemOutput::new).transpose()?;
        if let Some(output) = &dem {
            for input in inputs() {
                output.spares(input)?;
            }
        }
        let lines = figure_output(self.isolines.as_deref(), None, inputs())?;
        if let Some(path) = self
            .isolines
            .as_ref()
            .filter(|&path| Some(path) == self.output.as_ref())
        {
            bail!(
                "{}: the triangles and the isolines each need a file of their own",
                path.display()
            );
        }
        Ok(Outputs { tin, dem, lines })
    }

    fn selection(&self) -> Selection {
        let mut selection = self.reading.selection();
        selection.classes.clone_from(&self.classes);
        selection
    }

    fn terrain(&self) -> Terrain {
        let mut terrain = Terrain::new();
        if let Some(length) = self.max_edge {
            terrain = terrain.max_edge(length);
        }
        if let Some(height) = self.tolerance {
            terrain = terrain.tolerance(height);
        }
        terrain
    }

    fn triangulate(&self, survey: &Survey) -> Result<Surveyed> {
        let bar = Bar::new("triangulating");
        let explain = |error: MapError| self.failure(&survey.map.explain(&error, Spelling::Flag));
        survey
            .terrain(self.terrain(), &bar.control(self.max_cells), Spelling::Flag)
            .map_err(explain)
    }

    /// The raster over `bounds`, if one is asked for.
    fn raster(&self, bounds: [[f64; 2]; 2], survey: &Survey) -> Result<Option<Raster>> {
        let raster = self
            .cell
            .map(|cell| sensible_raster(bounds, cell, survey.given, self.max_pixels));
        raster
            .transpose()
            .map_err(|error| raster_failure(error, bounds))
    }

    /// `problem`, after the name of the input if there is just one.
    fn failure(&self, problem: &str) -> anyhow::Error {
        match &self.paths[..] {
            [path] => anyhow!("{}: {problem}", path.display()),
            _ => anyhow!("{problem}"),
        }
    }
}

/// Why there is no raster over `bounds`, with the flags that would help.
fn raster_failure(error: TerrainError, bounds: [[f64; 2]; 2]) -> anyhow::Error {
    if !matches!(error, TerrainError::RasterSize { .. }) {
        return error.into();
    }
    let [width, height] = [0, 1].map(|k| brief(bounds[1][k] - bounds[0][k], 6));
    anyhow!(
        "{error}; the terrain is {width} by {height}, so choose a larger --cell, or else raise --max-pixels"
    )
}

fn describe(
    job: &Job,
    survey: &Survey,
    Surveyed {
        tin, duplicates, ..
    }: &Surveyed,
) -> Report {
    let file = &survey.map.file;
    let mut report = describe_points(survey.given as u64, &file.columns, &survey.classes);
    report.survey(file.crs.as_ref(), file.withheld);
    report.add("duplicates", *duplicates);
    report.add_if_any("trimmed", tin.trimmed);
    report.add("vertices", tin.points.len());
    report.add("cells", tin.cells.len());
    if job.tolerance.is_some() {
        report.add_measure("error", tin.error);
    }
    describe_heights(tin.height_range(), &mut report);
    report
}
