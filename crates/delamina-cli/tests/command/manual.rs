//! The shell examples of the manual and of the help, run as typed.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Folder;
use crate::promises::helps;

/// How the lines start that install, build or test the project. A test cannot run those.
const BUILD_STEPS: &[&str] = &[
    "cargo fuzz ",
    "cargo install ",
    "cargo test ",
    "cargo xtask ",
    "cd ",
    "pip install ",
];

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

fn files_of(folder: &str) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(root().join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path())
}

/// The name and the text of each page.
fn pages() -> impl Iterator<Item = (String, String)> {
    let mut names = vec![
        "README.md".to_owned(),
        "crates/delamina-cli/README.md".to_owned(),
    ];
    for folder in ["docs", "docs/tutorials"] {
        for path in files_of(folder) {
            names.push(format!("{folder}/{}", path.file_name().unwrap().display()));
        }
    }
    let read = |name: String| (name.clone(), fs::read_to_string(root().join(name)).unwrap());
    names
        .into_iter()
        .filter(|name| name.ends_with(".md"))
        .map(read)
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap())
}

#[track_caller]
fn run_in_bash(folder: &Folder, line: &str) {
    let binaries = Path::new(env!("CARGO_BIN_EXE_delamina")).parent().unwrap();
    let done = Command::new("bash")
        .args([
            "-e",
            "-o",
            "pipefail",
            "-c",
            &line.replace("cargo run --release -p delamina-cli --", "delamina"),
        ])
        .env(
            "PATH",
            format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()),
        )
        .current_dir(&folder.0)
        .output()
        .unwrap();
    assert!(
        done.status.success(),
        "{line}: {}",
        String::from_utf8_lossy(&done.stderr)
    );
}

/// A folder with the samples, and with the files that the examples suppose a reader to have.
fn readers_folder() -> Folder {
    let folder = Folder::with_examples();
    let samples = folder.0.path().join("docs/samples");
    fs::create_dir_all(&samples).unwrap();
    for sample in files_of("docs/samples") {
        fs::copy(&sample, samples.join(sample.file_name().unwrap())).unwrap();
    }
    let survey = root().join("crates/delamina-io/tests/samples/surveys/classified.laz");
    fs::copy(survey, folder.0.path().join("survey.laz")).unwrap();
    run_in_bash(&folder, "gzip < fork.csv > survey.csv.gz");
    folder
}

#[test]
fn the_examples_of_each_page_run() {
    let mut count = 0;
    for (name, page) in pages() {
        let folder = readers_folder();
        for (language, text) in blocks(&page) {
            let runner = match language {
                "rust" => "xtask/src/lib.rs",
                "python" => "crates/delamina-py/tests/test_results.py",
                "text" => continue,
                _ => {
                    assert_eq!(language, "sh", "{name}");
                    for line in text.lines() {
                        if !BUILD_STEPS.iter().any(|step| line.starts_with(step)) {
                            run_in_bash(&folder, line);
                            count += 1;
                        }
                    }
                    continue;
                }
            };
            let source = fs::read_to_string(root().join(runner)).unwrap();
            assert!(
                source.contains(&format!("{name}\"")),
                "{runner} does not run the examples of {name}"
            );
        }
    }
    assert!(count >= 10);
}

#[test]
fn every_help_has_an_example_that_runs() {
    let folder = readers_folder();
    for help in helps(&folder) {
        run_in_bash(&folder, help.split_once("Example: ").expect(&help).1);
    }
}
