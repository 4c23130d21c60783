//! The encoding of a DICOM file (PS3.10, section 7) and of its data set (PS3.5, section 7).
//!
//! A data set is a list of *elements*. Each has a tag, a length and a value. In the *explicit* form
//! it also has a *representation*: two capitals that name the type of the value. The value of a
//! *sequence* is a list of *items*, and each item is again a data set.
//!
//! Values are borrowed from the file, so no declared length takes any memory. What was read before
//! a fault is kept, so that the fault can be placed.

use crate::bytes::array::exactly;

use std::borrow::Cow;

use super::tags;
use super::tags::Tag;
use crate::base::error::{Result, if_built, refuse};
use crate::base::limits;
use crate::base::limits::Expansion;
use crate::bytes::stream::Stream;

/// The length of a value that ends with a delimiter instead.
const UNDEFINED: u32 = u32::MAX;
/// The value representations whose length takes two bytes.
const SHORT: &str = "AE AS AT CS DA DS DT FD FL IS LO LT PN SH SL SS ST TM UI UL US";
/// The UIDs of transfer syntaxes.
pub(super) const DEFLATED: &[u8] = b"1.2.840.10008.1.2.1.99";
const BIG_ENDIAN: &[u8] = b"1.2.840.10008.1.2.2";

/// A data set, or an item of a sequence. It holds only the elements that [`tags`] lists.
#[derive(Default)]
pub(super) struct DataSet<'a> {
    values: Vec<(Tag, &'a [u8])>,
    sequences: Vec<(Tag, Vec<DataSet<'a>>)>,
    /// Whether it was read to its end.
    pub(super) is_whole: bool,
    big_endian: bool,
}

impl<'a> DataSet<'a> {
    fn raw(&self, tag: Tag) -> Option<&'a [u8]> {
        let &(_, value) = self.values.iter().find(|&&(own, _)| own == tag)?;
        Some(value)
    }

    /// The value without its padding, or nothing.
    pub(super) fn value(&self, tag: Tag) -> &'a [u8] {
        without_zeros_at_end(self.raw(tag).unwrap_or_default()).trim_ascii()
    }

    /// The value, if it is `N` unsigned numbers of 16 bits.
    pub(super) fn shorts<const N: usize>(&self, tag: Tag) -> Option<[u16; N]> {
        let pairs: [[u8; 2]; N] = self.raw(tag)?.as_chunks().0.try_into().ok()?;
        let decode = if self.big_endian {
            u16::from_be_bytes
        } else {
            u16::from_le_bytes
        };
        Some(pairs.map(decode))
    }

    /// The value, if it is `N` finite numbers as text.
    pub(super) fn decimals<const N: usize>(&self, tag: Tag) -> Option<[f64; N]> {
        // The standard allows 16 bytes for each. A shared value is read for each frame, so a vast
        // one is not looked into.
        if self.raw(tag)?.len() > 64 * N {
            return None;
        }
        exactly(self.words(tag).map(decimal))
    }

    /// The parts of a value that has several.
    pub(super) fn words(&self, tag: Tag) -> impl Iterator<Item = &'a [u8]> {
        self.value(tag).split(|&byte| byte == b'\\')
    }

    /// The items of the sequence `tag`, if there is one.
    pub(super) fn items(&self, tag: Tag) -> Option<&[Self]> {
        let (_, items) = self.sequences.iter().find(|&&(own, _)| own == tag)?;
        Some(items)
    }
}

fn without_zeros_at_end(bytes: &[u8]) -> &[u8] {
    let last = bytes.iter().rposition(|&byte| byte != 0);
    &bytes[..last.map_or(0, |last| last + 1)]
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

/// A file with or without its preamble and its meta information.
pub(super) struct File<'a> {
    pub(super) meta: DataSet<'a>,
    /// The file, or only its data set if that was deflated.
    bytes: Cow<'a, [u8]>,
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

    /// The data set that `bytes` start with, as far as it could be read, and where its pixels are if
    /// `bytes` reach so far.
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

/// What stands before the value of an element.
struct ElementHeader<'a> {
    tag: Tag,
    /// Empty in the implicit form.
    representation: &'a [u8],
    length: u32,
}

/// A position among the elements.
#[derive(Clone)]
struct Reader<'a> {
    bytes: &'a [u8],
    at: usize,
    big_endian: bool,
}

impl<'a> Reader<'a> {
    fn data_set(&mut self) -> (DataSet<'a>, Result<()>) {
        // Some files declare explicit representations and have none, so the first element decides.
        let is_explicit = self.sees_representation();
        let mut root = DataSet::default();
        let end = without_zeros_at_end(self.bytes).len();
        while self.at < end && !self.sees_pixels() {
            if let Err(problem) = self.element(&mut root, is_explicit, 0) {
                return (root, Err(problem));
            }
        }
        (root, Ok(()))
    }

    fn sees_pixels(&self) -> bool {
        self.clone().tag().is_ok_and(|tag| tag == tags::PIXEL_DATA)
    }

