//! The command, run as a user runs it.

mod batches;
mod constrained;
mod declared;
mod delaunay;
mod dicom;
mod examples;
#[cfg(target_os = "linux")]
mod files;
mod higher;
#[cfg(unix)]
mod manual;
mod maps;
mod masks;
mod meanings;
mod meshes;
mod planar;
mod promises;
mod reconstruct;
mod structures;
mod terrain;
mod tiles;
mod voronoi;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use delamina_io::{MeshFile, MeshParts, Output, ShapeFile, read_mesh, read_shapes};
use serde_json::Value;
use test_kit::canonical;

/// What came of running the command.
struct Run {
    code: i32,
    stdout: String,
    stderr: String,
}

/// A scratch folder that starts with the README's sample.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        let fork = include_str!("../../../../docs/samples/fork.csv");
        folder.write("fork.csv", fork);
        folder
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Writes `points` as a table, whose column `frame` has the label of each index.
    fn table(&self, name: &str, points: &[[f64; 3]], labels: impl Fn(usize) -> u32) {
        let mut table = String::from("x,y,z,frame\n");
        for (i, [x, y, z]) in points.iter().enumerate() {
            table += &format!("{x},{y},{z},{}\n", labels(i));
        }
        self.write(name, table);
    }

    fn write_mesh(&self, name: &str, parts: &MeshParts<'_>) {
        let output = Output::new(&self.path(name)).unwrap();
        output.write(parts).unwrap();
    }

    /// Runs the command with the arguments in `line`, which are split at each space.
    fn run(&self, line: &str) -> Run {
        let done = Command::new(env!("CARGO_BIN_EXE_delamina"))
            .current_dir(&self.0)
            .args(line.split(' '))
            .output()
            .unwrap();
        Run {
            code: done.status.code().unwrap(),
            stdout: String::from_utf8(done.stdout).unwrap(),
            stderr: String::from_utf8(done.stderr).unwrap(),
        }
    }

    /// Runs a line that must end with the exit code `code`.
    #[track_caller]
    fn exits_with(&self, code: i32, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.code, code, "{line}: {}", run.stderr);
        run
    }

    /// The summary of a line that succeeds.
    #[track_caller]
    fn json(&self, line: &str) -> Value {
        let run = self.exits_with(0, &format!("{line} --json"));
        serde_json::from_str(&run.stdout).unwrap()
    }

    /// Checks that `line` fails with a message of one line, which contains `words`.
    #[track_caller]
    fn fails(&self, line: &str, words: &str) {
        let error = self.exits_with(1, line).stderr;
        assert_eq!(error.lines().count(), 1, "{line}: {error}");
        assert!(error.contains(words), "{line}: {error}");
    }

    /// Checks that `line` is refused as a wrong use of the command.
    #[track_caller]
    fn is_bad_usage(&self, line: &str) {
        self.exits_with(2, line);
    }

    /// The standard error of a line that succeeds.
    #[track_caller]
    fn warnings(&self, line: &str) -> String {
        self.exits_with(0, line).stderr
    }

    /// Checks that `line` succeeds, with `words` among its warnings.
    #[track_caller]
    fn warns(&self, line: &str, words: &str) {
        let warnings = self.warnings(line);
        assert!(warnings.contains(words), "{line}: {warnings}");
    }

    /// Checks that `line` succeeds without a warning.
    #[track_caller]
    fn is_quiet(&self, line: &str) {
        assert_eq!(self.warnings(line), "", "{line}");
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.bytes(name)).into_owned()
    }

    /// The features of a GeoJSON file.
    fn features(&self, name: &str) -> Vec<Value> {
        let map: Value = serde_json::from_slice(&self.bytes(name)).unwrap();
        map["features"].as_array().unwrap().clone()
    }

    /// The z of each point of a mesh.
    fn heights(&self, name: &str) -> Vec<f64> {
        let coordinates = self.mesh(name).coordinates;
        coordinates.into_iter().skip(2).step_by(3).collect()
    }

    fn mesh(&self, name: &str) -> MeshFile {
        read_mesh(&self.path(name)).unwrap()
    }

    fn shapes(&self, name: &str) -> ShapeFile {
        read_shapes(&self.path(name), &Default::default()).unwrap()
    }

    /// The tetrahedra of a mesh, in canonical order.
    fn cells(&self, name: &str) -> Vec<[u32; 4]> {
        canonical(self.mesh(name).cells.as_chunks().0)
    }
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[track_caller]
fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}
