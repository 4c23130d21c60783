//! The command, run as a user runs it.

mod batches;
mod constrained;
mod declared;
mod delaunay;
mod dicom;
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
use std::process::Command;

use delamina_io::{MeshFile, ShapeFile, read_mesh, read_shapes};
use serde_json::Value;
use test_kit::canonical;

/// A scratch folder that starts with the README's sample.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write(
            "fork.csv",
            include_str!("../../../../docs/samples/fork.csv"),
        );
        folder
    }

    /// The files that the examples of the manual and of the help suppose a reader to have.
    fn with_examples() -> Self {
        let folder = Self::with_structures(&[("Heart", "4"), ("Lung", "6")]);
        fs::rename(
            folder.0.path().join("set.dcm"),
            folder.0.path().join("structures.dcm"),
        )
        .unwrap();
        for name in ["sites.csv", "points.csv"] {
            folder.write(name, "x,y\n0,0\n0.5,0.1\n0.2,0.6\n-0.4,0.3\n0.1,-0.5\n");
        }
        folder.write(
            "parcels.geojson",
            r#"{"type":"Polygon","coordinates":[[[0,0],[4,0],[4,3],[1,2],[0,0]]]}"#,
        );
        folder.write("lake.poly", planar::LAKE);
        folder.write(
            "river.geojson",
            r#"{"type":"Polygon","coordinates":[[[0,0],[9,0],[9,1],[0,1],[0,0]]]}"#,
        );
        folder.write("site.wkt", "POLYGON ((-9 0, 9 0, 9 9, -9 9, -9 0))");
        let header = format!(
            "{:117}\n",
            "{'descr': '<f8', 'fortran_order': False, 'shape': (20, 3)}"
        );
        let values = test_kit::samples::uniform::<3>(&mut test_kit::Random::new(1), 20)
            .into_iter()
            .flatten();
        let array = b"\x93NUMPY\x01\x00\x76\x00"
            .iter()
            .copied()
            .chain(header.bytes());
        fs::write(
            folder.0.path().join("points.npy"),
            Vec::from_iter(array.chain(values.flat_map(f64::to_le_bytes))),
        )
        .unwrap();
        folder.add_cohort();
        folder.add_label_maps();
        folder.json("delaunay fork.csv --xy -o terrain.ply");
        folder
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    fn table(&self, name: &str, points: &[[f64; 3]], labels: impl Fn(usize) -> u32) {
        let rows = points
            .iter()
            .enumerate()
            .map(|(i, [x, y, z])| format!("{x},{y},{z},{}\n", labels(i)));
        self.write(
            name,
            &("x,y,z,frame\n".to_owned() + &rows.collect::<String>()),
        );
    }

    /// The exit code, standard output and standard error.
    fn run(&self, line: &str) -> (i32, String, String) {
        let done = Command::new(env!("CARGO_BIN_EXE_delamina"))
            .current_dir(&self.0)
            .args(line.split(' '))
            .output()
            .unwrap();
        (
            done.status.code().unwrap(),
            String::from_utf8(done.stdout).unwrap(),
            String::from_utf8(done.stderr).unwrap(),
        )
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        let (code, out, err) = self.run(&format!("{line} --json"));
        assert_eq!(code, 0, "{line}: {err}");
        serde_json::from_str(&out).unwrap()
    }

    #[track_caller]
    fn fails(&self, line: &str, words: &str) {
        let (code, _, err) = self.run(line);
        assert!(
            code == 1 && err.lines().count() == 1 && err.contains(words),
            "{line}: exit {code}, {err}"
        );
    }

    /// The standard error of a line that succeeds.
    #[track_caller]
    fn warnings(&self, line: &str) -> String {
        let (code, _, err) = self.run(line);
        assert_eq!(code, 0, "{line}: {err}");
        err
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.0.path().join(name)).unwrap()).into_owned()
    }

    fn mesh(&self, name: &str) -> MeshFile {
        read_mesh(&self.0.path().join(name)).unwrap()
    }

    fn shapes(&self, name: &str) -> ShapeFile {
        read_shapes(&self.0.path().join(name), &Default::default()).unwrap()
    }

    fn cells(&self, name: &str) -> Vec<[u32; 4]> {
        canonical(self.mesh(name).cells.as_chunks().0)
    }
}
