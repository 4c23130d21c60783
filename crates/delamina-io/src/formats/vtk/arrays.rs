//! The `DataArray` of VTK's XML formats: as text, in base64 or raw, inline or appended, plain or
//! compressed.

use std::borrow::Cow;
use std::cell::Cell;

use base64::Engine;
use roxmltree::Node;

use super::compressor::Compressor;
use crate::base::error::{Result, refuse};
use crate::base::limits::Expansion;
use crate::bytes::array::Scalar;
use crate::bytes::text;

/// The file as well-formed XML, and the appended data that was taken out of it.
pub(super) fn split(file: &[u8]) -> Result<(Cow<'_, str>, &[u8])> {
    const TAG: &[u8] = b"<AppendedData";
    let Some(tag) = memchr::memmem::find(file, TAG) else {
        return Ok((text::decode(file), &[]));
    };

    // The data follows an underscore, and may hold any bytes.
    let underscore = memchr::memchr(b'_', &file[tag..]).ok_or("the appended data is missing")?;
    let mark = tag + underscore;
    let xml = text::decode(&file[..mark]) + "</AppendedData></VTKFile>";
    Ok((xml, &file[mark + 1..]))
}

/// What a file declares once for all its arrays.
pub(super) struct Arrays<'a> {
    /// The type of the sizes that come before binary data.
    header: Scalar,
    compressor: Option<Compressor>,
    appended: &'a [u8],
    appended_raw: bool,
    expansion: Expansion,
    /// The bytes of all arrays so far. Many pieces could name the same data.
    unpacked: Cell<u64>,
}

impl<'a> Arrays<'a> {
    pub(super) fn new(
        root: Node<'_, '_>,
        appended: &'a [u8],
        expansion: Expansion,
    ) -> Result<Self> {
        let compressor = root
            .attribute("compressor")
            .filter(|name| !name.is_empty())
            .map(Compressor::named)
            .transpose()?;
        let size = if root.attribute("header_type") == Some("UInt64") {
            8
        } else {
            4
        };

        let header = Scalar {
            kind: 'u',
            size,
            big_endian: root.attribute("byte_order") == Some("BigEndian"),
        };

        let appended_raw = root
            .children()
            .any(|node| node.attribute("encoding") == Some("raw"));
        Ok(Self {
            header,
            compressor,
            appended,
            appended_raw,
            expansion,
            unpacked: Cell::new(0),
        })
    }

    pub(super) fn reals(&self, array: Node<'_, '_>) -> Result<Vec<f64>> {
        self.decode(array, Scalar::reals)
    }

    pub(super) fn indices(&self, array: Node<'_, '_>) -> Result<Vec<u32>> {
        self.decode(array, Scalar::indices)
    }

    pub(super) fn markers(&self, array: Node<'_, '_>) -> Result<Vec<i32>> {
        self.decode(array, Scalar::markers)
    }

