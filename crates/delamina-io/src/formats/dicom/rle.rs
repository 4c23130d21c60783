//! DICOM's run-length encoding (PS3.5, annex G).

use crate::base::error::{Result, refuse};
use crate::bytes::array;

/// The bytes of the header of a frame: the number of its segments, and the offsets of fifteen.
const HEADER: usize = 64;

/// The frame of `count` pixels of so many `bits`, as it would be stored uncompressed and
/// little-endian.
pub(super) fn decode(frame: &[u8], count: usize, bits: usize) -> Result<Vec<u8>> {
    // Each segment has one byte of each pixel, the highest first.
    let expanded: Vec<_> = segments(frame)?
        .into_iter()
        .map(|segment| unpacked(segment, count))
        .collect();
    match (&expanded[..], bits) {
        ([only], 8) if only.len() == count => Ok(only.clone()),
        ([high, low], 16) if high.len() == count && low.len() == count => {
            let pixels = low.iter().zip(high);
            Ok(pixels.flat_map(|(&low, &high)| [low, high]).collect())
        }
        // Writers differ in whether they pack single bits before they encode them.
        ([only], 1) if only.len() == count => Ok(only.chunks(8).map(packed).collect()),
        ([only], 1) if (count.div_ceil(8)..=count.div_ceil(8) + 1).contains(&only.len()) => {
            Ok(only.clone())
        }
        _ => refuse!("its RLE data is damaged: it does not give {count} pixels of {bits} bits"),
    }
}

fn segments(frame: &[u8]) -> Result<Vec<&[u8]>> {
    let header = frame.get(..HEADER).unwrap_or_default();
    let numbers = array::decoded(header, |word| u32::from_le_bytes(word) as usize);
    let segments = match numbers[..] {
        [1, first, ..] => vec![frame.get(first..)],
        [2, first, second, ..] => vec![frame.get(first..second), frame.get(second..)],
        _ => vec![None],
    };
    segments
        .into_iter()
        .collect::<Option<_>>()
        .ok_or_else(|| "the header of its RLE data is damaged".into())
}

/// What `segment` expands to, up to `most` bytes.
fn unpacked(mut segment: &[u8], most: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while bytes.len() < most
        && let [control, rest @ ..] = segment
        && let Some(&next) = rest.first()
    {
        // A control byte up to 127 starts so many literal bytes and one more. One above 128 repeats
        // the next.
        let taken = match *control {
            0..=127 => {
                let literal = &rest[..rest.len().min(usize::from(*control) + 1)];
                bytes.extend(literal);
                literal.len()
            }
            128 => 0,
            _ => {
                bytes.extend(std::iter::repeat_n(next, 257 - usize::from(*control)));
                1
            }
        };
        segment = &rest[taken..];
    }
    bytes.truncate(most);
    bytes
}

/// Up to eight `pixels` as the bits of a byte, the first lowest.
fn packed(pixels: &[u8]) -> u8 {
    let mut byte = 0;
    for (bit, &pixel) in pixels.iter().enumerate() {
        if pixel != 0 {
            byte |= 1 << bit;
        }
    }
    byte
}
