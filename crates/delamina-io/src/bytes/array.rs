//! Arrays of numbers as NumPy and VTK store them.

use std::io::{self, Write};

use super::floats;
use crate::base::error::{Result, refuse};

/// The type of an array's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scalar {
    /// `f`, `i` or `u`, as in NumPy.
    pub(crate) kind: char,
    pub(crate) size: usize,
    pub(crate) big_endian: bool,
}

impl Scalar {
    /// The numbers in `bytes`, each exactly.
    pub(crate) fn reals(self, bytes: &[u8]) -> Result<Vec<f64>> {
        if self.kind == 'f' && matches!(self.size, 12 | 16) {
            return self.long_reals(bytes);
        }
        let words = self.words(bytes)?;
        match (self.kind, self.size) {
            ('f', 8) => Ok(words.map(f64::from_bits).collect()),
            ('f', 4) => Ok(words
                .map(|word| f32::from_bits(word as u32).into())
                .collect()),
            ('f', 2) => Ok(words.map(|word| floats::half(word as u16)).collect()),
            ('i' | 'u', _) => {
                let exact = |(at, word)| match self.integer(word) {
                    value if value as f64 as i128 == value => Ok(value as f64),
                    value => {
                        refuse!("element {at} is {value}, which a 64-bit float cannot hold exactly")
                    }
                };
                words.enumerate().map(exact).collect()
            }
            (kind, size) => refuse!("numbers of the type {kind}{size} are not supported"),
        }
    }

    /// NumPy does not say which kind of long float it wrote. As binary128, those of x87 are far out
    /// of range.
    fn long_reals(self, bytes: &[u8]) -> Result<Vec<f64>> {
        let add = |word: u128, &byte: &u8| word << 8 | u128::from(byte);
        let word = |number: &[u8]| {
            if self.big_endian {
                number.iter().fold(0, add)
            } else {
                number.iter().rfold(0, add)
            }
        };
        let words = bytes.chunks_exact(self.size).map(word);
        let is_quadruple = words
            .clone()
            .all(|word| floats::quadruple(word >> 64 << 64).is_some());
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
            _ => number
                .iter()
                .rev()
                .fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        if self.big_endian {
            word.swap_bytes() >> (64 - 8 * self.size)
        } else {
            word
        }
    }

    pub(crate) fn integer(self, word: u64) -> i128 {
        let unused = 64 - 8 * self.size;
        if self.kind == 'i' {
            ((word << unused) as i64 >> unused).into()
        } else {
            word.into()
        }
    }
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
