//! Rasters of heights as GeoTIFF. The crate `tiff` has the container and the compression.

#[cfg(feature = "geotiff")]
mod read;
#[cfg(feature = "geotiff")]
mod write;

#[cfg(feature = "geotiff")]
pub(crate) use self::{read::read, write::write};

/// What was seen of the heights as they were written.
#[derive(Clone, Copy, Default)]
pub(crate) struct HeightCounts {
    /// How many pixels have no height.
    pub(crate) empty: u64,
    pub(crate) has_infinite: bool,
}

/// Whether `bytes` start as TIFF or BigTIFF does.
pub(crate) fn is_marked(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..]
    )
}
