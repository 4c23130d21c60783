//! Streams in gzip (RFC 1952).

use std::io::{self, BufRead, BufReader, Read, Write};

use flate2::Compression;
use flate2::bufread::GzDecoder;
use flate2::write::GzEncoder;

use super::stream::Stream;
use crate::base::error::Result;

pub(crate) const MAGIC: [u8; 2] = [0x1f, 0x8b];

/// What `stream` expands to.
pub(crate) fn unpacked(stream: Stream<'_>) -> Stream<'_> {
    let members = Members(Some(GzDecoder::new(stream)));
    Box::new(BufReader::with_capacity(1 << 16, members))
}

/// The first kilobyte that `head` expands to, or as much as can be had. It is empty if `head` is
/// not gzip.
pub(crate) fn start_of(head: &[u8]) -> Vec<u8> {
    let mut start = Vec::new();
    if head.starts_with(&MAGIC) {
        // A fault is reported when the file is read. What comes before it may still show the
        // format.
        let _ = Members(Some(GzDecoder::new(head)))
            .take(1 << 10)
            .read_to_end(&mut start);
    }
    start
}

/// Writes to `out` what `encode` writes, as one member.
pub(crate) fn pack(
    out: &mut dyn Write,
    encode: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let mut encoder = GzEncoder::new(out, Compression::new(3));
    encode(&mut encoder)?;
    encoder.finish()?;
    Ok(())
}

/// The members of a file, one after another. Unlike flate2's `MultiGzDecoder`, it lets padding
/// follow the last.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(bytes)?;
            if count > 0 || bytes.is_empty() {
                return Ok(count);
            }

            // This member has ended. Whatever does not start another is padding.
            let has_another = member.get_mut().fill_buf()?.first() == Some(&MAGIC[0]);
            let ended = self.0.take();
            if has_another {
                self.0 = ended.map(|member| GzDecoder::new(member.into_inner()));
            }
        }
        Ok(0)
    }
}
