//! The entry points for writing. Each output checks its path when it is made, chooses the format,
//! and replaces the file only once the new contents are whole.

pub(crate) mod dem;
mod destination;
pub(crate) mod diagram;
mod draft;
pub(crate) mod labels;
mod losses;
pub(crate) mod mesh;
mod mesh_format;
pub(crate) mod spreadsheet;
