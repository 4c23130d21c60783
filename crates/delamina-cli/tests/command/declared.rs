//! What `delamina reconstruct` makes of all that a file says beside a structure's rings.

use serde_json::{Value, json};

use crate::dicom::{CONTOUR_OFFSET_VECTOR, CONTOUR_SLAB_THICKNESS, SPACING_BETWEEN_SLICES};
use crate::dicom::{StructureSet, contour, element, square_data, squares};
use crate::{Folder, list, number};

/// The summary of `set`, rebuilt with some `flags`.
#[track_caller]
fn rebuilt(set: StructureSet, flags: &str) -> Value {
    let folder = Folder::new();
    folder.write("set.dcm", set.bytes());
    folder.json(format!("reconstruct set.dcm {flags}").trim())
}

/// Checks the volume and parts of the first structure, and that there is a warning with each of
/// `words` and no other.
#[track_caller]
fn check(summary: &Value, volume: f64, parts: u32, words: &[&str]) {
    let structure = &summary["structures"][0];
    let error = (number(&structure["volume"]) - volume).abs();
    assert!(error < 1e-3 * volume, "{structure}");
    assert_eq!(structure["parts"], parts);

    let warnings = list(&summary["warnings"]);
    assert_eq!(warnings.len(), words.len(), "{warnings:?}");
    for (warning, words) in warnings.iter().zip(words) {
        assert!(warning.as_str().unwrap().contains(words), "{warning}");
    }
}

/// A set of one structure, which is called A.
fn set_of(contours: Vec<Vec<u8>>) -> StructureSet {
    StructureSet::default().with("A", contours)
}

#[test]
fn other_structures_show_the_empty_slices() {
    let set = || set_of(squares(0.0, 2.0, [0, 4, 11, 16])).with("Body", squares(-5.0, 20.0, 0..17));
    check(&rebuilt(set(), "--roi A"), 16.0, 4, &["--max-gap 7"]);
    let bridged = rebuilt(set(), "--roi A --max-gap 7");
    assert_eq!(bridged["structures"][0]["parts"], 1);
}

#[test]
fn a_structure_on_every_third_slice_is_joined_with_a_warning() {
    let set = set_of(squares(0.0, 2.0, [0, 3, 6, 9, 12])).with("Body", squares(-5.0, 20.0, 0..13));
    check(&rebuilt(set, "--roi A"), 60.0, 1, &["filled in: 8"]);
}

#[test]
fn slices_that_get_thicker_are_no_gap() {
    let heights = [0, 1, 2, 3, 4, 9, 14, 19];
    let set = set_of(squares(0.0, 2.0, heights)).with("Body", squares(-5.0, 20.0, heights));
    check(&rebuilt(set, "--roi A"), 88.0, 1, &[]);
}

#[test]
fn the_declared_thickness_and_spacing_count() {
    let thickness = element(CONTOUR_SLAB_THICKNESS, "5");
    let slab = contour("CLOSED_PLANAR", &thickness, &square_data(0.0, 10.0, 0.0));
    check(&rebuilt(set_of(vec![slab]), ""), 500.0, 1, &[]);

    let mut set = set_of(squares(0.0, 10.0, [0]));
    set.extra = element(SPACING_BETWEEN_SLICES, "3");
    let summary = rebuilt(set, "");
    check(&summary, 300.0, 1, &[]);
    assert_eq!(summary["structures"][0]["volume_cm3"], 0.3);
}

#[test]
fn a_slab_lies_at_its_offset() {
    let thickness = element(CONTOUR_SLAB_THICKNESS, "4");
    let offset = element(CONTOUR_OFFSET_VECTOR, r"0\0\1");
    let extra = [thickness, offset].concat();
    let slab = contour("CLOSED_PLANAR", &extra, &square_data(0.0, 2.0, 0.0));

    let summary = rebuilt(set_of(vec![slab]), "");
    check(&summary, 16.0, 1, &["moved by up to 1"]);
    assert_eq!(summary["structures"][0]["centroid"], json!([1.0, 1.0, 1.0]));
}

