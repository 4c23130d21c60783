//! Quality meshes, axes, cells within polygons and alpha shapes, from file to file.

use delamina::RIM;
use delamina_io::Geometry;
use serde_json::{Value, json};

use crate::{Folder, list, number};

/// Two squares side by side. The attribute of a vertex is x + 2 y, and its height y. The west one
/// has a bound on the area.
pub(crate) const LAKE: &str = "6 2 2 1\n1 0 0 0 0 1\n2 2 0 0 2 1\n3 4 0 0 4 1\n\
    4 4 2 2 8 1\n5 2 2 2 6 1\n6 0 2 2 4 1\n\
    7 1\n1 1 2 5\n2 2 3 5\n3 3 4 -2\n4 4 5 0\n5 5 6 0\n6 6 1 7\n7 2 5 0\n\
    0\n2\n1 1 1 10 0.02\n2 3 1 2.5 -1\n";

/// A feature that is a square of side 2, whose west side is at `x`. That is also its id.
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
    let map = json!({"type": "FeatureCollection", "features": features});
    folder.write("two.geojson", map.to_string());
    folder
}

/// The angle at `a` from `b` counterclockwise to `c`, in degrees, as seen from above.
fn angle_at(a: [f64; 3], b: [f64; 3], c: [f64; 3]) -> f64 {
    let [u, v] = [b, c].map(|end| [end[0] - a[0], end[1] - a[1]]);
    let cross = u[0] * v[1] - u[1] * v[0];
    let dot = u[0] * v[0] + u[1] * v[1];
    cross.atan2(dot).to_degrees()
}

/// The marker of the segment of `LAKE` on which a Steiner point lies, or 0.
fn lake_marker(x: f64, y: f64) -> i32 {
    if y == 0.0 {
        5
    } else if x == 4.0 {
        -2
    } else if x == 0.0 {
        7
    } else {
        0
    }
}

#[test]
fn a_poly_file_keeps_its_areas_markers_and_attributes() {
    let folder = folder();
    assert_eq!(folder.json("constrained lake.poly")["cells"], 4);
    let summary = folder.json("constrained lake.poly --min-angle 30 --smooth 2 -o lake.npz");
    assert_eq!(summary["poor"], 0);
    assert_eq!(summary["min_angle"], json!(30.0));
    assert_eq!(folder.json("check lake.npz")["delaunay"], true);

    let mesh = folder.mesh("lake.npz");
    let attributes = mesh.attributes.unwrap();
    let count = |attribute| attributes.iter().filter(|&&own| own == attribute).count();
    assert!(count(10.0) >= 200);
    assert!(count(2.5) < 100);

    let points = mesh.coordinates.as_chunks::<3>().0;
    for cell in mesh.cells.as_chunks::<3>().0 {
        for turn in 0..3 {
            let [a, b, c] = [0, 1, 2].map(|step| points[cell[(turn + step) % 3] as usize]);
            assert!(angle_at(a, b, c) > 29.999, "{cell:?}");
        }
    }

    // The Steiner points come after the six of the file.
    for (at, &[x, y, z]) in points.iter().enumerate().skip(6) {
        assert!((z - y).abs() < 1e-12);
        assert!((mesh.point_data.attributes[at] - x - 2.0 * y).abs() < 1e-12);
        assert_eq!(mesh.point_data.markers[at], lake_marker(x, y));
    }

    let edges = mesh.edges.unwrap();
    for (ends, marker) in edges.chunks(2).zip(mesh.edge_markers.unwrap()) {
        let is_on_south_side = ends.iter().all(|&end| points[end as usize][1] == 0.0);
        assert_eq!(marker == 5, is_on_south_side);
    }
}

#[test]
fn gmsh_files_have_groups_for_regions_and_markers_and_pass_the_check() {
    let folder = folder();
    let cells = folder.json("constrained lake.poly --min-angle 30 -o lake.msh")["cells"].clone();
    let checked = folder.json("check lake.msh --require-delaunay");
    assert_eq!(checked["cells"], cells);

    let names = "1 8 \"marker_-2\"\n1 5 \"marker_5\"\n1 7 \"marker_7\"\n\
        1 9 \"region_10_to_region_2.5\"\n\
        1 10 \"region_10_to_outside\"\n1 11 \"region_2.5_to_outside\"\n\
        2 10 \"region_10\"\n2 11 \"region_2.5\"\n";
    let text = folder.text("lake.msh");
    assert!(text.contains(names), "{}", &text[..300]);

    folder.json("delaunay fork.csv --xy -o plain.msh");
    assert_eq!(folder.json("check plain.msh")["valid"], true);
}

#[test]
fn welding_makes_one_mesh_of_two_materials() {
    let folder = folder();
    let line = "constrained two.geojson --min-angle 25 --area-property most";
    folder.warns(line, "--weld makes one mesh");
    folder.is_quiet(&format!("{line} --weld --neighbours -o one.npz"));
    assert_eq!(folder.json("check one.npz")["delaunay"], true);

    let mesh = folder.mesh("one.npz");
    let regions = mesh.regions.unwrap();
    let mut slots_on_interface = 0;
    for (slot, neighbour) in mesh.neighbours.unwrap().into_iter().enumerate() {
        if neighbour != RIM && regions[slot / 3] != regions[neighbour as usize] {
            slots_on_interface += 1;
        }
    }
    assert!(slots_on_interface > 20);

    folder.json(&format!("{line} --weld -o one.msh"));
    assert!(folder.text("one.msh").contains("\"steel_to_air\""));
}

