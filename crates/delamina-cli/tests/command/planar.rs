//! Quality meshes, axes, cells within polygons and alpha shapes, from file to file.

use delamina_io::Geometry;
use serde_json::{Value, json};

use crate::Folder;

/// Two squares side by side. The attribute of a vertex is x + 2 y, and its height y. The west one
/// has a bound on the area.
pub(crate) const LAKE: &str = "6 2 2 1\n1 0 0 0 0 1\n2 2 0 0 2 1\n3 4 0 0 4 1\n\
    4 4 2 2 8 1\n5 2 2 2 6 1\n6 0 2 2 4 1\n\
    7 1\n1 1 2 5\n2 2 3 5\n3 3 4 -2\n4 4 5 0\n5 5 6 0\n6 6 1 7\n7 2 5 0\n\
    0\n2\n1 1 1 10 0.02\n2 3 1 2.5 -1\n";

fn square(x: f64, properties: &Value) -> Value {
    let ring = [[x, 0.0], [x + 2.0, 0.0], [x + 2.0, 2.0], [x, 2.0], [x, 0.0]];
    let geometry = json!({"type": "Polygon", "coordinates": [ring]});
    json!({"type": "Feature", "id": x, "properties": properties, "geometry": geometry})
}

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("lake.poly", LAKE);
    let features = [
        square(0.0, &json!({"name": "steel", "most": 0.01})),
        square(2.0, &json!({"name": "air"})),
    ];
    folder.write(
        "two.geojson",
        json!({"type": "FeatureCollection", "features": features}).to_string(),
    );
    folder
}

