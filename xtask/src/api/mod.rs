//! The snapshot of each published crate's public interface, which `public-api` lists from rustdoc's
//! JSON.
//!
//! Rustdoc writes JSON only under `RUSTC_BOOTSTRAP`. Build scripts watch that variable, so giving
//! it to cargo would rebuild the workspace. Instead cargo runs this program as its rustdoc, and
//! [`rustdoc`] sets it.

mod moved;

use std::collections::BTreeSet;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use cargo_metadata::Metadata;

use crate::{cargo, is_published, root, run, workspace};

/// Set while cargo runs this program as its rustdoc.
pub(crate) const AS_RUSTDOC: &str = "XTASK_AS_RUSTDOC";

/// Each crate that re-exports items which it defined in a release, and the crate that defines them
/// now.
const MOVED: &[[&str; 2]] = &[["contour_solid", "surface_check"]];

/// Compares each crate with its snapshot, or with `bless` rewrites that.
pub(crate) fn check(bless: bool) -> Result<()> {
    run(
        cargo("doc --workspace --exclude xtask --no-deps --all-features --locked")
            .env("RUSTDOC", env::current_exe()?)
            .env(
                "RUSTDOCFLAGS",
                "-Z unstable-options --output-format json --cap-lints allow",
            )
            .env(AS_RUSTDOC, "1"),
    )?;
    let workspace = workspace()?;
    let mut changes = Vec::new();
    let published = workspace
        .packages
        .iter()
        .filter(|package| is_published(package));
    for library in published
        .flat_map(|package| &package.targets)
        .filter(|target| target.doc && target.is_lib())
    {
        let mut listing = listing(&workspace, &library.name)?;
        for [old, new] in MOVED {
            if library.name == *old {
                listing = moved::inline_moved(&listing, old, &self::listing(&workspace, new)?, new);
            }
        }
        let snapshot = root().join(format!("xtask/api/{}.txt", library.name));
        if bless {
            fs::write(snapshot, listing)?;
        } else {
            changes.extend(differences(
                &fs::read_to_string(snapshot).unwrap_or_default(),
                &listing,
            ));
        }
    }
    ensure!(
        changes.is_empty(),
        "{}\nIf that is meant, run `cargo xtask api --bless`",
        changes.join("\n")
    );
    Ok(())
}

/// Runs the real rustdoc, with its unstable options allowed.
pub(crate) fn rustdoc(arguments: &[String]) -> Result<()> {
    run(Command::new("rustdoc")
        .args(arguments)
        .env("RUSTC_BOOTSTRAP", "1"))
}

/// The interface of the crate `name`, an item a line. Of the auto traits, only `Send` and `Sync`
/// are promised.
fn listing(workspace: &Metadata, name: &str) -> Result<String> {
    const UNPROMISED: &[&str] = &[
        "Freeze for",
        "Unpin for",
        "UnwindSafe for",
        "StructuralPartialEq for",
    ];
    let json = workspace.target_directory.join(format!("doc/{name}.json"));
    let api = public_api::Builder::from_rustdoc_json(json)
        .omit_blanket_impls(true)
        .build();
    let api = api.context("`public-api` may be too old or too new for this toolchain")?;
    let lines = api.items().map(|item| format!("{item}\n"));
    Ok(lines
        .filter(|line| !UNPROMISED.iter().any(|words| line.contains(words)))
        .collect())
}

fn differences(old: &str, new: &str) -> Vec<String> {
    let [old, new] = [old, new].map(|text| text.lines().collect::<BTreeSet<_>>());
    let gone = old.difference(&new).map(|line| format!("- {line}"));
    gone.chain(new.difference(&old).map(|line| format!("+ {line}")))
        .collect()
}

#[test]
fn a_changed_item_is_one_gone_and_one_new() {
    assert_eq!(
        differences("fn a()\nfn b()\n", "fn b()\nfn a(u8)\n"),
        ["- fn a()", "+ fn a(u8)"]
    );
}
