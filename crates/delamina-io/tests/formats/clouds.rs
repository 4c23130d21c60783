//! Points that are read in batches are those that are read whole, and meshes on disk are written as
//! those in memory.

use std::io;
use std::path::{Path, PathBuf};

use delamina_io::*;
use test_kit::{Random, samples};

use crate::arrays::npy;
use crate::{Folder, assert_refused, utf16_le};

fn scratch() -> ScratchFolder {
    ScratchFolder::new(None, None).unwrap()
}

fn gather(paths: &[PathBuf], memory: u64) -> Result<Cloud, Error> {
    let selection = &Selection::default();
    Gathering {
        selection,
        crs: None,
        refuses_shapes: false,
        scratch: &scratch(),
        memory,
        threads: 3,
        progress: &|_| {},
    }
    .read(paths)
}

/// Checks that the cloud of `paths` has what `read_points` gives.
#[track_caller]
fn check(paths: &[PathBuf]) -> Cloud {
    let whole = PointFile::read_all(paths, &Selection::default(), None).unwrap();
    let cloud = gather(paths, 1 << 30).unwrap();

    let mut coordinates = Vec::new();
    let take = |first: u64, block: &[f64]| {
        assert_eq!(first as usize * cloud.dimension, coordinates.len());
        coordinates.extend_from_slice(block);
        io::Result::Ok(())
    };
    cloud.for_each_block(take).unwrap();

    assert!(coordinates == whole.coordinates, "{paths:?}");
    assert_eq!(cloud.dimension, whole.dimension);
    assert_eq!(cloud.crs, whole.crs);
    assert_eq!(cloud.columns, whole.columns);
    assert_eq!(cloud.withheld, whole.withheld);
    assert_eq!(cloud.warnings, whole.warnings);
    cloud
}

/// A table of several chunks, whose remarks have line breaks and letters of several bytes.
fn long_table(line_end: &str) -> String {
    let points = samples::uniform::<3>(&mut Random::new(1), 70_000);
    let row = |[x, y, z]: &[f64; 3]| {
        format!("{x};{y};{z};\"größer{line_end}1;2;3\"{line_end}").replace('.', ",")
    };
    let rows = String::from_iter(points.iter().map(row));
    format!("x;y;z;note{line_end}{rows}")
}

#[test]
fn each_format_gives_the_points_that_it_gives_whole() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples");
    let names = "laspy.las laszip-3.laz laszip-7.laz surveys/classified.laz numpy-half.npy \
        numpy-long.npy numpy.txt sheet.csv gdal-wkt.csv gdal.shp meshio.ply pydicom-explicit.dcm";
    for name in names.split_whitespace() {
        check(&[samples.join(name)]);
    }

    let folder = Folder::new();
    for line_end in ["\n", "\r\n", "\r"] {
        let path = folder.put("long.csv", long_table(line_end));
        assert_eq!(check(&[path]).count, 70_000);
    }
    check(&[folder.put("wide.csv", utf16_le("\u{feff}x,y\n1,2\n3,4\n"))]);

    let numbers: Vec<_> = (0..120_000).flat_map(i32::to_be_bytes).collect();
    for by_columns in [false, true] {
        check(&[folder.put("rows.npy", npy(">i4", by_columns, "40000, 3", &numbers))]);
    }
}

#[test]
fn files_keep_their_order_whichever_thread_reads_them() {
    let folder = Folder::new();
    for (number, rows) in [9000, 1, 0, 30_000, 5, 700, 2].into_iter().enumerate() {
        let rows: String = (0..rows)
            .map(|row| format!("{number} {row} 0.5\n"))
            .collect();
        folder.put(&format!("{number}.xyz"), format!("x y z\n{rows}"));
    }
    folder.put("._0.xyz", "\0\x05");
    folder.put("notes.txt", "not points");

    let cloud = check(&point_files(&[folder.path("")]).unwrap());
    assert_eq!(cloud.bounds, [[0.0, 0.0], [6.0, 29_999.0]]);
    // The first three files have 9001 points in all.
    let place = cloud.place(9001);
    assert!(place.starts_with("point 0 of "));
    assert!(place.ends_with("3.xyz"));
}

