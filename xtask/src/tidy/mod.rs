//! The rules of the layout that the compiler does not enforce.

mod cycles;
mod imports;
mod links;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use cargo_metadata::{Dependency, DependencyKind, Package};

/// The crates, bottom first. Each may depend only on those before it; its tests may use any.
const LAYERS: &[&str] = &[
    "geom-predicates",
    "circle-space",
    "planar-map",
    "work-share",
    "site-order",
    "simplex-mesh",
    "surface-check",
    "mesh-query",
    "convex-hull",
    "voronoi-dual",
    "bowyer-watson",
    "dt2d",
    "hyperbolic-voronoi",
    "cdt-edit",
    "cdt-hier",
    "cdt-refine",
    "cdt-voronoi",
    "medial-axis",
    "terrain-model",
    "plane-sets",
    "dt3-incremental",
    "dt-tiles",
    "alpha-shape",
    "shell-order",
    "dt3-planes",
    "dt3-twoplanes",
    "dt-linear",
    "dt-flats",
    "label-map",
    "contour-solid",
    "section-field",
    "dt3-refine",
    "delamina",
    "delamina-svg",
    "delamina-io",
    "delamina-maps",
    "delamina-clouds",
    "delamina-structures",
    "delamina-cli",
    "delamina-py",
    "test-kit",
    "benches",
    "xtask",
];

/// All that the core crates may take from outside the workspace, directly or through lower layers.
const CORE_MAY_USE: &[&str] = &[
    "bytemuck",
    "num-bigint",
    "rand_pcg",
    "robust",
    "rstar",
    "rustc-hash",
    "slotmap",
    "smallvec",
    "thiserror",
];

/// Checks the workspace, and lists every breach.
pub(crate) fn check() -> Result<()> {
    let workspace = crate::workspace()?;
    let mut breaches = links::broken(crate::root())?;
    for package in &workspace.packages {
        check_package(package, &mut breaches)?;
    }
    let core: Vec<String> = serde_json::from_value(workspace.workspace_metadata["core"].clone())?;
    for name in &core {
        for used in outsiders(name, &workspace.packages) {
            if !CORE_MAY_USE.contains(&used) {
                breaches.push(format!("the core crate {name} pulls in {used}"));
            }
        }
    }
    ensure!(breaches.is_empty(), breaches.join("\n"));
    Ok(())
}

fn check_package(package: &Package, breaches: &mut Vec<String>) -> Result<()> {
    let siblings: Vec<_> = needs(package).filter(|used| used.path.is_some()).collect();
    let names = siblings.iter().map(|used| used.name.as_str());
    breaches.extend(layering(&package.name, names));

    let folder = package.manifest_path.with_file_name("");
    undocumented(folder.as_std_path(), breaches)?;
    for target in &package.targets {
        if target.is_lib() || target.is_cdylib() {
            breaches.extend(cycles::cycles(target.src_path.as_std_path())?);
        }
    }

    if crate::is_published(package) {
        for used in siblings {
            if used.req.to_string() != format!("={}", package.version) {
                breaches.push(format!("{} does not pin {}", package.name, used.name));
            }
        }
        breaches.extend(unpackaged(package));
        breaches.extend(pinned_upward(package));
    }
    Ok(())
}

/// The dependencies of `package`, but not of its tests.
fn needs(package: &Package) -> impl Iterator<Item = &Dependency> {
    package
        .dependencies
        .iter()
        .filter(|used| used.kind != DependencyKind::Development)
}

/// The crates from outside the workspace that `name` and its layers use when no feature is on.
fn outsiders<'a>(name: &'a str, packages: &'a [Package]) -> BTreeSet<&'a str> {
    let Some(package) = packages.iter().find(|package| package.name == name) else {
        return BTreeSet::from([name]);
    };
    needs(package)
        .filter(|used| !used.optional)
        .flat_map(|used| outsiders(&used.name, packages))
        .collect()
}

/// What a published crate lacks.
fn unpackaged(package: &Package) -> impl Iterator<Item = String> {
    let files = ["README.md", "LICENSE-APACHE", "LICENSE-MIT"].into_iter();
    let lacks = files.filter(|file| !package.manifest_path.with_file_name(file).exists());
    let lacks = lacks.chain(package.rust_version.is_none().then_some("rust-version"));
    lacks.map(|what| format!("{} has no {what}", package.name))
}

/// The crates of higher layers that the tests of `package` name with a version.
///
/// Cargo keeps such a dependency when it publishes, and could then publish neither crate first.
fn pinned_upward(package: &Package) -> Vec<String> {
    let for_tests = package
        .dependencies
        .iter()
        .filter(|used| used.kind == DependencyKind::Development && used.path.is_some());
    let pinned = for_tests.filter(|used| used.req.to_string() != "*");
    let breaches = layering(&package.name, pinned.map(|used| used.name.as_str()));
    breaches
        .into_iter()
        .map(|breach| format!("{breach}: give its tests the path alone"))
        .collect()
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
        for entry in fs::read_dir(path)? {
            undocumented(&entry?.path(), breaches)?;
        }
    }
    if path.extension().is_some_and(|extension| extension == "rs") {
        let source = fs::read_to_string(path)?;
        if !(source.starts_with("//! ") || source.starts_with("#![doc = ")) {
            breaches.push(format!(
                "{} does not start with module docs",
                path.display()
            ));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_workspace_is_tidy() {
        check().unwrap();
    }

    #[test]
    fn a_dependency_that_points_up_is_a_breach() {
        let breaches = layering("dt2d", ["planar-map", "dt3-planes"].into_iter());
        assert_eq!(
            breaches,
            ["dt2d depends on dt3-planes, which is not below it"]
        );
        assert_eq!(layering("stranger", [].into_iter()).len(), 1);
    }

    #[test]
    fn outsiders_are_found_through_the_layers_unless_optional() {
        let packages = crate::workspace().unwrap().packages;
        assert_eq!(
            outsiders("circle-space", &packages),
            BTreeSet::from(["num-bigint", "robust"])
        );
        assert_eq!(outsiders("work-share", &packages), BTreeSet::new());
    }

    #[test]
    fn a_module_without_docs_is_a_breach() {
        let folder = tempfile::tempdir().unwrap();
        let mut breaches = Vec::new();
        fs::write(folder.path().join("told.rs"), "//! Docs.\n").unwrap();
        fs::write(folder.path().join("mute.rs"), "fn f() {}\n").unwrap();
        undocumented(folder.path(), &mut breaches).unwrap();
        assert!(
            matches!(&breaches[..], [breach] if breach.contains("mute.rs")),
            "{breaches:?}"
        );
    }
}
