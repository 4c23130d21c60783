//! Contours from IMOD, from ImageJ and from maps. The files in `tests/samples/contours` are named
//! after what wrote them.

use std::f64::consts::PI;

use serde_json::{Value, json};
use test_kit::Random;

use crate::labels::{is_near, replaced};
use crate::*;

const SAMPLES: [&str; 5] = [
    "imodmodel.mod",
    "roifile.zip",
    "roifile-groups.zip",
    "roifile.roi",
    "roifile-composite.roi",
];

fn sample(name: &str) -> Vec<u8> {
    samples::bytes(&format!("contours/{name}"))
}

fn each(name: &str, bytes: impl AsRef<[u8]>) -> Vec<PointFile> {
    structures(name, bytes, None)
        .unwrap()
        .into_iter()
        .map(Result::unwrap)
        .collect()
}

fn summaries(files: &[PointFile]) -> Vec<String> {
    files.iter().map(summary).collect()
}

/// The area of each contour, seen from above, by the shoelace formula.
fn areas(file: &PointFile) -> Vec<f64> {
    let mut points = file.coordinates.as_chunks::<3>().0;
    let mut areas = Vec::new();
    for &size in &file.structures[0].contours {
        let ring = points.split_off(..size).unwrap();
        let edges = ring.iter().zip(ring.iter().cycle().skip(1));
        let doubled: f64 = edges.map(|(p, q)| p[0] * q[1] - p[1] * q[0]).sum();
        areas.push(doubled.abs() / 2.0);
    }
    areas
}

#[test]
fn the_objects_of_imod_are_scaled_structures() {
    let files = each("a.mod", sample("imodmodel.mod"));
    let expected = [
        "Mito Some([255, 128, 0]) [3, 3, 3] [true, true, false]",
        "object 2 Some([0, 0, 255]) [3] [false]",
        "Beads Some([0, 255, 0]) [3] [false]",
    ];
    assert_eq!(summaries(&files), expected);

    // A pixel is 2.2 nm, and a section five times that.
    let first_contour = [2.2, 4.4, 33.0, 11.0, 4.4, 33.0, 2.2, 9.9, 33.0];
    assert!(is_near(&files[0].coordinates[..9], &first_contour));
    let declared = &files[0].declared;
    assert_eq!(declared.unit, Some(1e-6));
    assert_eq!(declared.spacing, Some(11.0));
    assert!(!declared.is_in_voxels);
}

#[test]
fn a_model_may_have_meshes_and_other_chunks_but_no_false_counts() {
    let model = sample("imodmodel.mod");
    let chunks = [
        &b"MESH\0\0\0\x01\0\0\0\x02"[..],
        &[0; 28],
        b"VIEW\0\0\0\x04CONT",
        b"IEOF",
    ]
    .concat();
    let extended = replaced(&model, "IEOF", chunks);
    assert_eq!(points("a.mod", extended).unwrap().count(), 15);

    let counted = |count: &[u8]| {
        let miscounted = replaced(&model, "CONT\0\0\0\x03", [b"CONT", count].concat());
        points("a.mod", miscounted)
    };
    assert_refused(
        counted(&[0x7f, 0, 0, 0]),
        "structure \"Mito\", contour 1: it has 2130706432 points",
    );
    assert_refused(counted(&[0, 1, 0, 0]), "contour 1: it is cut short");
    assert_refused(
        points("a.mod", replaced(&model, "CONT", "IEOF")),
        "declares 3 objects, and holds 1",
    );
    assert_refused(
        points("a.mod", "imod 1\nmax 9 9 9\n"),
        "an IMOD model as text",
    );
}

