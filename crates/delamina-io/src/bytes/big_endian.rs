//! Numbers at known offsets in a big-endian file.

use crate::base::error::{Result, refuse};

/// A file, or a part of one. Each read beyond its end is an error.
#[derive(Clone, Copy)]
pub(crate) struct BigEndian<'a>(pub(crate) &'a [u8]);

impl<'a> BigEndian<'a> {
    /// The `length` bytes from `at`.
    pub(crate) fn part(self, at: usize, length: usize) -> Result<&'a [u8]> {
        match self.0.get(at..).and_then(|rest| rest.get(..length)) {
            Some(part) => Ok(part),
            None => refuse!(
                "it is cut short: {length} bytes should follow byte {at}, and it has {}",
                self.0.len()
            ),
        }
    }

    /// The `count` items of `N` bytes from `at`.
    pub(crate) fn items<const N: usize>(self, at: usize, count: usize) -> Result<&'a [[u8; N]]> {
        Ok(self.part(at, count.saturating_mul(N))?.as_chunks().0)
    }

    pub(crate) fn bytes<const N: usize>(self, at: usize) -> Result<[u8; N]> {
        Ok(self.items(at, 1)?[0])
    }

    pub(crate) fn u16(self, at: usize) -> Result<u16> {
        self.bytes(at).map(u16::from_be_bytes)
    }

    pub(crate) fn u32(self, at: usize) -> Result<u32> {
        self.bytes(at).map(u32::from_be_bytes)
    }

    /// A count or an offset of 32 bits.
    pub(crate) fn size(self, at: usize) -> Result<usize> {
        Ok(self.u32(at)? as usize)
    }

    /// `count` floats of 32 bits.
    pub(crate) fn reals(self, at: usize, count: usize) -> Result<Vec<f64>> {
        let numbers = self.items(at, count)?.iter();
        Ok(numbers
            .map(|&bytes| f32::from_be_bytes(bytes).into())
            .collect())
    }

    /// `N` floats of 32 bits.
    pub(crate) fn vector<const N: usize>(self, at: usize) -> Result<[f64; N]> {
        let reals = self.reals(at, N)?;
        Ok(std::array::from_fn(|index| reals[index]))
    }
}
