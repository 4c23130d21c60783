//! NRRD images, with the segments that 3D Slicer describes in a `.seg.nrrd`.
//!
//! No crate serves: the work lies in the space, the layers and the segments, and in reading the
//! voxels as a stream.

mod body;
mod geometry;
mod header;
mod read;
mod segments;
mod write;

pub(crate) use self::read::{detached_data, read, read_grid};
pub(crate) use self::write::write;
use crate::bytes::array::Scalar;

/// A type of numbers.
struct NumberType {
    scalar: Scalar,
    /// Its names, between commas. The first is the one that is written.
    names: &'static str,
}

impl NumberType {
    const fn new(kind: char, size: usize, names: &'static str) -> Self {
        Self {
            scalar: Scalar::little_endian(kind, size),
            names,
        }
    }

    fn names(&self) -> impl Iterator<Item = &'static str> {
        self.names.split(", ")
    }
}

/// The types that voxels may have.
const TYPES: [NumberType; 10] = [
    NumberType::new('u', 1, "unsigned char, uchar, uint8, uint8_t"),
    NumberType::new('i', 1, "signed char, int8, int8_t"),
    NumberType::new(
        'u',
        2,
        "unsigned short, ushort, unsigned short int, uint16, uint16_t",
    ),
    NumberType::new(
        'i',
        2,
        "short, short int, signed short, signed short int, int16, int16_t",
    ),
    NumberType::new('u', 4, "unsigned int, uint, uint32, uint32_t"),
    NumberType::new('i', 4, "int, signed int, int32, int32_t"),
    NumberType::new(
        'u',
        8,
        "unsigned long long int, unsigned long long, ulonglong, uint64, uint64_t",
    ),
    NumberType::new(
        'i',
        8,
        "long long int, long long, longlong, signed long long, signed long long int, int64, \
         int64_t",
    ),
    NumberType::new('f', 4, "float"),
    NumberType::new('f', 8, "double"),
];

/// The millimetres of each unit of length, and its names. The first is the one that is written.
const UNITS: [(f64, &[&str]); 6] = [
    (1.0, &["mm", "millimeter", "millimetre"]),
    (
        1e-3,
        &["um", "µm", "μm", "micron", "micrometer", "micrometre"],
    ),
    (1e-6, &["nm", "nanometer", "nanometre"]),
    (1e-7, &["angstrom", "å"]),
    (10.0, &["cm", "centimeter", "centimetre"]),
    (1000.0, &["m", "meter", "metre"]),
];
