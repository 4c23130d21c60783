//! The points of a LAZ file, and checks on the sizes that its decoder takes on trust.

use std::io::{Read, Seek, SeekFrom};

use laz::{DecompressionSelection, LasZipDecompressor, LazVlr};

use super::file::{BATCH, LasFile, UNREADABLE};
use super::header::Header;
use super::shallow;
use super::shallow::Shallow;
use crate::base::contained::contained;
use crate::base::error::{Problem, Result, refuse};
use crate::base::limits::Expansion;

/// The compressor that has no chunks.
const POINTWISE: u16 = 1;
/// Where the size of a chunk stands in the description of the compression.
const CHUNK_SIZE: usize = 12;

/// The types of item that start a record: that of the point formats 0 to 5, and the layered one of
/// 6 to 10.
const POINT: u16 = 6;
const LAYERED_POINT: u16 = 10;

/// A file of compressed points.
pub(super) struct Compressed<'a, R> {
    pub(super) las: LasFile<R>,
    pub(super) header: &'a Header,
}

impl<R: Read + Seek + Send + Sync> Compressed<'_, R> {
    /// Gives the plain records to `visit`, a batch at a time. `description` is the data of the
    /// LASzip record.
    ///
    /// Of a record's fields, only the coordinates and the flags are sure to be decoded.
    pub(super) fn decode(
        mut self,
        description: &[u8],
        visit: impl FnMut(&[u8]) -> Result<()> + Send,
    ) -> Result<()> {
        self.check(description)
            .map_err(|problem| problem.at(UNREADABLE))?;
        if self.header.count == 0 {
            return Ok(());
        }
        let mut description = description.to_vec();
        if description.starts_with(&POINTWISE.to_le_bytes()) {
            // The size means nothing here, but the decoder takes 0 for "variable" and looks for a
            // table of chunks.
            description[CHUNK_SIZE..][..4].copy_from_slice(&1u32.to_le_bytes());
        }
        let mut source = self.las.reader;
        source.seek(SeekFrom::Start(self.header.data_start as u64))?;
        shallow::with_reader(source, |source| {
            Self::decode_from(source, self.header, &description, visit)
        })
    }

    fn decode_from(
        source: Shallow<R>,
        header: &Header,
        description: &[u8],
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        // Layers are decoded from copies, out of the sight of `source`, so that of the GPS times
        // must be skipped.
        let layers = DecompressionSelection::base()
            .decompress_z()
            .decompress_flags();
        let start =
            || LasZipDecompressor::selective(source, LazVlr::from_buffer(description)?, layers);
        let mut decoder = contained(start)??;

        let step = BATCH / header.record_size;
        let mut batch = Vec::new();
        for done in (0..header.count as usize).step_by(step) {
            let count = step.min(header.count as usize - done);
            batch.resize(count * header.record_size, 0);
            let decoded =
                contained(|| decoder.decompress_many(&mut batch)).and_then(|result| Ok(result?));
            let place = || format!("records {} to {} cannot be read", done + 1, done + count);
            decoded.map_err(|problem: Problem| problem.at(place()))?;
            visit(&batch)?;
        }
        Ok(())
    }

    /// `description` has 34 bytes, and then each item's type, size and version.
    fn check(&mut self, description: &[u8]) -> Result<()> {
        let halves: Vec<_> = description
            .as_chunks()
            .0
            .iter()
            .map(|&half| u16::from_le_bytes(half))
            .collect();
        let items = halves
            .get(16)
            .and_then(|&count| halves[17..].as_chunks::<3>().0.get(..count.into()));
        let (Some(items), Some(chunk_size)) = (items, word(description, CHUNK_SIZE)) else {
            refuse!("the description of its compression is cut short");
        };
        let is_layered = match (halves[0], items) {
            (POINTWISE | 2, [[POINT, ..], ..]) => false,
            (3, [[LAYERED_POINT, ..], ..]) => true,
            _ => refuse!("its kind of compression is unknown"),
        };
        let layers = items
            .iter()
            .map(|&item| layers(item, is_layered))
            .sum::<Option<usize>>();
        let size: usize = items.iter().map(|&[_, size, _]| usize::from(size)).sum();
        let Some(layers) = layers.filter(|_| size == self.header.record_size) else {
            refuse!("the description of its compression does not fit its records");
        };
        if halves[0] != POINTWISE {
            self.check_chunk_table(chunk_size)?;
        }
        // A regular grid can take far less than a byte a point, so each point counts as one.
        Expansion::of_size(self.las.size).check(self.header.count)?;
        if is_layered {
            self.check_layers(layers, chunk_size)
        } else {
            Ok(())
        }
    }

    /// The table's position starts the data or else ends the file. Its second word is the number of
    /// chunks.
    fn check_chunk_table(&mut self, chunk_size: u32) -> Result<()> {
        let data_start = self.header.data_start as u64;
        let candidates = [
            self.las.bytes(data_start, 8)?,
            self.las.bytes(self.las.size - 8, 8)?,
        ];
        let position = candidates
            .iter()
            .filter_map(|bytes| u64::try_from(i64::from_le_bytes(*bytes.first_chunk()?)).ok())
            .find(|&position| position > data_start);
        let Some(position) = position else {
            return Ok(());
        };
        let Some(chunks) = word(&self.las.bytes(position, 8)?, 4).map(u64::from) else {
            return Ok(());
        };
        if chunks > self.las.size - data_start {
            refuse!("its table of chunks is damaged");
        }
        let room = chunks * u64::from(chunk_size);
        if room < self.header.count && chunk_size > 0 {
            refuse!(
                "it declares {} points, and its chunks hold at most {room}",
                self.header.count
            );
        }
        Ok(())
    }

    /// A chunk has one plain record, its number of records, the size of each layer, and the layers.
    fn check_layers(&mut self, layers: usize, chunk_size: u32) -> Result<()> {
        let mut at = self.header.data_start as u64 + 8;
        let mut done = 0;
        while done < self.header.count {
            let start = at + self.header.record_size as u64;
            let head = self.las.bytes(start, 4 + 4 * layers as u64)?;
            let sizes = (1..=layers).map(|i| word(&head, 4 * i).map(|size| 4 + u64::from(size)));
            let end = sizes.sum::<Option<u64>>().map(|size| start + 4 + size);
            let expected = u64::from(chunk_size).min(self.header.count - done);
            let count = word(&head, 0).map(u64::from);
            let count =
                count.filter(|&count| count == expected || matches!(chunk_size, 0 | u32::MAX));
            let Some((end, count)) = end.filter(|&end| end <= self.las.size).zip(count) else {
                refuse!(
                    "the chunk that starts with record {} is damaged or cut short",
                    done + 1
                );
            };
            at = end;
            done += count;
        }
        Ok(())
    }
}

/// The number of layers of an item, if it has the size that its type asks for.
fn layers([kind, size, _]: [u16; 3], is_layered: bool) -> Option<usize> {
    match (is_layered, kind, size) {
        (false, 0, 1..) | (false, POINT, 20) | (false, 7, 8) | (false, 8, 6) | (false, 9, 29) => {
            Some(0)
        }
        (true, LAYERED_POINT, 30) => Some(9),
        (true, 11, 6) | (true, 13, 29) => Some(1),
        (true, 12, 8) => Some(2),
        (true, 14, 1..) => Some(size.into()),
        _ => None,
    }
}

fn word(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}
