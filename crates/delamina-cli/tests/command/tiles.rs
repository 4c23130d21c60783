//! `--memory`, and several inputs.

use test_kit::{Random, canonical, samples};

use crate::Folder;

impl Folder {
    /// Writes `points` as `whole.xyz`, and in the same order as nine files in the folder `parts`.
    pub(crate) fn cloud(&self, points: &[[f64; 3]]) {
        let text = |points: &[[f64; 3]]| {
            String::from_iter(points.iter().map(|[x, y, z]| format!("{x} {y} {z}\n")))
        };
        self.write("whole.xyz", text(points));
        for (number, part) in points.chunks(points.len().div_ceil(9)).enumerate() {
            self.write(&format!("parts/{number}.xyz"), text(part));
        }
    }

    fn triangles(&self, name: &str) -> Vec<[u32; 3]> {
        canonical(self.mesh(name).cells.as_chunks().0)
    }
}

/// A turned grid far from the origin, with a lake, and with points that differ only in height.
fn hills() -> Vec<[f64; 3]> {
    let random = &mut Random::new(1);
    let mut places = samples::lattice::<2>(random, 20_000, 70);
    places.retain(|[x, y]| (x - 20.0).hypot(*y) > 15.0);
    let point = |&[x, y]: &[f64; 2]| {
        [
            5e5 + 0.8 * x - 0.6 * y,
            5e6 + 0.6 * x + 0.8 * y,
            (x / 9.0).sin() + random.whole(1),
        ]
    };
    places.iter().map(point).collect()
}

#[test]
fn tiles_give_the_tetrahedra_of_the_whole() {
    let folder = Folder::new();
    folder.cloud(&samples::lattice(&mut Random::new(1), 30_000, 16));
    let whole = folder.json("delaunay whole.xyz -o whole.npz");

    for (inputs, name) in [
        ("parts --memory 16M", "a.npz"),
        ("whole.xyz --memory 16M", "b.vtu"),
        ("parts", "c.ele"),
    ] {
        let report = folder.json(&format!("delaunay {inputs} -o {name}"));
        for key in ["points", "cells", "duplicates", "dimension", "algorithm"] {
            assert_eq!(report[key], whole[key], "{inputs}: {key}");
        }
        let has_many_tiles = report["tiles"].as_u64() > Some(4);
        assert_eq!(has_many_tiles, inputs.contains("--memory"));
        assert!(folder.cells(name) == folder.cells("whole.npz"), "{inputs}");
        assert!(folder.mesh(name).coordinates == folder.mesh("whole.npz").coordinates);
    }
    folder.json("check a.npz --require-delaunay");
}

#[test]
fn tiles_carry_heights_and_the_coordinate_system() {
    let folder = Folder::new();
    folder.cloud(&hills());
    let whole = folder.json("delaunay whole.xyz --xy -o whole.npz");
    let tiled = folder.json("delaunay parts --xy --memory 2M --crs EPSG:25832 -o tiled.npz");
    assert!(whole["height_conflicts"].as_u64() > Some(1000));
    assert!(tiled["tiles"].as_u64() > Some(8));
    for (key, value) in whole.as_object().unwrap() {
        if key != "seconds" {
            assert_eq!(&tiled[key], value, "{key}");
        }
    }
    assert!(folder.triangles("tiled.npz") == folder.triangles("whole.npz"));
    assert_eq!(folder.mesh("tiled.npz").crs.unwrap().as_str(), "EPSG:25832");

    let warnings = folder.warnings("delaunay parts --xy --memory 2M --crs EPSG:25832 -o tiled.ply");
    for words in [
        "of parts/0.xyz has",
        "no place for the coordinate system",
        "64M",
    ] {
        assert!(warnings.contains(words), "{warnings}");
    }
    assert!(folder.triangles("tiled.ply") == folder.triangles("whole.npz"));
}

