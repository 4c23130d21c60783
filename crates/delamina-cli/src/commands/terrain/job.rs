//! The flags of `delamina terrain`, and what its two ways of working both need of them.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use clap::Args;
use delamina::terrain::{Interpolation, Terrain, TerrainError};
use delamina_io::{DemOutput, DiagramOutput, Output, Selection};

use crate::input::Reading;
use crate::output::{MapOptions, figure_output};
use crate::parse::{distance, named, positive_distance};
use crate::report::brief;
use crate::tiles::Limits;

/// The memory for folders, if no other is asked for.
const USUAL_MEMORY: u64 = 2_000_000_000;

/// The flags that need the whole mesh at once.
const NOT_BY_TILES: [&str; 6] = [
    "height_property",
    "tolerance",
    "neighbours",
    "isolines",
    "origin",
    "per_triangle",
];

const INPUT_HELP: &str = "Points with heights: .las, .laz, a table or a GeoTIFF. The lines of a \
    map are breaklines, and its polygons are outlines\n\
    A folder stands for its .las, .laz, .npy and .xyz files";

#[derive(Args)]
#[command(mut_arg("memory", |memory| memory.conflicts_with_all(NOT_BY_TILES)))]
pub(crate) struct Job {
    #[arg(value_name = "IN", required = true, help = INPUT_HELP)]
    pub(super) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) reading: Reading,
    /// Use only the LiDAR points of this class. 2 is the ground. It may be repeated
    #[arg(long = "class", value_name = "N", value_delimiter = ',')]
    pub(super) classes: Vec<u8>,
    /// The property that has the height of each feature of a map, such as that of a contour line
    #[arg(long, value_name = "NAME")]
    pub(super) height_property: Option<String>,
    /// Remove the triangles with a longer side than this, at the rim and over voids
    #[arg(long, value_name = "L", value_parser = positive_distance, allow_negative_numbers = true)]
    pub(super) max_edge: Option<f64>,
    /// Keep few points, so that each of the others is within this height of the surface
    #[arg(long, value_name = "Z", value_parser = distance, allow_negative_numbers = true)]
    pub(super) tolerance: Option<f64>,
    /// Where to write the triangles: .npz, .ply, .glb, .obj, .stl, .vtu, .geojson, .fgb and more
    #[arg(short, long, value_name = "TIN")]
    pub(crate) output: Option<PathBuf>,
    /// Their format, as an extension. The path - is standard output
    #[arg(long, value_name = "FORMAT", requires = "output")]
    pub(super) to: Option<String>,
    /// Also write the triangle beyond each side
    #[arg(long, requires = "output")]
    pub(super) neighbours: bool,
    /// Fail if there are more triangles than this before any are removed
    #[arg(long, value_name = "N")]
    pub(super) max_cells: Option<u64>,
    /// Where to write a raster of heights, as GeoTIFF
    #[arg(
        long,
        value_name = "OUT.tif",
        requires = "cell",
        help_heading = "Raster"
    )]
    pub(super) dem: Option<PathBuf>,
    /// The side of a pixel
    #[arg(
        long,
        value_name = "C",
        value_parser = positive_distance,
        allow_negative_numbers = true,
        requires = "dem",
        help_heading = "Raster"
    )]
    pub(super) cell: Option<f64>,
    /// On the flat triangles, or smoothly by natural neighbours
    #[arg(
        long,
        value_name = "HOW",
        default_value_t,
        value_parser = named(Interpolation::ALL, Interpolation::name),
        requires = "dem",
        help_heading = "Raster"
    )]
    pub(super) interpolation: Interpolation,
    /// Allow this many pixels, up to a billion unless by tiles [default: 100 million, or 100 for
    /// each point]
    #[arg(long, value_name = "N", requires = "dem", help_heading = "Raster")]
    pub(super) max_pixels: Option<u64>,
    /// Where to write lines of equal height: .geojson, .fgb, .svg or .npz
    #[arg(
        long,
        value_name = "OUT",
        requires = "interval",
        help_heading = "Isolines"
    )]
    pub(super) isolines: Option<PathBuf>,
    /// The height from one line to the next
    #[arg(
        long,
        value_name = "I",
        value_parser = positive_distance,
        allow_negative_numbers = true,
        requires = "isolines",
        help_heading = "Isolines"
    )]
    pub(super) interval: Option<f64>,
    #[command(flatten)]
    pub(super) map: MapOptions,
    #[command(flatten)]
    pub(super) limits: Limits,
}

/// The places to write to, checked before any work.
pub(super) struct Outputs {
    pub(super) tin: Option<Output>,
    pub(super) dem: Option<DemOutput>,
    pub(super) lines: Option<DiagramOutput>,
}

impl Job {
    /// The memory to work in, if the job goes by tiles.
    ///
    /// Folders go by tiles even without `--memory` if only their raster is wanted, since that is
    /// the same either way.
    pub(crate) fn memory_for_tiles(&self) -> Option<u64> {
        if self.limits.memory.is_some() {
            return self.limits.memory;
        }
        let is_of_folders = self.paths.iter().all(|path| path.is_dir());
        let wants_more = self.output.is_some()
            || self.isolines.is_some()
            || self.tolerance.is_some()
            || self.height_property.is_some()
            || self.interpolation != Interpolation::Linear;
        let wants_only_raster = self.dem.is_some() && !wants_more;
        (is_of_folders && wants_only_raster).then_some(USUAL_MEMORY)
    }

    pub(super) fn outputs(&self, paths: &[PathBuf]) -> Result<Outputs> {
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
        if let Some(path) = &self.isolines
            && self.isolines == self.output
        {
            bail!(
                "{}: the triangles and the isolines each need a file of their own",
                path.display()
            );
        }
        Ok(Outputs { tin, dem, lines })
    }

    pub(super) fn selection(&self) -> Selection {
        let mut selection = self.reading.selection();
        selection.classes.clone_from(&self.classes);
        selection
    }

    pub(super) fn terrain(&self) -> Terrain {
        let mut terrain = Terrain::new();
        if let Some(length) = self.max_edge {
            terrain = terrain.max_edge(length);
        }
        if let Some(height) = self.tolerance {
            terrain = terrain.tolerance(height);
        }
        terrain
    }

    /// `problem`, after the name of the input if there is just one.
    pub(super) fn failure(&self, problem: &str) -> anyhow::Error {
        match &self.paths[..] {
            [path] => anyhow!("{}: {problem}", path.display()),
            _ => anyhow!("{problem}"),
        }
    }
}

/// Why there is no raster over `bounds`, with the flags that would help.
pub(super) fn raster_failure(error: TerrainError, bounds: [[f64; 2]; 2]) -> anyhow::Error {
    if !matches!(error, TerrainError::RasterSize { .. }) {
        return error.into();
    }
    let [low, high] = bounds;
    let width = brief(high[0] - low[0], 6);
    let height = brief(high[1] - low[1], 6);
    anyhow!(
        "{error}; the terrain is {width} by {height}, so choose a larger --cell, or else raise \
         --max-pixels"
    )
}
