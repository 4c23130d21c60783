//! `delamina reconstruct` on a DICOM file of several structures.

use std::fs;

use delamina_io::read_mesh;
use serde_json::Value;

use crate::Folder;
use crate::dicom::{StructureSet, contour};

impl Folder {
    /// A folder with `set.dcm` and an empty `out`. Each structure is three squares, of the side
    /// that follows its name, or nothing if that is empty.
    pub(crate) fn with_structures(structures: &[(&str, &str)]) -> Self {
        let square = |side: &str, z: u8| {
            let data = format!(r"0\0\{z}\{side}\0\{z}\{side}\{side}\{z}\0\{side}\{z}");
            contour("CLOSED_PLANAR", &[], &data)
        };
        let mut set = StructureSet::default();
        for (name, side) in structures {
            let contours = if side.is_empty() {
                Vec::new()
            } else {
                (0..3).map(|z| square(side, z)).collect()
            };
            set = set.with(name, contours);
        }

        let folder = Self::new();
        folder.write("set.dcm", set.bytes());
        fs::create_dir(folder.path("out")).unwrap();
        folder
    }

    /// Each file in `out`, with the side of its squares.
    pub(crate) fn written(&self) -> Vec<String> {
        let mut files = Vec::new();
        for entry in fs::read_dir(self.path("out")).unwrap() {
            let entry = entry.unwrap();
            let mesh = read_mesh(&entry.path()).unwrap();
            let xs = mesh.coordinates.into_iter().step_by(3);
            let side = xs.fold(0.0, f64::max);
            files.push(format!("{} {side}", entry.file_name().display()));
        }
        files.sort();
        files
    }
}

#[test]
fn a_structure_without_contours_is_named() {
    let folder = Folder::with_structures(&[("Heart", "2"), ("Plan", "")]);
    let warnings = folder.warnings("reconstruct set.dcm -o out/{name}.ply");
    let expected = r#"warning: structure "Plan" has no contours"#;
    assert_eq!(warnings.trim(), expected);
    assert_eq!(folder.written(), ["Heart.ply 2"]);
    folder.fails(
        "reconstruct set.dcm --roi Plan",
        r#"no closed contours in "Plan""#,
    );
}

#[test]
fn names_stay_in_their_folder() {
    let folder = Folder::with_structures(&[
        ("../up", "2"),
        ("a\\b:\x07", "3"),
        ("NUL", "4"),
        ("..", "5"),
    ]);
    folder.json("reconstruct set.dcm -o out/{name}.ply");
    assert_eq!(
        folder.written(),
        ["_NUL.ply 4", "_up.ply 2", "a_b__.ply 3", "unnamed.ply 5"]
    );
}

#[test]
fn equal_names_get_a_file_each() {
    let folder =
        Folder::with_structures(&[("Lung", "2"), ("Lung", "3"), ("LUNG", "4"), ("Lung-2", "5")]);
    folder.json("reconstruct set.dcm -o out/s.ply");
    assert_eq!(
        folder.written(),
        [
            "s-LUNG-3.ply 4",
            "s-Lung-2-2.ply 5",
            "s-Lung-2.ply 3",
            "s-Lung.ply 2"
        ]
    );
    let summary = folder.json("reconstruct set.dcm --roi Lung#2");
    assert_eq!(summary["structures"][0]["volume"], 27.0);
    folder.json("reconstruct set.dcm -o all.glb");
    assert_eq!(folder.json("check all.glb")["parts"], 4);
}

#[test]
fn a_structure_that_cannot_be_read_built_or_written_loses_no_other() {
    for (side, is_blocked) in [("oops", false), ("1e99", false), ("3", true)] {
        let folder = Folder::with_structures(&[("A", "2"), ("Bad", side), ("C", "4")]);
        // A folder in its place keeps the file from being written.
        let block = folder.path("out/Bad.ply");
        if is_blocked {
            fs::create_dir(&block).unwrap();
        }
        let run = folder.exits_with(1, "reconstruct set.dcm -o out/{name}.ply --json");
        if is_blocked {
            fs::remove_dir(&block).unwrap();
        }

        assert!(run.stderr.contains("Bad"), "{side}: {}", run.stderr);
        assert_eq!(folder.written(), ["A.ply 2", "C.ply 4"]);
        let summary: Value = serde_json::from_str(&run.stdout).unwrap();
        assert_eq!(summary["structures"][0]["volume"], 12.0);
    }
}

#[test]
fn an_unknown_name_lists_those_there_are() {
    let folder = Folder::with_structures(&[("Heart", "2"), ("Lung", "3")]);
    folder.fails(
        "reconstruct set.dcm --roi Liver -o out/s.ply",
        r#"["Heart", "Lung"]"#,
    );
    assert!(folder.written().is_empty());
}
