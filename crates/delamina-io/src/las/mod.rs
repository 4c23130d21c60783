//! LiDAR points in LAS 1.0 to 1.5, plain or compressed as LAZ.
//!
//! The crate `laz` decompresses. The crate `las` does not serve for the rest: it refuses version 1.5, and any file that
//! miscounts its variable-length records.

mod compressed;
mod header;
mod projection;
mod shallow;

use self::compressed::Compressed;
use self::header::Header;
use crate::PointFile;
use crate::error::{Result, refuse};
use crate::places::Places;

/// The byte of a point's record that has the flag "withheld".
const FLAGS: usize = 15;
const UNREADABLE: &str = "not a readable LAS file";

/// x, y and z of every record that is not withheld, scaled and offset. If there are `classes`, only of those.
pub(crate) fn read(bytes: &[u8], classes: &[u8]) -> Result<PointFile> {
    let header = Header::parse(bytes).map_err(|problem| problem.at(UNREADABLE))?;
    let Some(data) = bytes.get(header.data_start..) else {
        refuse!("it is cut short before the first record")
    };
    let mut file = PointFile { dimension: 3, ..PointFile::default() };
    let records = header.variable_records(bytes);
    file.crs = projection::read(&records, header.prefers_wkt, &mut file.warnings);

    let mut cloud = Cloud {
        header: &header,
        classes,
        coordinates: Vec::new(),
        skipped: Vec::new(),
        withheld: 0,
        counts: [0; 256],
    };
    if header.is_compressed {
        let description = records.iter().find(|record| record.is(b"laszip encoded", 22204));
        let description = description.ok_or("the description of its compression is missing")?;
        let compressed =
            Compressed { file: bytes, data, count: header.count, record_size: header.record_size };
        compressed.decode(description.data, |batch| cloud.add(batch))?;
    } else {
        let held = (data.len() / header.record_size) as u64;
        if held < header.count {
            refuse!("it is cut short at record {} of {}", held + 1, header.count);
        }
        cloud.add(&data[..header.count as usize * header.record_size]);
        file.warnings.extend(uncounted(&header, bytes.len()));
    }

    file.coordinates = cloud.coordinates;
    file.withheld = cloud.withheld;
    file.classes = (0..=u8::MAX).zip(cloud.counts).filter(|&(_, count)| count > 0).collect();
    if file.withheld > 0 {
        file.warnings.push(format!("points marked as withheld were left out: {}", file.withheld));
    }
    file.places = Places::Records { skipped: cloud.skipped };
    Ok(file)
}

/// The points that the header at the start of a file declares.
pub(crate) fn declared_points(head: &[u8]) -> Option<u64> {
    header::declared_points(head)
}

/// A warning if there is room for more records than the header counts, as when its writer was interrupted.
fn uncounted(header: &Header, file_size: usize) -> Option<String> {
    let end = header.data_end.map_or(file_size, |end| end.min(file_size));
    let held = (end.saturating_sub(header.data_start) / header.record_size) as u64;
    let count = header.count;
    (held > count).then(|| {
        format!("the header counts {count} points, which were read, and the file has room for {held}")
    })
}

/// The points so far.
struct Cloud<'a> {
    header: &'a Header,
    classes: &'a [u8],
    coordinates: Vec<f64>,
    /// The positions of the records that were left out.
    skipped: Vec<usize>,
    withheld: usize,
    /// How many of the other records are of each class.
    counts: [usize; 256],
}

impl Cloud<'_> {
    fn add(&mut self, records: &[u8]) {
        let Header {
            scale, offset, record_size, withheld_bit, class_field: (class_byte, class_bits), ..
        } = *self.header;
        self.coordinates.reserve(records.len() / record_size * 3);
        for record in records.chunks_exact(record_size) {
            let class = record[class_byte] & class_bits;
            let is_withheld = record[FLAGS] & withheld_bit != 0;
            self.withheld += usize::from(is_withheld);
            self.counts[usize::from(class)] += usize::from(!is_withheld);
            if is_withheld || !(self.classes.is_empty() || self.classes.contains(&class)) {
                self.skipped.push(self.coordinates.len() / 3 + self.skipped.len());
                continue;
            }
            let words = record.as_chunks().0;
            self.coordinates
                .extend([0, 1, 2].map(|k| scale[k] * f64::from(i32::from_le_bytes(words[k])) + offset[k]));
        }
    }
}
