//! LiDAR points in LAS, plain or compressed as LAZ.

use std::io::Cursor;

use ::las::{PointDataBuilder, Reader, raw};

use crate::PointFile;
use crate::error::{Problem, Result, refuse};
use crate::places::Places;

/// The points come in batches of about this many bytes, so that memory follows the data and not the header.
const BATCH: u64 = 1 << 20;

/// x, y and z of every record, scaled and offset.
pub(crate) fn read(bytes: &[u8]) -> Result<PointFile> {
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

/// Checks the sizes that the decoder would take on trust.
fn open(bytes: &[u8]) -> Result<Reader> {
    let mut header = raw::Header::read_from(bytes)?;
    let large = header.large_file.map_or(0, |large| large.number_of_point_records);
    let count = large.max(header.number_of_point_records.into());
    if count > u32::MAX.into() {
        refuse!("it declares {count} points, which are too many");
    }
    let Some(data) = bytes.get(header.offset_to_point_data as usize..) else {
        refuse!("it is cut short before the first record");
    };
    let is_compressed = header.point_data_record_format & 0xc0 != 0;
    let held = data.len() as u64 / u64::from(header.point_data_record_length.max(1));
    if is_compressed {
        check_chunk_table(bytes, data)?;
    } else if held < count {
        refuse!("it is cut short at record {} of {count}", held + 1);
    }
    // The extended records hold no points. Left out of the header, they are not read.
    let mut copy = bytes.to_vec();
    if header.evlr.take().is_some() {
        header.write_to(&mut copy[..])?;
    }
    Ok(Reader::new(Cursor::new(copy))?)
}

/// Compressed `data` starts with the position of a table, whose second word is its number of chunks.
fn check_chunk_table(file: &[u8], data: &[u8]) -> Result<()> {
    for position in [data.first_chunk(), file.last_chunk()].into_iter().flatten() {
        let position = i64::from_le_bytes(*position);
        if position > (file.len() - data.len()) as i64 {
            let chunks = file.get(position as usize + 4..).and_then(<[u8]>::first_chunk);
            if chunks.is_some_and(|chunks| u32::from_le_bytes(*chunks) as usize > data.len()) {
                refuse!("its table of chunks is damaged");
            }
            break;
        }
    }
    Ok(())
}
