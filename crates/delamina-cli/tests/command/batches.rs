//! `delamina reconstruct` on several files, and its table.

use std::fs;

use serde_json::Value;

use crate::dicom::{MODALITY, StructureSet, element, squares};
use crate::{Folder, list};

impl Folder {
    /// Two patients in `cohort`, whose files share a name, with an image beside them.
    pub(crate) fn add_cohort(&self) {
        for (patient, side) in [("a", 10.0), ("b", 20.0)] {
            let set = StructureSet::default()
                .with("Heart", squares(0.0, side, 0..3))
                .with("Lung_L", squares(30.0, 2.0, 0..3))
                .with("Lung_R", squares(40.0, 3.0, 0..3));
            self.write(&format!("cohort/{patient}/rs.dcm"), set.bytes());
        }
        self.write("cohort/a/ct.dcm", element(MODALITY, "CT"));
    }

    /// The fields of `columns` in each row of a table, with spaces between them.
    fn rows(&self, name: &str, columns: &[&str]) -> Vec<String> {
        let mut reader = csv::Reader::from_path(self.path(name)).unwrap();
        let header = reader.headers().unwrap().clone();
        let place = |column: &str| header.iter().position(|heading| heading == column).unwrap();
        let places: Vec<_> = columns.iter().map(|column| place(column)).collect();

        let mut rows = Vec::new();
        for record in reader.records() {
            let record = record.unwrap();
            let fields: Vec<_> = places.iter().map(|&at| &record[at]).collect();
            // Paths have backslashes on Windows.
            rows.push(fields.join(" ").replace('\\', "/"));
        }
        rows
    }
}

fn with_cohort() -> Folder {
    let folder = Folder::new();
    folder.add_cohort();
    fs::create_dir(folder.path("out")).unwrap();
    folder
}

fn names(summary: &Value) -> Vec<&str> {
    list(&summary["structures"])
        .iter()
        .map(|one| one["name"].as_str().unwrap())
        .collect()
}

#[test]
fn a_folder_gives_a_row_and_a_file_for_each_structure() {
    let folder = with_cohort();
    folder.json("reconstruct cohort --roi heart -o out/{file}.ply --table t.csv");
    assert_eq!(folder.written(), ["a-rs.ply 10", "b-rs.ply 20"]);

    let columns = [
        "file",
        "name",
        "volume",
        "volume_cm3",
        "area_x_spacing",
        "area",
        "centroid_x",
        "parts",
    ];
    assert_eq!(
        folder.rows("t.csv", &columns),
        [
            "cohort/a/rs.dcm Heart 300 0.3 300 320 5 1",
            "cohort/b/rs.dcm Heart 1200 1.2 1200 1040 10 1"
        ]
    );
}

#[test]
fn a_bad_file_loses_no_other() {
    let folder = with_cohort();
    folder.write("bad.csv", "x,y,z,contour\n1,2,three,0\n");
    let line = "reconstruct cohort/a/rs.dcm bad.csv absent.dcm cohort/b --roi Heart \
        -o out/s.ply --table t.csv";

    let errors = folder.exits_with(1, line).stderr;
    assert!(errors.contains("three"), "{errors}");
    assert!(errors.contains("absent.dcm"), "{errors}");
    assert_eq!(folder.written(), ["s-a-rs.ply 10", "s-b-rs.ply 20"]);
    assert_eq!(folder.rows("t.csv", &["volume"]), ["300", "", "", "1200"]);
    assert!(folder.rows("t.csv", &["error"])[1].contains("line 2"));
}

#[test]
fn names_repeat_take_patterns_and_ignore_case() {
    let folder = with_cohort();
    let summary = folder.json("reconstruct cohort/a/rs.dcm --roi lung_? --roi HEART --roi *_R");
    assert_eq!(names(&summary), ["Heart", "Lung_L", "Lung_R"]);
}

#[test]
fn a_name_is_an_error_only_if_no_file_has_it() {
    let folder = with_cohort();
    for input in ["cohort/a/rs.dcm", "cohort"] {
        let line = format!("reconstruct {input} --roi Heart --roi Liver");
        let errors = folder.exits_with(1, &line).stderr;
        assert!(errors.contains("Liver"), "{errors}");
    }

    let with_liver = StructureSet::default().with("Liver", squares(0.0, 5.0, 0..3));
    folder.write("cohort/c/rs.dcm", with_liver.bytes());
    let summary = folder.json("reconstruct cohort --roi Liver");
    assert_eq!(names(&summary), ["Liver"]);
    assert_eq!(list(&summary["warnings"]).len(), 2);
}

