//! The public header block of a LAS file, and its variable-length records. Offsets are those of the
//! specification.

use std::io::{self, Read, Seek};
use std::ops::Range;

use super::file::LasFile;
use crate::base::error::{Result, refuse};

/// The size of the header in version 1.0, and in 1.4. Later versions only add to it.
const SHORTEST: usize = 227;
const EXTENDED: usize = 375;
/// The least size of a point's record, for each point format.
const RECORD_SIZES: [usize; 11] = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
/// Who defines the variable-length records that are read.
pub(super) const USER_OF_PROJECTION: &[u8] = b"LASF_Projection";
pub(super) const USER_OF_COMPRESSION: &[u8] = b"laszip encoded";

pub(super) struct Header {
    size: usize,
    pub(super) data_start: usize,
    /// Where the waveforms or the extended records start, if there are any.
    pub(super) data_end: Option<usize>,
    pub(super) count: u64,
    pub(super) record_size: usize,
    pub(super) is_compressed: bool,
    /// The bit that marks a point as withheld, or 0 in version 1.0, which has none.
    pub(super) withheld_bit: u8,
    /// The byte of a record that has its class, and the bits of that byte that do.
    pub(super) class_field: (usize, u8),
    pub(super) scale: [f64; 3],
    pub(super) offset: [f64; 3],
    /// Whether the coordinate system is said to be given as WKT, and not as GeoTIFF keys.
    pub(super) prefers_wkt: bool,
    /// Where the extended records start, and how many they are.
    extended_records: (usize, usize),
}

/// A variable-length record, plain or extended.
pub(super) struct Record {
    user: Vec<u8>,
    id: u64,
    pub(super) data: Vec<u8>,
}

impl Record {
    pub(super) fn is(&self, user: &[u8], id: u64) -> bool {
        self.user == user && self.id == id
    }
}

impl Header {
    pub(super) fn parse(file: &[u8]) -> Result<Self> {
        if !file.starts_with(b"LASF") {
            refuse!("it does not start with LASF");
        }
        let size = number(file, 94, 2) as usize;
        let Some(block) = file.get(..size.max(SHORTEST)) else {
            refuse!("its header is cut short")
        };
        let major = block[24];
        let minor = block[25];
        if major != 1 || minor > 5 {
            refuse!("its version is {major}.{minor}, and those from 1.0 to 1.5 are known");
        }
        // Compression takes the two high bits.
        let format = block[104] & 0x3f;
        let record_size = number(block, 105, 2) as usize;
        match RECORD_SIZES.get(usize::from(format)) {
            None => refuse!("its point format is {format}, and those from 0 to 10 are known"),
            Some(&least) if record_size < least => {
                refuse!(
                    "its records have {record_size} bytes, and those of point format {format} need {least}"
                )
            }
            Some(_) => {}
        }
        let data_start = number(block, 96, 4) as usize;
        if data_start < block.len() {
            refuse!("its points start at byte {data_start}, within its header");
        }
        let triple = |at: usize| [0, 8, 16].map(|step| f64::from_bits(number(block, at + step, 8)));
        let scale = triple(131);
        if scale.contains(&0.0) {
            refuse!("its scale is {scale:?}, and none may be 0");
        }

        let since = |version: u8, at, width| {
            if minor >= version {
                number(block, at, width) as usize
            } else {
                0
            }
        };
        let waveforms = since(3, 227, 8);
        let extended_records = (since(4, 235, 8), since(4, 243, 4));
        Ok(Self {
            size: block.len(),
            data_start,
            data_end: [waveforms, extended_records.0]
                .into_iter()
                .filter(|&start| start >= data_start)
                .min(),
            count: declared_points(block).unwrap_or(0),
            record_size,
            is_compressed: block[104] != format,
            withheld_bit: match (minor, format) {
                (_, 6..) => 1 << 2,
                (0, _) => 0,
                _ => 1 << 7,
            },
            class_field: match (minor, format) {
                (_, 6..) => (16, u8::MAX),
                (0, _) => (15, u8::MAX),
                _ => (15, 0x1f),
            },
            scale,
            offset: triple(155),
            prefers_wkt: block[6] & 1 << 4 != 0,
            extended_records,
        })
    }

    /// The records of the projection and the compression that are whole. Others, such as waveforms,
    /// may be huge.
    ///
    /// Writers miscount the plain ones, so those are read for as long as they fit.
    pub(super) fn variable_records(
        &self,
        las: &mut LasFile<impl Read + Seek>,
    ) -> io::Result<Vec<Record>> {
        let (start, count) = self.extended_records;
        let mut all = records(las, self.size as u64..self.data_start as u64, 2, usize::MAX)?;
        all.extend(records(las, start as u64..las.size, 8, count)?);
        Ok(all)
    }
}

/// Those that matter of at most `count` records at the start of `range`, whose lengths take `width`
/// bytes.
fn records(
    las: &mut LasFile<impl Read + Seek>,
    range: Range<u64>,
    width: usize,
    count: usize,
) -> io::Result<Vec<Record>> {
    let head_size = 52 + width as u64;
    let mut records = Vec::new();
    let mut at = range.start;
    for _ in 0..count {
        let head = las.bytes(at, head_size)?;
        let length = number(&head, 20, width);
        let end = at.saturating_add(head_size).saturating_add(length);
        if end > range.end {
            break;
        }
        let user: Vec<u8> = head[2..18]
            .iter()
            .copied()
            .take_while(|&byte| byte != 0)
            .collect();
        if user == USER_OF_PROJECTION || user == USER_OF_COMPRESSION {
            records.push(Record {
                user,
                id: number(&head, 18, 2),
                data: las.bytes(at + head_size, length)?,
            });
        }
        at = end;
    }
    Ok(records)
}

/// Version 1.4 has two counts, of which the older one holds unless it is 0.
pub(super) fn declared_points(head: &[u8]) -> Option<u64> {
    if !head.starts_with(b"LASF") || head.len() < SHORTEST {
        return None;
    }
    let is_extended = head[25] >= 4 && number(head, 94, 2) >= EXTENDED as u64;
    match number(head, 107, 4) {
        0 if is_extended => Some(number(head, 247, 8)),
        legacy => Some(legacy),
    }
}

/// The little-endian number of `width` bytes at `at`, or 0 beyond the end.
fn number(bytes: &[u8], at: usize, width: usize) -> u64 {
    let digits = bytes.get(at..at + width).unwrap_or_default();
    digits
        .iter()
        .rfold(0, |number, &digit| number << 8 | u64::from(digit))
}
