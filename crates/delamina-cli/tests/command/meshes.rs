//! `mesh`, and what `check` says of its results.

use delamina::field::Grid;
use serde_json::json;

use crate::{Folder, list, number};

/// A folder with `blocks.nii`: the labels 4 and 9 side by side, of 864 and 432 mm³.
fn with_blocks() -> Folder {
    let folder = Folder::new();
    let affine = [
        [-2.0, 0.0, 0.0, 100.0],
        [0.0, 2.0, 0.0, 0.0],
        [0.0, 0.0, 1.0, -50.0],
    ];
    let grid = Grid::from_affine([11, 8, 8], affine).unwrap();
    folder.save("blocks.nii", grid, |[i, j, k]| {
        let row = [0, 4, 4, 4, 4, 4, 4, 9, 9, 9, 0];
        let is_inside = (1..7).contains(&j) && (1..7).contains(&k);
        if is_inside { row[i] } else { 0 }
    });
    folder
}

#[test]
fn labels_keep_their_numbers_volumes_and_place_in_every_format() {
    let folder = with_blocks();
    let summary = folder.json("mesh blocks.nii --size 3 --solid a.npz");
    let blocks = [(4, 864.0), (9, 432.0)];
    assert_eq!(list(&summary["structures"]).len(), blocks.len());
    for (structure, (label, volume)) in list(&summary["structures"]).iter().zip(blocks) {
        assert_eq!(structure["material"], label);
        assert_eq!(number(&structure["input_volume"]), volume);
        let ratio = number(&structure["volume"]) / volume;
        assert!((ratio - 1.0).abs() < 0.02, "{structure}");
        assert!(number(&structure["distance"]["mean"]) < 0.5, "{structure}");
    }
    assert!(number(&summary["angles"]["least"]) > 15.0);

    let first = folder.mesh("a.npz");
    for (cell, material) in first.cells.chunks(4).zip(first.materials.as_ref().unwrap()) {
        let x_of = |&corner: &u32| first.coordinates[3 * corner as usize];
        let x = cell.iter().map(x_of).sum::<f64>() / 4.0;
        let block = match material {
            4 => 86.5..100.0,
            _ => 80.0..87.5,
        };
        assert!(block.contains(&x), "{material} at {x}");
    }

    let histogram = &summary["angles"]["histogram"];
    for name in ["a.npz", "a.vtu", "a.msh", "a.inp"] {
        folder.json(&format!(
            "mesh blocks.nii --size 3 --solid {name} --threads 3"
        ));
        assert_eq!(folder.mesh(name).cells, first.cells, "{name}");
        let checked = folder.json(&format!("check {name}"));
        assert_eq!(checked["valid"], true);
        assert_eq!(&checked["angles"]["histogram"], histogram);
    }
    assert_eq!(folder.mesh("a.msh").materials, first.materials);
}

#[test]
fn several_surfaces_share_a_file_only_where_the_format_can() {
    let folder = with_blocks();
    let summary = folder.json("mesh blocks.nii -o a.stl");
    assert_eq!(summary["files"], json!(["a-4.stl", "a-9.stl"]));
    let summary = folder.json("mesh blocks.nii --roi 9 -o b.stl");
    assert_eq!(summary["files"], json!(["b.stl"]));
    for name in ["a.3mf", "a.glb", "a.obj"] {
        let summary = folder.json(&format!("mesh blocks.nii -o {name}"));
        assert_eq!(summary["files"], json!([name]));
        let checked = folder.json(&format!("check {name} --strict"));
        assert_eq!(checked["parts"], 2, "{name}");
    }
    assert_eq!(folder.json("check a-9.stl --strict")["closed"], true);
}

#[test]
fn a_size_can_be_given_by_name_or_by_number() {
    let folder = Folder::with_structures(&[("Heart", "4"), ("Lung", "6")]);
    let cells = |flags: &str| {
        let summary = folder.json(&format!(
            "mesh set.dcm --roi Lung --roi Heart --tolerance 0.2 --solid a.vtu {flags}"
        ));
        assert_eq!(summary["structures"][1]["name"], "Heart");
        number(&summary["structures"][1]["cells"])
    };

    let fine = cells("--size 3 --size he*=0.5");
    assert!(fine > 3.0 * cells("--size 3"));
    assert_eq!(fine, cells("--size 2=0.5 --size 3"));
    folder.fails(
        "mesh set.dcm --size Liver=2",
        "--size: there is no structure \"Liver\"",
    );
}

