//! One region: its name and its place in the stack. A header of 64 bytes comes first, and a second
//! follows the coordinates.

use super::outline::{self, Path};
use crate::base::error::{Result, refuse};
use crate::bytes::array;
use crate::bytes::big_endian::BigEndian;

/// How a region starts: its mark, and the high byte of its version.
pub(super) const MAGIC: &[u8] = b"Iout\0";

/// The offsets of fields in the first header.
const VERSION: usize = 4;
const STROKE_COLOUR: usize = 40;
const POSITION: usize = 56;
const SECOND_HEADER: usize = 60;

/// The offsets of fields in the second.
const Z_POSITION: usize = 8;
const T_POSITION: usize = 12;
const NAME_OFFSET: usize = 16;
const NAME_LENGTH: usize = 20;
const GROUP: usize = 30;

/// The first version that has colours, positions and a second header.
const WITH_SECOND_HEADER: u16 = 218;

/// One region of interest.
#[derive(Default)]
pub(super) struct Roi {
    pub(super) name: String,
    /// Its slice, from 0.
    pub(super) slice: Option<u32>,
    pub(super) time: u32,
    /// Its group, or 0 for none.
    pub(super) group: u8,
    pub(super) colour: Option<[u8; 3]>,
    pub(super) is_spline: bool,
    pub(super) paths: Vec<Path>,
}

impl Roi {
    /// `stem` is the name of its file, which is its own unless it stores one.
    pub(super) fn parse(bytes: &[u8], stem: &str) -> Result<Self> {
        if !bytes.starts_with(MAGIC) {
            refuse!("this is not a region of ImageJ: it does not start with Iout");
        }
        let file = BigEndian(bytes);
        let version = file.u16(VERSION)?;
        let mut roi = Self {
            name: stem.to_owned(),
            paths: outline::paths(file, version)?,
            ..Self::default()
        };

        if version >= WITH_SECOND_HEADER {
            let [alpha, colour @ ..] = file.bytes::<4>(STROKE_COLOUR)?;
            roi.colour = (alpha != 0).then_some(colour);
            roi.is_spline = outline::is_spline(file)?;
            // Positions count from 1, and 0 is none.
            roi.slice = file.u32(POSITION)?.checked_sub(1);
            roi.read_second_header(file)?;
        }

        // Failing all else, a name that ImageJ made up may have the slice.
        if roi.slice.is_none()
            && let [slice, _, _] = automatic_numbers(&roi.name)[..]
        {
            roi.slice = slice.checked_sub(1);
        }
        Ok(roi)
    }

    fn read_second_header(&mut self, file: BigEndian<'_>) -> Result<()> {
        let start = file.size(SECOND_HEADER)?;
        if start == 0 {
            return Ok(());
        }
        let header = BigEndian(file.part(start, GROUP + 1)?);
        self.slice = header.u32(Z_POSITION)?.checked_sub(1).or(self.slice);
        self.time = header.u32(T_POSITION)?;
        [self.group] = header.bytes(GROUP)?;
        let letters = file.items::<2>(header.size(NAME_OFFSET)?, header.size(NAME_LENGTH)?)?;
        if !letters.is_empty() {
            let units = array::decoded(letters.as_flattened(), u16::from_be_bytes);
            self.name = String::from_utf16_lossy(&units);
        }
        Ok(())
    }

    /// Its name, unless ImageJ made that up.
    pub(super) fn given_name(&self) -> Option<&str> {
        automatic_numbers(&self.name)
            .is_empty()
            .then_some(&self.name)
    }
}

/// The y and x in a name such as `0123-0456`, or the slice, y and x in `0001-0123-0456`. Any other
/// name has none.
fn automatic_numbers(name: &str) -> Vec<u32> {
    let mut words: Vec<_> = name.split('-').collect();
    // A name that is taken gets a short number after it.
    let is_suffix = |word: &&str| word.len() < 4 && word.parse::<u32>().is_ok();
    while words.last().is_some_and(is_suffix) {
        words.pop();
    }
    let numbers: Option<Vec<u32>> = words
        .iter()
        .map(|word| word.parse().ok().filter(|_| word.len() >= 4))
        .collect();
    numbers
        .filter(|numbers| matches!(numbers.len(), 2 | 3))
        .unwrap_or_default()
}
