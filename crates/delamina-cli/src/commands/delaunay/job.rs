//! The flags of `delamina delaunay`.

use std::path::PathBuf;

use clap::Args;
use delamina::{Algorithm, Queries};

use crate::input::Input;
use crate::output::{MapOptions, OutputFormat};
use crate::parse::{named, place};
use crate::tiles::Limits;

const OUTPUT_HELP: &str = "Where to write the mesh: .vtu, .npz or .ele; for triangles also .ply, \
    .obj, .stl, .glb, .vtp, .geojson or .svg; for tetrahedra also .msh; above three dimensions \
    only .npz\n\
    For a GIS, .fgb has a feature for each triangle";

/// The flags that need all points or all cells at once.
const NOT_BY_TILES: [&str; 10] = [
    "neighbours",
    "lift",
    "slabs",
    "stream",
    "snap",
    "observer",
    "queries",
    "flat_dimension",
    "origin",
    "per_triangle",
];

#[derive(Args, Clone)]
#[command(mut_arg("memory", |memory| memory.conflicts_with_all(NOT_BY_TILES)))]
#[command(mut_arg("scratch", |scratch| scratch.requires("memory")))]
pub(crate) struct Job {
    #[command(flatten)]
    pub(crate) input: Input,
    /// More inputs, whose points are numbered on. A folder stands for its .las, .laz, .npy and .xyz
    /// files
    #[arg(value_name = "MORE", help_heading = "Many files")]
    pub(crate) more: Vec<PathBuf>,
    #[arg(short, long, value_name = "OUT", help = OUTPUT_HELP)]
    pub(crate) output: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) to: OutputFormat,
    /// A named algorithm runs, or fails with the reason. With flips, IN may be a mesh to start from
    #[arg(
        long,
        value_name = "A",
        default_value = "auto",
        value_parser = named(Algorithm::ALL, Algorithm::name)
    )]
    pub(crate) algorithm: Algorithm,
    /// Also write each cell's neighbours
    #[arg(long, conflicts_with = "stream")]
    pub(crate) neighbours: bool,
    /// Triangulate in x and y, and carry z as a height
    #[arg(long, conflicts_with_all = ["slabs", "stream", "snap"])]
    pub(crate) xy: bool,
    /// Write the triangles with the heights x² + y², as the lower hull of the lifted points
    #[arg(long, conflicts_with_all = ["slabs", "stream", "snap"])]
    pub(crate) lift: bool,
    /// Triangulate each pair of consecutive planes of a stack on its own
    #[arg(long)]
    pub(crate) slabs: bool,
    /// Keep no cells in memory: write them as they are found, or only count them
    #[arg(long)]
    pub(crate) stream: bool,
    /// Fail if there are more cells than this
    #[arg(long, value_name = "N")]
    pub(crate) max_cells: Option<u64>,
    /// Shell from this place, so that the cells near it come first
    #[arg(
        long,
        value_name = "X,Y,Z",
        value_parser = place,
        allow_hyphen_values = true,
        conflicts_with_all = ["slabs", "xy", "lift"]
    )]
    pub(crate) observer: Option<[f64; 3]>,
    /// How shelling finds its cells. With paper, it asks each plane about each facet
    #[arg(
        long,
        value_name = "Q",
        default_value = "auto",
        value_parser = named(Queries::ALL, Queries::name),
        conflicts_with_all = ["slabs", "xy", "lift"]
    )]
    pub(crate) queries: Queries,
    #[command(flatten)]
    pub(crate) map: MapOptions,
    #[command(flatten)]
    pub(crate) limits: Limits,
}

impl Job {
    /// Whether shelling was asked for, by name or by one of its options.
    pub(crate) fn shells(&self) -> bool {
        self.algorithm == Algorithm::Shelling
            || self.observer.is_some()
            || self.queries != Queries::Auto
    }
}
