//! Files whose bytes are easy to read and whose meaning is easy to miss. They are in
//! `tests/faults`.

use std::fs;

use delamina_io::{Crs, Space};
use serde_json::{Value, json};

use crate::Folder;

/// A folder with a copy of each file in `tests/faults`.
fn faults() -> Folder {
    let folder = Folder::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/faults")).unwrap() {
        let entry = entry.unwrap();
        fs::copy(entry.path(), folder.path(entry.file_name())).unwrap();
    }
    folder
}

#[test]
fn each_gives_its_counts() {
    let folder = faults();
    let rows = [
        (
            "constrained shp-edited-no-dbf.shp",
            json!({"polygons": 2, "points": 9}),
        ),
        (
            "constrained shp-edited-record-gap.shp",
            json!({"polygons": 2, "points": 7}),
        ),
        (
            "constrained shp-edited-record-moved.shp",
            json!({"polygons": 2, "points": 9}),
        ),
        (
            "delaunay las14-withheld-spike.las --xy",
            json!({"points": 9, "withheld": 1}),
        ),
        ("delaunay las15-format6.las --xy", json!({"points": 200})),
        ("delaunay pointwise.laz --xy", json!({"points": 4})),
        ("delaunay vlr-count.las --xy", json!({"points": 4})),
        (
            "delaunay triangle-2d-with-attribute.node",
            json!({"cells": 4, "dimension": 2}),
        ),
        (
            "constrained own-output-nan-height.node",
            json!({"points": 9, "draped": 5}),
        ),
        (
            "delaunay own-output-nan-height.node",
            json!({"points": 9, "draped": 5}),
        ),
        ("delaunay ply-point-cloud.ply", json!({"points": 20})),
        ("delaunay npz-points-only.npz", json!({"points": 20})),
        ("constrained wkt-nan-height.wkt", json!({"cells": 1})),
        ("info vtp-lz4.vtp", json!({"points": 1080, "planes": 9})),
        ("info vtp-two-pieces.vtp", json!({"points": 3600})),
        // Its seam is a rounding wide, so VTK too finds it open.
        (
            "check vtp-two-pieces.vtp --any-shape",
            json!({"cells": 6960, "valid": true}),
        ),
        ("info pts-two-scans.pts", json!({"points": 5})),
        ("info xyz-header-then-count.txt", json!({"points": 4})),
        ("info rt-with-command-set.dcm", json!({"points": 12})),
    ];
    for (line, expected) in rows {
        let summary = folder.json(line);
        for (key, value) in expected.as_object().unwrap() {
            assert_eq!(&summary[key], value, "{line}: {key}");
        }
    }

    let summary = folder.json("reconstruct rt-with-command-set.dcm");
    assert_eq!(summary["structures"][0]["volume"], 600.0);
    folder.is_quiet("delaunay pointwise.laz --xy");

    folder.json("delaunay fork.csv --xy -o tin.node");
    assert_eq!(folder.json("delaunay tin.node")["dimension"], 2);
}

#[test]
fn each_refusal_names_its_cause() {
    let folder = faults();
    folder.write("plan.dxf", "0\nSECTION\n");
    for (line, words) in [
        ("constrained wkt-tin.wkt", "a TIN"),
        (
            "reconstruct rt-no-geometric-type.dcm",
            "Contour Geometric Type (3006,0042) is missing",
        ),
        ("reconstruct vtp-surface.vtp", "a surface, not contours"),
        ("constrained plan.dxf", "DXF"),
        ("delaunay esri-grid-3-columns.asc", "a raster"),
        ("check obj-not-a-mesh.obj", "no OBJ mesh"),
    ] {
        folder.fails(line, words);
    }
}

#[test]
fn properties_arrive_as_they_were_meant() {
    let folder = faults();
    for (name, expected) in [
        ("shp-cpg-cp850.shp", json!({"name": "Münster"})),
        ("shp-ldid2-cp850.shp", json!({"name": "Münster"})),
        ("csv-wkt-column-gdal.csv", json!({"id": 1, "area": 96})),
        ("geojson-nan-property.geojson", json!({"a": null})),
    ] {
        let summary = folder.json(&format!("constrained {name} -o out.geojson"));
        assert_eq!(summary["polygons"], 1);
        assert_eq!(folder.features("out.geojson")[0]["properties"], expected);
    }

    folder.json("voronoi geojson-named-points.geojson -o cells.geojson");
    let cells = folder.features("cells.geojson");
    let names: Vec<_> = cells
        .iter()
        .map(|cell| json!([cell["id"], cell["properties"]["name"]]))
        .collect();
    assert_eq!(
        Value::from(names),
        json!([["s0", "shop 0"], ["s1", "shop 1"], ["s2", "shop 2"]])
    );
}

