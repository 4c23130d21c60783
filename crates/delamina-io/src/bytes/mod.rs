//! Where bytes come from, and how they become numbers and text. Knows no file format.

pub(crate) mod array;
pub(crate) mod big_endian;
pub(crate) mod floats;
#[cfg(any(feature = "nifti", feature = "nrrd"))]
pub(crate) mod gzip;
pub(crate) mod input;
pub(crate) mod number;
pub(crate) mod rows;
pub(crate) mod stream;
pub(crate) mod text;
#[cfg(any(feature = "3mf", feature = "geotiff", feature = "vtk"))]
pub(crate) mod xml;
