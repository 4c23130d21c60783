//! The `delamina` command.
//!
//! Knows no algorithm and no format: it reads arguments, calls the libraries, and words their results and errors.

#[cfg(target_os = "linux")]
mod allocator;
mod args;
mod check;
mod constrained;
mod delaunay;
mod flips;
mod info;
mod input;
#[cfg(target_os = "linux")]
mod memory;
mod progress;
mod reconstruct;
mod report;
mod voronoi;

use std::io;
use std::process::ExitCode;

use clap::Parser;

use crate::args::{Arguments, Command};

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    match run(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            report::note("error", error);
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &Arguments) -> anyhow::Result<()> {
    #[cfg(target_os = "linux")]
    memory::guard(&arguments.command);
    let threads = arguments.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    let report = match &arguments.command {
        Command::Delaunay(job) => delaunay::run(job)?,
        Command::Constrained(job) => constrained::run(job)?,
        Command::Reconstruct(job) => reconstruct::run(job)?,
        Command::Voronoi(job) => voronoi::run(job)?,
        Command::Info(job) => info::run(job)?,
        Command::Check(job) => check::run(job)?,
    };
    match arguments.command.prints_its_result() {
        true => report.print(&mut io::stderr(), arguments.json),
        false => report.print(&mut io::stdout(), arguments.json),
    }
}