#[test]
fn a_raster_by_tiles_has_the_bytes_of_the_whole() {
    let folder = Folder::new();
    folder.cloud(&hills());

    // Pixels of 0.4 have centres within rounding of many points and edges. Pixels of 0.11 are so
    // many that the raster takes several bands.
    for flags in ["--cell 0.4", "--cell 0.11 --max-edge 2.5", "--cell 30"] {
        let whole = folder.json(&format!("terrain whole.xyz --dem whole.tif {flags}"));
        for inputs in ["parts --memory 2M", "parts --scratch parts"] {
            let tiled = folder.json(&format!("terrain {inputs} --dem tiled.tif {flags}"));
            for key in [
                "points",
                "duplicates",
                "trimmed",
                "cells",
                "heights",
                "raster",
            ] {
                assert_eq!(tiled[key], whole[key], "{inputs} {flags}: {key}");
            }
            assert!(tiled["tiles"].is_u64(), "{inputs} {flags}");
            let is_same = folder.bytes("tiled.tif") == folder.bytes("whole.tif");
            assert!(is_same, "{inputs} {flags}");
        }
    }

    let tiled = folder.json("terrain parts --memory 2M --max-edge 2.5 -o tin.npz");
    let whole = folder.json("terrain parts --max-edge 2.5 --isolines lines.svg --interval 1");
    assert_eq!(tiled["cells"], whole["cells"]);
    assert!(whole["tiles"].is_null());
    assert_eq!(tiled["cells"], folder.triangles("tin.npz").len());
}

#[test]
fn a_stray_point_does_not_make_a_trimmed_raster_too_large() {
    let folder = Folder::new();
    folder.cloud(&[hills(), vec![[0.0; 3]]].concat());
    folder.json("terrain whole.xyz --dem whole.tif --cell 1 --max-edge 5");
    folder.json("terrain parts --memory 2M --dem tiled.tif --cell 1 --max-edge 5");
    assert!(folder.bytes("tiled.tif") == folder.bytes("whole.tif"));
    folder.fails(
        "terrain parts --dem tiled.tif --cell 1",
        "choose a larger --cell",
    );
}

#[test]
fn what_tiles_cannot_do_is_said() {
    let folder = Folder::new();
    let circle = samples::circle(&mut Random::new(1), 5000);
    folder.cloud(&Vec::from_iter(circle.iter().map(|&[x, y]| [x, y, 1.0])));
    folder.write("ridge.wkt", "LINESTRING Z (0 0 1, 1 1 1)");

    folder.is_quiet("delaunay parts --xy --memory 64M");
    folder.warns("delaunay parts --memory 1M", "span only 2 of 3");
    let errors = folder
        .exits_with(1, "delaunay parts --xy --memory 1M")
        .stderr;
    assert!(errors.contains("no progress can be made: 5000 points"));
    assert!(errors.contains("raise --memory"));

    for (line, words) in [
        ("delaunay parts -o m.stl", "written as .npz"),
        ("delaunay parts -o m.ply", "use --xy"),
        ("delaunay parts --algorithm shelling", "by insertion"),
        ("delaunay parts --xy --max-cells 9", "--max-cells"),
        (
            "delaunay parts --scratch nowhere",
            "the scratch files in nowhere",
        ),
        ("delaunay parts -o parts/3.xyz --to npz", "also the input"),
        (
            "terrain parts ridge.wkt",
            "ridge.wkt: tiles take only points",
        ),
        ("terrain parts --class 2", "LAS and LAZ"),
        ("terrain parts --max-edge 1e-9", "every triangle"),
        (
            "terrain parts --dem d.tif --cell 1 --interpolation natural",
            "natural neighbours",
        ),
    ] {
        folder.fails(&format!("{line} --memory 1G"), words);
    }
    for line in [
        "delaunay parts --neighbours",
        "delaunay parts --stream",
        "terrain parts --tolerance 1",
    ] {
        folder.is_bad_usage(&format!("{line} --memory 1G"));
    }
}
