//! The rules of the layout that the compiler does not enforce.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use cargo_metadata::{DependencyKind, MetadataCommand};

/// The crates, bottom first. Each may depend only on those before it; its tests may use any.
const LAYERS: &[&str] = &[
    "geom-predicates",
    "circle-space",
    "planar-map",
    "work-share",
    "site-order",
    "simplex-mesh",
    "bowyer-watson",
    "dt2d",
    "hyperbolic-voronoi",
    "cdt-hier",
    "plane-sets",
    "dt3-incremental",
    "shell-order",
    "dt3-planes",
    "dt3-twoplanes",
    "dt-linear",
    "dt-flats",
    "contour-solid",
    "delamina",
    "delamina-svg",
    "delamina-io",
    "delamina-cli",
    "delamina-py",
    "test-kit",
    "benches",
    "xtask",
];

/// Checks the workspace at `root`, and lists every breach.
pub(crate) fn check(root: &Path) -> Result<()> {
    let mut breaches = Vec::new();
    for package in MetadataCommand::new().current_dir(root).no_deps().exec()?.packages {
        let uses = package
            .dependencies
            .iter()
            .filter(|used| used.path.is_some() && used.kind != DependencyKind::Development);
        breaches.extend(layering(&package.name, uses.map(|used| used.name.as_str())));
        undocumented(package.manifest_path.with_file_name("").as_std_path(), &mut breaches)?;
    }
    ensure!(breaches.is_empty(), breaches.join("\n"));
    Ok(())
}

fn layering<'a>(name: &str, uses: impl Iterator<Item = &'a str>) -> Vec<String> {
    let Some(layer) = LAYERS.iter().position(|&layer| layer == name) else {
        return vec![format!("{name} has no place among the layers")];
    };
    uses.filter(|used| !LAYERS[..layer].contains(used))
        .map(|used| format!("{name} depends on {used}, which is not below it"))
        .collect()
}

fn undocumented(path: &Path, breaches: &mut Vec<String>) -> Result<()> {
    if path.is_dir() && !path.ends_with("fuzz/target") {
        return fs::read_dir(path)?.try_for_each(|entry| undocumented(&entry?.path(), breaches));
    }
    if path.extension().is_some_and(|extension| extension == "rs") {
        let source = fs::read_to_string(path)?;
        if !(source.starts_with("//! ") || source.starts_with("#![doc = ")) {
            breaches.push(format!("{} does not start with module docs", path.display()));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_workspace_is_tidy() {
        check(crate::root()).unwrap();
    }

    #[test]
    fn a_dependency_that_points_up_is_a_breach() {
        let breaches = layering("dt2d", ["planar-map", "dt3-planes"].into_iter());
        assert_eq!(breaches, ["dt2d depends on dt3-planes, which is not below it"]);
        assert_eq!(layering("stranger", [].into_iter()).len(), 1);
    }

    #[test]
    fn a_module_without_docs_is_a_breach() {
        let (folder, mut breaches) = (tempfile::tempdir().unwrap(), Vec::new());
        fs::write(folder.path().join("told.rs"), "//! Docs.\n").unwrap();
        fs::write(folder.path().join("mute.rs"), "fn f() {}\n").unwrap();
        undocumented(folder.path(), &mut breaches).unwrap();
        assert!(matches!(&breaches[..], [breach] if breach.contains("mute.rs")), "{breaches:?}");
    }
}
