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
    names.retain(|name| name.ends_with(".md"));
    names.into_iter().map(|name| {
        let text = fs::read_to_string(root().join(&name)).unwrap();
        (name, text)
    })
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
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let script = line.replace("cargo run --release -p delamina-cli --", "delamina");

    let done = Command::new("bash")
        .args(["-e", "-o", "pipefail", "-c", &script])
        .env("PATH", path)
        .current_dir(&folder.0)
        .output()
        .unwrap();
    let stderr = String::from_utf8_lossy(&done.stderr);
    assert!(done.status.success(), "{line}: {stderr}");
}

/// A folder with the samples, and with the files that the examples suppose a reader to have.
fn readers_folder() -> Folder {
    let folder = Folder::with_examples();
    let samples = folder.path("docs/samples");
    fs::create_dir_all(&samples).unwrap();
    for sample in files_of("docs/samples") {
        fs::copy(&sample, samples.join(sample.file_name().unwrap())).unwrap();
    }
    let survey = root().join("crates/delamina-io/tests/samples/surveys/classified.laz");
    fs::copy(survey, folder.path("survey.laz")).unwrap();
    run_in_bash(&folder, "gzip < fork.csv > survey.csv.gz");
    folder
}

fn is_build_step(line: &str) -> bool {
    BUILD_STEPS.iter().any(|step| line.starts_with(step))
}

/// Checks that the file `runner`, which runs the examples of another language, names `page`.
#[track_caller]
fn check_is_run_by(runner: &str, page: &str) {
    let source = fs::read_to_string(root().join(runner)).unwrap();
    let is_named = source.contains(&format!("{page}\""));
    assert!(is_named, "{runner} does not run the examples of {page}");
}

#[test]
fn the_examples_of_each_page_run() {
    let mut count = 0;
    for (name, page) in pages() {
        let folder = readers_folder();
        for (language, text) in blocks(&page) {
            match language {
                "sh" => {
                    for line in text.lines().filter(|line| !is_build_step(line)) {
                        run_in_bash(&folder, line);
                        count += 1;
                    }
                }
                "rust" => check_is_run_by("xtask/src/lib.rs", &name),
                "python" => check_is_run_by("crates/delamina-py/tests/test_results.py", &name),
                "text" => {}
                _ => panic!("{name} has a block in the unknown language {language:?}"),
            }
        }
    }
    assert!(count >= 10);
}

#[test]
fn every_help_has_an_example_that_runs() {
    let folder = readers_folder();
    for help in helps(&folder) {
        let (_, example) = help.split_once("Example: ").expect(&help);
        run_in_bash(&folder, example);
    }
}
