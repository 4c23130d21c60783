//! Files of one crate that import each other, so that none of them can be read first.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::imports::{Imports, imports};

/// A line for each group of files that reach each other, in the crate whose root file is `root`.
pub(super) fn cycles(root: &Path) -> Result<Vec<String>> {
    let imports = imports(root)?;
    let mut groups = BTreeSet::new();
    for file in imports.keys() {
        let mut group = reachable(&imports, file);
        group.retain(|other| reachable(&imports, other).contains(file));
        if !group.is_empty() {
            groups.insert(group);
        }
    }
    let folder = root.with_file_name("");
    Ok(groups
        .iter()
        .map(|group| describe(&imports, group, &folder))
        .collect())
}

/// The files that `file` imports, directly or not.
fn reachable<'a>(imports: &'a Imports, file: &PathBuf) -> BTreeSet<&'a PathBuf> {
    let mut seen = BTreeSet::new();
    let mut pending: Vec<_> = imports[file].iter().collect();
    while let Some(next) = pending.pop() {
        if seen.insert(next) {
            pending.extend(&imports[next]);
        }
    }
    seen
}

fn describe(imports: &Imports, group: &BTreeSet<&PathBuf>, folder: &Path) -> String {
    let short = |file: &PathBuf| {
        file.strip_prefix(folder)
            .unwrap_or(file)
            .display()
            .to_string()
    };
    let mut text = format!("files of {} import each other:", folder.display());
    for file in group {
        let within = imports[*file].iter().filter(|used| group.contains(used));
        let names: Vec<String> = within.map(short).collect();
        text += &format!("\n  {} uses {}", short(file), names.join(", "));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cycles of a crate with the modules `a` and `b`, whose root re-exports `A` and `B`.
    fn cycles_of(a: &str, b: &str) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        let root = "mod a; mod b; pub use a::A; pub use b::B;";
        for (name, source) in [("lib.rs", root), ("a.rs", a), ("b.rs", b)] {
            std::fs::write(folder.path().join(name), source).unwrap();
        }
        cycles(&folder.path().join("lib.rs")).unwrap()
    }

    #[test]
    fn a_cycle_is_found_through_a_re_export_and_a_path_in_code() {
        let found = cycles_of(
            "use crate::B; pub struct A(B);",
            "pub struct B(super::a::A);",
        );
        assert_eq!(found.len(), 1);
        assert!(
            found[0].ends_with("a.rs uses b.rs\n  b.rs uses a.rs"),
            "{found:?}"
        );
    }

    #[test]
    fn tests_and_visibilities_make_no_cycle() {
        let b = "pub(crate) struct B; #[cfg(test)] mod tests { use crate::A; }";
        assert_eq!(cycles_of("use crate::B; pub struct A(B);", b), [""; 0]);
    }
}