#[test]
fn what_cannot_be_gathered_is_named() {
    let folder = Folder::new();
    let gathered = |name: &str, bytes: &[u8]| gather(&[folder.put(name, bytes)], 1000);
    assert_refused(
        gathered("t.csv", (long_table("\n") + "1;two;3;\n").as_bytes()),
        "t.csv: line 140002: \"two\"",
    );
    let miscounted = format!("500001\n{}", "1 2 3\n".repeat(500_000));
    assert_refused(
        gathered("t.pts", miscounted.as_bytes()),
        "which has 500000 rows",
    );
    assert_refused(
        gathered("a.npy", &npy("<f4", false, "3, 2", &[0; 23])),
        "cut short",
    );
    assert_refused(
        gathered("a.npy", &npy("<f4", false, "1, 4", &[0; 16])),
        "these have 4",
    );
    let infinite = [0.0, 0.0, 0.0, f32::INFINITY].map(f32::to_le_bytes);
    assert_refused(
        gathered("a.npy", &npy("<f4", false, "2, 2", infinite.as_flattened())),
        "point 1: the coordinate inf",
    );
    assert_refused(
        gathered("m.wkt", "POINT (1 2)\n".repeat(99).as_bytes()),
        "read whole",
    );
    assert_refused(gathered("e.las", b""), "empty");

    let mixed = [
        folder.put("flat.csv", "x,y\n1,2\n"),
        folder.put("high.csv", "x,y,z\n1,2,3\n"),
    ];
    assert_refused(
        gather(&mixed, 1 << 30),
        "high.csv: its points have 3 coordinates",
    );
    assert_refused(
        PointFile::read_all(&mixed, &Selection::default(), None),
        "high.csv: its points have 3 coordinates",
    );
    assert_refused(point_files(&[Folder::new().path("")]), "folder without");
}

#[test]
fn a_mesh_on_disk_is_written_as_one_in_memory_and_in_64_bits_where_it_must_be() {
    let folder = Folder::new();
    let cloud = gather(&[folder.put("t.csv", "x,y\n0,0\n1,0\n0,1\n1,1\n")], 1 << 30).unwrap();
    let on_disk = |points: u64, corners: &[u64]| {
        let mut spool = scratch().spool(points).unwrap();
        spool.extend(corners).unwrap();
        MeshParts::of_cloud(&cloud, 3, spool)
    };
    let held = MeshParts::new(
        2,
        &[0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0],
        3,
        Cells::Held(&[0, 1, 2, 1, 3, 2]),
    );

    for name in ["m.npz", "m.vtu", "m.ply", "m.ele", "m.node"] {
        assert_eq!(
            folder.write(name, &on_disk(4, &[0, 1, 2, 1, 3, 2])),
            folder.write(name, &held),
            "{name}"
        );
    }

    let stl = Output::new(&folder.path("m.stl")).unwrap();
    assert_refused(stl.write(&on_disk(4, &[0, 1, 2])), "by tiles");
    let ply = Output::new(&folder.path("m.ply")).unwrap();
    assert_refused(ply.accepts_cloud(1 << 31), "cannot number");

    for name in ["m.npz", "m.vtu"] {
        folder.write(name, &on_disk(1 << 31, &[0, 1, 2, 1, 3, 2]));
        assert_eq!(
            read_mesh(&folder.path(name)).unwrap().cells,
            [0, 1, 2, 1, 3, 2]
        );

        let large = [5 << 32, 7 << 32, 9 << 32];
        let bytes = folder.write(name, &on_disk(1 << 36, &large));
        let stored = large.map(u64::to_ne_bytes).concat();
        assert!(bytes.windows(stored.len()).any(|window| window == stored));
    }
}
