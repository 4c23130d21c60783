//! The `delamina` command.
//!
//! Knows no algorithm and no format: it reads arguments, calls the libraries, and words their
//! results and errors.
//!
//! It is a library only so that the Python package can carry the same command. That interface is
//! not public.
//!
//! # Adding a command
//!
//! 1. Give it a module under `commands/`, with a `Job` that derives `clap::Args` and a
//!    `run(&Job) -> Result<Report>`. `commands/axis.rs` is a short model: it checks its output
//!    before any work, then reads, computes, writes and fills the report.
//! 2. In `commands/mod.rs`, add a variant to `Command`. The compiler then asks for its arms in
//!    `Arguments::run` and `Command::prints_its_result`.
//! 3. Test it under `tests/command/`, where `promises.rs` keeps snapshots of the help and of the
//!    JSON keys.
//!
//! The modules beside `commands` hold what several commands share, and know none of them.
#![doc(hidden)]

#[cfg(target_os = "linux")]
mod allocator;
mod commands;
mod destination;
mod gaps;
mod input;
mod labels;
#[cfg(target_os = "linux")]
mod memory;
mod output;
mod parse;
mod progress;
mod report;
mod stopwatch;
mod tiles;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::Parser;

#[cfg(target_os = "linux")]
pub use crate::allocator::HugePages;
use crate::commands::Arguments;
pub use crate::commands::DiagramView;

/// Runs the command with `arguments`, of which the first is its name, and gives the exit code. Call
/// it once a process.
pub fn main(arguments: Vec<OsString>) -> u8 {
    let outcome = run(&Arguments::parse_from(arguments));
    // Python does not flush Rust's standard output when it exits. If the report could not be
    // written, `outcome` is an error already.
    io::stdout().flush().ok();
    match outcome {
        Ok(()) => 0,
        Err(error) => {
            report::note("error", error);
            1
        }
    }
}

/// Prepares the process's memory and threads, and runs the command.
fn run(arguments: &Arguments) -> anyhow::Result<()> {
    #[cfg(target_os = "linux")]
    {
        allocator::set_failure_message(arguments.command.out_of_memory_message());
        if arguments.command.has_memory_limit() {
            allocator::keep_one_heap();
        }
        memory::start_watching();
        allocator::release_large_blocks();
    }

    // To rayon, 0 threads means one for each core.
    rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.threads.unwrap_or(0))
        .use_current_thread()
        .build_global()?;
    arguments.run()
}