#[test]
fn a_known_height_wins_and_an_outline_is_draped() {
    let folder = faults();
    let lines = folder.text("heights-first-still-lost.wkt");
    let reversed: Vec<_> = lines.lines().rev().collect();
    folder.write("reversed.wkt", reversed.join("\n"));

    for name in ["heights-first-still-lost.wkt", "reversed.wkt"] {
        folder.is_quiet(&format!("constrained {name} -o out.ply"));
        let heights = folder.heights("out.ply");
        let corners = folder.mesh("out.ply").cells;
        let height = |corner: u32| heights[corner as usize] as u32;
        let mut used: Vec<_> = corners.into_iter().map(height).collect();
        used.sort_unstable();
        used.dedup();
        assert_eq!(used, [100, 101, 102, 103, 104]);
    }

    folder.json("constrained clip-without-z.wkt -o out.ply");
    assert_eq!(folder.heights("out.ply"), [100.0; 13]);
}

#[test]
fn the_coordinate_system_is_carried_or_warned_of() {
    let folder = faults();
    let prj = Crs::new(&folder.text("shp-cpg-cp850.prj"));
    for (input, expected) in [
        ("geojson-utm32-crs.geojson", Crs::new("EPSG:25832")),
        ("shp-cpg-cp850.shp", prj),
    ] {
        for command in ["constrained", "delaunay", "voronoi"] {
            for name in ["out.geojson", "out.fgb", "out.npz"] {
                let line = format!("{command} {input} -o {name}");
                folder.is_quiet(&line);
                assert_eq!(folder.shapes(name).crs, expected, "{line}");
            }
            folder.warns(
                &format!("{command} {input} -o out.svg"),
                "coordinate system",
            );
        }
        for name in ["out.vtu", "out.vtp"] {
            folder.json(&format!("constrained {input} -o {name}"));
            assert_eq!(folder.mesh(name).crs, expected);
        }
        for extension in ["ply", "obj", "stl", "glb", "ele"] {
            folder.warns(
                &format!("constrained {input} -o out.{extension}"),
                "coordinate system",
            );
        }
    }
}

#[test]
fn a_moved_origin_saves_a_terrain_from_single_precision() {
    let folder = faults();
    let line = "delaunay utm-points-to-f32.csv --xy -o";
    folder.json(&format!("{line} exact.ply"));
    let exact = folder.mesh("exact.ply").coordinates;
    for name in ["x.stl", "x.glb"] {
        let damage = "6 of 45 triangles go flat or flip; --origin auto";
        folder.warns(&format!("{line} {name}"), damage);
        folder.exits_with(1, &format!("check {name}"));
        folder.is_quiet(&format!("{line} {name} --origin auto"));
        assert_eq!(folder.json(&format!("check {name}"))["valid"], true);
    }
    let coordinates = folder.mesh("x.glb").coordinates;
    assert_eq!(coordinates.len(), exact.len());
    for (read, exact) in coordinates.iter().zip(&exact) {
        assert!((read - exact).abs() < 1e-6);
    }

    let summary = folder.json(&format!("{line} x.obj --origin 500000,5400000"));
    assert_eq!(summary["origin"], json!([500000.0, 5400000.0, 0.0]));
    assert_eq!(
        folder.mesh("x.obj").coordinates[..3],
        [exact[0] - 500000.0, exact[1] - 5400000.0, exact[2]]
    );
    folder.fails(
        &format!("{line} x.npz --origin auto"),
        "keeps coordinates as they are",
    );
}

