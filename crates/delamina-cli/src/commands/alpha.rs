//! `delamina alpha`.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use clap::Args;
use delamina::MeshView;
use delamina::alpha::{Alpha, AlphaError};
use delamina_io::{Figure, MeshParts, PointFile};

use crate::input::{self, Reading};
use crate::output::{MapOptions, OutputFormat, figure_output, write_figure};
use crate::parse::positive_distance;
use crate::progress::Bar;
use crate::report::{Report, note, warn};
use crate::stopwatch::Stopwatch;

#[derive(Args)]
pub(crate) struct Job {
    /// Points in the plane or in space: a table, .npy, .las, .laz, or the vertices of a map or a
    /// mesh
    #[arg(value_name = "IN")]
    path: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// Where to write the outline: .geojson, .fgb, .svg or .npz; or the surface: .stl, .ply, .obj,
    /// .glb, .vtp or .npz
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    #[command(flatten)]
    to: OutputFormat,
    /// That of the disk or ball which carves the hull [default: the least that leaves one piece
    /// with all points]
    #[arg(long, value_name = "R", value_parser = positive_distance, allow_negative_numbers = true)]
    radius: Option<f64>,
    /// Keep all that it cannot reach from outside, such as the solid within a scanned surface
    #[arg(long)]
    fill_holes: bool,
    /// Use x and y, and ignore z
    #[arg(long)]
    xy: bool,
    /// Fail if there are more Delaunay cells than this
    #[arg(long, value_name = "N")]
    max_cells: Option<u64>,
    #[command(flatten)]
    map: MapOptions,
}

pub(crate) fn run(job: &Job) -> Result<Report> {
    let mut stopwatch = Stopwatch::start();
    let mut selection = job.reading.selection();
    selection.keeps_missing_heights = job.xy;
    let mut file = delamina_io::read_points(&job.path, &selection)?;
    warn(&file.warnings);
    job.map.system.declare(&job.path, &mut file.crs);
    let read = stopwatch.lap();

    let mut report = input::describe(&file, None);
    let [compute, write] = match file.dimension {
        3 if !job.xy && !file.is_planar => job.surface(&file, &mut report)?,
        2 | 3 => job.outline(&file, &mut report)?,
        found => bail!(
            "{}: the points must have two or three coordinates, and these have {found}",
            job.path.display()
        ),
    };
    report.set("planes", 0);
    report.set("algorithm", delamina::Algorithm::Incremental.name());
    report.time(read, compute, write);
    Ok(report)
}

impl Job {
    /// Builds, describes and writes the shape in the plane. Returns the seconds taken to compute
    /// and to write.
    fn outline(&self, file: &PointFile, report: &mut Report) -> Result<[f64; 2]> {
        let output = figure_output(
            self.output.as_deref(),
            self.to.extension(),
            [self.path.as_path()],
        )?;
        let mut stopwatch = Stopwatch::start();
        let points = input::in_plane(&file.coordinates, file.dimension);
        let outline = self.build(|options| options.outline(&points))?;
        let compute = stopwatch.lap();

        describe(report, file, outline.radius, &outline.outside);
        report.add("polygons", outline.polygons.len());
        let holes: usize = outline.polygons.iter().map(|rings| rings.len() - 1).sum();
        report.add("holes", holes);
        report.set("cells", outline.polygons.len());
        if let Some(output) = &output {
            let mut figure = Figure::of_pieces(&points, &outline.polygons);
            figure.crs = file.crs.as_ref();
            write_figure(output, &figure)?;
        }
        Ok([compute, stopwatch.lap()])
    }

    /// As [`Self::outline`], for the shape in space.
    fn surface(&self, file: &PointFile, report: &mut Report) -> Result<[f64; 2]> {
        let output = self.map.output(
            self.output.as_deref(),
            self.to.extension(),
            [self.path.as_path()],
        )?;
        if let Some(output) = &output {
            output.accepts(3)?;
            if output.is_map() {
                bail!(
                    "{}: these points are in space, and a map holds no surface; --xy gives their \
                     outline",
                    self.path.display()
                );
            }
        }
        let mut stopwatch = Stopwatch::start();
        let points = file.coordinates.as_chunks().0;
        let surface = self.build(|options| options.surface(points))?;
        let compute = stopwatch.lap();

        describe(report, file, surface.radius, &surface.outside);
        report.add("cells", surface.cells.len());
        report.add("triangles", surface.triangles.len());
        report.add_if_any("pinches", surface.pinches);
        let pinches = surface.pinches;
        if pinches > 0 {
            let advice = "A greater --radius leaves fewer";
            note(
                "warning",
                format!("edges at which the surface touches itself: {pinches}. {advice}"),
            );
        }
        if let Some(output) = &output {
            let mut parts = MeshParts::from(MeshView::new(points, &surface.triangles));
            parts.crs = file.crs.as_ref();
            report.origin(self.map.write(output, parts)?);
        }
        Ok([compute, stopwatch.lap()])
    }

    /// Calls `shape` with the options that the flags give.
    fn build<T>(&self, shape: impl FnOnce(Alpha) -> Result<T, AlphaError>) -> Result<T> {
        let bar = Bar::new("triangulating");
        let mut options = Alpha::new().control(bar.control(self.max_cells));
        if let Some(radius) = self.radius {
            options = options.radius(radius);
        }
        if self.fill_holes {
            options = options.fill_holes();
        }
        shape(options).map_err(|error| anyhow!("{}: {error}", self.path.display()))
    }
}

/// Adds the `radius`, and warns of the points that it leaves `outside` the shape.
fn describe(report: &mut Report, file: &PointFile, radius: f64, outside: &[u32]) {
    report.add_measure("radius", radius);
    report.add_if_any("outside", outside.len());
    if let Some(&first) = outside.first() {
        let first = file.place(first as usize);
        let count = outside.len();
        note(
            "warning",
            format!("points that are outside the shape: {count}. The first is at {first}"),
        );
    }
}
