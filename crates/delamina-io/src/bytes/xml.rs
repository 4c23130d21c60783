//! Parsing XML that may be damaged or hostile.

use roxmltree::Document;

use crate::base::contained::contained;
use crate::base::error::{Problem, Result};
use crate::base::limits;

/// Parses `xml`. If it is malformed, the error starts with `verdict`.
pub(crate) fn parse<'a>(xml: &'a str, verdict: &str) -> Result<Document<'a>> {
    check_nesting(xml)?;
    contained(|| Document::parse(xml))?.map_err(|error| Problem::from(error).at(verdict))
}

/// The parser calls itself for each element within another.
fn check_nesting(mut xml: &str) -> Result<()> {
    let mut depth = 0usize;
    while let Some((_, tag)) = xml.split_once('<') {
        let passage = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find_map(|(start, end)| {
                Some(
                    tag.strip_prefix(start)?
                        .split_once(end)
                        .map_or("", |(_, rest)| rest),
                )
            });
        xml = passage.unwrap_or(tag);
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if passage.is_none() && !closes_itself(tag) {
            depth += 1;
            limits::check_nesting(depth, "elements")?;
        }
    }
    Ok(())
}

/// Whether the tag that starts `text` ends in `/>`.
fn closes_itself(text: &str) -> bool {
    let mut quote = None;
    let end = text.find(|c| {
        if quote.map_or(c == '"' || c == '\'', |open| c == open) {
            quote = quote.xor(Some(c));
        }
        c == '<' || (c == '>' && quote.is_none())
    });
    end.is_some_and(|end| text[..=end].ends_with("/>"))
}
