//! `mask`, and what `info` and `reconstruct` do with label maps.

use std::fmt::Write;

use delamina::field::{Grid, LabelMap};
use delamina_io::{Frame, LabelFile, LabelOutput, Space, read_labels};
use serde_json::{Value, json};
use test_kit::phantoms::{Ring, ellipsoid};
use test_kit::{Random, sweeps};

use crate::{Folder, list, number};

impl Folder {
    /// The label maps that the examples name.
    pub(crate) fn add_label_maps(&self) {
        let affine = [
            [-1.0, 0.0, 0.0, 2.5],
            [0.0, -1.0, 0.0, 2.5],
            [0.0, 0.0, 1.0, -1.0],
        ];
        let scan = Grid::from_affine([12, 12, 8], affine).unwrap();
        self.save("ct.nii.gz", scan, |_| 0);

        let rods = |[i, j, k]: [usize; 3]| {
            let row = [0, 3, 3, 3, 0, 0, 7, 7, 7, 7, 0, 0];
            let is_drawn = k % 5 == 0 && (2..8).contains(&j);
            if is_drawn { row[i] } else { 0 }
        };
        let grid = Grid::spaced([12, 10, 16], [1.0, 1.0, 2.0]).unwrap();
        self.save("every-fifth-slice.nii.gz", grid, rods);
    }

    /// Writes the map in RAS and millimetres that has the `label` of each voxel.
    pub(crate) fn save(&self, name: &str, grid: Grid, label: impl Fn([usize; 3]) -> u8) {
        let [width, height, depth] = grid.size();
        let mut voxels = Vec::new();
        for k in 0..depth {
            for j in 0..height {
                voxels.extend((0..width).map(|i| label([i, j, k])));
            }
        }

        let map = LabelMap::from_voxels(grid, &voxels).unwrap();
        let frame = Frame {
            space: Some(Space::Ras),
            unit: Some(1.0),
            reference: None,
        };
        let output = LabelOutput::new(&self.path(name), None).unwrap();
        output.write(&map, &frame).unwrap();
    }

    fn labels(&self, name: &str) -> LabelFile {
        read_labels(&self.path(name), &Default::default()).unwrap()
    }

    /// Writes a table of the rings of named structures.
    fn contours(&self, name: &str, structures: &[(&str, &[Ring])]) {
        let mut table = String::from("x,y,z,contour,name\n");
        let rings = structures
            .iter()
            .flat_map(|&(name, rings)| rings.iter().map(move |ring| (name, ring)));
        for (number, (name, ring)) in rings.enumerate() {
            for [x, y, z] in ring {
                writeln!(table, "{x},{y},{z},{number},{name}").unwrap();
            }
        }
        self.write(name, table);
    }
}

/// The values of `key` among `entries`.
fn column(entries: &Value, key: &str) -> Value {
    list(entries)
        .iter()
        .map(|entry| entry[key].clone())
        .collect()
}

/// A square rod from `low` to `high` in x and y, on the planes z = 1, 4 and 7.
fn rod(low: f64, high: f64) -> Vec<Ring> {
    let corners = [[low, low], [high, low], [high, high], [low, high]];
    let square = |z| corners.map(|[x, y]| [x, y, z]).to_vec();
    [1.0, 4.0, 7.0].map(square).into()
}

#[test]
fn an_overlap_goes_to_the_smaller_or_each_has_a_file() {
    let folder = Folder::new();
    folder.contours(
        "rods.csv",
        &[("big", &rod(0.5, 6.5)), ("small", &rod(4.5, 8.5))],
    );

    let report = folder.json("mask rods.csv --spacing 1,1,3 -o both.seg.nrrd");
    assert_eq!(column(&report["structures"], "voxels"), json!([96, 48]));
    assert_eq!(column(&report["structures"], "overlap"), json!([12, 0]));
    assert_eq!(report["overlap"], 12);

    let both = folder.labels("both.seg.nrrd").map;
    let voxel = both.grid.index([5.0, 5.0, 4.0]);
    assert!(
        voxel.iter().all(|index| index.fract() == 0.0),
        "the slices are on the planes"
    );
    let small = &both.segments[1];
    assert_eq!(small.name, "small");
    assert!(small.mask.contains(voxel.map(|index| index as usize)));

    folder.is_quiet("mask rods.csv --spacing 1,1,3 -o rod.nii.gz --separate");
    let big = folder.labels("rod-big.nii.gz").map;
    assert_eq!(big.segments[0].mask.count(), 108);
    folder.json("mask rods.csv --spacing 1,1,3 -o {name}-rod.npy");
    assert_eq!(folder.labels("small-rod.npy").map.segments[0].label, 1);

    let chosen = folder.json("mask rods.csv --spacing 1 --roi small --roi big");
    assert_eq!(
        column(&chosen["structures"], "name"),
        json!(["small", "big"])
    );
    assert_eq!(column(&chosen["structures"], "label"), json!([1, 2]));
}

