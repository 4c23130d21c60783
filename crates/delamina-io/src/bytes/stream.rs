//! Bytes that are read once, from the first to the last.

use std::fs::File;
use std::io::{self, BufRead, Cursor, Read};
use std::path::Path;

use crate::base::error::{Result, refuse};

/// The bytes of a file, or of what it expands to.
pub(crate) type Stream<'a> = Box<dyn BufRead + 'a>;

/// How much of a file is read first, to recognise it and to check the sizes that it declares.
pub(crate) const HEAD: u64 = 1 << 16;

/// Adds the first bytes of the file at `path` to `head`.
pub(crate) fn read_head(path: &Path, head: &mut Vec<u8>) -> io::Result<usize> {
    File::open(path)?.take(HEAD).read_to_end(head)
}

/// The first bytes of `stream`, and a stream that still has them.
pub(crate) fn peek(mut stream: Stream<'_>) -> Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::new();
    append(&mut stream, HEAD, &mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

/// Adds the next `count` bytes to `bytes`, and says whether there were as many. Memory is taken
/// only as they come.
pub(crate) fn append(stream: &mut dyn Read, count: u64, bytes: &mut Vec<u8>) -> Result<bool> {
    let outcome = stream.take(count).read_to_end(bytes);
    let added = ended_or_damaged(outcome.map(|added| added as u64))?;
    Ok(added == Some(count))
}

/// Passes over `count` bytes that come before the voxels.
pub(crate) fn skip(stream: &mut dyn Read, count: u64) -> Result<()> {
    if ended_or_damaged(io::copy(&mut stream.take(count), &mut io::sink()))? != Some(count) {
        refuse!("the file is cut short: it ends before its voxels start");
    }
    Ok(())
}

/// Reads on after the last voxel, since a decoder tests its checksum only at the end.
pub(crate) fn finish(stream: &mut dyn Read) -> Result<()> {
    /// The most bytes that are read. Damage changes the length of a stream by far less, so the
    /// checksum of a stream with more is not waited for.
    const SURPLUS: u64 = 1 << 24;

    if ended_or_damaged(io::copy(&mut stream.take(SURPLUS), &mut io::sink()))?.is_none() {
        refuse!("the file is cut short: it ends before its checksum");
    }
    Ok(())
}

/// The count of bytes that were read, or `None` if compressed data broke off.
fn ended_or_damaged(outcome: io::Result<u64>) -> Result<Option<u64>> {
    match outcome {
        Ok(count) => Ok(Some(count)),
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(None),
        Err(error) if error.raw_os_error().is_some() => Err(error.into()),
        Err(error) => refuse!("the compressed data is damaged: {error}"),
    }
}
