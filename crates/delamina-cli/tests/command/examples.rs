//! The files that the examples of the manual and of the help suppose a reader to have.

use std::fs;

use test_kit::{Random, samples};

use crate::Folder;
use crate::planar::LAKE;

impl Folder {
    /// A folder with all of those files.
    pub(crate) fn with_examples() -> Self {
        let folder = Self::with_structures(&[("Heart", "4"), ("Lung", "6")]);
        fs::rename(folder.path("set.dcm"), folder.path("structures.dcm")).unwrap();
        for name in ["sites.csv", "points.csv"] {
            folder.write(name, "x,y\n0,0\n0.5,0.1\n0.2,0.6\n-0.4,0.3\n0.1,-0.5\n");
        }
        folder.write("points.npy", npy_of_random_points());
        folder.add_maps();
        folder.add_cohort();
        folder.add_label_maps();
        folder.json("delaunay fork.csv --xy -o terrain.ply");
        folder
    }

    fn add_maps(&self) {
        let parcels = r#"{"type":"Polygon","coordinates":[[[0,0],[4,0],[4,3],[1,2],[0,0]]]}"#;
        let river = r#"{"type":"Polygon","coordinates":[[[0,0],[9,0],[9,1],[0,1],[0,0]]]}"#;
        self.write("parcels.geojson", parcels);
        self.write("river.geojson", river);
        self.write("lake.poly", LAKE);
        self.write("site.wkt", "POLYGON ((-9 0, 9 0, 9 9, -9 9, -9 0))");
    }
}

/// A NumPy file of 20 points in space.
fn npy_of_random_points() -> Vec<u8> {
    // The magic string, version 1.0, and the length of the header: 117 bytes and a newline.
    let mut bytes = b"\x93NUMPY\x01\x00\x76\x00".to_vec();
    let header = "{'descr': '<f8', 'fortran_order': False, 'shape': (20, 3)}";
    bytes.extend(format!("{header:117}\n").bytes());
    for coordinate in samples::uniform::<3>(&mut Random::new(1), 20).as_flattened() {
        bytes.extend(coordinate.to_le_bytes());
    }
    bytes
}
