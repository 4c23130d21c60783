//! The points of a LAZ file, and checks on the sizes that its decoder takes on trust.

use std::io::{Read, Seek, SeekFrom};

use laz::{DecompressionSelection, LasZipDecompressor, LazVlr};

use super::file::{BATCH, LasFile, UNREADABLE};
use super::header::Header;
use super::shallow::{self, DepthGuard};
use crate::base::contained::contained;
use crate::base::error::{Problem, Result, refuse};
use crate::base::limits::Expansion;
use crate::bytes::array;

/// The compressors: without chunks, with chunks, and with chunks that keep each group of fields in
/// a layer of its own.
const POINTWISE: u16 = 1;
const CHUNKED: u16 = 2;
const LAYERED: u16 = 3;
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
        source: DepthGuard<R>,
        header: &Header,
        description: &[u8],
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        // Layers are decoded from copies, where `source` cannot watch the depth of the stack. So
        // the layer of GPS times, whose decoder recurses, must be skipped.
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

    /// Checks all that the decoder would take on trust. The `description` of the compression has 34
    /// bytes, of which the last two count the items of a record. Then come each item's type, size
    /// and version.
    fn check(&mut self, description: &[u8]) -> Result<()> {
        const CUT_SHORT: &str = "the description of its compression is cut short";
        let halves = array::decoded(description, u16::from_le_bytes);
        let items = halves.get(16).and_then(|&count| {
            let (items, _) = halves[17..].as_chunks::<3>();
            items.get(..count.into())
        });
        let Some(items) = items else {
            refuse!("{CUT_SHORT}");
        };
        let Some(chunk_size) = word(description, CHUNK_SIZE) else {
            refuse!("{CUT_SHORT}");
        };

        let compressor = halves[0];
        let is_layered = match (compressor, items) {
            (POINTWISE | CHUNKED, [[POINT, ..], ..]) => false,
            (LAYERED, [[LAYERED_POINT, ..], ..]) => true,
            _ => refuse!("its kind of compression is unknown"),
        };

        let layers = items
            .iter()
            .map(|&item| layers(item, is_layered))
            .sum::<Option<usize>>();
        let size: usize = items.iter().map(|&[_, size, _]| usize::from(size)).sum();
        let layers = match layers {
            Some(layers) if size == self.header.record_size => layers,
            _ => refuse!("the description of its compression does not fit its records"),
        };

        if compressor != POINTWISE {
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

    /// Checks the number of chunks, which is the second word of their table. The table's position
    /// is stored at the start of the data, or else at the end of the file.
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

    /// Checks that the layers of each chunk lie within the file. A chunk has one plain record, its
    /// number of records, the size of each layer, and the layers.
    fn check_layers(&mut self, layers: usize, chunk_size: u32) -> Result<()> {
        // The chunks follow the 8 bytes that hold the position of their table.
        let mut at = self.header.data_start as u64 + 8;
        let mut done = 0;
        while done < self.header.count {
            let start = at + self.header.record_size as u64;
            let head = self.las.bytes(start, 4 + 4 * layers as u64)?;
            let sizes: Option<u64> = (1..=layers)
                .map(|layer| word(&head, 4 * layer).map(u64::from))
                .sum();
            let end = sizes.map(|sizes| start + head.len() as u64 + sizes);

            // A size of 0 or of `u32::MAX` says that the chunks vary in size.
            let expected = u64::from(chunk_size).min(self.header.count - done);
            let may_vary = matches!(chunk_size, 0 | u32::MAX);
            let count = word(&head, 0).map(u64::from);
            match (end, count) {
                (Some(end), Some(count))
                    if end <= self.las.size && (may_vary || count == expected) =>
                {
                    at = end;
                    done += count;
                }
                _ => refuse!(
                    "the chunk that starts with record {} is damaged or cut short",
                    done + 1
                ),
            }
        }
        Ok(())
    }
}

/// The number of layers of an item, if it has the size that its type asks for.
fn layers([kind, size, _]: [u16; 3], is_layered: bool) -> Option<usize> {
    if !is_layered {
        // Extra bytes, the point, its GPS time, its colour, and its wave packet.
        let fits = matches!(
            (kind, size),
            (0, 1..) | (POINT, 20) | (7, 8) | (8, 6) | (9, 29)
        );
        return fits.then_some(0);
    }

    match (kind, size) {
        (LAYERED_POINT, 30) => Some(9),
        // A colour, or a wave packet.
        (11, 6) | (13, 29) => Some(1),
        // A colour with near infrared.
        (12, 8) => Some(2),
        // Extra bytes have a layer each.
        (14, 1..) => Some(size.into()),
        _ => None,
    }
}

fn word(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}
