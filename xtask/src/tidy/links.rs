//! The links between the pages of the manual.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

/// A line for each link of the manual under `root` that leads to no file, or to no heading.
pub(super) fn broken(root: &Path) -> Result<Vec<String>> {
    let mut pages = vec![root.join("README.md")];
    for folder in ["docs", "docs/tutorials"] {
        for entry in fs::read_dir(root.join(folder))? {
            pages.push(entry?.path());
        }
    }
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));

    let mut broken = Vec::new();
    for page in &pages {
        for target in targets(&fs::read_to_string(page)?) {
            if !leads_somewhere(page, target) {
                broken.push(format!("{} has a broken link to {target}", page.display()));
            }
        }
    }
    Ok(broken)
}

/// What is in the parentheses of each `[text](target)` outside blocks of code.
fn targets(page: &str) -> impl Iterator<Item = &str> {
    let prose = page.split("```").step_by(2);
    let after_text = prose.flat_map(|part| part.split("](").skip(1));
    after_text.filter_map(|rest| rest.split(')').next())
}

fn leads_somewhere(page: &Path, target: &str) -> bool {
    let (file, fragment) = target.split_once('#').unwrap_or((target, ""));
    let path: PathBuf = if file.is_empty() {
        page.into()
    } else {
        page.with_file_name(file)
    };
    if fragment.is_empty() {
        return path.exists();
    }
    let text = fs::read_to_string(path).unwrap_or_default();
    let mut headings = text.lines().filter(|line| line.starts_with('#'));
    headings.any(|heading| anchor(heading) == fragment)
}

/// The name by which a link refers to `heading`.
fn anchor(heading: &str) -> String {
    let mut anchor = heading
        .trim_start_matches('#')
        .trim()
        .to_lowercase()
        .replace(' ', "-");
    anchor.retain(|letter| letter.is_alphanumeric() || letter == '-');
    anchor
}

#[test]
fn a_link_needs_its_file_and_its_heading() {
    let root = tempfile::tempdir().unwrap();
    fs::create_dir_all(root.path().join("docs/tutorials")).unwrap();
    fs::write(root.path().join("docs/a.md"), "## `this` or that?\n").unwrap();
    let readme = "[good](docs/a.md#this-or-that), [no heading](docs/a.md#b), [no file](c.md)";
    fs::write(root.path().join("README.md"), readme).unwrap();
    let broken = broken(root.path()).unwrap();
    assert!(
        matches!(&broken[..], [b, c] if b.ends_with("#b") && c.ends_with("c.md")),
        "{broken:?}"
    );
}
