//! Random meshes and diagrams, written in each format that is also read, and read back.

mod maps;
mod sample;

use self::sample::{Sample, cell_features, corners};
use crate::*;

#[test]
fn arrays_come_back_whole() {
    for seed in 0..60 {
        for (dimension, corners) in [(2, 3), (3, 3), (3, 4), (4, 5), (6, 7)] {
            let sample = Sample::new(seed, dimension, corners);
            assert_eq!(sample.back("m.npz"), sample.mesh, "seed {seed}");
        }
        for (name, corners) in [("m.vtu", 3), ("m.vtu", 4), ("m.vtp", 3)] {
            let sample = Sample::new(seed, 3, corners);
            // VTK stores the feature of each cell, so that of a region without cells is lost.
            let mut back = sample.back(name);
            assert_eq!(
                cell_features(&back),
                cell_features(&sample.mesh),
                "{name}, seed {seed}"
            );
            back.features.clone_from(&sample.mesh.features);
            assert_eq!(back, sample.mesh, "{name}, seed {seed}");
        }
    }
}

#[test]
fn the_files_of_triangle_and_tetgen_come_back() {
    for seed in 0..60 {
        for (dimension, corners) in [(2, 3), (3, 3), (3, 4)] {
            let sample = Sample::new(seed, dimension, corners);
            let back = sample.back("m.ele");
            assert_eq!(back.coordinates, sample.mesh.coordinates, "seed {seed}");
            assert_eq!(back.cells, sample.mesh.cells, "seed {seed}");
            assert_eq!(back.neighbours, sample.mesh.neighbours, "seed {seed}");
            assert_eq!(back.attributes, sample.mesh.attributes, "seed {seed}");
            assert_eq!(back.point_data, sample.mesh.point_data, "seed {seed}");
        }
    }
}

#[test]
fn surfaces_come_back_to_their_precision() {
    for seed in 0..60 {
        let sample = Sample::new(seed, 3, 3);
        for name in ["m.ply", "m.obj"] {
            let back = sample.back(name);
            assert_eq!(back.coordinates, sample.mesh.coordinates, "seed {seed}");
            assert_eq!(back.cells, sample.mesh.cells, "seed {seed}");
        }

        let rounded: Vec<_> = corners(&sample.mesh)
            .into_iter()
            .map(|x| f64::from(x as f32))
            .collect();
        assert_eq!(corners(&sample.back("m.stl")), rounded, "seed {seed}");
        assert_eq!(corners(&sample.back("m.glb")), rounded, "seed {seed}");
    }
}

#[test]
fn the_vertices_of_each_come_back_as_points() {
    for seed in 0..30 {
        let sample = Sample::new(seed, 3, 3);
        let folder = Folder::new();
        let mut selection = Selection::default();
        selection.keeps_order = true;
        for name in [
            "m.npz", "m.vtu", "m.vtp", "m.ply", "m.obj", "m.ele", "m.node",
        ] {
            folder.write(name, &sample.parts());
            let file = read_points(&folder.path(name), &selection).unwrap();
            assert_eq!(
                file.coordinates, sample.mesh.coordinates,
                "{name}, seed {seed}"
            );
        }
    }
}

#[test]
fn a_missing_height_comes_back_or_is_warned_of() {
    let coordinates = [0.0, 0.0, 1.0, 4.0, 0.0, f64::NAN, 0.0, 4.0, 3.0];
    let parts = MeshParts::new(3, &coordinates, 3, Cells::Held(&[0, 1, 2]));
    let folder = Folder::new();
    for extension in [
        "npz", "node", "fgb", "geojson", "vtu", "vtp", "ply", "obj", "stl", "glb",
    ] {
        let name = format!("m.{extension}");
        folder.write(&name, &parts);
        let back = read_shapes(&folder.path(&name), &Selection::default()).unwrap();
        // As text, a NaN equals a NaN.
        let is_same = format!("{:?}", back.coordinates) == format!("{coordinates:?}");
        let warnings = Output::new(&folder.path(&name)).unwrap().warnings(&parts);
        assert_eq!(is_same, warnings.is_empty(), "{name}: {warnings:?}");
    }
}
