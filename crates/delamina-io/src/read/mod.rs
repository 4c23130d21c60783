//! The entry points for reading. Each recognises the format of a file, calls its reader, and names
//! the file in errors and warnings.

pub(crate) mod cloud;
mod foreign;
mod format;
pub(crate) mod in_memory;
pub(crate) mod label_format;
pub(crate) mod labels;
mod load;
mod map_contours;
pub(crate) mod mesh;
pub(crate) mod points;
mod several;
pub(crate) mod shapes;
pub(crate) mod siblings;
pub(crate) mod structures;
