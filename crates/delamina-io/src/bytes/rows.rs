//! Text as rows of words, with comments from `#` to the end of the line.

use std::str::FromStr;

use super::text::split_line;
use crate::Decimal;
use crate::base::error::{Problem, Result, refuse};
use crate::base::limits;

/// The rows that are not blank.
pub(crate) struct Rows<'a> {
    rest: &'a str,
    /// How many lines lie before `rest`.
    line: u64,
}

/// The words of one line. There is at least one.
pub(crate) struct Row<'a> {
    pub(crate) line: u64,
    pub(crate) words: Vec<&'a str>,
}

impl<'a> Rows<'a> {
    /// Checks that no line is too long.
    pub(crate) fn new(text: &'a str) -> Result<Self> {
        let mut rest = text;
        let mut number = 0;
        while rest.len() > limits::LINE {
            let line;
            (line, rest) = split_line(rest);
            number += 1;
            limits::check_line(line.len())
                .map_err(|problem| problem.at(format!("line {number}")))?;
        }
        Ok(Self {
            rest: text,
            line: 0,
        })
    }

    /// The next row. If there is none, the error says that the file ends before `what`.
    pub(crate) fn expect(&mut self, what: &str) -> Result<Row<'a>> {
        match self.next() {
            Some(row) => Ok(row),
            None => refuse!("line {}: the file ends before {what}", self.line.max(1)),
        }
    }

    /// Checks that nothing is left.
    pub(crate) fn end(&mut self) -> Result<()> {
        match self.next() {
            Some(row) => Err(row.problem("there are more rows than the file declares")),
            None => Ok(()),
        }
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Row<'a>;

    fn next(&mut self) -> Option<Row<'a>> {
        while !self.rest.is_empty() {
            let text;
            (text, self.rest) = split_line(self.rest);
            self.line += 1;
            let text = text.split_once('#').map_or(text, |(text, _)| text);
            let words: Vec<_> = text.split_whitespace().collect();
            if !words.is_empty() {
                return Some(Row {
                    line: self.line,
                    words,
                });
            }
        }
        None
    }
}

impl Row<'_> {
    /// The word at `index`, parsed. `what` names it in an error.
    pub(crate) fn get<T: FromStr>(&self, index: usize, what: &str) -> Result<T> {
        let word = self
            .words
            .get(index)
            .ok_or_else(|| self.problem(format!("{what} is missing")))?;
        word.parse()
            .map_err(|_| self.problem(format!("{word:?} is not {what}")))
    }

    /// As [`get`](Self::get), for a real number, which Fortran may have written.
    pub(crate) fn real(&self, index: usize, what: &str) -> Result<f64> {
        // A comma is not taken for a mark between thousands here.
        if let Some(word) = self.words.get(index)
            && !word.contains(',')
            && let Some(value) = Decimal::Point.parse(word)
        {
            return Ok(value);
        }
        self.get(index, what)
    }

    /// As [`get`](Self::get), for a word that may be left out.
    pub(crate) fn get_or<T: FromStr>(&self, index: usize, what: &str, default: T) -> Result<T> {
        if index < self.words.len() {
            self.get(index, what)
        } else {
            Ok(default)
        }
    }

    /// `N` finite numbers, from the word at `first`.
    pub(crate) fn point<const N: usize>(&self, first: usize) -> Result<[f64; N]> {
        let mut point = [0f64; N];
        for (i, x) in point.iter_mut().enumerate() {
            *x = self.real(first + i, "a coordinate")?;
            if !x.is_finite() {
                return Err(self.problem(format!("the coordinate {x} is not finite")));
            }
        }
        Ok(point)
    }

    pub(crate) fn problem(&self, problem: impl Into<Problem>) -> Problem {
        problem.into().at(format!("line {}", self.line))
    }
}
