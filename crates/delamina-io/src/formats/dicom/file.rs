//! The parts of a DICOM file (PS3.10, section 7): a preamble, the meta information, and the data
//! set, which may be deflated.

use std::borrow::Cow;

use super::data_set::DataSet;
use super::elements::{ElementHeader, Reader, UNDEFINED};
use super::tags;
use crate::base::error::{Result, if_built, refuse};
use crate::base::limits::Expansion;
use crate::bytes::stream::Stream;

/// The UIDs of transfer syntaxes.
pub(super) const DEFLATED: &[u8] = b"1.2.840.10008.1.2.1.99";
const BIG_ENDIAN: &[u8] = b"1.2.840.10008.1.2.2";

/// A file with or without its preamble and its meta information.
pub(super) struct File<'a> {
    pub(super) meta: DataSet<'a>,
    /// The file, or only its data set if that was deflated.
    bytes: Cow<'a, [u8]>,
    /// Where the data set starts in `bytes`.
    start: usize,
    pub(super) big_endian: bool,
}

/// Where the value of Pixel Data starts, and its length unless that is undefined.
pub(super) struct PixelData {
    pub(super) start: usize,
    pub(super) length: Option<u32>,
}

impl<'a> File<'a> {
    pub(super) fn open(file: &'a [u8]) -> Result<Self> {
        let stored = Self::as_stored(file)?;
        if stored.meta.value(tags::TRANSFER_SYNTAX) != DEFLATED {
            return Ok(stored);
        }
        let bytes: Vec<u8> = if_built!(
            "dicom",
            inflate(stored.stored_data_set(), Expansion::of(file))
        )?;
        Ok(Self {
            bytes: bytes.into(),
            start: 0,
            ..stored
        })
    }

    /// Reads the meta information, and leaves the data set deflated if it is.
    pub(super) fn as_stored(file: &'a [u8]) -> Result<Self> {
        if !is_marked(file) {
            refuse!("this is not a DICOM file");
        }
        let mut reader = Reader {
            bytes: file,
            at: mark(file).map_or(0, |at| at + 4),
            big_endian: false,
        };
        reader.skip_command_set();
        let mut meta = DataSet::default();
        let is_explicit = reader.sees_representation();

        // The meta information is the group 2, and is always little-endian.
        while file[reader.at..].starts_with(&[2, 0]) {
            reader.element(&mut meta, is_explicit, 0)?;
        }
        if meta.value(tags::TRANSFER_SYNTAX) != DEFLATED {
            reader.skip_command_set();
        }

        // Without a declared syntax, the first group, 8, shows the byte order.
        let syntax = meta.value(tags::TRANSFER_SYNTAX);
        let big_endian =
            syntax == BIG_ENDIAN || (syntax.is_empty() && file[reader.at..].starts_with(&[0, 8]));
        Ok(Self {
            meta,
            bytes: file.into(),
            start: reader.at,
            big_endian,
        })
    }

    pub(super) fn stored_data_set(&self) -> &[u8] {
        &self.bytes[self.start..]
    }

    /// The data set up to any pixels, as far as it could be read, and why it ends there.
    pub(super) fn data_set(&self) -> (DataSet<'_>, Result<()>) {
        Reader {
            bytes: &self.bytes,
            at: self.start,
            big_endian: self.big_endian,
        }
        .data_set()
    }

    /// The data set that `bytes` start with, as far as it could be read, and where its pixels are
    /// if `bytes` reach so far.
    pub(super) fn up_to_pixels(
        bytes: &[u8],
        big_endian: bool,
    ) -> (DataSet<'_>, Result<Option<PixelData>>) {
        let mut reader = Reader {
            bytes,
            at: 0,
            big_endian,
        };

        let is_explicit = reader.sees_representation();
        let (root, ended) = reader.data_set();
        if ended.is_err() || !reader.sees_pixels() {
            return (root, ended.map(|()| None));
        }

        let pixels = reader
            .element_header(is_explicit)
            .map(|ElementHeader { length, .. }| {
                Some(PixelData {
                    start: reader.at,
                    length: (length != UNDEFINED).then_some(length),
                })
            });
        (root, pixels)
    }
}

/// Whether `file` has the mark of DICOM, or starts with an element of the meta information or of a
/// data set.
pub(crate) fn is_marked(file: &[u8]) -> bool {
    let starts_with_command = file.starts_with(&[0, 0, 0, 0, 4, 0, 0, 0]);
    mark(file).is_some()
        || starts_with_command
        || matches!(file, [2 | 8, 0, _, 0, ..] | [0, 8, 0, ..])
}

/// The offset of `DICM`, which follows a preamble of 128 bytes if the file has that.
fn mark(file: &[u8]) -> Option<usize> {
    [128, 0]
        .into_iter()
        .find(|&at| file.get(at..at + 4) == Some(b"DICM"))
}

/// What the deflated `data` expands to. The size is found first, so that too great a one takes no
/// memory.
#[cfg(feature = "dicom")]
fn inflate(data: &[u8], limit: Expansion) -> Result<Vec<u8>> {
    use std::io::{self, Read};

    let mut trial = inflating(Box::new(data))?.take(limit.most_bytes + 1);
    let Ok(size) = io::copy(&mut trial, &mut io::sink()) else {
        refuse!("the deflated data set is damaged or cut short");
    };
    limit.check(size)?;
    let mut bytes = Vec::with_capacity(size as usize);
    inflating(Box::new(data))?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// What a deflated data set expands to. Some writers wrap the stream as zlib does.
#[cfg(feature = "dicom")]
pub(super) fn inflating(mut stream: Stream<'_>) -> Result<Stream<'_>> {
    use std::io::BufReader;

    use flate2::bufread::{DeflateDecoder, ZlibDecoder};

    Ok(match stream.fill_buf()? {
        [0x78, 0x01 | 0x5e | 0x9c | 0xda, ..] => Box::new(BufReader::new(ZlibDecoder::new(stream))),
        _ => Box::new(BufReader::new(DeflateDecoder::new(stream))),
    })
}
