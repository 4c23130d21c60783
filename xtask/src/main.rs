//! The workspace's own tasks, run as `cargo xtask TASK`.

mod api;
mod bench;
mod licences;
mod tidy;

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use cargo_metadata::{Metadata, MetadataCommand, Package};

const USAGE: &str = "usage: cargo xtask TASK
  ci                      formatting, lints, licences, docs, public interfaces and tests
  tidy                    the layers, imports, manifests, module docs and the manual's links
  licences                that each dependency is permissive
  api [--bless]           compare each crate's public interface with its snapshot, or rewrite that
  snapshots [--bless]     the same for the help, the JSON keys and the answers that span crates
  figures                 draw the figures of the manual
  bench [FILTER] [--save-baseline NAME | --baseline NAME]
                          time the crates; other arguments also go to criterion
  bench --edits [FILTER]  time the editable triangulation beside spade
  bench --peers [--help]  time the command beside other libraries, for docs/performance.md";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if std::env::var_os(api::AS_RUSTDOC).is_some() {
        return api::rustdoc(&arguments);
    }
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["ci"] => ci(),
        ["tidy"] => tidy::check(),
        ["licences"] => licences::check(),
        ["api"] => api::check(false),
        ["api", "--bless"] => api::check(true),
        ["snapshots"] => snapshots("no"),
        ["snapshots", "--bless"] => snapshots("always"),
        ["figures"] => run(cargo("test --workspace --test figures").env("REDRAW", "1")),
        ["bench", ref rest @ ..] => bench::bench(rest),
        _ => bail!(USAGE),
    }
}

fn ci() -> Result<()> {
    run(&mut cargo("fmt --all --check"))?;
    licences::check()?;
    run(&mut cargo(
        "clippy --workspace --all-targets --all-features --locked -- --deny warnings",
    ))?;
    // With no feature, the first of these builds every core crate without one too.
    lint_features_alone("delamina")?;
    lint_features_alone("delamina-io")?;
    let doc =
        "doc --workspace --all-features --keep-going --no-deps --document-private-items --locked";
    run(cargo(doc).env("RUSTDOCFLAGS", "--deny warnings"))?;
    api::check(false)?;
    run(&mut cargo("test --workspace"))?;
    run(&mut cargo(
        "test --package cdt-hier --features geo-types --doc",
    ))
}

/// Lints the crate `name` with no feature and with each by itself, since one may lean on a
/// dependency of another.
fn lint_features_alone(name: &str) -> Result<()> {
    let clippy = format!("clippy --package {name} --no-default-features --locked");
    run(cargo(&clippy).args(["--", "--deny", "warnings"]))?;
    let packages = workspace()?.packages;
    let package = packages.iter().find(|package| package.name == name);
    for feature in package.context("no such crate")?.features.keys() {
        run(cargo(&clippy).args(["--features", feature, "--", "--deny", "warnings"]))?;
    }
    Ok(())
}

/// `update` is the value of `INSTA_UPDATE`. Naming the workspace reuses what
/// `cargo test --workspace` built.
fn snapshots(update: &str) -> Result<()> {
    run(cargo("test --workspace --test snapshots --test command").env("INSTA_UPDATE", update))
}

fn cargo(words: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root()).args(words.split(' '));
    command
}

fn run(command: &mut Command) -> Result<()> {
    let status = command
        .status()
        .with_context(|| format!("{command:?} did not start"))?;
    ensure!(status.success(), "{command:?} failed");
    Ok(())
}

/// The workspace's own packages.
fn workspace() -> Result<Metadata> {
    Ok(MetadataCommand::new()
        .current_dir(root())
        .no_deps()
        .exec()?)
}

fn is_published(package: &Package) -> bool {
    package.publish.is_none()
}

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}