    /// Reads the next element, which is within `depth` sequences, and adds it to `set` if it is wanted.
    fn element(&mut self, set: &mut DataSet<'a>, is_explicit: bool, depth: usize) -> Result<()> {
        let ElementHeader {
            tag,
            representation,
            length,
        } = self.element_header(is_explicit)?;
        set.big_endian = self.big_endian;
        if length != UNDEFINED && !tags::SEQUENCES.contains(&tag) {
            let value = self.take(length as usize)?;
            // Only the first of a tag counts, and to keep the others would slow each search.
            if tags::VALUES.contains(&tag) && set.raw(tag).is_none() {
                set.values.push((tag, value));
            }
            return Ok(());
        }

        // Within a sequence of unknown representation, all is implicit and little-endian.
        // Within a sequence of unknown representation, all is implicit and little-endian.
        let is_known = representation != b"UN";
        let outer_order = self.big_endian;
        self.big_endian = outer_order && is_known;
        let mut items = Vec::new();
        let read = self.sequence(&mut items, length, is_explicit && is_known, depth + 1);
        self.big_endian = outer_order;

        // The items are kept even after a fault.
        if tags::SEQUENCES.contains(&tag) && set.items(tag).is_none() {
            set.sequences.push((tag, items));
        }
        read
    }

    /// Reads up to the value of the next element.
    fn element_header(&mut self, is_explicit: bool) -> Result<ElementHeader<'a>> {
        let start = self.at;
        let tag = self.tag()?;
        let representation = if is_explicit { self.take(2)? } else { &[] };
        // Commands, items and delimiters are no elements of a data set.
        let Tag(group, _) = tag;
        if matches!(group, 0 | 0xfffe) || !representation.iter().all(u8::is_ascii_uppercase) {
            refuse!("the file is damaged at byte {start}: no element starts there");
        }

        let mut short_names = SHORT.as_bytes().chunks(3);
        let length = if representation.is_empty() {
            self.number(4)?
        } else if short_names.any(|name| name.starts_with(representation)) {
            self.number(2)?
        } else {
            // Two bytes are reserved.
            self.take(2)?;
            self.number(4)?
        };
        Ok(ElementHeader {
            tag,
            representation,
            length,
        })
    }

    fn sequence(
        &mut self,
        items: &mut Vec<DataSet<'a>>,
        length: u32,
        is_explicit: bool,
        depth: usize,
    ) -> Result<()> {
        limits::check_nesting(depth, "sequences")?;
        self.until(length, tags::SEQUENCE_END, |reader| {
            if reader.tag()? != tags::ITEM {
                refuse!(
                    "the file is damaged at byte {}: no item starts there",
                    reader.at - 4
                );
            }
            let length = reader.number(4)?;
            let mut item = DataSet::default();
            let read = reader.until(length, tags::ITEM_END, |reader| {
                reader.element(&mut item, is_explicit, depth)
            });
            items.push(DataSet {
                is_whole: read.is_ok(),
                ..item
            });
            read
        })
    }

    /// Repeats `step` for `length` bytes or, if that is undefined, up to `delimiter`.
    fn until(
        &mut self,
        length: u32,
        delimiter: Tag,
        mut step: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let end = if length == UNDEFINED {
            usize::MAX
        } else {
            self.at.saturating_add(length as usize)
        };
        while self.at < end {
            if self.clone().tag()? != delimiter {
                step(self)?;
                continue;
            }
            // A delimiter is a tag and a length. Where the length is defined, it is passed over.
            self.take(8)?;
            if length == UNDEFINED {
                return Ok(());
            }
        }
        if self.at > end {
            refuse!(
                "the file is damaged at byte {end}: a part runs past the end of its sequence or item"
            );
        }
        Ok(())
    }

    /// Passes over the elements of group 0, which some programs save with what they got over the
    /// network.
    ///
    /// They should be implicit and little-endian whatever follows (PS3.7, section 6.3.1), but some
    /// are explicit.
    fn skip_command_set(&mut self) {
        while self.bytes[self.at..].starts_with(&[0, 0]) {
            let mut ahead = self.clone();
            if ahead.skip_command().is_err() {
                return;
            }
            *self = ahead;
        }
    }

    fn skip_command(&mut self) -> Result<()> {
        let (before_length, length_size) = if self.sees_representation() {
            (6, 2)
        } else {
            (4, 4)
        };
        self.take(before_length)?;
        let length = self.number(length_size)?;
        self.take(length as usize)?;
        Ok(())
    }

    /// Whether the next element seems to be explicit: two capitals follow its tag.
    fn sees_representation(&self) -> bool {
        self.bytes
            .get(self.at + 4..self.at + 6)
            .is_some_and(|name| name.iter().all(u8::is_ascii_uppercase))
    }

    fn tag(&mut self) -> Result<Tag> {
        Ok(Tag(self.number(2)? as u16, self.number(2)? as u16))
    }

    fn number(&mut self, size: usize) -> Result<u32> {
        let bytes = self.take(size)?.iter();
        let add = |number: u32, &byte: &u8| number << 8 | u32::from(byte);
        Ok(if self.big_endian {
            bytes.fold(0, add)
        } else {
            bytes.rfold(0, add)
        })
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        let Some(bytes) = self.bytes[self.at..].get(..count) else {
            let at = self.at;
            let left = self.bytes.len() - self.at;
            refuse!("the file is cut short: {count} bytes should follow byte {at}, and {left} do");
        };
        self.at += count;
        Ok(bytes)
    }
}

/// The value of a decimal string.
pub(super) fn decimal(text: &[u8]) -> Option<f64> {
    let number: f64 = str::from_utf8(text).ok()?.trim().parse().ok()?;
    number.is_finite().then_some(number)
}
