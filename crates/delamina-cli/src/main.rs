//! The `delamina` command.
//!
//! Knows no algorithm and no format: it reads arguments, calls the libraries, and words their results and errors.

mod args;
mod check;
mod constrained;
mod delaunay;
#[cfg(target_os = "linux")]
mod huge_pages;
mod info;
mod input;
mod progress;
mod reconstruct;
mod report;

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
    let threads = arguments.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    let report = match &arguments.command {
        Command::Delaunay(job) => delaunay::run(job)?,
        Command::Constrained(job) => constrained::run(job)?,
        Command::Reconstruct(job) => reconstruct::run(job)?,
        Command::Info(job) => info::run(job)?,
        Command::Check(job) => check::run(job)?,
    };
    report.print(arguments.json)
}