#[test]
fn a_folder_gives_every_table_of_contours_and_none_of_its_own_results() {
    let folder = Folder::new();
    let rows = "1,0,0,0\n1,4,0,0\n1,0,4,0\n2,0,0,1\n2,4,0,1\n2,0,4,1\n";
    folder.write("in/axes.csv", format!("contour,x1,x2,x3\n{rows}"));
    folder.write(
        "in/notes.csv",
        format!("{}contour,x,y,z\n{rows}", "# a note\n".repeat(300)),
    );
    folder.write("in/other.dat", format!("contour,x,y,z\n{rows}"));
    folder.write("in/read-me", "Each contour has x, y and z.\n");

    // The second run finds the results of the first in the folder.
    for _ in 0..2 {
        let summary = folder.json("reconstruct in -o in/out.vtp --table in/table.csv");
        assert_eq!(names(&summary), ["axes", "notes", "other"]);
    }
    folder.fails("reconstruct in --table in/axes.csv", "axes.csv");
    folder.fails("reconstruct in -o {file}/{name}.stl", "not of a folder");

    folder.write("voxels/a.csv", format!("contour,column,row,slice\n{rows}"));
    let summary = folder.json("reconstruct voxels --columns column,row,slice");
    assert_eq!(names(&summary), ["a"]);
}

#[test]
fn case_counts_where_names_differ_only_in_it() {
    let folder =
        Folder::with_structures(&[("Lung", "2"), ("LUNG", "3"), ("GTV*", "4"), ("GTV1", "5")]);
    let summary = folder.json("reconstruct set.dcm --roi LUNG");
    assert_eq!(names(&summary), ["LUNG"]);
    folder.fails("reconstruct set.dcm --roi lung", "LUNG");

    // A name that looks like a pattern is first of all a name.
    let summary = folder.json("reconstruct set.dcm --roi GTV*");
    assert_eq!(names(&summary), ["GTV*"]);
}

#[test]
fn a_name_that_a_spreadsheet_would_run_stays_text() {
    let names = [
        ("=1+1", "2"),
        ("@SUM(A1)", "2"),
        ("-2", "2"),
        ("+cmd|x", "2"),
        ("a,\"b\"", "2"),
    ];
    let folder = Folder::with_structures(&names);
    folder.json("reconstruct set.dcm --table t.csv");
    assert_eq!(
        folder.rows("t.csv", &["name"]),
        ["'=1+1", "'@SUM(A1)", "'-2", "'+cmd|x", "a,\"b\""]
    );
}

#[test]
fn a_volume_far_from_area_times_spacing_is_in_the_table() {
    let folder = Folder::with_structures(&[("A", "2")]);
    folder.json("reconstruct set.dcm --caps flat --table t.csv");
    assert_eq!(
        folder.rows("t.csv", &["volume", "area_x_spacing"]),
        ["8 12"]
    );
    assert!(folder.rows("t.csv", &["warnings"])[0].contains("0.67 times"));
}

#[test]
fn specks_are_dropped_on_request() {
    let folder = Folder::new();
    let contours = [squares(0.0, 10.0, 0..3), squares(30.0, 1.0, [1])].concat();
    let set = StructureSet::default().with("A", contours);
    folder.write("set.dcm", set.bytes());

    let summary = folder.json("reconstruct set.dcm");
    assert_eq!(summary["structures"][0]["parts"], 2);
    let cleaned = &folder.json("reconstruct set.dcm --min-volume 5")["structures"][0];
    assert_eq!(cleaned["volume"], 300.0);
    assert_eq!(cleaned["repairs"]["dropped_parts"], 1);
}

#[test]
fn no_output_replaces_an_input() {
    let folder = with_cohort();
    let before = folder.bytes("fork.csv");
    folder.fails("reconstruct cohort fork.csv --table fork.csv", "fork.csv");
    assert_eq!(folder.bytes("fork.csv"), before);
    folder.fails("reconstruct out", "no files of contours");
}