#[test]
fn a_structure_that_misses_the_grid_or_fails_is_named() {
    let folder = Folder::with_examples();
    let lone = &rod(0.0, 1.0)[..1];
    let mut bent = rod(-3.0, -1.0);
    bent[1][2][2] += 2.0;
    folder.contours(
        "rods.csv",
        &[
            ("far", &rod(50.0, 60.0)),
            ("wide", &rod(-4.0, 40.0)),
            ("bent", &bent),
        ],
    );

    let line = "mask rods.csv --like ct.nii.gz -o rods.nii";
    let errors = folder.exits_with(1, line).stderr;
    for words in [
        "\"far\": it has no voxel, since it lies outside",
        "\"wide\": it reaches beyond",
        "off its plane",
    ] {
        assert!(errors.contains(words), "{errors}");
    }
    assert_eq!(folder.labels("rods.nii").map.segments[0].label, 2);

    folder.contours("lone.csv", &[("lone", lone)]);
    folder.fails("mask lone.csv --spacing 1", "--thickness D");
    folder.fails("mask lone.csv", "--like");
    folder.fails("mask fork.csv --spacing 1e-9", "the grid is");
    folder.fails(
        "mask fork.csv --like ct.nii.gz -o ct.nii.gz",
        "this is also the input",
    );
    folder.fails("mask ct.nii.gz --caps round", "under --fill");
}

#[test]
fn filled_labels_keep_their_values_and_give_solids() {
    let folder = Folder::with_examples();
    let report = folder.json("mask every-fifth-slice.nii.gz --fill -o filled.nii.gz");
    assert_eq!(report["filled_axis"], 2);
    assert_eq!(column(&report["structures"], "filled"), json!([216, 288]));

    let listed = folder.json("info filled.nii.gz");
    assert_eq!(column(&listed["labels"], "label"), json!([3, 7]));
    assert_eq!(
        column(&listed["labels"], "volume_cm3"),
        json!([0.576, 0.768])
    );
    assert_eq!(listed["size"], json!([12, 10, 16]));
    assert_eq!(listed["space"], "RAS");

    // A traced contour cuts an eighth of a pixel off each corner.
    let solid = folder.json("reconstruct filled.nii.gz --roi 7 -o rod.ply");
    assert_eq!(solid["structures"][0]["volume"], 23.5 * 32.0);
    assert!(folder.text("rod.ply").contains("SPACE=RAS"));
    folder.json("check rod.ply");

    let finer = folder.json("mask filled.nii.gz --spacing 0.07,0.07,0.5 --smooth 1");
    let volumes = column(&finer["structures"], "volume");
    assert_eq!(list(&volumes).len(), 2);
    for (volume, expected) in list(&volumes).iter().zip([576.0, 768.0]) {
        assert!((number(volume) / expected - 1.0).abs() < 0.03, "{volume}");
    }
}

#[test]
fn an_array_takes_its_voxels_from_the_flags() {
    let folder = Folder::with_examples();
    folder.json("mask every-fifth-slice.nii.gz --fill -o filled.npy");
    folder.warns("mask filled.npy", "give it with --spacing");
    let summary = folder.json("mask filled.npy --spacing 2,2,3 --roi 3");
    assert_eq!(summary["structures"][0]["volume"], 288.0 * 12.0);
    let summary = folder.json("reconstruct filled.npy --spacing 2,2,3 --roi 3");
    assert_eq!(summary["structures"][0]["volume"], 17.5 * 16.0 * 12.0);

    folder.json("mask filled.npy --like every-fifth-slice.nii.gz -o placed.nii");
    assert_eq!(
        folder.labels("placed.nii").map.grid,
        folder.labels("every-fifth-slice.nii.gz").map.grid
    );
    folder.fails("mask filled.npy --like ct.nii.gz", "the size [12, 10, 16]");
}

#[test]
fn a_grey_image_is_refused_by_each_command_but_gives_its_grid() {
    let folder = Folder::new();
    let grid = Grid::spaced([20; 3], [0.2; 3]).unwrap();
    // The header of an empty image, and then grey values in place of its zeros.
    folder.save("scan.nii", grid, |_| 0);
    let mut bytes = folder.bytes("scan.nii");
    for (at, voxel) in bytes.iter_mut().rev().take(20 * 20 * 20).enumerate() {
        *voxel = (at * 37 % 251) as u8;
    }
    folder.write("scan.nii", bytes);

    for command in ["mask", "info", "reconstruct"] {
        folder.fails(&format!("{command} scan.nii"), "this is a grey image");
    }
    let summary = folder.json("mask fork.csv --like scan.nii");
    assert_eq!(summary["size"], json!([20, 20, 20]));
}

#[test]
fn sections_that_cut_each_other_go_by_way_of_a_label_map() {
    let folder = Folder::new();
    let random = &mut Random::new(1);
    let planes = [sweeps::freehand(random, 5, 0.5, 0.0), sweeps::rotational(3)].concat();
    let mut rings = sweeps::sections(random, ellipsoid([0.6, 0.5, 0.8]), &planes, 0.005);
    for p in &mut rings[1] {
        p[1] += 0.2;
    }
    folder.contours("heart.csv", &[("heart", &rings)]);
    folder.fails("reconstruct heart.csv", "`delamina mask` fits a label map");

    let report = folder.json("mask heart.csv --spacing 0.04 -o heart.nii.gz");
    let warning = report["warnings"][0].as_str().unwrap();
    assert!(warning.contains("the section of contour 2 disagrees"));
    let sections = &report["structures"][0]["sections"];
    assert_eq!(column(sections, "contour"), json!([1, 2, 3, 4, 5, 6, 7, 8]));
    let is_far = |at: usize| number(&sections[at]["mean"]) > 0.02;
    assert_eq!((0..8).filter(|&at| is_far(at)).collect::<Vec<_>>(), [1]);

    let solid = folder.json("reconstruct heart.nii.gz");
    let volume = number(&solid["structures"][0]["volume"]);
    // The ellipsoid has 4/3 × 0.6 × 0.5 × 0.8 × π.
    let expected = 0.32 * std::f64::consts::PI;
    assert!((volume / expected - 1.0).abs() < 0.02, "{volume}");
}
