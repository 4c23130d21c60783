//! FlatGeobuf.

#[cfg(feature = "flatgeobuf")]
mod read;
#[cfg(feature = "flatgeobuf")]
mod write;

#[cfg(feature = "flatgeobuf")]
pub(crate) use self::{read::read, write::write};

/// How a file starts, up to its patch version.
pub(crate) const MAGIC: &[u8] = b"fgb\x03fgb";
