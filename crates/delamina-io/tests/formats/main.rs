//! Each format, as it is written, read back, saved by other programs and damaged.
//!
//! Each file in `tests/samples` holds the same four points, and most are named after the program
//! that wrote them. Its folders hold label maps and contours, which their tests describe.

mod arrays;
mod clouds;
mod contours;
mod dicom;
mod dicom_tags;
mod drawings;
mod foreign;
mod geometries;
mod gltf;
mod harness;
mod json;
mod label_output;
mod labels;
mod lidar;
mod limits;
mod meshes;
mod names;
mod nifti;
mod nrrd;
mod output;
mod rasters;
mod round_trip;
mod samples;
mod scans;
mod shapefile;
mod solvers;
mod systems;
mod tables;
mod triangle;
mod wkt;

use std::fmt::Debug;
use std::path::PathBuf;

use delamina_io::*;

/// A temporary folder, which is removed when it is dropped.
struct Folder(tempfile::TempDir);

impl Folder {
    /// In memory if possible, since some tests write thousands of files.
    fn new() -> Self {
        let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir());
        Self(folder.unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    /// Writes `mesh` in the format of `name`, and returns the bytes of that file.
    fn write(&self, name: &str, mesh: &MeshParts<'_>) -> Vec<u8> {
        Output::new(&self.path(name)).unwrap().write(mesh).unwrap();
        std::fs::read(self.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }
}

/// A mesh of one triangle in the plane.
fn one_triangle() -> MeshParts<'static> {
    let coordinates = &[0.0, 0.0, 1.0, 0.0, 0.0, 1.0];
    MeshParts::new(2, coordinates, 3, Cells::Held(&[0, 1, 2]))
}

fn utf16_le(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn shapes(name: &str, bytes: impl AsRef<[u8]>) -> Result<ShapeFile, Error> {
    InMemory::new(name, bytes.as_ref()).read_shapes(&Selection::default())
}

fn points(name: &str, bytes: impl AsRef<[u8]>) -> Result<PointFile, Error> {
    read_points(&Folder::new().put(name, bytes), &Selection::default())
}

fn mesh(name: &str, bytes: impl AsRef<[u8]>) -> Result<MeshFile, Error> {
    InMemory::new(name, bytes.as_ref()).read_mesh()
}

fn structures(
    name: &str,
    bytes: impl AsRef<[u8]>,
    wanted: Option<&str>,
) -> Result<Vec<Result<PointFile, Error>>, Error> {
    let mut selection = Selection::default();
    selection.structure = wanted.map(String::from);
    InMemory::new(name, bytes.as_ref()).read_structures(&selection)
}

/// The name, colour, sizes and closedness of a file's one structure.
fn summary(file: &PointFile) -> String {
    let [one] = &file.structures[..] else {
        panic!("{file:?}")
    };
    format!(
        "{} {:?} {:?} {:?}",
        one.name, one.colour, one.contours, one.closed
    )
}

/// Each shape after its feature, as in `0 Polygon([0..3]); 1 Line(3..5)`.
fn outline(file: &ShapeFile) -> String {
    let shapes = file
        .shapes
        .iter()
        .map(|shape| format!("{} {:?}", shape.feature, shape.geometry));
    shapes.collect::<Vec<_>>().join("; ")
}

/// The properties of each feature, as JSON.
fn properties(file: &ShapeFile) -> Vec<String> {
    file.features
        .iter()
        .map(|feature| feature.clone().into_parts().1.unwrap_or_default())
        .collect()
}

/// Checks that there is exactly one warning, and that it has these `words`.
#[track_caller]
fn assert_warned(warnings: &[String], words: &str) {
    assert!(
        matches!(warnings, [warning] if warning.contains(words)),
        "{words:?} in {warnings:?}"
    );
}

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T, Error>, words: &str) {
    let is_refused = matches!(&result, Err(error) if error.to_string().contains(words));
    assert!(is_refused, "{words:?} in {result:?}");
}

/// `bytes` cut short at each place, and with each byte changed in a few ways.
fn damaged(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..bytes.len()).flat_map(move |at| {
        let changed = move |byte| [&bytes[..at], &[byte], &bytes[at + 1..]].concat();
        let changes = [0, 0x7f, 0xff, b'9', bytes[at] ^ 1].map(changed);
        let cut_short = bytes[..at].to_vec();
        changes.into_iter().chain([cut_short])
    })
}
