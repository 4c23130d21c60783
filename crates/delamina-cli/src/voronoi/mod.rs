//! `delamina voronoi`.

mod within;

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use clap::Args;
use delamina::BuildError;
use delamina::RIM;
use delamina::voronoi::{Diagram, End, Error, Metric, Rect};
use delamina_io::{
    Crs, DiagramArrays, DiagramOutput, DiagramSource, Feature, PointFile, Selection, Spelling,
};

use crate::args::{Reading, named};
use crate::input;
use crate::output::{System, figure_output};
use crate::progress::Bar;
use crate::report::{Report, laps, note, warn};

#[derive(Args)]
pub(crate) struct Job {
    /// A table (.csv, .txt, .xyz), .npy, .las, .laz, or the vertices of a map
    #[arg(value_name = "IN")]
    path: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// Where to write the diagram: .svg, .geojson with a polygon for each site, or .npz
    /// For a GIS, .fgb has the same polygons
    #[arg(short, long, value_name = "OUT", verbatim_doc_comment)]
    pub(crate) output: Option<PathBuf>,
    /// The output's format, as an extension. The path - is standard output
    #[arg(long, value_name = "FORMAT", requires = "output")]
    to: Option<String>,
    /// The hyperbolic ones need sites with y > 0, or with x² + y² < 1
    #[arg(long, value_name = "M", default_value = "euclidean", value_parser = named(Metric::ALL, Metric::name))]
    metric: Metric,
    /// What a picture shows, and what Euclidean polygons are clipped to [default: the sites, with a
    /// margin]
    #[arg(long = "box", value_name = "X0,Y0,X1,Y1", value_parser = rect, allow_hyphen_values = true)]
    view: Option<Rect>,
    /// Keep the cells within the polygons of this map. It may be given several times
    #[arg(long, value_name = "POLYGONS", conflicts_with = "metric")]
    within: Vec<PathBuf>,
    /// Give each place to the nearest site that it can see, past the edges and lines of --within,
    /// or else of IN
    #[arg(long, conflicts_with = "metric")]
    walls: bool,
    /// Use x and y, and ignore z
    #[arg(long)]
    xy: bool,
    /// Fail if there are more cells than this
    #[arg(long, value_name = "N")]
    max_cells: Option<u64>,
    #[command(flatten)]
    system: System,
}

pub(crate) fn run(job: &Job) -> Result<Report> {
    let inputs = [&job.path]
        .into_iter()
        .chain(&job.within)
        .map(PathBuf::as_path);
    let output = figure_output(job.output.as_deref(), job.to.as_deref(), inputs)?;
    if job.walls || !job.within.is_empty() {
        return within::run(job, output.as_ref());
    }
    let mut lap = laps();
    let file = job.read(output.as_ref())?;
    let points = job.points(&file)?;
    let read = lap();
    let bar = Bar::new("triangulating");
    let diagram = Diagram::with_control(job.metric, &points, &bar.control(job.max_cells));
    let diagram = diagram.map_err(|error| job.explain(&file, error))?;
    drop(bar);
    let edges = diagram.edges().count();
    let compute = lap();
    let source = DiagramView {
        points: &points,
        diagram: &diagram,
        view: job.view,
        crs: file.crs.as_ref(),
        file: Some(&file),
    };
    if let Some(output) = &output {
        output.write(&source)?;
        warn(output.warnings(&source, Spelling::Flag));
    }
    let write = lap();
    let mut report = input::describe(&file, None);
    if points.is_empty() {
        note("warning", "there are no points, so there are no cells");
    }
    report.add("duplicates", diagram.duplicates().len());
    report.add("cells", points.len() - diagram.duplicates().len());
    report.add("vertices", diagram.vertices().len());
    report.add("edges", edges);
    report.add("metric", job.metric.name());
    report.set("planes", 1);
    report.set("algorithm", delamina::Algorithm::Incremental.name());
    report.time([read, compute, write]);
    Ok(report)
}

impl Job {
    fn selection(&self, output: Option<&DiagramOutput>) -> Selection {
        let mut selection = self.reading.selection();
        selection.keeps_order = true;
        selection.keeps_missing_heights = true;
        selection.keeps_columns = output.is_some_and(DiagramOutput::is_map);
        selection
    }

