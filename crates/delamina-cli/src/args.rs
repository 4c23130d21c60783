//! The command line's grammar, and its help.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use delamina::constrained::{self, Crossings};
use delamina::{Algorithm, Queries};
use delamina_io::Decimal;
use delamina_structures::Rules;

use crate::output::MapOptions;
use crate::quality::Quality;
use crate::tiles::Limits;

/// Exact Delaunay triangulation, fastest for points on planes.
#[derive(Parser)]
#[command(
    name = "delamina",
    version,
    after_help = "Example: delamina delaunay points.npy -o mesh.vtu"
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// How many threads to use [default: all cores]
    #[arg(long, global = true, help_heading = "Options of every command", value_name = "N", value_parser = threads)]
    pub(crate) threads: Option<usize>,
    /// Print the summary as one JSON object
    #[arg(long, global = true, help_heading = "Options of every command")]
    pub(crate) json: bool,
}

/// The completion script for `shell`.
pub(crate) fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "delamina", &mut script);
    script
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Triangulate points in two to six dimensions
    #[command(
        after_help = "Under auto, --stream may first hold 32 cells a point, which is faster. With shelling it holds none.\n\n\
        Example: delamina delaunay structures.dcm --roi Heart -o heart.vtu"
    )]
    #[command(override_usage = crate::delaunay::USAGE)]
    Delaunay(Delaunay),
    /// Triangulate polygons with holes, breaklines and spot heights
    #[command(after_help = "Example: delamina constrained parcels.geojson -o parcels.ply")]
    #[command(override_usage = crate::constrained::USAGE)]
    Constrained(Constrained),
    /// Build watertight surfaces and solids from contours
    #[command(after_help = "Example: delamina reconstruct structures.dcm --roi Heart -o heart.stl")]
    #[command(override_usage = crate::reconstruct::USAGE)]
    Reconstruct(crate::reconstruct::Job),
    /// Make a label map from contours, or fill, smooth or resample one
    #[command(
        after_help = "Example: delamina mask structures.dcm --spacing 1,1,2 -o labels.nii.gz"
    )]
    Mask(crate::mask::Job),
    /// Make smooth surfaces and well-shaped tetrahedra from contours or a label map
    #[command(
        after_help = "Example: delamina mesh structures.dcm --roi Heart -o heart.stl --solid heart.msh"
    )]
    Mesh(crate::mesh::Job),
    /// Make terrain from a survey: triangles, a raster of heights, and isolines
    #[command(
        after_help = "Example: delamina terrain survey.laz --class 2 --dem ground.tif --cell 1"
    )]
    Terrain(crate::terrain::Job),
    /// Build a Voronoi diagram, Euclidean or hyperbolic
    #[command(after_help = "Example: delamina voronoi sites.csv --metric disk -o sites.svg")]
    Voronoi(crate::voronoi::Job),
    /// Trace the medial axis of polygons, such as the centre line of a river
    #[command(
        after_help = "Example: delamina axis river.geojson --centre-line -o centre-line.geojson"
    )]
    Axis(crate::axis::Job),
    /// Find the concave outline of points in the plane, or their surface in space
    #[command(after_help = "Example: delamina alpha survey.laz --xy --radius 5 -o outline.geojson")]
    Alpha(crate::alpha::Job),
    /// Say what a file of points holds: points, planes, structures and faults
    #[command(
        after_help = "Of a label map, it lists the grid and the labels.\n\nExample: delamina info structures.dcm"
    )]
    Info(Input),
    /// Check that a mesh is valid, and say whether it is Delaunay
    #[command(after_help = "Example: delamina check heart.vtu --require-delaunay")]
    Check(Check),
    /// Print the script that completes commands and flags in a shell
    #[command(after_help = "Example: source <(delamina completions bash)")]
    Completions { shell: Shell },
}

impl Command {
    /// Whether the work goes by tiles.
    #[cfg(target_os = "linux")]
    pub(crate) fn has_memory_limit(&self) -> bool {
        match self {
            Self::Delaunay(job) => job.limits.memory.is_some(),
            Self::Terrain(job) => job.memory_for_tiles().is_some(),
            _ => false,
        }
    }

    /// Whether the result goes to standard output, so that the summary cannot.
    pub(crate) fn prints_its_result(&self) -> bool {
        let output = match self {
            Self::Delaunay(job) => &job.output,
            Self::Constrained(job) => &job.output,
            Self::Reconstruct(job) => return job.prints_its_result(),
            Self::Mask(job) => &job.output,
            Self::Mesh(job) => &job.output,
            Self::Terrain(job) => &job.output,
            Self::Voronoi(job) => &job.output,
            Self::Axis(job) => &job.output,
            Self::Alpha(job) => &job.output,
            _ => &None,
        };
        output.as_deref() == Some(Path::new("-"))
    }
}

