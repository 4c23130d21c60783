//! Several inputs as one map, output for a GIS, and `check` on what comes of it.

use delamina_io::{Cells, MeshParts};
use serde_json::json;

use crate::Folder;

/// A folder with a survey, and with a plot and a road whose coordinate systems differ.
fn site() -> Folder {
    let folder = Folder::new();
    folder.write(
        "survey.csv",
        "e,n,level,name\n0,0,10,a\n8,0,18,b\n8,8,18,c\n0,8,10,d\n4,5,14,e\n",
    );
    folder.write("plot.wkt", "SRID=25832;POLYGON((2 2, 6 2, 6 6, 2 6))");
    folder.write("road.wkt", "SRID=25833;LINESTRING(1 3, 7 3)");
    folder
}

#[test]
fn an_outline_in_one_file_is_draped_on_the_survey_in_another() {
    let folder = site();
    let summary = folder.json("constrained plot.wkt survey.csv --columns e,n,level -o out.npz");
    assert_eq!(summary["crs"], "EPSG:25832");
    assert_eq!(summary["draped"], 4);
    assert_eq!(summary["cells"], 4);
    assert_eq!(folder.heights("out.npz")[..4], [12.0, 16.0, 16.0, 12.0]);

    folder.warns(
        "constrained plot.wkt survey.csv",
        "survey.csv names no coordinate system",
    );
    folder.fails(
        "constrained plot.wkt survey.csv -o survey.csv --to geojson",
        "also the input",
    );
}

#[test]
fn systems_that_differ_are_both_named_unless_the_user_declares_one() {
    let folder = site();
    folder.fails(
        "constrained plot.wkt road.wkt",
        "plot.wkt is in EPSG:25832 and road.wkt is in EPSG:25833",
    );

    let warnings = folder.warnings("constrained plot.wkt road.wkt --crs EPSG:25832");
    assert!(warnings.contains("road.wkt: it says that it is in EPSG:25833"));
    assert!(!warnings.contains("plot.wkt"));

    folder.write("spot.geojson", r#"{"type":"Point","coordinates":[3,4]}"#);
    folder.fails(
        "constrained plot.wkt spot.geojson",
        "spot.geojson is in EPSG:4326",
    );
    folder.is_bad_usage("constrained plot.wkt --crs utm");
}

#[test]
fn a_height_that_stays_unknown_is_never_zero_in_silence() {
    let folder = Folder::new();
    folder.write(
        "two.wkt",
        "POLYGON Z((0 0 5, 1 0 5, 0 1 5))\nPOLYGON((7 7, 8 7, 7 8))",
    );
    folder.warns(
        "constrained two.wkt -o out.ply",
        "unknown height: 3. This format cannot say so, and they are written at 0",
    );
    folder.warns("constrained two.wkt -o out.npz", "stays unknown");
    let heights = folder.heights("out.npz");
    assert!(heights[3..].iter().all(|height| height.is_nan()));
    assert_eq!(folder.json("check out.npz")["valid"], true);
    folder.fails(
        "delaunay two.wkt",
        "line 2, point 0: this point has no height",
    );
}

#[test]
fn each_triangle_can_be_a_feature_and_each_cell_has_its_row() {
    let folder = site();
    folder.json("delaunay survey.csv --xy --per-triangle -o tin.geojson");
    let triangles = folder.features("tin.geojson");
    assert_eq!(triangles.len(), 4);
    for triangle in &triangles {
        assert_eq!(triangle["geometry"]["type"], "Polygon");
    }
    folder.fails(
        "delaunay survey.csv --xy --per-triangle -o tin.ply",
        "--per-triangle is for",
    );

    folder.json("voronoi survey.csv --xy -o cells.geojson");
    let cells = folder.features("cells.geojson");
    let row = json!({"site": 1, "x": 8.0, "y": 0.0, "name": "b"});
    assert_eq!(cells[1]["properties"], row);
}

#[test]
fn check_misses_no_triangle_of_a_region_and_finds_a_point_in_a_circle() {
    let folder = Folder::new();
    folder.write(
        "map.wkt",
        "POLYGON((0 0, 9 0, 9 9, 0 9), (3 3, 5 3, 4 5))\nPOLYGON((20 0, 25 -1, 29 0, 25 1))",
    );
    folder.json("constrained map.wkt -o good.npz");
    let mesh = folder.mesh("good.npz");
    let write = |cells: &[u32], regions: &[u32]| {
        let mut parts = MeshParts::new(2, &mesh.coordinates, 3, Cells::Held(cells));
        parts.regions = Some(regions);
        parts.edges = mesh.edges.as_deref();
        folder.write_mesh("bad.vtu", &parts);
    };

    let regions = mesh.regions.clone().unwrap();
    for missing in 0..regions.len() {
        let mut other_cells = mesh.cells.clone();
        other_cells.drain(3 * missing..3 * missing + 3);
        let mut other_regions = regions.clone();
        other_regions.remove(missing);
        write(&other_cells, &other_regions);
        folder.fails("check bad.vtu", "a triangle is missing");
    }

    // The last two triangles are the kite. Give it its other diagonal.
    let before_kite = &mesh.cells[..mesh.cells.len() - 6];
    write(&[before_kite, &[7, 8, 9, 7, 9, 10]].concat(), &regions);
    folder.fails(
        "check bad.vtu --require-delaunay",
        "inside the circumsphere",
    );
}

#[test]
fn check_finds_a_point_in_a_sphere_in_space_and_beyond() {
    for dimension in 3..=6 {
        // Two thin simplices share a facet, whose corners are the unit vectors. Their apexes are
        // just off its middle, one on each side.
        let mut points = vec![0.0; dimension * dimension];
        for axis in 0..dimension {
            points[axis * dimension + axis] = 1.0;
        }
        let middle = 1.0 / dimension as f64;
        points.extend(vec![middle - 0.01; dimension]);
        points.extend(vec![middle + 0.01; dimension]);
        let cell = |apex: usize| (0..dimension).chain([apex]).map(|corner| corner as u32);
        let cells: Vec<_> = cell(dimension).chain(cell(dimension + 1)).collect();

        let folder = Folder::new();
        let parts = MeshParts::new(dimension, &points, dimension + 1, Cells::Held(&cells));
        folder.write_mesh("m.npz", &parts);
        assert_eq!(folder.json("check m.npz")["valid"], true);
        folder.fails(
            "check m.npz --require-delaunay",
            &format!("point {} is inside", dimension + 1),
        );
    }
}
