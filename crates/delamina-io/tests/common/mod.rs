//! A folder of files, and checks that every suite makes.
#![allow(dead_code, reason = "each suite uses a part")]

use std::fmt::Debug;
use std::path::PathBuf;

use delamina_io::*;

pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn put(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    pub(crate) fn write(&self, name: &str, mesh: &MeshParts<'_>) -> Vec<u8> {
        Output::new(&self.path(name)).unwrap().write(mesh).unwrap();
        std::fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }
}

pub(crate) fn shapes(name: &str, bytes: impl AsRef<[u8]>) -> Result<ShapeFile, Error> {
    read_shapes(&Folder::new().put(name, bytes), &Selection::default())
}

pub(crate) fn points(name: &str, bytes: impl AsRef<[u8]>) -> Result<PointFile, Error> {
    read_points(&Folder::new().put(name, bytes), &Selection::default())
}

pub(crate) fn mesh(name: &str, bytes: impl AsRef<[u8]>) -> Result<MeshFile, Error> {
    read_mesh(&Folder::new().put(name, bytes))
}

/// Each shape after its feature, as in `0 Polygon([0..3]); 1 Line(3..5)`.
pub(crate) fn outline(file: &ShapeFile) -> String {
    let shapes = file.shapes.iter().map(|shape| format!("{} {:?}", shape.feature, shape.geometry));
    shapes.collect::<Vec<_>>().join("; ")
}

#[track_caller]
pub(crate) fn assert_refused<T: Debug>(result: Result<T, Error>, words: &str) {
    assert!(result.as_ref().is_err_and(|error| error.to_string().contains(words)), "{words:?} in {result:?}");
}

/// `bytes` cut short at each place, and with each byte changed in a few ways.
pub(crate) fn damaged(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..bytes.len()).flat_map(move |at| {
        let changed = move |byte| [&bytes[..at], &[byte], &bytes[at + 1..]].concat();
        [0, 0x7f, 0xff, b'9', bytes[at] ^ 1].map(changed).into_iter().chain([bytes[..at].to_vec()])
    })
}
