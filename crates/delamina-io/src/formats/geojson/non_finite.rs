//! NaN and infinity, which JSON lacks and some writers use all the same.

use std::borrow::Cow;

/// `text` with null for each NaN, and a number beyond all floats for each infinity. Python and GDAL
/// write those words.
pub(super) fn with_plain_numbers(text: &str) -> Cow<'_, str> {
    const WORDS: [(&str, &str); 7] = [
        ("-NaN", "null"),
        ("NaN", "null"),
        ("-nan", "null"),
        ("nan", "null"),
        ("Infinity", "1e999"),
        ("inf", "1e999"),
        ("Inf", "1e999"),
    ];
    let bytes = text.as_bytes();
    if !WORDS
        .iter()
        .any(|(word, _)| memchr::memmem::find(bytes, word.as_bytes()).is_some())
    {
        return text.into();
    }

    // The words are replaced only outside strings. `plain` has the text up to the byte `copied`.
    let mut plain = String::new();
    let mut copied = 0;
    let mut at = 0;
    let mut is_quoted = false;
    while let Some(&byte) = bytes.get(at) {
        let is_here = |(word, _): &&(&str, &str)| bytes[at..].starts_with(word.as_bytes());
        let mut length = 1;
        match byte {
            b'"' => is_quoted = !is_quoted,
            b'\\' if is_quoted => length = 2,
            b'-' | b'N' | b'n' | b'I' | b'i' if !is_quoted => {
                if let Some((word, number)) = WORDS.iter().find(is_here) {
                    plain.extend([&text[copied..at], number]);
                    length = word.len();
                    copied = at + length;
                }
            }
            _ => {}
        }
        at += length;
    }

    if copied == 0 {
        text.into()
    } else {
        (plain + &text[copied..]).into()
    }
}
