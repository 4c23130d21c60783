//! From bytes to text, in the encodings that editors and spreadsheets save.

use std::borrow::Cow;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// `bytes` as text. What is not Unicode is taken for Windows-1252, which gives each byte a letter
/// of its own: in any other code page, numbers then read right and distinct labels stay distinct.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match narrow(bytes) {
        Cow::Borrowed(bytes) => match str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        },
        Cow::Owned(bytes) => String::from_utf8_lossy(&bytes).into_owned().into(),
    }
}

/// `bytes` without a byte-order mark or the end mark of DOS, and as UTF-8 if they were UTF-16 or
/// UTF-32.
pub(crate) fn narrow(bytes: &[u8]) -> Cow<'_, [u8]> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),

        // Without a mark, UTF-16 shows itself by the zeros beside its first two ASCII letters.
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => {
            UTF_16LE.decode_with_bom_removal(bytes).0
        }
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => {
            UTF_16BE.decode_with_bom_removal(bytes).0
        }
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => {
            return rest.strip_suffix(b"\x1a").unwrap_or(rest).into();
        }
    };
    text.into_owned().into_bytes().into()
}

fn utf32(bytes: &[u8], word: fn([u8; 4]) -> u32) -> Cow<'_, str> {
    let letter = |bytes: &[u8]| char::from_u32(word(bytes.try_into().ok()?));
    bytes
        .chunks(4)
        .map(|bytes| letter(bytes).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

/// `bytes` up to the first zero, which ends a string in C.
pub(crate) fn before_zero(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())]
}

/// The first line of `text`, however it ends, and what follows it.
pub(crate) fn split_line(text: &str) -> (&str, &str) {
    let end = memchr::memchr2(b'\n', b'\r', text.as_bytes());
    let (line, rest) = text.split_at(end.unwrap_or(text.len()));
    let rest = rest.strip_prefix("\r\n").or(rest.get(1..));
    (line, rest.unwrap_or_default())
}

/// How many lines end in `text`.
pub(crate) fn line_ends(text: &str) -> u64 {
    (text.matches(['\n', '\r']).count() - text.matches("\r\n").count()) as u64
}
