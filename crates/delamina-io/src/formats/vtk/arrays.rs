//! The `DataArray` of VTK's XML formats: as text, in base64 or raw, inline or appended, plain or
//! compressed.

use std::borrow::Cow;
use std::cell::Cell;

use base64::Engine;
use roxmltree::Node;

use super::compressor::Compressor;
use crate::base::error::{Problem, Result, refuse};
use crate::base::limits::Expansion;
use crate::bytes::array::Scalar;
use crate::bytes::text;

/// The file as well-formed XML, and the appended data that was taken out of it.
pub(super) fn split(file: &[u8]) -> Result<(Cow<'_, str>, &[u8])> {
    const TAG: &[u8] = b"<AppendedData";
    let Some(tag) = memchr::memmem::find(file, TAG) else {
        return Ok((text::decode(file), &[]));
    };
    let mark = tag
        + file[tag..]
            .iter()
            .position(|&byte| byte == b'_')
            .ok_or("the appended data is missing")?;
    Ok((
        text::decode(&file[..mark]) + "</AppendedData></VTKFile>",
        &file[mark + 1..],
    ))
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
        let text = array
            .children()
            .filter_map(|node| node.text().filter(|_| node.is_text()))
            .collect::<String>();
        let decode = || match array.attribute("format") {
            Some("binary") => convert(
                scalar,
                &self.unpack(Source::Base64(
                    text.split_whitespace().collect::<String>().as_bytes(),
                ))?,
            ),
            Some("appended") => {
                let data = self
                    .appended
                    .get(
                        array
                            .attribute("offset")
                            .unwrap_or_default()
                            .trim()
                            .parse()?..,
                    )
                    .ok_or(SHORT)?;
                convert(
                    scalar,
                    &self.unpack(if self.appended_raw {
                        Source::Raw(data)
                    } else {
                        Source::Base64(data)
                    })?,
                )
            }
            _ => convert(
                Scalar {
                    kind: if scalar.kind == 'f' { 'f' } else { 'i' },
                    size: 8,
                    big_endian: false,
                },
                &parse(&text, scalar)?,
            ),
        };
        decode().map_err(|problem: Problem| {
            problem.at(format!(
                "array {:?}",
                array.attribute("Name").unwrap_or("Points")
            ))
        })
    }

    fn unpack(&self, source: Source<'_>) -> Result<Vec<u8>> {
        let size = self.header.size;
        let first = self.header.words(&source.take(size)?)?.next().unwrap_or(0) as usize;
        let Some(compressor) = self.compressor else {
            let bytes = source.take(first.checked_add(size).ok_or(SHORT)?)?;
            return self.count(first as u64).map(|()| bytes[size..].to_vec());
        };
        // The number of blocks, the size of each and of the last, and then each one's size as
        // stored.
        let start = first
            .checked_add(3)
            .and_then(|words| words.checked_mul(size))
            .ok_or(SHORT)?;
        let sizes: Vec<u64> = self.header.words(&source.take(start)?)?.collect();
        let end = sizes[3..]
            .iter()
            .try_fold(start, |end, &stored| end.checked_add(stored as usize))
            .ok_or(SHORT)?;
        let last = if sizes[2] == 0 { sizes[1] } else { sizes[2] };
        let size = (first as u64)
            .checked_sub(1)
            .map_or(0, |full| full.saturating_mul(sizes[1]).saturating_add(last));
        self.count(size)?;
        let data = source.take(end)?;
        let mut bytes = vec![0; size as usize];
        let mut stored = &data[start..];
        // A single block may be larger than the size that is given for full ones.
        let full = if first == 1 { size } else { sizes[1].min(size) };
        let mut blocks = bytes.chunks_mut((full as usize).max(1));
        for &length in &sizes[3..] {
            let block = stored.split_off(..length as usize).ok_or(SHORT)?;
            if !compressor.expand(block, blocks.next().unwrap_or_default())? {
                refuse!("it does not expand to the {size} bytes that it declares");
            }
        }
        if blocks.next().is_some() {
            refuse!("its last block is larger than the others");
        }
        Ok(bytes)
    }

    /// Allows for `size` more bytes.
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

#[derive(Clone, Copy)]
enum Source<'a> {
    Raw(&'a [u8]),
    Base64(&'a [u8]),
}

impl<'a> Source<'a> {
    /// The first `count` bytes. Some writers pad the base64 of the header before that of the data
    /// starts.
    fn take(self, count: usize) -> Result<Cow<'a, [u8]>> {
        let mut text = match self {
            Self::Raw(data) => return Ok(data.get(..count).ok_or(SHORT)?.into()),
            Self::Base64(text) => text,
        };
        let mut bytes = Vec::new();
        while bytes.len() < count {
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