#[test]
fn rings_that_overlap_warn_and_can_be_united() {
    let set = || set_of([squares(0.0, 10.0, 0..3), squares(4.0, 10.0, 0..3)].concat());
    check(&rebuilt(set(), ""), 240.0, 2, &["--overlaps union"]);
    check(&rebuilt(set(), "--overlaps union"), 420.0, 1, &[]);
    check(&rebuilt(set(), "--overlaps xor"), 240.0, 2, &[]);
}

#[test]
fn equal_rings_cancel_only_where_the_file_says_so() {
    let set = |kind: &str| {
        let ring = |x: f64, z: f64| contour(kind, &[], &square_data(x, 10.0, z));
        let section = |z| [ring(0.0, z), ring(20.0, z), ring(20.0, z)];
        set_of([section(0.0), section(1.0)].concat())
    };
    check(&rebuilt(set("CLOSEDPLANAR_XOR"), ""), 200.0, 1, &[]);
    check(&rebuilt(set("CLOSED_PLANAR"), ""), 400.0, 2, &[]);
}

#[test]
fn two_items_of_one_number_are_one_structure() {
    let set = set_of(squares(0.0, 2.0, 0..2)).with_more(squares(0.0, 2.0, 2..4));
    let summary = rebuilt(set, "");
    check(&summary, 16.0, 1, &[]);
    assert_eq!(list(&summary["structures"]).len(), 1);
}

#[test]
fn another_frame_of_reference_warns_and_shows_no_slices() {
    let set = || {
        set_of(squares(0.0, 2.0, [0, 4, 11])).with_in_frame("3.4", "B", squares(0.0, 2.0, 0..12))
    };
    assert_eq!(rebuilt(set(), "--roi A")["structures"][0]["parts"], 1);
    let warnings = rebuilt(set(), "")["warnings"].to_string();
    assert!(warnings.contains("frames of reference"));
}

#[test]
fn a_structure_without_area_is_a_warning() {
    let line = |z: u8| contour("CLOSED_PLANAR", &[], &format!(r"0\0\{z}\1\0\{z}\2\0\{z}"));
    let set = set_of(squares(0.0, 2.0, 0..2)).with("Wire", vec![line(0), line(1)]);
    check(&rebuilt(set, ""), 8.0, 1, &["\"Wire\""]);
}

#[test]
fn the_headings_of_a_table_give_its_unit() {
    let folder = Folder::new();
    let rows = "0,0,0,a\n10,0,0,a\n0,10,0,a\n0,0,1,b\n10,0,1,b\n0,10,1,b\n";
    for (headings, expected) in [
        ("x (mm),y (mm),z (mm)", json!(0.1)),
        ("x_cm,y_cm,z_cm", json!(100.0)),
        ("x_mm,y_mm,z_cm", Value::Null),
        ("x,y,z", Value::Null),
    ] {
        folder.write("t.csv", format!("{headings},contour\n{rows}"));
        let structure = &folder.json("reconstruct t.csv")["structures"][0];
        assert_eq!(structure["volume_cm3"], expected, "{headings}");
    }
}

#[test]
fn a_column_of_names_parts_a_table() {
    let mut rows = String::new();
    for (name, low, high) in [("cell", 0, 4), ("nucleus", 1, 3)] {
        for z in [0, 1] {
            for (x, y) in [(low, low), (high, low), (high, high), (low, high)] {
                rows += &format!("{name},{z},{x},{y},{z}\n");
            }
        }
    }

    let folder = Folder::new();
    let volumes = |heading: &str, flags: &str| {
        folder.write("t.csv", format!("{heading},contour,x,y,z\n{rows}"));
        let summary = folder.json(&format!("reconstruct t.csv{flags}"));
        let describe = |one: &Value| format!("{} {}", one["name"], one["volume"]);
        let structures: Vec<_> = list(&summary["structures"]).iter().map(describe).collect();
        structures.join(" ")
    };

    for heading in ["object", "Structure", "ROI", "name", "label"] {
        assert_eq!(volumes(heading, ""), r#""cell" 32.0 "nucleus" 8.0"#);
    }
    assert_eq!(
        volumes("organelle", " --name-column organelle"),
        r#""cell" 32.0 "nucleus" 8.0"#
    );
    assert_eq!(volumes("name", " --name-column none"), r#""t" 24.0"#);
    folder.fails("reconstruct t.csv --name-column organ", "organ");
}
