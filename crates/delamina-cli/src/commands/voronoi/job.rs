//! The flags of `delamina voronoi`, and the reading of its sites.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use delamina::voronoi::{Metric, Rect};
use delamina_io::{DiagramOutput, PointFile, Selection};

use crate::input::{self, Reading};
use crate::output::{CrsOption, OutputFormat};
use crate::parse::{self, named};
use crate::report::warn;

#[derive(Args)]
pub(crate) struct Job {
    /// A table (.csv, .txt, .xyz), .npy, .las, .laz, or the vertices of a map
    #[arg(value_name = "IN")]
    pub(super) path: PathBuf,
    #[command(flatten)]
    pub(super) reading: Reading,
    /// Where to write the diagram: .svg, .geojson with a polygon for each site, or .npz
    /// For a GIS, .fgb has the same polygons
    #[arg(short, long, value_name = "OUT", verbatim_doc_comment)]
    pub(crate) output: Option<PathBuf>,
    #[command(flatten)]
    pub(super) to: OutputFormat,
    /// The hyperbolic ones need sites with y > 0, or with x² + y² < 1
    #[arg(
        long,
        value_name = "M",
        default_value = "euclidean",
        value_parser = named(Metric::ALL, Metric::name)
    )]
    pub(super) metric: Metric,
    /// What a picture shows, and what Euclidean polygons are clipped to [default: the sites, with a
    /// margin]
    #[arg(
        long = "box",
        value_name = "X0,Y0,X1,Y1",
        value_parser = rect,
        allow_hyphen_values = true
    )]
    pub(super) view: Option<Rect>,
    /// Keep the cells within the polygons of this map. It may be given several times
    #[arg(long, value_name = "POLYGONS", conflicts_with = "metric")]
    pub(super) within: Vec<PathBuf>,
    /// Give each place to the nearest site that it can see, past the edges and lines of --within,
    /// or else of IN
    #[arg(long, conflicts_with = "metric")]
    pub(super) walls: bool,
    /// Use x and y, and ignore z
    #[arg(long)]
    pub(super) xy: bool,
    /// Fail if there are more cells than this
    #[arg(long, value_name = "N")]
    pub(super) max_cells: Option<u64>,
    #[command(flatten)]
    pub(super) system: CrsOption,
}

impl Job {
    pub(super) fn selection(&self, output: Option<&DiagramOutput>) -> Selection {
        let mut selection = self.reading.selection();
        selection.keeps_order = true;
        selection.keeps_missing_heights = true;
        selection.keeps_columns = output.is_some_and(DiagramOutput::is_map);
        selection
    }

    pub(super) fn read(&self, output: Option<&DiagramOutput>) -> Result<PointFile> {
        let file = delamina_io::read_points(&self.path, &self.selection(output))?;
        Ok(self.declared(file))
    }

    /// Prints the warnings of `file`, and gives it the coordinate system of `--crs`.
    pub(super) fn declared(&self, mut file: PointFile) -> PointFile {
        warn(&file.warnings);
        self.system.declare(&self.path, &mut file.crs);
        file
    }

    /// The x and y of the points of `file`, unless that would drop a coordinate unasked.
    pub(super) fn points(&self, file: &PointFile) -> Result<Vec<[f64; 2]>> {
        let dimension = file.dimension;
        let may_ignore_z = self.xy || file.is_planar;
        let is_in_plane = dimension == 2 || (dimension == 3 && may_ignore_z);
        if !is_in_plane && file.count() > 0 {
            let path = self.path.display();
            let advice = if dimension == 3 {
                "; --xy ignores z"
            } else {
                ""
            };
            bail!("{path}: sites must have two coordinates, and these have {dimension}{advice}");
        }
        Ok(input::in_plane(&file.coordinates, dimension.max(2)))
    }
}

fn rect(text: &str) -> Result<Rect, &'static str> {
    const ADVICE: &str = "it must be four numbers with X0 < X1 and Y0 < Y1, such as -1,0,4,2.5";

    let [x0, y0, x1, y1] = parse::numbers(text).ok_or(ADVICE)?;
    Rect::new([x0, y0], [x1, y1]).ok_or(ADVICE)
}
