//! LiDAR points in LAS 1.0 to 1.5, plain or compressed as LAZ.
//!
//! The crate `laz` decompresses. The crate `las` does not serve for the rest: it refuses version
//! 1.5, and any file that miscounts its variable-length records.

mod compressed;
mod file;
mod header;
mod projection;
mod shallow;

use std::io::{Cursor, Read, Seek};

use self::compressed::Compressed;
use self::file::{BATCH, LasFile, UNREADABLE};
use self::header::Header;
pub(crate) use self::header::declared_points;
use crate::PointFile;
use crate::base::error::{Result, refuse};
use crate::data::cloud::Visit;
use crate::data::places::Places;

/// The byte of a point's record that has the flag "withheld".
const FLAGS: usize = 15;

/// The id of the variable-length record that describes the compression.
const COMPRESSION_RECORD: u64 = 22204;

/// x, y and z of every record that is not withheld, scaled and offset. If there are `classes`, only
/// of those.
pub(crate) fn read(bytes: &[u8], classes: &[u8]) -> Result<PointFile> {
    let mut coordinates = Vec::new();
    let mut skipped = Vec::new();
    let file = scan(Cursor::new(bytes), classes, |batch| {
        coordinates.extend(&batch.coordinates);
        skipped.extend(&batch.skipped);
        Ok(())
    })?;
    Ok(PointFile {
        coordinates,
        places: Places::Records { skipped },
        ..file
    })
}

/// Gives the same points to `visit`, and keeps none.
pub(crate) fn read_batches(
    reader: impl Read + Seek + Send + Sync,
    classes: &[u8],
    visit: Visit<'_>,
) -> Result<PointFile> {
    visit(3, &[])?;
    scan(reader, classes, |batch| visit(3, &batch.coordinates))
}

/// Shows each batch of the records to `visit`, and returns all that the file says beside its
/// points.
fn scan(
    reader: impl Read + Seek + Send + Sync,
    classes: &[u8],
    mut visit: impl FnMut(&PointBatch<'_>) -> Result<()> + Send,
) -> Result<PointFile> {
    let mut las = LasFile::new(reader)?;
    let header =
        Header::parse(&las.bytes(0, u16::MAX.into())?).map_err(|problem| problem.at(UNREADABLE))?;
    let Some(data_size) = las.size.checked_sub(header.data_start as u64) else {
        refuse!("it is cut short before the first record")
    };

    let mut file = PointFile {
        dimension: 3,
        ..PointFile::default()
    };
    let records = header.variable_records(&mut las)?;
    file.crs = projection::read(&records, header.prefers_wkt, &mut file.warnings);

    let mut batch = PointBatch {
        header: &header,
        classes,
        coordinates: Vec::new(),
        skipped: Vec::new(),
        seen: 0,
        withheld: 0,
        counts: [0; 256],
    };

    let take = |records: &[u8]| {
        batch.refill(records);
        visit(&batch)
    };
    if header.is_compressed {
        let description = records
            .iter()
            .find(|record| record.is(header::USER_OF_COMPRESSION, COMPRESSION_RECORD))
            .ok_or("the description of its compression is missing")?;
        let compressed = Compressed {
            las,
            header: &header,
        };
        compressed.decode(&description.data, take)?;
    } else {
        read_plain(&mut las, &header, data_size, take)?;
        file.warnings.extend(uncounted(&header, las.size as usize));
    }

    file.withheld = batch.withheld;
    file.classes = (0..=u8::MAX)
        .zip(batch.counts)
        .filter(|&(_, count)| count > 0)
        .collect();
    if file.withheld > 0 {
        file.warnings.push(format!(
            "points marked as withheld were left out: {}",
            file.withheld
        ));
    }
    Ok(file)
}

/// Gives the uncompressed records to `visit`, a batch at a time. `data_size` bytes of the file
/// follow their start.
fn read_plain(
    las: &mut LasFile<impl Read + Seek>,
    header: &Header,
    data_size: u64,
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let record_size = header.record_size as u64;
    let held = data_size / record_size;
    if held < header.count {
        refuse!("it is cut short at record {} of {}", held + 1, header.count);
    }

    let step = BATCH / header.record_size;
    for done in (0..header.count).step_by(step) {
        let count = (header.count - done).min(step as u64);
        let start = header.data_start as u64 + done * record_size;
        visit(&las.bytes(start, count * record_size)?)?;
    }
    Ok(())
}

/// A warning if there is room for more records than the header counts, as when its writer was
/// interrupted.
fn uncounted(header: &Header, file_size: usize) -> Option<String> {
    let end = header.data_end.map_or(file_size, |end| end.min(file_size));
    let held = (end.saturating_sub(header.data_start) / header.record_size) as u64;
    let count = header.count;
    (held > count).then(|| {
        format!(
            "the header counts {count} points, which were read, and the file has room for {held}"
        )
    })
}

/// The latest points, and the counts of all so far.
struct PointBatch<'a> {
    header: &'a Header,
    classes: &'a [u8],
    coordinates: Vec<f64>,
    /// The positions of the records that were left out.
    skipped: Vec<usize>,
    /// How many records have been read.
    seen: usize,
    withheld: usize,
    /// How many of the other records are of each class.
    counts: [usize; 256],
}

impl PointBatch<'_> {
    /// Replaces the points by those of the next `records`.
    fn refill(&mut self, records: &[u8]) {
        let Header {
            scale,
            offset,
            record_size,
            flags,
            ..
        } = *self.header;
        self.coordinates.clear();
        self.skipped.clear();

        for record in records.chunks_exact(record_size) {
            self.seen += 1;
            let class = record[flags.class_byte] & flags.class_bits;
            let is_withheld = record[FLAGS] & flags.withheld_bit != 0;
            self.withheld += usize::from(is_withheld);
            self.counts[usize::from(class)] += usize::from(!is_withheld);
            if is_withheld || !(self.classes.is_empty() || self.classes.contains(&class)) {
                self.skipped.push(self.seen - 1);
                continue;
            }

            // A record starts with x, y and z as integers of 32 bits.
            let words = record.as_chunks().0;
            self.coordinates.extend(
                [0, 1, 2].map(|k| scale[k] * f64::from(i32::from_le_bytes(words[k])) + offset[k]),
            );
        }
    }
}