/// How to read an input, where the file leaves that open.
#[derive(Args, Clone)]
pub(crate) struct Reading {
    /// The input's format, as an extension. The path - is standard input
    #[arg(long, value_name = "FORMAT")]
    pub(crate) from: Option<String>,
    /// A table's coordinate columns, by name or by number from 1
    #[arg(long, value_delimiter = ',', value_name = "X,Y[,Z]")]
    pub(crate) columns: Vec<String>,
    /// A table's decimal mark, where its values do not show it
    #[arg(long, value_name = "MARK", value_parser = named(Decimal::ALL, Decimal::name))]
    pub(crate) decimal: Option<Decimal>,
}

#[derive(Args, Clone)]
pub(crate) struct Input {
    /// A table (.csv, .txt, .xyz), .npy, .las, .laz, a DICOM RT structure set, .vtp, or a map
    /// The vertices of a mesh will do too
    #[arg(value_name = "IN", verbatim_doc_comment)]
    pub(crate) path: PathBuf,
    #[command(flatten)]
    pub(crate) reading: Reading,
    /// The column that names each point's plane [default: plane, or else contour]
    #[arg(long, value_name = "COLUMN")]
    pub(crate) plane_column: Option<String>,
    /// Above three dimensions, the most dimensions that the points of one plane may span [default:
    /// one less than all]
    #[arg(long, value_name = "P")]
    pub(crate) flat_dimension: Option<usize>,
    /// Read only this structure
    #[arg(long, value_name = "NAME")]
    pub(crate) roi: Option<String>,
    /// Move each point, by at most TOL, exactly onto a plane that it shares with others
    #[arg(long, value_name = "TOL", value_parser = distance, allow_negative_numbers = true)]
    pub(crate) snap: Option<f64>,
}

/// How planes are found and joined.
#[derive(Args)]
pub(crate) struct Gaps {
    /// Join planes up to this far apart [default: 2.5 times the spacing nearby]
    /// Without this flag, the file's own slices decide first, where it shows them
    #[arg(long, value_name = "D", value_parser = distance, allow_negative_numbers = true)]
    #[arg(verbatim_doc_comment)]
    max_gap: Option<f64>,
    /// The thickness of a section that is joined to no other [default: the spacing]
    #[arg(long, value_name = "D", value_parser = thickness, allow_negative_numbers = true)]
    thickness: Option<f64>,
    /// How far a point may move to lie on its plane [default: 1% to 10% of the spacing]
    #[arg(long, value_name = "TOL", value_parser = distance, allow_negative_numbers = true)]
    snap: Option<f64>,
}

impl Gaps {
    pub(crate) fn rules(&self) -> Rules {
        Rules {
            max_gap: self.max_gap,
            thickness: self.thickness,
            snap: self.snap,
            ..Rules::default()
        }
    }
}

const MESH_OUTPUT: &str = "Where to write the mesh: .vtu, .npz or .ele; for triangles also .ply, .obj, .stl, .glb, \
    .vtp, .geojson or .svg; for tetrahedra also .msh; above three dimensions only .npz\n\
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
pub(crate) struct Delaunay {
    #[command(flatten)]
    pub(crate) input: Input,
    /// More inputs, whose points are numbered on. A folder stands for its .las, .laz, .npy and .xyz
    /// files
    #[arg(value_name = "MORE", help_heading = "Many files")]
    pub(crate) more: Vec<PathBuf>,
    #[arg(short, long, value_name = "OUT", help = MESH_OUTPUT)]
    pub(crate) output: Option<PathBuf>,
    /// The output's format, as an extension. The path - is standard output
    #[arg(long, value_name = "FORMAT", requires = "output")]
    pub(crate) to: Option<String>,
    /// A named algorithm runs, or fails with the reason. With flips, IN may be a mesh to start from
    #[arg(long, value_name = "A", default_value = "auto", value_parser = named(Algorithm::ALL, Algorithm::name))]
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
    #[arg(long, value_name = "X,Y,Z", value_parser = place, allow_hyphen_values = true, conflicts_with_all = ["slabs", "xy", "lift"])]
    pub(crate) observer: Option<[f64; 3]>,
    /// How shelling finds its cells. With paper, it asks each plane about each facet
    #[arg(long, value_name = "Q", default_value = "auto", value_parser = named(Queries::ALL, Queries::name), conflicts_with_all = ["slabs", "xy", "lift"])]
    pub(crate) queries: Queries,
    #[command(flatten)]
    pub(crate) map: MapOptions,
    #[command(flatten)]
    pub(crate) limits: Limits,
}

