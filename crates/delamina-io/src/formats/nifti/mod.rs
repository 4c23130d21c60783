//! NIfTI images of versions 1 and 2, in one file. Their axes are RAS.
//!
//! A header may place its grid in two ways: by an affine, the *sform*, or by a rotation, a spacing
//! and an offset, the *qform*.
//!
//! The crate `nifti` does not serve: it has only version 1, whose sides end at 32,767 voxels.

use crate::bytes::array::Scalar;

mod header;
mod quaternion;
mod read;
mod write;

pub(crate) use self::read::{read, read_grid};
pub(crate) use self::write::{losses, write};

/// The codes of `datatype` that can hold labels, each with the type of its numbers.
const TYPES: [(i64, Scalar); 10] = [
    (2, Scalar::little_endian('u', 1)),
    (4, Scalar::little_endian('i', 2)),
    (8, Scalar::little_endian('i', 4)),
    (16, Scalar::little_endian('f', 4)),
    (64, Scalar::little_endian('f', 8)),
    (256, Scalar::little_endian('i', 1)),
    (512, Scalar::little_endian('u', 2)),
    (768, Scalar::little_endian('u', 4)),
    (1024, Scalar::little_endian('i', 8)),
    (1280, Scalar::little_endian('u', 8)),
];

/// The codes of length in `xyzt_units`, each with its millimetres.
const UNITS: [(i64, f64); 3] = [(1, 1000.0), (2, 1.0), (3, 0.001)];