#[test]
fn markers_and_attributes_are_carried_and_a_seed_on_a_wall_is_named() {
    let folder = faults();
    folder.is_quiet("constrained markers.poly -o x.ele");
    let nodes = "4 2 2 1\n0 0.0 0.0 1.5 20.0 1\n1 1.0 0.0 2.5 21.0 1\n\
        2 1.0 1.0 3.5 22.0 2\n3 0.0 1.0 4.5 23.0 2\n";
    assert_eq!(folder.text("x.node"), nodes);
    assert_eq!(
        folder.text("x.edge"),
        "4 1\n0 0 1 10\n1 0 3 40\n2 3 2 30\n3 1 2 20\n"
    );
    assert_eq!(folder.mesh("x.ele").attributes, Some(vec![7.0; 2]));
    folder.json("delaunay x.node -o y.ele");
    assert_eq!(folder.text("y.node"), nodes);
    folder.warns(
        "constrained markers.poly -o x.ply",
        "markers and attributes",
    );

    // Two diagonals cross in the middle, where their attributes are 21 and 22.
    let crossed = folder
        .text("markers.poly")
        .replace("4 1\n1 1 2", "6 1\n5 1 3 0\n6 2 4 50\n1 1 2");
    folder.write("crossed.poly", crossed);
    folder.json("constrained crossed.poly -o x.ele");
    assert!(folder.text("x.node").ends_with("\n4 0.5 0.5 3.0 21.5 50\n"));
    let edges = folder.text("x.edge");
    let marked = edges.lines().filter(|line| line.ends_with(" 50"));
    assert_eq!(marked.count(), 2);

    folder.warns(
        "constrained seed-on-wall.poly",
        "hole seed 0 [2.0, 1.0] lies on a segment",
    );
}

#[test]
fn the_points_of_polygonal_data_keep_their_number_and_order() {
    let folder = faults();
    folder.json("delaunay vtp-surface.vtp -o out.npz");
    assert_eq!(folder.mesh("out.npz").coordinates.len(), 3 * 50);
    assert_eq!(
        folder.mesh("out.npz").coordinates,
        folder.mesh("vtp-surface.vtp").coordinates
    );

    folder.json("delaunay vtp-points-outside-cells.vtp -o out.npz");
    let text = folder.text("vtp-points-outside-cells.vtp");
    let points = text.split("<Points>").nth(1).unwrap();
    let numbers = points.split_whitespace().flat_map(str::parse::<f64>);
    let stored: Vec<_> = numbers.take(3 * 20).collect();
    assert_eq!(folder.mesh("out.npz").coordinates, stored);
}

#[test]
fn a_surface_says_which_way_its_axes_point_and_its_name_stays_text() {
    let folder = faults();
    for (input, space) in [
        ("vtp-space-ras.vtp", Space::Ras),
        ("rt-with-command-set.dcm", Space::Lps),
    ] {
        folder.json(&format!("reconstruct {input} -o x.vtp --solid x.vtu"));
        assert_eq!(folder.mesh("x.vtp").space, Some(space));
        assert_eq!(folder.mesh("x.vtu").space, Some(space));
        let comment = format!("SPACE={}", space.name());
        for name in ["x.stl", "x.ply", "x.obj"] {
            folder.json(&format!("reconstruct {input} -o {name}"));
            assert!(folder.text(name).contains(&comment));
        }
    }

    folder.json("reconstruct rt-name-texturefile.dcm -o x.ply");
    assert!(folder.text("x.ply").contains("skin.png"));
    assert!(!folder.text("x.ply").contains("TextureFile"));
    folder.json("reconstruct rt-name-mtllib.dcm -o x.obj");
    assert!(folder.text("x.obj").contains("skin.mtl"));
    assert!(!folder.text("x.obj").contains("mtllib"));
}

#[test]
fn the_good_meshes_of_other_programs_pass_with_a_note() {
    let folder = faults();
    for (name, words) in [
        ("scipy-3d-mesh.npz", "54 cells were negatively oriented"),
        ("glb-flat-shaded-cube.glb", "28 points were merged"),
        ("glb-identity-matrix.glb", "transforms"),
    ] {
        let summary = folder.json(&format!("check {name}"));
        assert_eq!(summary["valid"], true, "{summary}");
        let note = summary["notes"][0].as_str().unwrap();
        assert!(note.contains(words), "{summary}");
    }

    let checked = folder.json("check scipy-3d-mesh.npz --require-delaunay");
    assert_eq!(checked["delaunay"], true);
    folder.fails("check scipy-3d-mesh.npz --strict", "inverted");
    folder.fails("check glb-flat-shaded-cube.glb --strict", "open");
}
