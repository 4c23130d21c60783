//! Cutting text into rows of fields.
//!
//! Quotes are those of RFC 4180, but may follow padding and go with any separator. One that is
//! never closed is an error: it would otherwise swallow the rows below it.

use std::borrow::Cow;

use crate::base::error::{Problem, Result, refuse};
use crate::base::limits;
use crate::bytes::text;

/// The separator that stands for any run of blanks.
pub(super) const BLANKS: u8 = b' ';

/// One row. It has at least one field that is not empty.
#[derive(Clone, Default)]
pub(super) struct Record<'a> {
    pub(super) line: u64,
    /// Its first line, as written.
    pub(super) text: &'a str,
    /// Without quotes and padding. A comment has none.
    pub(super) fields: Vec<Cow<'a, str>>,
}

impl<'a> Record<'a> {
    /// The fields of `line`, if it has any.
    pub(super) fn of(line: &'a str, separator: u8) -> Option<Self> {
        let mut record = Self {
            text: line,
            ..Self::default()
        };
        split(line, separator, &mut record.fields).ok()?;
        (record.width() > 0).then_some(record)
    }

    /// How many fields there are, without empty ones at the end.
    pub(super) fn width(&self) -> usize {
        self.fields
            .iter()
            .rposition(|field| !field.is_empty())
            .map_or(0, |last| last + 1)
    }

    pub(super) fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", |field| field)
    }

    /// The whole number that is all of the row, if one is.
    pub(super) fn count(&self) -> Option<usize> {
        let count = self.field(0).parse().ok()?;
        (self.width() == 1).then_some(count)
    }

    pub(super) fn is_comment(&self) -> bool {
        self.fields.is_empty()
    }

    pub(super) fn problem(&self, problem: impl Into<Problem>) -> Problem {
        problem.into().at(format!("line {}", self.line))
    }
}

/// The rows that are not blank.
#[derive(Clone)]
pub(super) struct Records<'a> {
    pub(super) rest: &'a str,
    pub(super) separator: u8,
    /// How many lines lie before `rest`.
    pub(super) line: u64,
}

impl<'a> Records<'a> {
    pub(super) fn new(text: &'a str, separator: u8) -> Self {
        Self {
            rest: text,
            separator,
            line: 0,
        }
    }

    /// Reads the next row or comment into `record`, and says whether there was one.
    pub(super) fn read(&mut self, record: &mut Record<'a>) -> Result<bool> {
        self.read_before(0, record)
    }

    /// As [`read`](Self::read), if the row starts more than `margin` bytes before the end.
    pub(super) fn read_before(&mut self, margin: usize, record: &mut Record<'a>) -> Result<bool> {
        while self.rest.len() > margin {
            let (line, mut rest) = text::split_line(self.rest);
            self.line += 1;
            record.line = self.line;
            record.text = line;
            record.fields.clear();
            limits::check_line(line.len()).map_err(|problem| record.problem(problem))?;

            let is_comment = comment(line).is_some();
            if !is_comment {
                let end = split(self.rest, self.separator, &mut record.fields);
                let end = end.map_err(|problem| record.problem(problem))?;

                // A quoted field may go on over several lines.
                if end > line.len() {
                    self.line += text::line_ends(&self.rest[..end]);
                    (_, rest) = text::split_line(&self.rest[end..]);
                }
            }
            self.rest = rest;
            if is_comment || record.width() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Gives each row that is left, without the comments, to `visit`, until that has an answer.
    pub(super) fn find<T>(
        mut self,
        mut visit: impl FnMut(&Record<'a>) -> Option<T>,
    ) -> Result<Option<T>> {
        let mut record = Record::default();
        while self.read(&mut record)? {
            if !record.is_comment()
                && let Some(answer) = visit(&record)
            {
                return Ok(Some(answer));
            }
        }
        Ok(None)
    }
}

/// What follows the mark, if `line` is a comment or a code fence. A spreadsheet's error value is no
/// comment.
pub(super) fn comment(line: &str) -> Option<&str> {
    const ERRORS: [&str; 9] = [
        "N/A", "NV", "DIV/0!", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!", "WERT!",
    ];
    let line = line.trim_ascii_start();
    match line.as_bytes() {
        [b'#', ..] if ERRORS.iter().any(|error| line[1..].starts_with(error)) => None,
        [b'#' | b'%', ..] => Some(&line[1..]),
        [b'/', b'/', ..] => Some(&line[2..]),
        [b'`', b'`', b'`', ..] => Some(""),
        _ => None,
    }
}

/// Adds the fields of the row that starts `text`, and returns where it ends.
fn split<'a>(text: &'a str, separator: u8, fields: &mut Vec<Cow<'a, str>>) -> Result<usize> {
    let bytes = text.as_bytes();
    let mut at = 0;
    let ends_field = |byte: u8| byte == separator || matches!(byte, b'\n' | b'\r');
    let is_padding = |c: char| (c.is_whitespace() || c == '\0') && c != '\n' && c != '\r';
    let after_padding = |at: usize| {
        let rest = text[at..].trim_start_matches(|c| {
            is_padding(c) && (separator == BLANKS || c != separator.into())
        });
        text.len() - rest.len()
    };

    loop {
        at = after_padding(at);
        if separator == BLANKS {
            // Blanks at the end of a row start no field, and neither does a comment there.
            if matches!(bytes[at..], [] | [b'\n' | b'\r', ..]) {
                return Ok(at);
            }
            if !fields.is_empty() && bytes[at..].starts_with(b"# ") {
                let (comment, _) = text::split_line(&text[at..]);
                return Ok(at + comment.len());
            }
        }

        if bytes.get(at) == Some(&b'"') {
            let (field, length) = unquote(&text[at..])?;
            fields.push(field);
            at += length;

            let end = after_padding(at);
            let has_blanks_after = separator == BLANKS && end > at;
            if !has_blanks_after && !bytes.get(end).is_none_or(|&byte| ends_field(byte)) {
                refuse!("a quoted field goes on after its closing quote; is a quote missing?");
            }
            if separator != BLANKS {
                at = end;
            }
        } else {
            let length = match separator {
                BLANKS => text[at..].find(char::is_whitespace),
                _ => memchr::memchr3(separator, b'\n', b'\r', &bytes[at..]),
            };
            let end = length.map_or(text.len(), |length| at + length);
            fields.push(text[at..end].trim_end_matches(is_padding).into());
            at = end;
        }

        limits::check_line(at)?;
        match bytes.get(at) {
            None | Some(b'\n' | b'\r') => return Ok(at),
            // Blanks are skipped as the padding of the next field.
            _ if separator == BLANKS => {}
            _ => at += 1,
        }
    }
}

/// The contents of the quotes that start `text`, and their length with the quotes.
fn unquote(text: &str) -> Result<(Cow<'_, str>, usize)> {
    let mut end = 1;
    loop {
        end += text[end..].find('"').ok_or("a quote is never closed")?;

        // A doubled quote stands for one, and closes nothing.
        if !text[end + 1..].starts_with('"') {
            let field = text[1..end].trim();
            let field = if field.contains('"') {
                field.replace("\"\"", "\"").into()
            } else {
                field.into()
            };
            return Ok((field, end + 1));
        }
        end += 2;
    }
}
