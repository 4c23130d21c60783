//! LiDAR points in LAS, plain or compressed as LAZ.

use std::io::Cursor;

use ::las::{Header, PointDataBuilder, Reader, raw};

use crate::PointFile;
use crate::error::{Problem, Result, refuse};
use crate::laz::Compressed;
use crate::places::Places;

/// The points come in batches of about this many bytes, so that memory follows the data and not the header.
const BATCH: u64 = 1 << 20;

/// x, y and z of every record, scaled and offset.
pub(crate) fn read(bytes: &[u8]) -> Result<PointFile> {
    // Damage within a compressed stream shows only in decoding it, and the decoder does not always survive that.
    std::panic::catch_unwind(|| decode(bytes))
        .unwrap_or_else(|_| refuse!("the compressed points are damaged"))
}

fn decode(bytes: &[u8]) -> Result<PointFile> {
    let mut reader = open(bytes).map_err(|problem| problem.at("not a readable LAS file"))?;
    let (count, size) = (reader.header().number_of_points(), reader.header().point_format().len());
    let mut batch = PointDataBuilder::new().for_header(reader.header()).build();
    let mut file = PointFile { dimension: 3, places: Places::Counted("record", 1), ..PointFile::default() };
    while (file.count() as u64) < count {
        let (done, step) = (file.count() as u64, BATCH / u64::from(size));
        reader.fill_points(step, &mut batch).map_err(|error| {
            Problem::from(error).at(format!(
                "records {} to {} cannot be read",
                done + 1,
                count.min(done + step)
            ))
        })?;
        file.coordinates.extend(batch.x().zip(batch.y()).zip(batch.z()).flat_map(|((x, y), z)| [x, y, z]));
    }
    Ok(file)
}

/// The points that the header at the start of a file declares.
pub(crate) fn declared_points(head: &[u8]) -> Option<u64> {
    let header = raw::Header::read_from(head).ok()?;
    let large = header.large_file.map_or(0, |large| large.number_of_point_records);
    Some(large.max(header.number_of_point_records.into()))
}

/// Checks the sizes that the decoder would take on trust.
fn open(bytes: &[u8]) -> Result<Reader> {
    let mut header = raw::Header::read_from(bytes)?;
    let Some(data) = bytes.get(header.offset_to_point_data as usize..) else {
        refuse!("it is cut short before the first record");
    };
    // The extended records hold no points. Left out of the header, they are not read.
    let mut copy = bytes.to_vec();
    if header.evlr.take().is_some() {
        header.write_to(&mut copy[..])?;
    }
    let header = Header::new(Cursor::new(&copy))?;
    let (count, record_size) = (header.number_of_points(), usize::from(header.point_format().len()));
    let held = (data.len() / record_size) as u64;
    if header.point_format().is_compressed {
        let description = header.vlrs().iter().find(|record| ::las::laz::is_laszip_vlr(record));
        let description = description.ok_or("the description of its compression is missing")?;
        Compressed { file: bytes, data, count, record_size }.check(&description.data)?;
    } else if held < count {
        refuse!("it is cut short at record {} of {count}", held + 1);
    }
    Ok(Reader::new(Cursor::new(copy))?)
}
