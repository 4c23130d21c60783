//! The `delamina` command.
//!
//! Knows no algorithm and no format: it reads arguments, calls the libraries, and words their
//! results and errors.
//!
//! It is a library only so that the Python package can carry the same command. That interface is
//! not public.
#![doc(hidden)]

#[cfg(target_os = "linux")]
mod allocator;
mod alpha;
mod args;
mod axis;
mod check;
mod constrained;
mod delaunay;
mod destination;
mod flips;
mod info;
mod input;
mod labels;
mod mask;
#[cfg(target_os = "linux")]
mod memory;
mod mesh;
mod output;
mod progress;
mod quality;
mod reconstruct;
mod report;
mod terrain;
mod tiles;
mod voronoi;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::Parser;

#[cfg(target_os = "linux")]
pub use crate::allocator::HugePages;
use crate::args::{Arguments, Command};
pub use crate::voronoi::DiagramView;

/// Runs the command with `arguments`, of which the first is its name, and gives the exit code. Call
/// it once a process.
pub fn main(arguments: Vec<OsString>) -> u8 {
    let outcome = run(&Arguments::parse_from(arguments));
    // Under Python nothing else does this. A report that could not be written has been an error
    // already.
    io::stdout().flush().ok();
    outcome
        .map_err(|error| report::note("error", error))
        .is_err()
        .into()
}

fn run(arguments: &Arguments) -> anyhow::Result<()> {
    #[cfg(target_os = "linux")]
    memory::guard(&arguments.command);
    #[cfg(target_os = "linux")]
    allocator::release_large_blocks();
    let threads = arguments.threads.unwrap_or(0);
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .use_current_thread()
        .build_global()?;
    let report = match &arguments.command {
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
        Command::Completions { shell } => {
            return report::send(&mut io::stdout(), &args::completions(*shell));
        }
    };
    match arguments.command.prints_its_result() {
        true => report.print(&mut io::stderr(), arguments.json),
        false => report.print(&mut io::stdout(), arguments.json),
    }
}
