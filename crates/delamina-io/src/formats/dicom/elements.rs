//! The encoding of a DICOM data set (PS3.5, section 7).
//!
//! A data set is a list of *elements*. Each has a tag, a length and a value. In the *explicit* form
//! it also has a *representation*: two capitals that name the type of the value. The value of a
//! *sequence* is a list of *items*, and each item is again a data set.
//!
//! Values are borrowed from the file, so no declared length takes any memory. What was read before
//! a fault is kept, so that the fault can be placed.

use super::data_set::{DataSet, without_zeros_at_end};
use super::tags::{self, Tag};
use crate::base::error::{Result, refuse};
use crate::base::limits;

/// The length of a value that ends with a delimiter instead.
pub(super) const UNDEFINED: u32 = u32::MAX;
/// The value representations whose length takes two bytes.
const SHORT: &str = "AE AS AT CS DA DS DT FD FL IS LO LT PN SH SL SS ST TM UI UL US";

/// What stands before the value of an element.
pub(super) struct ElementHeader<'a> {
    pub(super) tag: Tag,
    /// Empty in the implicit form.
    pub(super) representation: &'a [u8],
    pub(super) length: u32,
}

/// A position among the elements.
#[derive(Clone)]
pub(super) struct Reader<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) at: usize,
    pub(super) big_endian: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn data_set(&mut self) -> (DataSet<'a>, Result<()>) {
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

    pub(super) fn sees_pixels(&self) -> bool {
        self.clone().tag().is_ok_and(|tag| tag == tags::PIXEL_DATA)
    }

    /// Reads the next element, which is within `depth` sequences, and adds it to `set` if it is
    /// wanted.
    pub(super) fn element(
        &mut self,
        set: &mut DataSet<'a>,
        is_explicit: bool,
        depth: usize,
    ) -> Result<()> {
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
    pub(super) fn element_header(&mut self, is_explicit: bool) -> Result<ElementHeader<'a>> {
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

    /// Reads the items of a sequence of this `length` into `items`. One that breaks off is added
    /// too.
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
                "the file is damaged at byte {end}: a part runs past the end of its sequence or \
                 item"
            );
        }
        Ok(())
    }

    /// Passes over the elements of group 0, which some programs save with what they got over the
    /// network.
    ///
    /// They should be implicit and little-endian whatever follows (PS3.7, section 6.3.1), but some
    /// are explicit.
    pub(super) fn skip_command_set(&mut self) {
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
    pub(super) fn sees_representation(&self) -> bool {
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
