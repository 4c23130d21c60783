//! The `delamina` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    delamina_cli::main(std::env::args_os().collect()).into()
}
