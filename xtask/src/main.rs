//! The workspace's own tasks, run as `cargo xtask TASK`.

mod figures;
mod tidy;

use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail, ensure};

const USAGE: &str = "usage: cargo xtask TASK
  ci                  formatting, lints, tests and docs
  tidy                the layers, and the docs of each module
  snapshots [--bless] compare the snapshots across crates, or rewrite them
  figures             draw the figures of the manual
  bench [ARG...]      run the benchmarks, passing ARG to criterion";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["ci"] => ci(),
        ["figures"] => figures::write(),
        ["tidy"] => tidy::check(root()),
        ["snapshots"] => cargo("test --package xtask --test snapshots", &[], &[("INSTA_UPDATE", "no")]),
        ["snapshots", "--bless"] => {
            cargo("test --package xtask --test snapshots", &[], &[("INSTA_UPDATE", "always")])
        }
        ["bench", ref rest @ ..] => cargo("bench --package benches --bench delaunay --", rest, &[]),
        _ => bail!(USAGE),
    }
}

fn ci() -> Result<()> {
    cargo("fmt --all --check", &[], &[])?;
    cargo("clippy --workspace --all-targets --all-features --locked -- --deny warnings", &[], &[])?;
    cargo("clippy --package delamina --no-default-features --locked -- --deny warnings", &[], &[])?;
    cargo(
        "doc --workspace --keep-going --no-deps --document-private-items --locked",
        &[],
        &[("RUSTDOCFLAGS", "--deny warnings")],
    )?;
    cargo("test --workspace", &[], &[])?;
    cargo("test --package cdt-hier --features geo-types --doc", &[], &[])
}

fn cargo(words: &str, more: &[&str], variables: &[(&str, &str)]) -> Result<()> {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root()).args(words.split(' ')).args(more).envs(variables.iter().copied());
    ensure!(command.status()?.success(), "`cargo {words}` failed");
    Ok(())
}

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}
