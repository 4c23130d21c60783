//! The syntax that all dialects of WKT for coordinate systems share:
//! `KEYWORD["text", 1.5, CHILD[...]]`.

use crate::base::limits::NESTING;

/// A keyword, and what stands in its brackets.
pub(super) struct Node<'a> {
    /// In upper case.
    pub(super) keyword: String,
    /// Texts without their quotes, numbers and bare words, in their order.
    pub(super) values: Vec<&'a str>,
    pub(super) children: Vec<Node<'a>>,
}

/// The outermost nodes of `text`, if it is WKT. There are two where Esri adds a system of heights.
pub(super) fn parse(text: &str) -> Option<Vec<Node<'_>>> {
    let mut rest = text;
    let top = contents(String::new(), &mut rest, 0)?;
    let is_whole = rest.is_empty() && top.values.is_empty() && !top.children.is_empty();
    is_whole.then_some(top.children)
}

/// Takes the items of a node from `rest`, up to its closing bracket or the end.
fn contents<'a>(keyword: String, rest: &mut &'a str, depth: usize) -> Option<Node<'a>> {
    let mut node = Node {
        keyword,
        values: Vec::new(),
        children: Vec::new(),
    };

    loop {
        *rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
        if rest.is_empty() || rest.starts_with([']', ')']) {
            return Some(node);
        }
        // A quote within a text is doubled, and so reads as the start of another, which does no
        // harm here.
        if let Some(quoted) = rest.strip_prefix('"') {
            let (text, after) = quoted.split_once('"')?;
            node.values.push(text);
            *rest = after;
            continue;
        }

        // A word before a bracket is the keyword of a child. Any other is a value.
        let end = rest.find([',', '[', '(', ']', ')', '"']);
        let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
        match after.strip_prefix(['[', '(']) {
            Some(_) if depth == NESTING => return None,
            Some(inside) => {
                *rest = inside;
                let keyword = word.trim().to_ascii_uppercase();
                node.children.push(contents(keyword, rest, depth + 1)?);
                *rest = rest.strip_prefix([']', ')'])?;
            }
            None => {
                node.values.push(word.trim());
                *rest = after;
            }
        }
    }
}

impl<'a> Node<'a> {
    pub(super) fn is(&self, keywords: &[&str]) -> bool {
        keywords.contains(&self.keyword.as_str())
    }

    pub(super) fn name(&self) -> Option<&'a str> {
        self.values.first().copied()
    }

    pub(super) fn number(&self, index: usize) -> Option<f64> {
        self.values.get(index)?.parse().ok()
    }

    pub(super) fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// The first node with one of `keywords`, at any depth and itself included.
    pub(super) fn find(&self, keywords: &[&str]) -> Option<&Self> {
        if self.is(keywords) {
            Some(self)
        } else {
            self.children.iter().find_map(|child| child.find(keywords))
        }
    }
}

/// The keywords of a unit, in the dialects of WKT.
const UNITS: &[&str] = &["UNIT", "LENGTHUNIT", "ANGLEUNIT"];

/// The unit of `node`, or of its first axis, in metres or radians.
pub(super) fn unit(node: &Node<'_>) -> Option<f64> {
    node.child(UNITS)
        .or_else(|| node.child(&["AXIS"])?.child(UNITS))?
        .number(1)
}