#[test]
fn regions_of_imagej_have_their_slices_and_the_centres_of_pixels() {
    let files = each("RoiSet.zip", sample("roifile.zip"));
    let [cell, group, rectangle, _, _, _, marks] = &files[..] else {
        panic!("{:?}", summaries(&files))
    };

    assert_eq!(
        summary(cell),
        "cell Some([255, 128, 0]) [3, 3] [true, true]"
    );
    assert_eq!(
        cell.coordinates[..9],
        [0.5, 1.5, 2.0, 4.5, 1.5, 2.0, 0.5, 3.5, 2.0]
    );
    assert_eq!(
        cell.coordinates[9..],
        [0.75, 2.0, 3.0, 4.5, 2.0, 3.0, 0.75, 4.25, 3.0]
    );
    assert_eq!(cell.declared.spacing, Some(1.0));
    assert!(cell.declared.is_in_voxels);

    assert_eq!(summary(group), "group 2 None [4] [true]");
    assert_eq!(group.coordinates[..3], [-3.5, 39_999.5, 4.0]);
    assert_eq!(
        rectangle.coordinates,
        [
            9.5, 19.5, 0.0, 29.5, 19.5, 0.0, 29.5, 27.5, 0.0, 9.5, 27.5, 0.0
        ]
    );

    assert_eq!(summary(marks), "marks None [2, 3] [false, false]");
    assert_eq!(marks.coordinates[..6], [1.0, 2.0, 1.0, 3.0, 4.0, 1.0]);
    assert!(files.iter().all(|file| file.warnings.is_empty()));
}

#[test]
fn curved_regions_have_the_areas_of_their_formulas() {
    // The area under a parabola is two thirds of its bounding box. That under this cubic curve is
    // three fifths of the box of its control points.
    let expected = [
        ("round", vec![160.0 - (4.0 - PI) * 9.0]),
        ("oval", vec![PI * 10.0 * 4.0]),
        (
            "composite",
            vec![100.0, 4.0, 2.0 / 3.0 * 6.0 * 3.0, 0.6 * 6.0 * 5.0],
        ),
    ];
    for (name, expected) in expected {
        let file = structures("a.zip", sample("roifile.zip"), Some(name))
            .unwrap()
            .remove(0)
            .unwrap();
        let found = areas(&file);
        assert_eq!(found.len(), expected.len());
        for (area, expected) in found.iter().zip(expected) {
            assert!((area / expected - 1.0).abs() < 2e-3, "{name}: {found:?}");
        }
        if name == "oval" {
            assert_eq!(file.coordinates[..3], [10.0, 23.5, 0.0]);
        }
    }
}

#[test]
fn regions_without_shared_names_go_by_their_groups() {
    let files = each("cells.zip", sample("roifile-groups.zip"));
    let expected = [
        "group 1 None [3, 3] [true, true]",
        "group 7 None [3] [true]",
        "cells None [3] [true]",
    ];
    assert_eq!(summaries(&files), expected);
    assert_eq!(
        [files[0].coordinates[2], files[0].coordinates[11]],
        [0.0, 1.0]
    );
    assert_warned(
        &files[1].warnings,
        "regions that name no slice, such as \"odd one\"",
    );
    assert_eq!(
        summaries(&each("one.roi", sample("roifile.roi"))),
        ["one None [3] [true]"]
    );
}

#[test]
fn each_sample_is_known_by_its_mark_and_gives_its_points() {
    let folder = Folder::new();
    let selection = Selection::default();
    for name in SAMPLES {
        let expected: Vec<_> = each(name, sample(name))
            .into_iter()
            .flat_map(|file| file.coordinates)
            .collect();
        for saved in [name, "unnamed"] {
            assert_eq!(
                points(saved, sample(name)).unwrap().coordinates,
                expected,
                "{name}"
            );
            assert!(
                may_hold_contours(&folder.put(saved, sample(name)), &selection),
                "{name}"
            );
        }
    }

    // The extension alone does not make a file one of contours.
    let go_module = folder.put("go.mod", "module a\n");
    assert!(!may_hold_contours(&go_module, &selection));
    let arrays = folder.put("a.zip", samples::bytes("numpy.npz"));
    assert!(!may_hold_contours(&arrays, &selection));
    assert_eq!(
        points("table.roi", "x,y\n1,2\n").unwrap().coordinates,
        [1.0, 2.0]
    );
}

#[test]
fn cut_short_or_changed_at_random_each_is_refused_or_sound() {
    let mut readable = 0;
    for name in SAMPLES {
        let bytes = sample(name);
        for length in 5..bytes.len() {
            let read = InMemory::new(name, &bytes[..length]).read_points(&Selection::default());
            assert!(read.is_err(), "{name} cut to {length}");
        }
        for seed in 0..300 {
            readable += harness::formats(&samples::mutated(&mut Random::new(seed), bytes.clone()));
        }
    }
    assert!(readable > 100, "too few were still readable: {readable}");
}

