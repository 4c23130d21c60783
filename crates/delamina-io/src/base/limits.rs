//! How much a file may ask for. Each limit is far above real use, and is checked before the memory
//! is taken.

use super::error::{Result, refuse};

/// The most points, or features, in a file: as many as can be triangulated.
const POINTS: u64 = 250_000_000;
/// The most cells in a mesh that is read: as many as can be checked.
const CELLS: u64 = (1 << 30) - 1;
/// The most structures in a structure set.
const STRUCTURES: u64 = 100_000;
/// The most arrays of labels in a file whose segments overlap. 3D Slicer calls them layers. One
/// row of each is held in memory.
const LAYERS: u64 = 1024;
/// The most bytes in the header of an NRRD file, or of a deflated DICOM image.
const HEADER: u64 = 64 << 20;
/// How deep collections, sequences and elements may lie within each other.
pub(crate) const NESTING: usize = 32;
/// The most bytes in a row of a table, or in a line of another format that goes by lines.
pub(crate) const LINE: usize = 1 << 20;

/// Compressed data may expand to this many bytes, and to [`RATIO`] more for each byte of its file.
const SMALL: u64 = 16 << 20;
const RATIO: u64 = 100;

pub(crate) fn check_points(count: u64) -> Result<()> {
    if count > POINTS {
        refuse!(
            "it has {count} points, and the limit is {POINTS}, but for work by tiles (--memory)"
        );
    }
    Ok(())
}

pub(crate) fn check_cells(count: u64) -> Result<()> {
    check(count, CELLS, "cells")
}

pub(crate) fn check_structures(count: u64) -> Result<()> {
    check(count, STRUCTURES, "structures")
}

pub(crate) fn check_layers(count: u64) -> Result<()> {
    check(count, LAYERS, "layers")
}

pub(crate) fn check_header(length: u64) -> Result<()> {
    if length > HEADER {
        refuse!("its header is longer than the limit of {HEADER} bytes");
    }
    Ok(())
}

fn check(count: u64, limit: u64, items: &str) -> Result<()> {
    if count > limit {
        refuse!("it has {count} {items}, and the limit is {limit}");
    }
    Ok(())
}

pub(crate) fn check_line(length: usize) -> Result<()> {
    if length > LINE {
        refuse!("it is longer than the limit of {LINE} bytes");
    }
    Ok(())
}

/// Checks the `depth` of one of `items`, counted from 1.
pub(crate) fn check_nesting(depth: usize, items: &str) -> Result<()> {
    if depth > NESTING {
        refuse!("the {items} are nested too deeply: the limit is {NESTING}");
    }
    Ok(())
}

/// The bytes that the compressed data of one file may expand to.
#[derive(Clone, Copy)]
pub(crate) struct Expansion {
    pub(crate) most_bytes: u64,
}

impl Expansion {
    pub(crate) fn of(file: &[u8]) -> Self {
        Self::of_size(file.len() as u64)
    }

    pub(crate) fn of_size(bytes: u64) -> Self {
        Self {
            most_bytes: SMALL + RATIO * bytes,
        }
    }

    pub(crate) fn check(self, size: u64) -> Result<()> {
        if size > self.most_bytes {
            refuse!(
                "it expands beyond {} bytes, the limit for a file of this size; save it \
                 uncompressed",
                self.most_bytes
            );
        }
        Ok(())
    }
}
