//! The elements of a data set that were kept, and their values as numbers and text.

use super::tags::Tag;
use crate::bytes::array::exactly;

/// A data set, or an item of a sequence. It holds only the elements that [`tags`](super::tags)
/// lists.
#[derive(Default)]
pub(super) struct DataSet<'a> {
    pub(super) values: Vec<(Tag, &'a [u8])>,
    pub(super) sequences: Vec<(Tag, Vec<DataSet<'a>>)>,
    /// Whether it was read to its end.
    pub(super) is_whole: bool,
    pub(super) big_endian: bool,
}

impl<'a> DataSet<'a> {
    pub(super) fn raw(&self, tag: Tag) -> Option<&'a [u8]> {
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

pub(super) fn without_zeros_at_end(bytes: &[u8]) -> &[u8] {
    let last = bytes.iter().rposition(|&byte| byte != 0);
    &bytes[..last.map_or(0, |last| last + 1)]
}

/// The value of a decimal string.
pub(super) fn decimal(text: &[u8]) -> Option<f64> {
    let number: f64 = str::from_utf8(text).ok()?.trim().parse().ok()?;
    number.is_finite().then_some(number)
}