/// A collection of triangles, each with its properties and its height.
fn collection(features: &[(Value, u32)]) -> String {
    let feature = |(properties, z): &(Value, u32)| {
        let ring = json!([[0, 0, z], [4, 0, z], [0, 3, z], [0, 0, z]]);
        let geometry = json!({"type": "Polygon", "coordinates": [ring]});
        json!({"type": "Feature", "properties": properties, "geometry": geometry})
    };
    let features = Vec::from_iter(features.iter().map(feature));
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

#[test]
fn a_property_names_the_structures_of_a_map() {
    let properties = |name: &str, roi: Value| json!({"name": name, "ROI_Name": roi, "kind": 7});
    let map = collection(&[
        (properties("a", json!("Lake")), 0),
        (properties("b", json!(null)), 0),
        (properties("c", json!("Lake")), 1),
    ]);
    let named = |property: Option<&str>| {
        let mut selection = Selection::default();
        selection.name_column = property.map(String::from);
        let files = InMemory::new("m.geojson", map.as_bytes()).read_structures(&selection)?;
        let structures = files
            .into_iter()
            .map(|file| file.unwrap().structures.remove(0));
        Ok(Vec::from_iter(structures.map(|structure| structure.name)))
    };
    assert_eq!(named(None).unwrap(), ["Lake", "m"]);
    assert_eq!(named(Some("NAME")).unwrap(), ["a", "b", "c"]);
    assert_eq!(named(Some("kind")).unwrap(), ["7"]);
    assert_eq!(named(Some("none")).unwrap(), ["m"]);
    assert_refused(named(Some("organ")), "there is no property \"organ\"");

    let mut selection = Selection::default();
    selection.structure = Some("lake".into());
    let lake = InMemory::new("m.geojson", map.as_bytes())
        .read_points(&selection)
        .unwrap();
    assert_eq!(summary(&lake), "Lake None [3, 3] [true, true]");
    assert_eq!(lake.coordinates[17], 1.0);

    let slices = collection(&[
        (json!({"name": "a"}), 0),
        (json!({"name": "a"}), 0),
        (json!({"name": "b"}), 1),
    ]);
    assert_eq!(
        summaries(&each("m.json", slices)),
        ["m None [3, 3, 3] [true, true, true]"]
    );
}

#[test]
fn rings_and_closed_lines_of_any_map_are_contours() {
    let table = "object,wkt\n\
        Pit,\"POLYGON Z ((0 0 1, 9 0 1, 0 9 1, 0 0 1), (1 1 1, 2 1 1, 1 2 1, 1 1 1))\"\n\
        Pit,\"LINESTRING Z (0 0 2, 9 0 2, 0 9 2, 0 0 2)\"\n\
        Road,\"LINESTRING Z (0 0 2, 9 0 3)\"\n";
    let expected = [
        "Pit None [3, 3, 3] [true, true, true]",
        "Road None [2] [false]",
    ];
    assert_eq!(summaries(&each("m.csv", table)), expected);
    let ring = "POLYGON Z ((0 0 1, 9 0 1, 0 9 1, 0 0 1))";
    assert_eq!(summaries(&each("m.wkt", ring)), ["m None [3] [true]"]);

    let corners = [0.0, 0.0, 5.0, 4.0, 0.0, 5.0, 0.0, 3.0, 5.0];
    let written = Folder::new().write(
        "m.fgb",
        &MeshParts::new(3, &corners, 3, Cells::Held(&[0, 1, 2])),
    );
    assert_eq!(each("m.fgb", written)[0].coordinates, corners);

    let flat = "POLYGON ((0 0, 9 0, 0 9, 0 0))";
    assert_refused(structures("m.wkt", flat, None), "have no heights");
    assert_refused(
        structures("m.wkt", format!("{ring}\n{flat}"), None),
        "line 2: a vertex has no height",
    );
    assert_refused(
        structures("m.wkt", "POINT Z (1 2 3)", None),
        "there are no contours",
    );
}