fn features(folder: &Folder, name: &str) -> Vec<Value> {
    serde_json::from_str::<Value>(&folder.text(name)).unwrap()["features"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn a_poly_file_keeps_its_areas_markers_and_attributes() {
    let folder = folder();
    assert_eq!(folder.json("constrained lake.poly")["cells"], 4);
    let summary = folder.json("constrained lake.poly --min-angle 30 --smooth 2 -o lake.npz");
    assert_eq!(
        (&summary["poor"], &summary["min_angle"]),
        (&json!(0), &json!(30.0))
    );
    assert_eq!(folder.json("check lake.npz")["delaunay"], true);

    let mesh = folder.mesh("lake.npz");
    let count = |attribute| {
        mesh.attributes
            .iter()
            .flatten()
            .filter(|&&own| own == attribute)
            .count()
    };
    assert!(count(10.0) >= 200 && count(2.5) < 100);
    let points = mesh.coordinates.as_chunks::<3>().0;
    for cell in mesh.cells.as_chunks::<3>().0 {
        for turn in 0..3 {
            let [a, b, c] = [0, 1, 2].map(|step| points[cell[(turn + step) % 3] as usize]);
            let [u, v] = [b, c].map(|end| [end[0] - a[0], end[1] - a[1]]);
            let angle = (u[0] * v[1] - u[1] * v[0]).atan2(u[0] * v[0] + u[1] * v[1]);
            assert!(angle.to_degrees() > 29.999, "{cell:?}");
        }
    }
    for (at, &[x, y, z]) in points.iter().enumerate().skip(6) {
        assert!(
            (z - y).abs() < 1e-12 && (mesh.point_data.attributes[at] - x - 2.0 * y).abs() < 1e-12
        );
        let marker = [(y, 5), (x - 4.0, -2), (x, 7)]
            .into_iter()
            .find(|(offset, _)| *offset == 0.0)
            .map_or(0, |(_, marker)| marker);
        assert_eq!(mesh.point_data.markers[at], marker);
    }
    for (ends, marker) in mesh
        .edges
        .unwrap()
        .chunks(2)
        .zip(mesh.edge_markers.unwrap())
    {
        assert_eq!(
            marker == 5,
            ends.iter().all(|&end| points[end as usize][1] == 0.0)
        );
    }
}

#[test]
fn gmsh_files_have_groups_for_regions_and_markers_and_pass_the_check() {
    let folder = folder();
    let cells = folder.json("constrained lake.poly --min-angle 30 -o lake.msh")["cells"].clone();
    assert_eq!(
        folder.json("check lake.msh --require-delaunay")["cells"],
        cells
    );
    let names = "1 8 \"marker_-2\"\n1 5 \"marker_5\"\n1 7 \"marker_7\"\n\
        1 9 \"region_10_to_region_2.5\"\n\
        1 10 \"region_10_to_outside\"\n1 11 \"region_2.5_to_outside\"\n\
        2 10 \"region_10\"\n2 11 \"region_2.5\"\n";
    assert!(
        folder.text("lake.msh").contains(names),
        "{}",
        &folder.text("lake.msh")[..300]
    );

    folder.json("delaunay fork.csv --xy -o plain.msh");
    assert_eq!(folder.json("check plain.msh")["valid"], true);
}

#[test]
fn welding_makes_one_mesh_of_two_materials() {
    let folder = folder();
    let line = "constrained two.geojson --min-angle 25 --area-property most";
    assert!(folder.warnings(line).contains("--weld makes one mesh"));
    assert_eq!(
        folder.warnings(&format!("{line} --weld --neighbours -o one.npz")),
        ""
    );
    assert_eq!(folder.json("check one.npz")["delaunay"], true);
    let mesh = folder.mesh("one.npz");
    let regions = mesh.regions.unwrap();
    let beyond = mesh
        .neighbours
        .unwrap()
        .into_iter()
        .enumerate()
        .filter(|&(_, cell)| cell != u32::MAX);
    assert!(
        beyond
            .filter(|&(slot, cell)| regions[slot / 3] != regions[cell as usize])
            .count()
            > 20
    );

    folder.json(&format!("{line} --weld -o one.msh"));
    assert!(folder.text("one.msh").contains("\"steel_to_air\""));
}

#[test]
fn bounds_that_are_missed_or_make_no_sense_are_named() {
    let folder = folder();
    folder.write("wedge.wkt", "POLYGON ((0 0, 9 0, 9 1, 0 0))");
    assert!(
        folder
            .warnings("constrained wedge.wkt --min-angle 20")
            .contains("too small an angle")
    );
    assert!(
        folder
            .warnings("constrained lake.poly --min-angle 55")
            .contains("so it was lowered to")
    );
    assert_eq!(
        folder.json("constrained lake.poly --min-angle 20 --keep-edges all")["edges"],
        7
    );
    assert_eq!(
        folder.json("constrained wedge.wkt --conforming")["nonconforming"],
        0
    );
    folder.fails(
        "constrained two.geojson --area-property size",
        "no polygon has the property \"size\"",
    );
    folder.fails(
        "constrained two.geojson --area-property name",
        "feature 0: the property \"name\" is \"steel\"",
    );
    folder.fails(
        "constrained two.geojson --max-area 1e-3 --max-cells 99",
        "the limit of --max-cells",
    );
    for flags in [
        "--min-angle 61",
        "--max-area 0",
        "--smooth 2",
        "--conforming --keep-edges all",
    ] {
        assert_eq!(
            folder.run(&format!("constrained two.geojson {flags}")).0,
            2,
            "{flags}"
        );
    }
}

#[test]
fn an_axis_has_its_radii_and_the_properties_of_its_polygon() {
    let folder = folder();
    assert_eq!(folder.json("axis two.geojson -o axis.geojson")["lines"], 8);
    let last = features(&folder, "axis.geojson").pop().unwrap();
    assert_eq!(
        (
            &last["properties"]["name"],
            &last["properties"]["feature_id"]
        ),
        (&json!("air"), &json!(2.0))
    );
    let radii = last["geometry"]["coordinates"]
        .as_array()
        .unwrap()
        .iter()
        .map(|vertex| vertex[2].as_f64().unwrap());
    assert!((radii.sum::<f64>() - 1.0).abs() < 1e-12);

    assert_eq!(
        folder.json("axis lake.poly --prune 1 -o axis.fgb")["vertices"],
        2
    );
    let file =
        delamina_io::read_shapes(&folder.0.path().join("axis.fgb"), &Default::default()).unwrap();
    assert_eq!(
        (file.dimension, &file.shapes[0].geometry),
        (3, &Geometry::Line(0..2))
    );
    folder.fails("axis fork.csv --columns x,y --max-cells 1", "fork.csv: ");
    folder.write("line.wkt", "LINESTRING (0 0, 1 1, 2 0)");
    folder.fails("axis line.wkt", "there are none");
}

#[test]
fn cells_stay_within_polygons_and_behind_walls() {
    let folder = folder();
    folder.write("wells.csv", "x,y,litres\n1.5,1,30\n3.9,1,40\n1.5,1,50\n");
    let reach = |flags: &str| {
        folder.json(&format!("voronoi wells.csv {flags} -o cells.geojson"));
        let cells = features(&folder, "cells.geojson");
        assert_eq!(
            (cells.len(), &cells[1]["properties"]["litres"]),
            (2, &json!(40))
        );
        cells[0]["geometry"]["coordinates"][0]
            .as_array()
            .unwrap()
            .iter()
            .map(|p| p[0].as_f64().unwrap())
            .fold(0.0, f64::max)
    };
    assert!((reach("--within two.geojson") - 2.7).abs() < 1e-12);
    assert_eq!(reach("--within two.geojson --walls"), 2.0);
    folder.write("fence.wkt", "LINESTRING (3 -50, 3 50)");
    assert_eq!(reach("--within fence.wkt --walls --box 0,0,9,2"), 3.0);
    folder.fails(
        "voronoi wells.csv --within fence.wkt",
        "fence.wkt: there are no polygons",
    );

    // Its own vertices are the sites, and those on the border between the squares see into both.
    assert_eq!(
        folder.json("voronoi lake.poly --walls -o dual.fgb")["polygons"],
        6
    );
    folder.write(
        "apart.wkt",
        "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((2 0, 3 0, 3 1, 2 0)))",
    );
    folder.write("one.csv", "x,y\n0.9,0.1\n");
    assert!(
        folder
            .warnings("voronoi one.csv --within apart.wkt --walls")
            .contains("see no site")
    );
    folder.json("voronoi one.csv --within apart.wkt -o parts.fgb");
    assert_eq!(folder.json("constrained parts.fgb")["polygons"], 2);
}

#[test]
fn alpha_shapes_are_polygons_in_the_plane_and_surfaces_in_space() {
    let folder = folder();
    let frame = (0..36)
        .map(|i| [i % 6, i / 6])
        .filter(|p| p.iter().any(|x| !(2..4).contains(x)));
    let rows: String = frame
        .flat_map(|[x, y]| [0, 1].map(|z| format!("{x},{y},{z}\n")))
        .collect();
    folder.write("frame.csv", rows);
    assert_eq!(
        folder.json("alpha frame.csv --xy --radius 0.8 -o frame.geojson")["holes"],
        1
    );
    assert_eq!(
        features(&folder, "frame.geojson")[0]["geometry"]["coordinates"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
    assert_eq!(
        folder.json("alpha frame.csv --xy --radius 0.8 --fill-holes -o frame.npz")["holes"],
        0
    );
    assert_eq!(folder.json("alpha frame.csv -o frame.ply")["pinches"], 0);
    assert_eq!(folder.json("check frame.ply")["holes"], 1);
    assert!(
        folder
            .warnings("alpha frame.csv --radius 0.1")
            .contains("outside the shape: 64")
    );
    folder.fails(
        "alpha frame.csv -o frame.geojson",
        "--xy gives their outline",
    );
}