    fn read(&self, output: Option<&DiagramOutput>) -> Result<PointFile> {
        Ok(self.declared(delamina_io::read_points(
            &self.path,
            &self.selection(output),
        )?))
    }

    /// `file` with the coordinate system of the flag, once its warnings are printed.
    fn declared(&self, mut file: PointFile) -> PointFile {
        warn(&file.warnings);
        self.system.declare(&self.path, &mut file.crs);
        file
    }

    fn points(&self, file: &PointFile) -> Result<Vec<[f64; 2]>> {
        let path = self.path.display();
        let dimension = file.dimension;
        if dimension != 2 && !(dimension == 3 && (self.xy || file.is_planar)) && file.count() > 0 {
            let advice = if dimension == 3 {
                "; --xy ignores z"
            } else {
                ""
            };
            bail!("{path}: sites must have two coordinates, and these have {dimension}{advice}");
        }
        Ok(input::in_plane(&file.coordinates, dimension.max(2)))
    }

    fn explain(&self, file: &PointFile, error: Error) -> anyhow::Error {
        let path = self.path.display();
        match error {
            Error::Outside {
                index,
                point,
                model,
            } => {
                anyhow!(
                    "{path}: {}: the site {point:?} is not in {model}",
                    file.place(index)
                )
            }
            Error::Ended(limit @ BuildError::TooManyCells { .. }) => {
                anyhow!("{path}: {limit}, the limit of --max-cells")
            }
            other => anyhow!("{path}: {other}"),
        }
    }
}

fn rect(text: &str) -> Result<Rect, &'static str> {
    let numbers: Result<Vec<f64>, _> = text
        .split(',')
        .map(|number| number.trim().parse())
        .collect();
    let rect = if let Ok(&[x0, y0, x1, y1]) = numbers.as_deref() {
        Rect::new([x0, y0], [x1, y1])
    } else {
        None
    };
    rect.ok_or("it must be four numbers with X0 < X1 and Y0 < Y1, such as -1,0,4,2.5")
}

/// The part of a diagram that is written.
pub struct DiagramView<'a> {
    /// The input.
    pub points: &'a [[f64; 2]],
    /// Its diagram.
    pub diagram: &'a Diagram,
    /// The box that the user asked for.
    pub view: Option<Rect>,
    /// The coordinate system.
    pub crs: Option<&'a Crs>,
    /// The file that the input is from, for the properties of its sites.
    pub file: Option<&'a PointFile>,
}

impl DiagramView<'_> {
    /// That box, or else the diagram's own.
    pub fn view(&self) -> Rect {
        self.view.unwrap_or_else(|| self.diagram.view())
    }
}

impl DiagramSource for DiagramView<'_> {
    fn points(&self) -> &[[f64; 2]] {
        self.points
    }

    fn arrays(&self) -> DiagramArrays<'_> {
        let mut arrays = DiagramArrays::default();
        arrays.vertices = self.diagram.vertices();
        arrays.vertex_sites = self.diagram.vertex_sites();
        for edge in self.diagram.edges() {
            arrays.edge_sites.push(edge.sites);
            arrays.edge_vertices.push(edge.ends.map(|end| match end {
                End::Vertex(vertex) => vertex,
                End::Ideal(point) => {
                    arrays.ideal_ends.push(point);
                    RIM
                }
            }));
        }
        arrays
    }

    fn crs(&self) -> Option<&Crs> {
        self.crs
    }

    fn feature(&self, site: usize) -> Option<&Feature> {
        self.file?.feature(site)
    }

    fn for_each_polygon(&self, visit: &mut dyn FnMut(u32, &[[f64; 2]])) {
        let polygons = self.diagram.polygons(self.view());
        if let Some(first) = polygons.widened.first() {
            let count = polygons.widened.len();
            let why = "to stay convex once rounded";
            note(
                "warning",
                format!(
                    "polygons that overlap others by a hair, {why}: {count}. The first is site {first}"
                ),
            );
        }
        for (site, _) in self.diagram.sites() {
            visit(site, polygons.of(site));
        }
    }

    fn picture(&self) -> String {
        delamina_svg::voronoi(self.diagram, self.view()).to_string()
    }
}
