//! Loading a whole file into memory, unless its first bytes show that it should not be loaded.
//!
//! The sizes that a header declares are checked before the rest of the file is read. A header that
//! makes no sense is passed over here, and left to the format's own reader.

use std::borrow::Cow;
use std::io::Read;

use super::label_format;
use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::bytes::input::Input;
use crate::bytes::stream::HEAD;
#[cfg(feature = "las")]
use crate::formats::las;
use crate::formats::numpy::npy;
use crate::formats::ply;

/// All the bytes of `input`.
pub(super) fn load(input: Input<'_>) -> Result<Cow<'_, [u8]>> {
    let bytes = match input {
        Input::Memory(file) => {
            check_head(&file.bytes[..file.bytes.len().min(HEAD as usize)])?;
            Cow::Borrowed(file.bytes)
        }
        Input::Path(_) => Cow::Owned(read_checked(input.stream()?)?),
    };
    refuse_unreadable(&bytes)?;
    Ok(bytes)
}

/// Checks the numbers of points and cells that a LAS, NumPy, PLY or VTK header declares.
fn check_declared_sizes(head: &[u8]) -> Result<()> {
    #[cfg(feature = "las")]
    limits::check_points(las::declared_points(head).unwrap_or(0))?;

    let first_kilobyte = &head[..head.len().min(1 << 10)];
    let mut points = None;
    let mut cells = None;
    if head.starts_with(npy::MAGIC) {
        points = npy::declared_rows(head);
    } else if head.starts_with(b"ply") {
        points = ply::declared(head, "vertex");
        cells = ply::declared(head, "face");
    } else if memchr::memmem::find(first_kilobyte, b"<VTKFile").is_some() {
        points = attribute(head, " NumberOfPoints=");
        cells = attribute(head, " NumberOfCells=");
    }

    limits::check_points(points.unwrap_or(0))?;
    limits::check_cells(cells.unwrap_or(0))
}

/// The whole number in quotes after the first `name`.
fn attribute(head: &[u8], name: &str) -> Option<u64> {
    let value = head.get(memchr::memmem::find(head, name.as_bytes())? + name.len() + 1..)?;
    let digits = value.split(|byte| !byte.is_ascii_digit()).next()?;
    std::str::from_utf8(digits).ok()?.parse().ok()
}

/// Refuses a file that starts with `head` and has no contents of its own.
pub(super) fn refuse_placeholder(head: &[u8]) -> Result<()> {
    if head.is_empty() {
        refuse!("the file is empty");
    }
    if head.starts_with(b"version https://git-lfs") {
        refuse!("this is a Git LFS pointer, not the file that it stands for");
    }
    Ok(())
}

/// Refuses a file that starts with `head`, if it is a placeholder or is compressed.
pub(super) fn refuse_unreadable(head: &[u8]) -> Result<()> {
    refuse_placeholder(head)?;
    match head {
        [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            refuse!("this file is compressed; unpack it, or pipe it in and name the input -")
        }
        _ => Ok(()),
    }
}

/// Refuses a file that should not be loaded, by its first bytes.
fn check_head(head: &[u8]) -> Result<()> {
    label_format::refuse_by_contents(head)?;
    check_declared_sizes(head)
}

/// All the bytes of `input`, unless the first of them declare a size beyond a limit.
fn read_checked(mut input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.by_ref().take(HEAD).read_to_end(&mut bytes)?;
    check_head(&bytes)?;
    input.read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use std::io;

    use super::*;

    #[test]
    fn a_size_past_a_limit_is_refused_before_the_body_is_read() {
        let array = format!(
            "{:117}\n",
            "{'descr': '<f8', 'fortran_order': False, 'shape': (300000000, 3)}"
        );
        let mut lidar = vec![0; 227];
        lidar[..4].copy_from_slice(b"LASF");
        lidar[24..26].copy_from_slice(&[1, 2]);
        lidar[107..111].copy_from_slice(&300_000_000u32.to_le_bytes());
        let headers = [
            [b"\x93NUMPY\x01\x00\x76\x00", array.as_bytes()].concat(),
            #[cfg(feature = "las")]
            lidar,
            b"ply\nformat ascii 1.0\nelement vertex 300000000\nend_header\n".to_vec(),
            br#"<VTKFile><PolyData><Piece NumberOfPoints="300000000">"#.to_vec(),
        ];
        for header in headers {
            let mut body = io::repeat(b' ').take(1 << 20);
            assert!(read_checked(header.as_slice().chain(&mut body)).is_err());
            assert!((1 << 20) - body.limit() <= HEAD);
        }
    }
}
