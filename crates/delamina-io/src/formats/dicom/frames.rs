//! The pixels of a segmentation, frame by frame (PS3.5, section 8).

use super::image::{Header, Pixels};
use super::rle;
use crate::base::error::{Result, refuse};

const RLE: &str = "1.2.840.10008.1.2.5";
/// The tag of an item, as it is stored.
const ITEM: [u8; 4] = [0xfe, 0xff, 0x00, 0xe0];

/// The frames that are yet to be read, and the last that was.
pub(super) struct Frames<'a> {
    pixels: Pixels<'a>,
    width: usize,
    height: usize,
    /// The bits of a pixel: 1, 8 or 16.
    bits: usize,
    big_endian: bool,
    /// Whether each frame starts on a byte, though its bits do not fill one.
    is_padded: bool,
    /// The bytes of the last frame, and the bit of the first of them at which it starts.
    bytes: Vec<u8>,
    first_bit: usize,
    /// How many bits of the last of those bytes belong to it, if not all do.
    last_bits: usize,
}

impl<'a> Frames<'a> {
    /// `count` frames of `width` by `height` pixels, each of so many `bits`.
    pub(super) fn new(
        header: &Header,
        pixels: Pixels<'a>,
        [width, height, count]: [usize; 3],
        bits: u16,
    ) -> Result<Self> {
        if !matches!(bits, 1 | 8 | 16) {
            refuse!("its pixels have {bits} bits, and those of a segmentation have 1, 8 or 16");
        }
        let mut frames = Self {
            pixels,
            width,
            height,
            bits: bits.into(),
            big_endian: header.big_endian,
            is_padded: false,
            bytes: Vec::new(),
            first_bit: 0,
            last_bits: 0,
        };

        // The bytes of all frames if their bits run together, and if each frame starts on a byte.
        let frame_bits = (width * height) as u64 * u64::from(bits);
        let packed = (frame_bits * count as u64).div_ceil(8);
        let padded = frame_bits.div_ceil(8) * count as u64;
        match frames.pixels.length.map(u64::from) {
            Some(length) if length < packed => {
                refuse!(
                    "its pixels are cut short: {count} frames take {packed} bytes, and it has \
                     {length}"
                )
            }
            // The standard runs the bits of frames together, and some writers do not. A value has
            // an even length.
            Some(length) => {
                frames.is_padded = length > packed.next_multiple_of(2) && length >= padded
            }
            // The first item is a table of offsets.
            None if header.syntax == RLE => {
                frames.fragment()?;
            }
            None => refuse!(
                "its pixels are compressed as {}, which is not read; save it uncompressed, \
                 deflated or as RLE",
                compression(&header.syntax)
            ),
        }
        Ok(frames)
    }

    /// Reads the next frame.
    pub(super) fn advance(&mut self) -> Result<()> {
        let count = self.width * self.height;
        if self.pixels.length.is_none() {
            self.bytes = rle::decode(&self.fragment()?, count, self.bits)?;
            return Ok(());
        }
        // A frame may start in the last byte of the one before.
        self.first_bit = if self.is_padded { 0 } else { self.last_bits };
        let shared = if self.first_bit > 0 { 1 } else { 0 };
        self.bytes.drain(..self.bytes.len() - shared);

        let end = self.first_bit + count * self.bits;
        self.last_bits = end % 8;
        self.pixels
            .append((end.div_ceil(8) - shared) as u64, &mut self.bytes)
    }

    /// Puts row `j` of the last frame into `values`. It may leave them empty if the whole row is 0.
    pub(super) fn row(&self, j: usize, values: &mut Vec<u16>) {
        let start = self.first_bit + j * self.width * self.bits;
        let end = start + self.width * self.bits;
        let bytes = &self.bytes[start / 8..end.div_ceil(8)];
        values.clear();
        if bytes.iter().all(|&byte| byte == 0) {
            return;
        }

        match self.bits {
            1 => {
                let pixel = |bit: usize| u16::from(self.bytes[bit / 8] >> (bit % 8) & 1);
                values.extend((start..end).map(pixel));
            }
            8 => values.extend(bytes.iter().map(|&byte| u16::from(byte))),
            _ => {
                let value = if self.big_endian {
                    u16::from_be_bytes
                } else {
                    u16::from_le_bytes
                };
                values.extend(bytes.as_chunks().0.iter().map(|&pair| value(pair)));
            }
        }
    }

    /// The next item of compressed pixels.
    fn fragment(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.pixels.append(8, &mut bytes)?;
        let Some(&[a, b, c, d]) = bytes.strip_prefix(&ITEM) else {
            refuse!("its compressed pixels are damaged, or have too few frames");
        };
        bytes.clear();
        self.pixels
            .append(u32::from_le_bytes([a, b, c, d]).into(), &mut bytes)?;
        Ok(bytes)
    }
}

/// The name of the transfer `syntax`.
fn compression(syntax: &str) -> String {
    let number = syntax
        .strip_prefix("1.2.840.10008.1.2.4.")
        .and_then(|number| number.parse::<u32>().ok());
    let name = match number {
        Some(50..=70) => "JPEG",
        Some(80 | 81) => "JPEG-LS",
        Some(90..=93 | 201..=203) => "JPEG 2000",
        Some(110..=112) => "JPEG XL",
        _ if syntax == "1.2.840.10008.1.2.8.1" => "frames that are deflated one by one",
        _ => return format!("the transfer syntax {syntax:?}"),
    };
    name.to_owned()
}
