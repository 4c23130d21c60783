//! `delamina reconstruct`, and `check` on its surfaces.

use serde_json::json;

use crate::Folder;

/// A table of squares of area 4 at `heights`.
fn column(heights: &[f64]) -> String {
    let mut table = String::from("x,y,z,contour\n");
    for (i, z) in heights.iter().enumerate() {
        table += &format!("0,0,{z},{i}\n2,0,{z},{i}\n2,2,{z},{i}\n0,2,{z},{i}\n");
    }
    table
}

#[test]
fn every_surface_format_passes_the_check() {
    let folder = Folder::new();
    for extension in ["stl", "ply", "obj", "vtp", "glb"] {
        let built = folder.json(&format!("reconstruct fork.csv -o fork.{extension}"));
        let checked = folder.json(&format!("check fork.{extension}"));
        assert_eq!(checked["points"], built["points"]);
        assert_eq!(checked["cells"], built["cells"]);
        assert_eq!(checked["closed"], true);
        assert_eq!(checked["parts"], 1);
        assert_eq!(checked["holes"], 0);
    }
    folder.fails("check fork.ply --require-delaunay", "not a Delaunay");
}

#[test]
fn the_solid_is_a_valid_mesh() {
    let folder = Folder::new();
    let built = folder.json("reconstruct fork.csv --solid fork.vtu");
    let checked = folder.json("check fork.vtu --any-shape");
    assert_eq!(checked["cells"], built["structures"][0]["tetrahedra"]);
    folder.fails("check fork.vtu", "--any-shape allows");
}

#[test]
fn an_open_surface_passes_only_as_any_shape() {
    let folder = Folder::new();
    folder.json("reconstruct fork.csv --caps open -o open.ply");
    folder.fails("check open.ply", "the surface is open");
    folder.fails("check open.ply", "--any-shape allows");
    assert_eq!(folder.json("check open.ply --any-shape")["closed"], false);
}

#[test]
fn gaps_are_reported_and_can_be_bridged() {
    let folder = Folder::new();
    folder.write("gap.csv", column(&[0.0, 1.0, 2.0, 7.0, 8.0, 9.0]));
    folder.warns("reconstruct gap.csv", "at heights 2 to 7; --max-gap");
    let summary = folder.json("reconstruct gap.csv");
    assert_eq!(summary["structures"][0]["gaps"], json!([[2.0, 7.0]]));
    let summary = folder.json("reconstruct gap.csv --max-gap 5");
    assert_eq!(summary["structures"][0]["volume"], 40.0);
}

#[test]
fn errors_name_the_flag_or_the_line() {
    let folder = Folder::new();
    folder.write("one.csv", column(&[1.0]));
    folder.fails("reconstruct one.csv", "--thickness");
    let summary = folder.json("reconstruct one.csv --thickness 2");
    assert_eq!(summary["structures"][0]["volume"], 8.0);

    let bent = column(&[0.0, 1.0, 2.0]).replace("2,2,1,1", "2,2,1.7,1");
    folder.write("bent.csv", bent);
    folder.fails("reconstruct bent.csv", "off its plane");
    folder.fails("reconstruct fork.csv -o fork.csv", "fork.csv");
}

#[test]
fn objects_that_overlap_are_judged_apart() {
    let folder = Folder::new();
    let tetrahedron = |x: f64| {
        format!(
            "v {x} 0 0\nv 9 0 0\nv {x} 9 0\nv {x} 0 9\n\
             f -3 -2 -1\nf -4 -1 -2\nf -4 -3 -1\nf -4 -2 -3\n"
        )
    };
    let [a, b] = [0.0, 1.0].map(tetrahedron);

    folder.write("two.obj", format!("o a\n{a}o b\n{b}"));
    assert_eq!(folder.json("check two.obj")["parts"], 2);
    folder.write("one.obj", format!("{a}{b}"));
    folder.fails("check one.obj", "cross or touch");
}