    /// The first string of an array. In text, its bytes are written as numbers.
    pub(super) fn text(&self, array: Node<'_, '_>) -> Result<String> {
        let bytes = self.decode(array, |scalar, bytes| {
            Ok(bytes
                .iter()
                .copied()
                .step_by(scalar.size.max(1))
                .take_while(|&byte| byte != 0)
                .collect())
        })?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    fn decode<T>(
        &self,
        array: Node<'_, '_>,
        convert: fn(Scalar, &[u8]) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        let name = array.attribute("Name").unwrap_or("Points");
        self.bytes(array)
            .and_then(|(scalar, bytes)| convert(scalar, &bytes))
            .map_err(|problem| problem.at(format!("array {name:?}")))
    }

    /// The numbers of `array` as plain bytes, and their type.
    fn bytes(&self, array: Node<'_, '_>) -> Result<(Scalar, Vec<u8>)> {
        // The name of a type is a word and its bits, as in `Float32`.
        let name = array.attribute("type").unwrap_or_default();
        let bits: usize = name
            .trim_start_matches(char::is_alphabetic)
            .parse()
            .unwrap_or(0);
        let scalar = Scalar {
            kind: name.to_lowercase().chars().next().unwrap_or('?'),
            size: bits / 8,
            ..self.header
        };

        let texts = array.children().filter(Node::is_text);
        let text: String = texts.filter_map(|node| node.text()).collect();
        match array.attribute("format") {
            Some("binary") => {
                let letters: String = text.split_whitespace().collect();
                Ok((scalar, self.unpack(Encoded::Base64(letters.as_bytes()))?))
            }
            Some("appended") => {
                let offset: usize = array
                    .attribute("offset")
                    .unwrap_or_default()
                    .trim()
                    .parse()?;
                let data = self.appended.get(offset..).ok_or(SHORT)?;
                let encoded = if self.appended_raw {
                    Encoded::Raw(data)
                } else {
                    Encoded::Base64(data)
                };
                Ok((scalar, self.unpack(encoded)?))
            }
            _ => {
                let kind = if scalar.kind == 'f' { 'f' } else { 'i' };
                Ok((Scalar::little_endian(kind, 8), parse(&text, scalar)?))
            }
        }
    }

    /// The bytes of binary data. Its first word is their number, or else that of its compressed
    /// blocks.
    fn unpack(&self, source: Encoded<'_>) -> Result<Vec<u8>> {
        let word_size = self.header.size;
        let first = self
            .header
            .words(&source.take(word_size)?)?
            .next()
            .unwrap_or(0) as usize;
        if let Some(compressor) = self.compressor {
            return self.expand(source, compressor, first);
        }

        let bytes = source.take(first.checked_add(word_size).ok_or(SHORT)?)?;
        self.count(first as u64)?;
        Ok(bytes[word_size..].to_vec())
    }

    /// What so many compressed `blocks` expand to.
    ///
    /// Their header has the number of blocks, the size of a full block and of the last, and then
    /// the size of each as it is stored.
    fn expand(
        &self,
        source: Encoded<'_>,
        compressor: Compressor,
        blocks: usize,
    ) -> Result<Vec<u8>> {
        let words = blocks.checked_add(3).ok_or(SHORT)?;
        let start = words.checked_mul(self.header.size).ok_or(SHORT)?;
        let header: Vec<u64> = self.header.words(&source.take(start)?)?.collect();
        let full_size = header[1];
        // 0 says that the last block is full too.
        let last_size = if header[2] == 0 { full_size } else { header[2] };
        let stored_sizes = &header[3..];

        let mut end = start;
        for &stored in stored_sizes {
            end = end.checked_add(stored as usize).ok_or(SHORT)?;
        }
        let size = match blocks as u64 {
            0 => 0,
            count => (count - 1)
                .saturating_mul(full_size)
                .saturating_add(last_size),
        };
        self.count(size)?;

        let data = source.take(end)?;
        let mut stored = &data[start..];
        let mut bytes = vec![0; size as usize];
        // A single block may be larger than the size that is given for full ones.
        let step = if blocks == 1 {
            size
        } else {
            full_size.min(size)
        };

        let mut rooms = bytes.chunks_mut((step as usize).max(1));
        for &length in stored_sizes {
            let block = stored.split_off(..length as usize).ok_or(SHORT)?;
            if !compressor.expand(block, rooms.next().unwrap_or_default())? {
                refuse!("it does not expand to the {size} bytes that it declares");
            }
        }
        if rooms.next().is_some() {
            refuse!("its last block is larger than the others");
        }
        Ok(bytes)
    }

    /// Counts `size` more bytes against the limit on how far the file may expand.
    fn count(&self, size: u64) -> Result<()> {
        self.unpacked.set(self.unpacked.get().saturating_add(size));
        self.expansion.check(self.unpacked.get())
    }
}

const SHORT: &str = "the data is cut short";

/// Numbers in text, as little-endian `f64` or `i64`.
fn parse(text: &str, scalar: Scalar) -> Result<Vec<u8>> {
    let number = |word: &str| -> Result<[u8; 8]> {
        Ok(match (scalar.kind, scalar.size) {
            ('f', 4) => f64::from(word.parse::<f32>()?).to_le_bytes(),
            ('f', _) => word.parse::<f64>()?.to_le_bytes(),
            _ => word.parse::<i64>()?.to_le_bytes(),
        })
    };
    Ok(text
        .split_whitespace()
        .map(number)
        .collect::<Result<Vec<_>>>()?
        .into_flattened())
}

/// Binary data as the file stores it, from the start of an array on.
#[derive(Clone, Copy)]
enum Encoded<'a> {
    Raw(&'a [u8]),
    Base64(&'a [u8]),
}

impl<'a> Encoded<'a> {
    /// The first `count` bytes. Some writers pad the base64 of the header before that of the data
    /// starts.
    fn take(self, count: usize) -> Result<Cow<'a, [u8]>> {
        let mut text = match self {
            Self::Raw(data) => return Ok(data.get(..count).ok_or(SHORT)?.into()),
            Self::Base64(text) => text,
        };
        let mut bytes = Vec::new();
        while bytes.len() < count {
            // Four letters give three bytes. Padding ends a run of them, which is decoded by
            // itself.
            let wanted = text
                .get(..(count - bytes.len()).div_ceil(3).saturating_mul(4))
                .ok_or(SHORT)?;
            let run = wanted
                .iter()
                .position(|&byte| byte == b'=')
                .map_or(wanted.len(), |pad| pad / 4 * 4 + 4);
            base64::engine::general_purpose::STANDARD.decode_vec(&wanted[..run], &mut bytes)?;
            text = &text[run..];
        }
        bytes.truncate(count);
        Ok(bytes.into())
    }
}
