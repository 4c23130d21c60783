//! NIfTI images of versions 1 and 2, in one file. Their axes are RAS.
//!
//! The crate `nifti` does not serve: it has only version 1, whose sides end at 32,767 voxels.

mod header;
mod quaternion;
mod read;
mod write;

pub(crate) use self::read::{read, read_grid};
pub(crate) use self::write::{losses, write};

/// The codes of `datatype` that can hold labels, each with the kind and the size of its numbers.
const TYPES: [(i64, char, usize); 10] = [
    (2, 'u', 1),
    (4, 'i', 2),
    (8, 'i', 4),
    (16, 'f', 4),
    (64, 'f', 8),
    (256, 'i', 1),
    (512, 'u', 2),
    (768, 'u', 4),
    (1024, 'i', 8),
    (1280, 'u', 8),
];

/// The codes of length in `xyzt_units`, each with its millimetres.
const UNITS: [(i64, f64); 3] = [(1, 1000.0), (2, 1.0), (3, 0.001)];
