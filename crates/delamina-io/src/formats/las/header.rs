//! The public header block of a LAS file, and its variable-length records. Offsets are those of the
//! specification.

use std::io::{self, Read, Seek};
use std::ops::Range;

use super::file::LasFile;
use crate::base::error::{Result, refuse};
use crate::bytes::array::little_endian_word;
use crate::bytes::text;

/// The size of the header in version 1.0, and in 1.4. Later versions only add to it.
const SHORTEST: usize = 227;
const EXTENDED: usize = 375;
/// The least size of a point's record, for each point format.
const RECORD_SIZES: [usize; 11] = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
/// The offsets of fields in the header.
const GLOBAL_ENCODING: usize = 6;
const MAJOR_VERSION: usize = 24;
const MINOR_VERSION: usize = 25;
const HEADER_SIZE: usize = 94;
const DATA_START: usize = 96;
const POINT_FORMAT: usize = 104;
const RECORD_SIZE: usize = 105;
const LEGACY_COUNT: usize = 107;
const SCALE: usize = 131;
const OFFSET: usize = 155;
/// This one came with version 1.3, and the rest with 1.4.
const WAVEFORMS_START: usize = 227;
const EXTENDED_START: usize = 235;
const EXTENDED_COUNT: usize = 243;
const COUNT: usize = 247;

/// The bit of the global encoding that says that the coordinate system is WKT.
const WKT_BIT: u8 = 1 << 4;
/// The bits that give the point format. Compression takes the two above them.
const FORMAT_BITS: u8 = 0x3f;

/// Who defines the variable-length records that are read.
pub(super) const USER_OF_PROJECTION: &[u8] = b"LASF_Projection";
pub(super) const USER_OF_COMPRESSION: &[u8] = b"laszip encoded";

/// What is needed of the public header block.
pub(super) struct Header {
    size: usize,
    pub(super) data_start: usize,
    /// Where the waveforms or the extended records start, if there are any.
    pub(super) data_end: Option<usize>,
    pub(super) count: u64,
    pub(super) record_size: usize,
    pub(super) is_compressed: bool,
    pub(super) flags: FlagFields,
    pub(super) scale: [f64; 3],
    pub(super) offset: [f64; 3],
    /// Whether the coordinate system is said to be given as WKT, and not as GeoTIFF keys.
    pub(super) prefers_wkt: bool,
    /// Where the extended records start, and how many they are.
    extended_start: usize,
    extended_count: usize,
}

/// Where the record of a point has its class, and its mark of being withheld.
#[derive(Clone, Copy)]
pub(super) struct FlagFields {
    /// The bit of the flags that marks a point as withheld, or 0 if there is none.
    pub(super) withheld_bit: u8,
    /// The byte that has the class, and the bits of that byte that do.
    pub(super) class_byte: usize,
    pub(super) class_bits: u8,
}

impl FlagFields {
    /// The fields in the point `format` of the version 1.`minor`.
    fn of(minor: u8, format: u8) -> Self {
        if format >= 6 {
            Self {
                withheld_bit: 1 << 2,
                class_byte: 16,
                class_bits: u8::MAX,
            }
        } else if minor == 0 {
            Self {
                withheld_bit: 0,
                class_byte: 15,
                class_bits: u8::MAX,
            }
        } else {
            Self {
                withheld_bit: 1 << 7,
                class_byte: 15,
                class_bits: 0x1f,
            }
        }
    }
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
        let size = number(file, HEADER_SIZE, 2) as usize;
        let Some(block) = file.get(..size.max(SHORTEST)) else {
            refuse!("its header is cut short")
        };

        let major = block[MAJOR_VERSION];
        let minor = block[MINOR_VERSION];
        if major != 1 || minor > 5 {
            refuse!("its version is {major}.{minor}, and those from 1.0 to 1.5 are known");
        }

        let format = block[POINT_FORMAT] & FORMAT_BITS;
        let record_size = number(block, RECORD_SIZE, 2) as usize;
        match RECORD_SIZES.get(usize::from(format)) {
            None => refuse!("its point format is {format}, and those from 0 to 10 are known"),
            Some(&least) if record_size < least => {
                refuse!(
                    "its records have {record_size} bytes, and those of point format {format} \
                     need {least}"
                )
            }
            Some(_) => {}
        }

        let data_start = number(block, DATA_START, 4) as usize;
        if data_start < block.len() {
            refuse!("its points start at byte {data_start}, within its header");
        }

        let triple = |at: usize| [0, 8, 16].map(|step| f64::from_bits(number(block, at + step, 8)));
        let scale = triple(SCALE);
        if scale.contains(&0.0) {
            refuse!("its scale is {scale:?}, and none may be 0");
        }

        // A field that the file's version lacks is 0.
        let since = |version: u8, at, width| {
            if minor >= version {
                number(block, at, width) as usize
            } else {
                0
            }
        };

        let waveforms = since(3, WAVEFORMS_START, 8);
        let extended_start = since(4, EXTENDED_START, 8);
        Ok(Self {
            size: block.len(),
            data_start,
            data_end: [waveforms, extended_start]
                .into_iter()
                .filter(|&start| start >= data_start)
                .min(),
            count: declared_points(block).unwrap_or(0),
            record_size,
            is_compressed: block[POINT_FORMAT] != format,
            flags: FlagFields::of(minor, format),
            scale,
            offset: triple(OFFSET),
            prefers_wkt: block[GLOBAL_ENCODING] & WKT_BIT != 0,
            extended_start,
            extended_count: since(4, EXTENDED_COUNT, 4),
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
        let plain = self.size as u64..self.data_start as u64;
        let extended = self.extended_start as u64..las.size;
        let mut all = records(las, plain, 2, usize::MAX)?;
        all.extend(records(las, extended, 8, self.extended_count)?);
        Ok(all)
    }
}

/// Reads at most `count` records from the start of `range`, and keeps those of the projection and
/// the compression. The length of each takes `width` bytes.
fn records(
    las: &mut LasFile<impl Read + Seek>,
    range: Range<u64>,
    width: usize,
    count: usize,
) -> io::Result<Vec<Record>> {
    // A record starts with 2 reserved bytes, 16 for its user, 2 for its id, its length, and 32 for
    // its description.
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

        let user = text::before_zero(&head[2..18]).to_vec();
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

/// The number of points that the header at the start of a file declares. Version 1.4 has two
/// counts, of which the older one holds unless it is 0.
pub(crate) fn declared_points(head: &[u8]) -> Option<u64> {
    if !head.starts_with(b"LASF") || head.len() < SHORTEST {
        return None;
    }
    let is_extended = head[MINOR_VERSION] >= 4 && number(head, HEADER_SIZE, 2) >= EXTENDED as u64;
    match number(head, LEGACY_COUNT, 4) {
        0 if is_extended => Some(number(head, COUNT, 8)),
        legacy => Some(legacy),
    }
}

/// The little-endian number of `width` bytes at `at`, or 0 beyond the end.
fn number(bytes: &[u8], at: usize, width: usize) -> u64 {
    little_endian_word(bytes.get(at..at + width).unwrap_or_default())
}
