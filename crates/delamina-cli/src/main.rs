//! The `delamina` command.

use std::process::ExitCode;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: delamina_cli::HugePages = delamina_cli::HugePages;

fn main() -> ExitCode {
    delamina_cli::main(std::env::args_os().collect()).into()
}
