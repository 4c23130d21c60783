//! Text in DICOM's character sets (PS3.3, section C.12.1.1.2), with the escapes of ISO 2022 between
//! them.

use encoding_rs::*;

use crate::bytes::text;

const ESCAPE: u8 = 0x1b;

/// A character set whose bytes have the high bit.
struct CharacterSet {
    /// Its number in the ISO register.
    number: &'static str,
    /// What follows [`ESCAPE`] to select it.
    escape: &'static [u8],
    encoding: &'static Encoding,
}

const fn set(
    number: &'static str,
    escape: &'static [u8],
    encoding: &'static Encoding,
) -> CharacterSet {
    CharacterSet {
        number,
        escape,
        encoding,
    }
}

/// The sets that a file may declare, or select by an escape.
const SETS: [CharacterSet; 14] = [
    set("100", b"-A", WINDOWS_1252),
    set("101", b"-B", ISO_8859_2),
    set("109", b"-C", ISO_8859_3),
    set("110", b"-D", ISO_8859_4),
    set("144", b"-L", ISO_8859_5),
    set("127", b"-G", ISO_8859_6),
    set("126", b"-F", ISO_8859_7),
    set("138", b"-H", ISO_8859_8),
    set("148", b"-M", WINDOWS_1254),
    set("203", b"-b", ISO_8859_15),
    set("166", b"-T", WINDOWS_874),
    set("13", b")I", SHIFT_JIS),
    set("149", b"$)C", EUC_KR),
    set("58", b"$)A", GBK),
];

/// `bytes` under this value of Specific Character Set. Without a known one, the encoding is
/// guessed.
pub(super) fn decode(bytes: &[u8], declared: &[u8]) -> String {
    // The set of the bytes that have the high bit. An escape may change it.
    let mut high = initial(declared);
    let mut pieces = bytes.split(|&byte| byte == ESCAPE);
    let mut text = in_set(pieces.next().unwrap_or_default(), high);
    for piece in pieces {
        if let Some(set) = SETS.iter().find(|set| piece.starts_with(set.escape)) {
            high = Some(set.encoding);
            text += &in_set(&piece[set.escape.len()..], high);
            continue;
        }

        text += &match piece {
            [b'$', b'B', pairs @ ..] => kanji(&[], pairs),
            [b'$', b'(', b'D', pairs @ ..] => kanji(&[0x8f], pairs),
            // Back to ASCII, or to its Japanese variant.
            [b'(', b'B' | b'J', rest @ ..] => in_set(rest, high),
            _ => format!("\u{1b}{}", in_set(piece, high)),
        };
    }
    text
}

/// As much of a name as is read. The standard allows 64 letters.
pub(super) fn shortened(name: &[u8]) -> &[u8] {
    const MOST_BYTES: usize = 1024;
    &name[..name.len().min(MOST_BYTES)]
}

/// Letters of one of the two sets of kanji. Their `pairs` of low bytes are EUC-JP once the high bit
/// is set, and each pair has the `lead` of its set before it.
fn kanji(lead: &[u8], pairs: &[u8]) -> String {
    let mut bytes = Vec::new();
    for pair in pairs.chunks(2) {
        bytes.extend(lead.iter().chain(pair).map(|byte| byte | 0x80));
    }
    in_set(&bytes, Some(EUC_JP))
}

/// The first known set among the `declared` terms, such as `ISO_IR 100`.
fn initial(declared: &[u8]) -> Option<&'static Encoding> {
    let of_term = |term: &str| match term.trim().rsplit([' ', '_']).next()? {
        "192" => Some(UTF_8),
        "GB18030" | "GBK" => Some(GB18030),
        number => Some(SETS.iter().find(|set| set.number == number)?.encoding),
    };
    String::from_utf8_lossy(declared)
        .split('\\')
        .find_map(of_term)
}

fn in_set(bytes: &[u8], set: Option<&'static Encoding>) -> String {
    let text = match set {
        Some(set) => set.decode_without_bom_handling(bytes).0,
        None => text::decode(bytes),
    };
    text.into_owned()
}
