//! The sizes that the start of a file declares, checked before the rest of it is read.
//!
//! A header that makes no sense is passed over here, and left to the format's own reader.

use crate::error::Result;
use crate::surface::ply;
use crate::{limits, npy};

/// How much of a file is read first.
pub(crate) const HEAD: u64 = 1 << 16;

pub(crate) fn check(head: &[u8]) -> Result<()> {
    #[cfg(feature = "las")]
    limits::check_points(crate::las::declared_points(head).unwrap_or(0))?;
    let (points, cells) = if head.starts_with(npy::MAGIC) {
        (npy::declared_rows(head), None)
    } else if head.starts_with(b"ply") {
        (ply::declared(head, "vertex"), ply::declared(head, "face"))
    } else if memchr::memmem::find(&head[..head.len().min(1 << 10)], b"<VTKFile").is_some() {
        (
            attribute(head, " NumberOfPoints="),
            attribute(head, " NumberOfCells="),
        )
    } else {
        (None, None)
    };
    limits::check_points(points.unwrap_or(0))?;
    limits::check_cells(cells.unwrap_or(0))
}

/// The whole number in quotes after the first `name`.
fn attribute(head: &[u8], name: &str) -> Option<u64> {
    let value = head.get(memchr::memmem::find(head, name.as_bytes())? + name.len() + 1..)?;
    let digits = value.split(|byte| !byte.is_ascii_digit()).next()?;
    std::str::from_utf8(digits).ok()?.parse().ok()
}
