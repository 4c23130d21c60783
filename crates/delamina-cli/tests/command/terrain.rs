//! `delamina terrain`.

use serde_json::{Value, json};

use crate::{Folder, list, number};

/// A folder with a survey of a roof whose ridge is at x = 4, from 0 to 8 each way.
fn surveyed() -> Folder {
    let folder = Folder::new();
    let mut table = String::from("x,y,z\n");
    for y in 0..9 {
        for x in 0..9 {
            let z = -i32::abs(x - 4);
            table += &format!("{x},{y},{z}\n");
        }
    }
    folder.write("roof.csv", table);
    folder
}

#[test]
fn all_three_outputs_are_of_one_surface() {
    let folder = surveyed();
    let line = "terrain roof.csv --crs EPSG:25832 --tolerance 0.01 -o tin.npz --neighbours \
                --dem dem.tif --cell 2 --isolines lines.geojson --interval 1.5";
    let report = folder.json(line);
    assert_eq!(report["points"], 81);
    assert_eq!(report["vertices"], 6);
    assert_eq!(report["cells"], 4);
    assert_eq!(
        report["raster"],
        json!({"columns": 4, "rows": 4, "cell": 2.0, "empty": 0, "no_data": -9999.0})
    );
    assert!(folder.run(line).stdout.contains("from -4 to 0"));
    folder.json("check tin.npz --require-delaunay");

    let raster = folder.shapes("dem.tif");
    assert_eq!(raster.crs.unwrap().as_str(), "EPSG:25832");
    assert_eq!(raster.coordinates[..6], [1.0, 7.0, -3.0, 3.0, 7.0, -1.0]);

    let lines: Value = serde_json::from_str(&folder.text("lines.geojson")).unwrap();
    let height = |line: &Value| number(&line["properties"]["height"]);
    let heights: Vec<_> = list(&lines["features"]).iter().map(height).collect();
    assert_eq!(heights, [-3.0, -3.0, -1.5, -1.5, 0.0, 0.0]);
    let crs = lines["crs"]["properties"]["name"].as_str().unwrap();
    assert!(crs.ends_with("25832"));
}

#[test]
fn a_raster_is_an_input_beside_an_outline() {
    let folder = surveyed();
    folder.json("terrain roof.csv --dem dem.tif --cell 1 --interpolation natural");
    folder.write("plot.wkt", "POLYGON ((2 2, 6 2, 6 6, 2 6, 2 2))");
    let report = folder.json("terrain dem.tif plot.wkt --dem plot.tif --cell 1");
    assert_eq!(report["raster"]["columns"], 4);
    assert_eq!(report["raster"]["empty"], 0);
    assert_eq!(report["heights"], json!([-2.0, -0.5]));
}

#[test]
fn a_stray_point_is_trimmed_before_the_raster_is_sized() {
    let folder = surveyed();
    folder.write("stray.csv", "x,y,z\n500000,5000000,0\n");
    let line = "terrain roof.csv stray.csv --dem dem.tif --cell 1";
    folder.fails(line, "500000 by 5000000 pixels");
    folder.warns(&format!("{line} --max-edge 2"), "left out: 1");
    folder.fails(
        &format!("{line} --max-edge 2 --max-pixels 63"),
        "8 by 8 pixels",
    );
}

#[test]
fn mistakes_are_named() {
    let folder = surveyed();
    folder.fails("terrain roof.csv --class 2", "LAS and LAZ");
    folder.fails("terrain roof.csv --height-property ELEV", "no feature has");
    folder.fails("terrain roof.csv --max-edge 0.5", "every triangle");
    folder.fails("terrain roof.csv --dem dem.png --cell 1", "GeoTIFF");
    folder.fails(
        "terrain roof.csv -o a.npz --isolines a.npz --interval 1",
        "a file of their own",
    );
    folder.fails(
        "terrain roof.csv --isolines a.fgb --interval 1e-9",
        "levels",
    );
    folder.json("terrain roof.csv --dem dem.tif --cell 1");
    folder.fails("terrain dem.tif --dem dem.tif --cell 2", "also the input");
}
