//! Text in DICOM's character sets (PS3.3, section C.12.1.1.2), with the escapes of ISO 2022 between
//! them.

use encoding_rs::*;

use crate::bytes::text;

const ESCAPE: u8 = 0x1b;

/// The sets whose bytes have the high bit: each one's number in the ISO register, and the escape
/// that selects it.
const SETS: [(&str, &[u8], &Encoding); 14] = [
    ("100", b"-A", WINDOWS_1252),
    ("101", b"-B", ISO_8859_2),
    ("109", b"-C", ISO_8859_3),
    ("110", b"-D", ISO_8859_4),
    ("144", b"-L", ISO_8859_5),
    ("127", b"-G", ISO_8859_6),
    ("126", b"-F", ISO_8859_7),
    ("138", b"-H", ISO_8859_8),
    ("148", b"-M", WINDOWS_1254),
    ("203", b"-b", ISO_8859_15),
    ("166", b"-T", WINDOWS_874),
    ("13", b")I", SHIFT_JIS),
    ("149", b"$)C", EUC_KR),
    ("58", b"$)A", GBK),
];

/// `bytes` under this value of Specific Character Set. Without a known one, the encoding is
/// guessed.
pub(super) fn decode(bytes: &[u8], declared: &[u8]) -> String {
    let mut high = initial(declared);
    let mut pieces = bytes.split(|&byte| byte == ESCAPE);
    let mut text = in_set(pieces.next().unwrap_or_default(), high);
    for piece in pieces {
        // The two sets of kanji use low bytes, and are EUC-JP once the high bit is set.
        let kanji = |lead: &[u8], pairs: &[u8]| {
            let letter = |pair: &[u8]| {
                lead.iter()
                    .chain(pair)
                    .map(|byte| byte | 0x80)
                    .collect::<Vec<_>>()
            };
            in_set(
                &pairs.chunks(2).flat_map(letter).collect::<Vec<_>>(),
                Some(EUC_JP),
            )
        };
        let selected = SETS
            .iter()
            .find_map(|&(_, escape, set)| Some((set, piece.strip_prefix(escape)?)));
        high = selected.map(|(set, _)| set).or(high);
        text += &match (piece, selected) {
            ([b'$', b'B', pairs @ ..], _) => kanji(&[], pairs),
            ([b'$', b'(', b'D', pairs @ ..], _) => kanji(&[0x8f], pairs),
            ([b'(', b'B' | b'J', rest @ ..], _) => in_set(rest, high),
            (_, Some((_, rest))) => in_set(rest, high),
            _ => format!("\u{1b}{}", in_set(piece, high)),
        };
    }
    text
}

fn initial(declared: &[u8]) -> Option<&'static Encoding> {
    let declared = String::from_utf8_lossy(declared);
    declared
        .split('\\')
        .find_map(|term| match term.trim().rsplit([' ', '_']).next()? {
            "192" => Some(UTF_8),
            "GB18030" | "GBK" => Some(GB18030),
            number => SETS.iter().find(|set| set.0 == number).map(|set| set.2),
        })
}

fn in_set(bytes: &[u8], set: Option<&'static Encoding>) -> String {
    set.map_or_else(
        || text::decode(bytes),
        |set| set.decode_without_bom_handling(bytes).0,
    )
    .into_owned()
}