impl Delaunay {
    /// Whether shelling was asked for, by name or by one of its options.
    pub(crate) fn shells(&self) -> bool {
        self.algorithm == Algorithm::Shelling
            || self.observer.is_some()
            || self.queries != Queries::Auto
    }
}

pub(crate) fn place(text: &str) -> Result<[f64; 3], String> {
    let numbers: Option<Vec<f64>> = text
        .split(',')
        .map(|word| word.trim().parse().ok())
        .collect();
    match numbers.as_deref() {
        Some(&[x, y, z]) if [x, y, z].iter().all(|x| x.is_finite()) => Ok([x, y, z]),
        _ => Err("a place is three finite numbers, such as 10,-2.5,0".into()),
    }
}

pub(crate) fn thickness(text: &str) -> Result<f64, &'static str> {
    distance(text)
        .ok()
        .filter(|&x| x > 0.0)
        .ok_or("it must be a distance above zero, such as 2.5")
}

pub(crate) fn volume(text: &str) -> Result<f64, &'static str> {
    distance(text).map_err(|_| "it must be a volume, such as 50")
}

pub(crate) fn spacing(text: &str) -> Result<[f64; 3], &'static str> {
    let steps: Result<Vec<_>, _> = text.split(',').map(|word| thickness(word.trim())).collect();
    match steps.as_deref() {
        Ok(&[step]) => Ok([step; 3]),
        Ok(&[x, y, z]) => Ok([x, y, z]),
        _ => Err("it must be one or three distances above zero, such as 0.8,0.8,2.5"),
    }
}

fn threads(text: &str) -> Result<usize, String> {
    let threads: NonZeroUsize = text.parse().map_err(|error| format!("{error}"))?;
    delamina::threads_to_start(threads.get())
}

#[derive(Args)]
pub(crate) struct Constrained {
    /// GeoJSON, .wkt, .shp, .poly, lists of rings in .json, or any file of points
    /// Also .fgb, and a table with a column of WKT
    #[arg(value_name = "IN", verbatim_doc_comment)]
    pub(crate) path: PathBuf,
    /// More inputs in the same coordinate system, such as breaklines or an outline for a survey
    #[arg(value_name = "MORE", help_heading = "Many files")]
    pub(crate) more: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) reading: Reading,
    /// Where to write the triangles: .npz, .vtu, .ply, .obj, .geojson, .ele, .stl, .glb, .vtp or
    /// .svg For a GIS, .fgb has a feature for each triangle For a solver, .msh has groups for the
    /// regions and the edges
    #[arg(short, long, value_name = "OUT", verbatim_doc_comment)]
    pub(crate) output: Option<PathBuf>,
    /// The output's format, as an extension. The path - is standard output
    #[arg(long, value_name = "FORMAT", requires = "output")]
    pub(crate) to: Option<String>,
    /// All give the same triangles
    #[arg(long, value_name = "A", default_value = "auto", value_parser = named(constrained::Algorithm::ALL, constrained::Algorithm::name))]
    pub(crate) algorithm: constrained::Algorithm,
    /// What to do where edges cross
    #[arg(long, value_name = "C", default_value = "split", value_parser = named(Crossings::ALL, Crossings::name))]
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

#[derive(Args)]
pub(crate) struct Check {
    /// A .vtu or .npz mesh, or a surface: .stl, .ply, .obj, .vtp or .glb
    /// Also the .ele of Triangle or TetGen
    /// Also .3mf, and the tetrahedra of .msh and .inp
    /// Also the triangles of .msh
    #[arg(value_name = "MESH", verbatim_doc_comment)]
    pub(crate) path: PathBuf,
    /// The mesh's format, as an extension. The path - is standard input
    #[arg(long, value_name = "FORMAT")]
    pub(crate) from: Option<String>,
    /// Also fail if the mesh is not Delaunay
    #[arg(long)]
    pub(crate) require_delaunay: bool,
    /// Do not require cells to fill the convex hull of the points, nor a surface to be closed
    #[arg(long)]
    pub(crate) any_shape: bool,
    /// Do not first orient the cells, or merge equal points
    #[arg(long)]
    pub(crate) strict: bool,
}

/// Parses the name of one of `all`.
pub(crate) fn named<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let choose = move |text: String| {
        all.iter()
            .copied()
            .find(|&choice| name(choice) == text)
            .unwrap_or(all[0])
    };
    PossibleValuesParser::new(all.iter().copied().map(name)).map(choose)
}

pub(crate) fn distance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&x: &f64| x.is_finite() && x >= 0.0)
        .ok_or("it must be a distance, such as 0.01")
}