#[test]
fn what_is_overlapped_or_too_thin_gets_a_warning() {
    let folder = Folder::with_structures(&[("Heart", "4"), ("Lung", "6")]);
    folder.warns(
        "mesh set.dcm --tolerance 0.2",
        "% of it where they overlap, above all \"Heart\"",
    );

    // A block, and one voxel far from it.
    let label = |[i, j, k]: [usize; 3]| {
        let is_block = i.max(j).max(k) < 12;
        let is_speck = [i, j, k] == [20; 3];
        u8::from(is_block || is_speck)
    };
    folder.save("speck.nii", Grid::spaced([22; 3], [1.0; 3]).unwrap(), label);
    for (tolerance, parts, lost_parts) in [(0.5, 2, 0), (4.0, 1, 1)] {
        let line = format!("mesh speck.nii --smooth 0 --tolerance {tolerance}");
        let summary = folder.json(&line);
        assert_eq!(summary["structures"][0]["parts"], parts, "{line}");
        assert_eq!(summary["lost_parts"], lost_parts, "{line}");
    }
}

#[test]
fn a_wide_plate_keeps_its_volume_however_thin() {
    let folder = Folder::new();
    folder.write(
        "plate.csv",
        "x,y,z,contour\n0,0,0,a\n3,0,0,a\n3,3,0,a\n0,3,0,a\n",
    );
    for (thickness, flags) in [(0.03, ""), (0.06, " --smooth 0.3")] {
        let summary = folder.json(&format!(
            "mesh plate.csv --thickness {thickness} --size 1{flags}"
        ));
        let ratio = number(&summary["structures"][0]["volume"]) / (9.0 * thickness);
        assert!((ratio - 1.0).abs() < 0.03, "{thickness}: {ratio}");
    }
}

#[test]
fn bad_requests_fail_with_the_reason_and_write_nothing() {
    let folder = with_blocks();
    folder.write("a.msh", "old");
    folder.fails(
        "mesh blocks.nii --size 0.001 --solid a.msh",
        "would need about",
    );
    folder.fails(
        "mesh blocks.nii --max-cells 900 --solid a.msh",
        "--max-cells",
    );
    folder.fails("mesh blocks.nii --solid a.stl", "cannot hold tetrahedra");
    folder.fails("mesh blocks.nii -o a.inp", "cannot hold triangles");
    folder.fails("mesh blocks.nii -o a.vtu --solid a.vtu", "the same file");
    folder.fails("mesh blocks.nii --caps flat", "for contours");
    folder.is_bad_usage("mesh blocks.nii --size -1");
    assert_eq!(folder.text("a.msh"), "old");
}

#[test]
fn a_surface_that_single_precision_would_spoil_is_refused() {
    let folder = Folder::new();
    let affine = [
        [0.1, 0.0, 0.0, 5e6],
        [0.0, 0.1, 0.0, 5e6],
        [0.0, 0.0, 0.1, 0.0],
    ];
    let far = Grid::from_affine([4; 3], affine).unwrap();
    folder.save("far.nrrd", far, |_| 1);

    folder.fails("mesh far.nrrd -o far.stl", "32-bit floats");
    folder.json("mesh far.nrrd -o far.ply");
    assert_eq!(folder.json("check far.ply")["valid"], true);
}

#[test]
fn check_finds_materials_that_overlap_without_sharing_a_facet() {
    let folder = Folder::new();
    let two_cells = |shift: f64| {
        let corners = [
            [0.0, 0.0, 0.0],
            [1.0, 0.0, 0.0],
            [0.0, 1.0, 0.0],
            [0.0, 0.0, 1.0],
        ];
        let points = corners
            .into_iter()
            .chain(corners.map(|corner| corner.map(|x| x + shift)));
        let nodes: String = (1..)
            .zip(points)
            .map(|(i, [x, y, z])| format!("{i}, {x}, {y}, {z}\n"))
            .collect();
        folder.write(
            "a.inp",
            format!("*Node\n{nodes}*Element, type=C3D4\n1, 1, 2, 3, 4\n2, 5, 6, 7, 8\n"),
        );
    };

    two_cells(2.0);
    assert_eq!(folder.json("check a.inp")["valid"], true);
    two_cells(0.1);
    folder.fails("check a.inp", "cross or touch");
}
