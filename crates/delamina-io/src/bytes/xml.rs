//! Parsing XML that may be damaged or hostile.

use roxmltree::Document;

use crate::base::contained::contained;
use crate::base::error::{Problem, Result};
use crate::base::limits;

/// Parses `xml`. If it is malformed, the error starts with `complaint`.
pub(crate) fn parse<'a>(xml: &'a str, complaint: &str) -> Result<Document<'a>> {
    check_nesting(xml)?;
    contained(|| Document::parse(xml))?.map_err(|error| Problem::from(error).at(complaint))
}

/// Checks the depth of the elements, since the parser calls itself for each element within another.
fn check_nesting(mut xml: &str) -> Result<()> {
    let mut depth = 0usize;
    while let Some((_, tag)) = xml.split_once('<') {
        if let Some(rest) = after_non_element(tag) {
            xml = rest;
            continue;
        }

        xml = tag;
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !closes_itself(tag) {
            depth += 1;
            limits::check_nesting(depth, "elements")?;
        }
    }
    Ok(())
}

/// If `text`, which follows a `<`, starts a comment, character data or a processing instruction:
/// what comes after that.
fn after_non_element(text: &str) -> Option<&str> {
    for (start, end) in [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")] {
        if let Some(inside) = text.strip_prefix(start) {
            return Some(inside.split_once(end).map_or("", |(_, rest)| rest));
        }
    }
    None
}

/// Whether the tag that starts `text` ends in `/>`.
fn closes_itself(text: &str) -> bool {
    let mut open_quote = None;
    for (at, letter) in text.char_indices() {
        match (letter, open_quote) {
            ('<', _) => return false,
            ('>', None) => return text[..at].ends_with('/'),
            ('"' | '\'', None) => open_quote = Some(letter),
            _ if open_quote == Some(letter) => open_quote = None,
            _ => {}
        }
    }
    false
}
