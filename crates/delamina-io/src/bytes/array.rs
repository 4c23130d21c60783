//! Arrays of binary numbers, as NumPy, VTK and most other formats store them.

use std::io::{self, Write};

use super::floats;
use crate::base::error::{Result, refuse};

/// The type of an array's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scalar {
    /// `f`, `i` or `u`, as in NumPy.
    pub(crate) kind: char,
    /// The bytes of one number.
    pub(crate) size: usize,
    pub(crate) big_endian: bool,
}

impl Scalar {
    /// The numbers in `bytes`, each exactly.
    pub(crate) const fn little_endian(kind: char, size: usize) -> Self {
        Self {
            kind,
            size,
            big_endian: false,
        }
    }

    /// The numbers in `bytes`. One that `f64` cannot hold exactly is an error.
    pub(crate) fn reals(self, bytes: &[u8]) -> Result<Vec<f64>> {
        if self.kind == 'f' && matches!(self.size, 12 | 16) {
            return self.long_reals(bytes);
        }

        let words = self.words(bytes)?;
        let single = |word: u64| f64::from(f32::from_bits(word as u32));
        let whole = |(at, word)| {
            let value = self.integer(word);
            if value as f64 as i128 != value {
                refuse!("element {at} is {value}, which a 64-bit float cannot hold exactly");
            }
            Ok(value as f64)
        };

        match (self.kind, self.size) {
            ('f', 8) => Ok(words.map(f64::from_bits).collect()),
            ('f', 4) => Ok(words.map(single).collect()),
            ('f', 2) => Ok(words.map(|word| floats::half(word as u16)).collect()),
            ('i' | 'u', _) => words.enumerate().map(whole).collect(),
            (kind, size) => refuse!("numbers of the type {kind}{size} are not supported"),
        }
    }

    /// Floats of 12 or 16 bytes, which are either IEEE 754's binary128 or x87's 80 bits with
    /// padding.
    fn long_reals(self, bytes: &[u8]) -> Result<Vec<f64>> {
        let append = |word: u128, &byte: &u8| word << 8 | u128::from(byte);
        let word = |number: &[u8]| {
            if self.big_endian {
                number.iter().fold(0, append)
            } else {
                number.iter().rfold(0, append)
            }
        };
        let words = bytes.chunks_exact(self.size).map(word);

        // NumPy does not say which kind it wrote. But read as binary128, the numbers of x87 are far
        // out of the range of `f64`. Only the high half is tested, so that excess digits do not
        // count.
        let is_in_range = |word: u128| floats::quadruple(word >> 64 << 64).is_some();
        let is_quadruple = words.clone().all(is_in_range);
        let value = if is_quadruple {
            floats::quadruple
        } else {
            floats::extended
        };

        let exact = |(at, word)| match value(word) {
            Some(value) => Ok(value),
            None => refuse!("element {at} is a long float that a 64-bit float cannot hold exactly"),
        };
        words.enumerate().map(exact).collect()
    }

    /// The indices in `bytes`. -1 becomes `u32::MAX`.
    pub(crate) fn indices(self, bytes: &[u8]) -> Result<Vec<u32>> {
        if !matches!(self.kind, 'i' | 'u') {
            refuse!("indices must be integers");
        }
        let index = |(at, word)| match self.integer(word) {
            value @ -1..=0xffff_ffff => Ok(value as u32),
            value => refuse!("element {at} is {value}, which is not an index"),
        };
        self.words(bytes)?.enumerate().map(index).collect()
    }

    /// The whole numbers of 32 bits in `bytes`.
    pub(crate) fn markers(self, bytes: &[u8]) -> Result<Vec<i32>> {
        let marker = |x: f64| {
            if f64::from(x as i32) == x {
                Ok(x as i32)
            } else {
                refuse!("{x} is not a marker")
            }
        };
        self.reals(bytes)?.into_iter().map(marker).collect()
    }

    /// The bits of each number in `bytes`.
    pub(crate) fn words(self, bytes: &[u8]) -> Result<impl Iterator<Item = u64>> {
        if !matches!(self.size, 1 | 2 | 4 | 8) {
            refuse!(
                "numbers of the type {}{} are not supported",
                self.kind,
                self.size
            );
        }
        Ok(bytes
            .chunks_exact(self.size)
            .map(move |number| self.word(number)))
    }

    /// The bits of one `number` of at most eight bytes.
    #[inline]
    pub(crate) fn word(self, number: &[u8]) -> u64 {
        let word = match *number {
            [a, b, c, d, e, f, g, h] => u64::from_le_bytes([a, b, c, d, e, f, g, h]),
            [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
            _ => little_endian_word(number),
        };
        if self.big_endian {
            word.swap_bytes() >> (64 - 8 * self.size)
        } else {
            word
        }
    }

    /// The value of the integer whose bits are `word`.
    pub(crate) fn integer(self, word: u64) -> i128 {
        if self.kind != 'i' {
            return word.into();
        }
        // Shifting up and back down copies the sign into the unused bits.
        let unused = 64 - 8 * self.size;
        ((word << unused) as i64 >> unused).into()
    }
}

/// The number whose lowest byte is the first of `bytes`. There are at most eight.
#[inline]
pub(crate) fn little_endian_word(bytes: &[u8]) -> u64 {
    let mut word = 0;
    for &byte in bytes.iter().rev() {
        word = word << 8 | u64::from(byte);
    }
    word
}

/// The `items` as an array, if there are exactly `N` and none is missing.
pub(crate) fn exactly<T, const N: usize>(items: impl Iterator<Item = Option<T>>) -> Option<[T; N]> {
    let items: Option<Vec<T>> = items.collect();
    items?.try_into().ok()
}

/// Each whole group of `N` of the `bytes`, as `decode` reads it.
pub(crate) fn decoded<T, const N: usize>(bytes: &[u8], decode: impl Fn([u8; N]) -> T) -> Vec<T> {
    let (groups, _) = bytes.as_chunks();
    groups.iter().copied().map(decode).collect()
}

/// Writes `numbers` in this machine's byte order, which each format then declares.
pub(crate) fn write_all<T: bytemuck::Pod>(
    out: &mut dyn Write,
    mut numbers: impl Iterator<Item = T>,
) -> io::Result<()> {
    let mut block = Vec::new();
    loop {
        block.clear();
        block.extend(numbers.by_ref().take(1 << 14));
        if block.is_empty() {
            return Ok(());
        }
        out.write_all(bytemuck::cast_slice(&block))?;
    }
}