#[test]
fn bounds_that_are_missed_or_make_no_sense_are_named() {
    let folder = folder();
    folder.write("wedge.wkt", "POLYGON ((0 0, 9 0, 9 1, 0 0))");
    folder.warns("constrained wedge.wkt --min-angle 20", "too small an angle");
    folder.warns(
        "constrained lake.poly --min-angle 55",
        "so it was lowered to",
    );
    let summary = folder.json("constrained lake.poly --min-angle 20 --keep-edges all");
    assert_eq!(summary["edges"], 7);
    let summary = folder.json("constrained wedge.wkt --conforming");
    assert_eq!(summary["nonconforming"], 0);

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
        folder.is_bad_usage(&format!("constrained two.geojson {flags}"));
    }
}

#[test]
fn an_axis_has_its_radii_and_the_properties_of_its_polygon() {
    let folder = folder();
    assert_eq!(folder.json("axis two.geojson -o axis.geojson")["lines"], 8);
    let last = folder.features("axis.geojson").pop().unwrap();
    assert_eq!(last["properties"]["name"], "air");
    assert_eq!(last["properties"]["feature_id"], json!(2.0));
    let vertices = list(&last["geometry"]["coordinates"]);
    let radii = vertices.iter().map(|vertex| number(&vertex[2]));
    assert!((radii.sum::<f64>() - 1.0).abs() < 1e-12);

    let summary = folder.json("axis lake.poly --prune 1 -o axis.fgb");
    assert_eq!(summary["vertices"], 2);
    let file = folder.shapes("axis.fgb");
    assert_eq!(file.dimension, 3);
    assert_eq!(file.shapes[0].geometry, Geometry::Line(0..2));

    folder.fails("axis fork.csv --columns x,y --max-cells 1", "fork.csv: ");
    folder.write("line.wkt", "LINESTRING (0 0, 1 1, 2 0)");
    folder.fails("axis line.wkt", "there are none");
}

#[test]
fn cells_stay_within_polygons_and_behind_walls() {
    let folder = folder();
    folder.write("wells.csv", "x,y,litres\n1.5,1,30\n3.9,1,40\n1.5,1,50\n");

    // How far east the cell of the first well reaches.
    let reach = |flags: &str| {
        folder.json(&format!("voronoi wells.csv {flags} -o cells.geojson"));
        let cells = folder.features("cells.geojson");
        assert_eq!(cells.len(), 2);
        assert_eq!(cells[1]["properties"]["litres"], 40);
        let ring = list(&cells[0]["geometry"]["coordinates"][0]);
        ring.iter().map(|p| number(&p[0])).fold(0.0, f64::max)
    };
    assert!((reach("--within two.geojson") - 2.7).abs() < 1e-12);
    assert_eq!(reach("--within two.geojson --walls"), 2.0);
    folder.write("fence.wkt", "LINESTRING (3 -50, 3 50)");
    assert_eq!(reach("--within fence.wkt --walls --box 0,0,9,2"), 3.0);
    folder.fails(
        "voronoi wells.csv --within fence.wkt",
        "fence.wkt: there are no polygons",
    );

    // The vertices of the lake are the sites. Those between its squares see into both.
    let summary = folder.json("voronoi lake.poly --walls -o dual.fgb");
    assert_eq!(summary["polygons"], 6);

    folder.write(
        "apart.wkt",
        "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((2 0, 3 0, 3 1, 2 0)))",
    );
    folder.write("one.csv", "x,y\n0.9,0.1\n");
    folder.warns("voronoi one.csv --within apart.wkt --walls", "see no site");
    folder.json("voronoi one.csv --within apart.wkt -o parts.fgb");
    assert_eq!(folder.json("constrained parts.fgb")["polygons"], 2);
}

#[test]
fn alpha_shapes_are_polygons_in_the_plane_and_surfaces_in_space() {
    let folder = folder();
    // Two copies of a grid of 6 by 6, one above the other, without the middle 2 by 2.
    let mut rows = String::new();
    for y in 0..6 {
        for x in 0..6 {
            let is_in_middle = (2..4).contains(&x) && (2..4).contains(&y);
            if !is_in_middle {
                rows += &format!("{x},{y},0\n{x},{y},1\n");
            }
        }
    }
    folder.write("frame.csv", rows);

    let summary = folder.json("alpha frame.csv --xy --radius 0.8 -o frame.geojson");
    assert_eq!(summary["holes"], 1);
    let polygon = &folder.features("frame.geojson")[0];
    assert_eq!(list(&polygon["geometry"]["coordinates"]).len(), 2);
    let summary = folder.json("alpha frame.csv --xy --radius 0.8 --fill-holes -o frame.npz");
    assert_eq!(summary["holes"], 0);

    assert_eq!(folder.json("alpha frame.csv -o frame.ply")["pinches"], 0);
    assert_eq!(folder.json("check frame.ply")["holes"], 1);
    folder.warns("alpha frame.csv --radius 0.1", "outside the shape: 64");
    folder.fails(
        "alpha frame.csv -o frame.geojson",
        "--xy gives their outline",
    );
}
