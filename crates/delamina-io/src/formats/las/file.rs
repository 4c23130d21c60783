//! A LAS file, of which only the parts that are asked for are read.

use std::io::{self, Read, Seek, SeekFrom};

/// Bytes on disk or in memory.
pub(super) struct LasFile<R> {
    pub(super) reader: R,
    pub(super) size: u64,
}

impl<R: Read + Seek> LasFile<R> {
    pub(super) fn new(mut reader: R) -> io::Result<Self> {
        Ok(Self {
            size: reader.seek(SeekFrom::End(0))?,
            reader,
        })
    }

    /// The `length` bytes from `start`, or as many of them as there are.
    pub(super) fn bytes(&mut self, start: u64, length: u64) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; length.min(self.size.saturating_sub(start)) as usize];
        if !bytes.is_empty() {
            self.reader.seek(SeekFrom::Start(start))?;
            self.reader.read_exact(&mut bytes)?;
        }
        Ok(bytes)
    }
}

/// The records come in batches of about this many bytes, so that memory follows the data and not
/// the header.
pub(super) const BATCH: usize = 1 << 20;

/// How the message about a damaged header starts.
pub(super) const UNREADABLE: &str = "not a readable LAS file";
