//! The header of a NIfTI file. Its two versions have the same fields, in other places and of other
//! widths.

use std::array::from_fn;
use std::io::Read;

use crate::base::error::{Result, refuse};
use crate::bytes::array::Scalar;
use crate::bytes::stream;

/// Where a field is in one version: its offset, and the kind and the size of its numbers.
#[derive(Clone, Copy)]
struct Place {
    offset: usize,
    kind: char,
    size: usize,
}

const fn at(offset: usize, kind: char, size: usize) -> Place {
    Place { offset, kind, size }
}

/// A field of the header, by its places in version 1 and in version 2.
#[derive(Clone, Copy)]
pub(super) struct HeaderField([Place; 2]);

const SIZEOF_HDR: HeaderField = HeaderField([at(0, 'i', 4), at(0, 'i', 4)]);
/// The number of dimensions, and then seven sides.
pub(super) const DIM: HeaderField = HeaderField([at(40, 'i', 2), at(16, 'i', 8)]);
pub(super) const INTENT_CODE: HeaderField = HeaderField([at(68, 'i', 2), at(504, 'i', 4)]);
pub(super) const DATATYPE: HeaderField = HeaderField([at(70, 'i', 2), at(12, 'i', 2)]);
pub(super) const BITPIX: HeaderField = HeaderField([at(72, 'i', 2), at(14, 'i', 2)]);
/// The sign of the qform's third axis, and then seven spacings.
pub(super) const PIXDIM: HeaderField = HeaderField([at(76, 'f', 4), at(104, 'f', 8)]);
pub(super) const VOX_OFFSET: HeaderField = HeaderField([at(108, 'f', 4), at(168, 'i', 8)]);
/// `scl_slope` and `scl_inter`.
pub(super) const SCALE: HeaderField = HeaderField([at(112, 'f', 4), at(176, 'f', 8)]);
pub(super) const XYZT_UNITS: HeaderField = HeaderField([at(123, 'u', 1), at(500, 'i', 4)]);
pub(super) const QFORM_CODE: HeaderField = HeaderField([at(252, 'i', 2), at(344, 'i', 4)]);
pub(super) const SFORM_CODE: HeaderField = HeaderField([at(254, 'i', 2), at(348, 'i', 4)]);
/// `quatern_b`, `quatern_c` and `quatern_d`.
pub(super) const QUATERNION: HeaderField = HeaderField([at(256, 'f', 4), at(352, 'f', 8)]);
pub(super) const QOFFSET: HeaderField = HeaderField([at(268, 'f', 4), at(376, 'f', 8)]);
/// The three rows of the sform.
pub(super) const SROWS: HeaderField = HeaderField([at(280, 'f', 4), at(400, 'f', 8)]);

impl HeaderField {
    fn place(self, version: Version) -> Place {
        self.0[version as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    One,
    Two,
}

impl Version {
    /// The bytes of its header.
    const fn length(self) -> usize {
        match self {
            Self::One => 348,
            Self::Two => 540,
        }
    }

    /// Where the voxels start if there are no extensions. Four bytes after the header say so.
    pub(super) const fn first_voxel(self) -> usize {
        self.length() + 4
    }

    /// The offset of its mark, and the mark of a file that holds its own voxels.
    const fn mark(self) -> (usize, &'static [u8]) {
        match self {
            Self::One => (344, b"n+1\0"),
            Self::Two => (4, b"n+2\0\r\n\x1a\n"),
        }
    }
}

/// The bytes of a header, whose fields are decoded when they are asked for.
pub(super) struct Header {
    pub(super) bytes: Vec<u8>,
    pub(super) version: Version,
    pub(super) big_endian: bool,
}

impl Header {
    /// A little-endian header of zeros, with the four bytes that follow it.
    pub(super) fn new(version: Version) -> Self {
        let mut header = Self {
            bytes: vec![0; version.first_voxel()],
            version,
            big_endian: false,
        };
        let (at, mark) = version.mark();
        header.bytes[at..][..mark.len()].copy_from_slice(mark);
        header.set(SIZEOF_HDR, &[version.length() as f64]);
        header.set(VOX_OFFSET, &[version.first_voxel() as f64]);
        header
    }

    pub(super) fn read(stream: &mut dyn Read) -> Result<Self> {
        let mut bytes = Vec::new();
        stream::append(stream, 4, &mut bytes)?;

        // The header starts with its size, 348 or 540, which shows its version and its byte order.
        let (version, big_endian) = match bytes[..] {
            [0x5c, 1, 0, 0] => (Version::One, false),
            [0, 0, 1, 0x5c] => (Version::One, true),
            [0x1c, 2, 0, 0] => (Version::Two, false),
            [0, 0, 2, 0x1c] => (Version::Two, true),
            _ if bytes.len() < 4 => refuse!("the file is cut short: it ends within its header"),
            _ => refuse!("this is not a NIfTI file: it does not start with the size of a header"),
        };

        if !stream::append(stream, version.length() as u64 - 4, &mut bytes)? {
            refuse!("the file is cut short: it ends within its header");
        }
        let header = Self {
            bytes,
            version,
            big_endian,
        };

        let (mark_at, _) = version.mark();
        if !header.holds_voxels() && !header.bytes[mark_at..].starts_with(b"ni") {
            refuse!(
                "the header lacks the mark of NIfTI, so it is damaged or is of Analyze, which is \
                 not read"
            );
        }
        Ok(header)
    }

    /// Whether the voxels follow, and are not in an `.img` file.
    pub(super) fn holds_voxels(&self) -> bool {
        let (at, mark) = self.version.mark();
        self.bytes[at..].starts_with(&mark[..4])
    }

    /// The first `N` numbers of `field`.
    pub(super) fn numbers<const N: usize>(&self, field: HeaderField) -> [f64; N] {
        let Place { offset, kind, size } = field.place(self.version);
        let scalar = Scalar {
            kind,
            size,
            big_endian: self.big_endian,
        };
        from_fn(|index| {
            let word = scalar.word(&self.bytes[offset + index * size..][..size]);
            match (kind, size) {
                ('f', 4) => f32::from_bits(word as u32).into(),
                ('f', _) => f64::from_bits(word),
                _ => scalar.integer(word) as f64,
            }
        })
    }

    pub(super) fn integer(&self, field: HeaderField) -> i64 {
        let [number] = self.numbers(field);
        number as i64
    }

    /// Sets the first numbers of `field`, in a header that is [`new`](Self::new).
    pub(super) fn set(&mut self, field: HeaderField, numbers: &[f64]) {
        let Place { offset, kind, size } = field.place(self.version);
        for (place, &number) in self.bytes[offset..].chunks_mut(size).zip(numbers) {
            let word = match (kind, size) {
                ('f', 4) => (number as f32).to_bits().into(),
                ('f', _) => number.to_bits(),
                _ => number as i64 as u64,
            };
            place.copy_from_slice(&word.to_le_bytes()[..size]);
        }
    }
}
