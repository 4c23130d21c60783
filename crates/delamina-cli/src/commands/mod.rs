//! The list of commands, and the flags that all of them take.
//!
//! The doc comments on `clap` items, here and in each command's `Job`, are the help that users
//! read.

mod alpha;
mod axis;
mod check;
mod constrained;
mod delaunay;
mod info;
mod mask;
mod mesh;
mod reconstruct;
mod terrain;
mod voronoi;

use std::io;
use std::num::NonZeroUsize;
use std::path::Path;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

pub use self::voronoi::DiagramView;
use crate::input::Input;
use crate::report;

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
    #[arg(
        long,
        global = true,
        help_heading = "Options of every command",
        value_name = "N",
        value_parser = threads
    )]
    pub(crate) threads: Option<usize>,
    /// Print the summary as one JSON object
    #[arg(long, global = true, help_heading = "Options of every command")]
    pub(crate) json: bool,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Triangulate points in two to six dimensions
    #[command(
        after_help = "Under auto, --stream may first hold 32 cells a point, which is faster. \
        With shelling it holds none.\n\n\
        Example: delamina delaunay structures.dcm --roi Heart -o heart.vtu"
    )]
    #[command(override_usage = delaunay::USAGE)]
    Delaunay(delaunay::Job),
    /// Triangulate polygons with holes, breaklines and spot heights
    #[command(after_help = "Example: delamina constrained parcels.geojson -o parcels.ply")]
    #[command(override_usage = constrained::USAGE)]
    Constrained(constrained::Job),
    /// Build watertight surfaces and solids from contours
    #[command(after_help = "Example: delamina reconstruct structures.dcm --roi Heart -o heart.stl")]
    #[command(override_usage = reconstruct::USAGE)]
    Reconstruct(reconstruct::Job),
    /// Make a label map from contours, or fill, smooth or resample one
    #[command(
        after_help = "Example: delamina mask structures.dcm --spacing 1,1,2 -o labels.nii.gz"
    )]
    Mask(mask::Job),
    /// Make smooth surfaces and well-shaped tetrahedra from contours or a label map
    #[command(
        after_help = "Example: delamina mesh structures.dcm --roi Heart -o heart.stl --solid \
         heart.msh"
    )]
    Mesh(mesh::Job),
    /// Make terrain from a survey: triangles, a raster of heights, and isolines
    #[command(
        after_help = "Example: delamina terrain survey.laz --class 2 --dem ground.tif --cell 1"
    )]
    Terrain(terrain::Job),
    /// Build a Voronoi diagram, Euclidean or hyperbolic
    #[command(after_help = "Example: delamina voronoi sites.csv --metric disk -o sites.svg")]
    Voronoi(voronoi::Job),
    /// Trace the medial axis of polygons, such as the centre line of a river
    #[command(
        after_help = "Example: delamina axis river.geojson --centre-line -o centre-line.geojson"
    )]
    Axis(axis::Job),
    /// Find the concave outline of points in the plane, or their surface in space
    #[command(after_help = "Example: delamina alpha survey.laz --xy --radius 5 -o outline.geojson")]
    Alpha(alpha::Job),
    /// Say what a file of points holds: points, planes, structures and faults
    #[command(
        after_help = "Of a label map, it lists the grid and the labels.\n\nExample: delamina info \
         structures.dcm"
    )]
    Info(Input),
    /// Check that a mesh is valid, and say whether it is Delaunay
    #[command(after_help = "Example: delamina check heart.vtu --require-delaunay")]
    Check(check::Job),
    /// Print the script that completes commands and flags in a shell
    #[command(after_help = "Example: source <(delamina completions bash)")]
    Completions { shell: Shell },
}

impl Arguments {
    /// Runs the command, and prints its report.
    pub(crate) fn run(&self) -> Result<()> {
        let report = match &self.command {
            Command::Delaunay(job) => delaunay::run(job)?,
            Command::Constrained(job) => constrained::run(job)?,
            Command::Reconstruct(job) => reconstruct::run(job)?,
            Command::Mask(job) => mask::run(job)?,
            Command::Mesh(job) => mesh::run(job)?,
            Command::Terrain(job) => terrain::run(job)?,
            Command::Voronoi(job) => voronoi::run(job)?,
            Command::Axis(job) => axis::run(job)?,
            Command::Alpha(job) => alpha::run(job)?,
            Command::Info(job) => info::run(job)?,
            Command::Check(job) => check::run(job)?,
            Command::Completions { shell } => return print_completions(*shell),
        };
        if self.command.prints_its_result() {
            report.print(&mut io::stderr(), self.json)
        } else {
            report.print(&mut io::stdout(), self.json)
        }
    }
}

impl Command {
    /// The line to print if memory runs out, with the flags that would help this command.
    #[cfg(target_os = "linux")]
    pub(crate) fn out_of_memory_message(&self) -> &'static str {
        if self.has_memory_limit() {
            return "error: the work does not fit in memory; give --memory no more than there is\n";
        }
        let holds_cells =
            |job: &delaunay::Job| !job.stream || job.algorithm != delamina::Algorithm::Shelling;
        match self {
            Self::Delaunay(job) if !job.xy && holds_cells(job) => {
                "error: the work does not fit in memory; in three dimensions, --stream \
                 --algorithm shelling keeps no cells there, and --memory works by tiles on disk\n"
            }
            Self::Delaunay(_) | Self::Terrain(_) => {
                "error: the work does not fit in memory; --memory works by tiles on disk\n"
            }
            _ => "error: the work does not fit in memory\n",
        }
    }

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
    fn prints_its_result(&self) -> bool {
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
            Self::Info(_) | Self::Check(_) | Self::Completions { .. } => return false,
        };
        output.as_deref() == Some(Path::new("-"))
    }
}

fn print_completions(shell: Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "delamina", &mut script);
    report::send(&mut io::stdout(), &script)
}

fn threads(text: &str) -> Result<usize, String> {
    let threads: NonZeroUsize = text.parse().map_err(|error| format!("{error}"))?;
    delamina::threads_to_start(threads.get())
}
