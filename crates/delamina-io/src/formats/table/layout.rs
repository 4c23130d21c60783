//! Finding a table's separator, its header and its first row of data.
//!
//! The first rows are cut at each separator in turn, and the reading that makes the most sense is
//! kept. No row that could be a point is ever passed over as a title.

use std::borrow::Cow;

use super::headings::{self, Heading};
use super::records::{BLANKS, Record, Records, comment};
use crate::Selection;
use crate::base::error::{Problem, Result, refuse};
use crate::bytes::number::is_number;

/// Of readings that are equally good, the one with the earlier separator wins.
const SEPARATORS: [u8; 5] = [b';', b'\t', b'|', b',', BLANKS];
/// How many rows are looked at, apart from comments.
const SAMPLE: usize = 200;

/// One way to read a table.
pub(super) struct Layout<'a> {
    /// The names of the columns.
    pub(super) header: Option<Vec<Heading>>,
    /// The first rows of data.
    pub(super) sample: Vec<Record<'a>>,
    /// All of them.
    pub(super) data: Records<'a>,
    /// The number of rows, if a line above them gives it. More such lines and their rows may
    /// follow, as in `.pts`.
    pub(super) count: Option<usize>,
    /// Whether the header names the coordinates.
    is_named: bool,
    /// Why the table cannot be read this way.
    fault: Option<Problem>,
}

/// How much sense a reading makes. The fields are compared in their order, and greater is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// The header names the coordinates, and a row of data that fits it follows, if any row does.
    has_fitting_header: bool,
    rows_of_data: usize,
    is_named: bool,
    /// No field looks like several numbers.
    is_fully_cut: bool,
    /// All rows of data have the width of the header, or of the first row.
    is_even: bool,
    has_several_columns: bool,
}

/// The header of a table, and where its data starts.
struct Start {
    header: Option<Vec<Heading>>,
    /// The index of the first row of data, among the first rows.
    first: usize,
}

/// One of the first rows.
struct SampleRow<'a> {
    record: Record<'a>,
    /// The comment just above it.
    comment: Option<&'a str>,
    /// The rows from it onwards.
    from: Records<'a>,
}

impl<'a> Layout<'a> {
    pub(super) fn find(text: &'a str, selection: &Selection) -> Result<Self> {
        let readings =
            SEPARATORS.map(|separator| Self::new(Records::new(text, separator), selection));
        let mut best = readings
            .into_iter()
            .rev()
            .max_by_key(Self::merit)
            .expect("there are separators");
        if let Some(fault) = best.fault.take() {
            return Err(fault);
        }

        if best.header.is_none() && best.sample.is_empty() {
            refuse!("the table is empty");
        }
        best.check_first_row()?;
        Ok(best)
    }

    /// The header `0,1,2` of pandas could be a point. It is suspect where no other row has a whole
    /// number.
    fn check_first_row(&self) -> Result<()> {
        if self.header.is_some() {
            return Ok(());
        }
        let [first, rest @ ..] = &self.sample[..] else {
            return Ok(());
        };

        let is_whole = |field: &Cow<'_, str>| field.parse::<i64>().is_ok();
        if counts_columns(first, 0)
            && rest.len() > 1
            && !rest.iter().any(|row| row.fields.iter().any(is_whole))
        {
            let advice = "start a header with #, or write a point's 0 as a fraction";
            return Err(first.problem(format!(
                "{:?} may be a header or a point; {advice}",
                first.text
            )));
        }
        Ok(())
    }

    /// The reading of `data` under its separator. What is wrong with it is kept, and not returned.
    fn new(mut data: Records<'a>, selection: &Selection) -> Self {
        let mut first_rows = Vec::new();
        let separator = data.separator;
        let fault = sample(&mut data, &mut first_rows).err();
        let count = take_counts(&mut first_rows);

        let named = named_header(&first_rows, separator, selection);
        let is_named = named.is_some();
        let Start { header, first } = named.unwrap_or_else(|| other_header(&first_rows));
        let rows = first_rows.split_off(first);
        if let Some(row) = rows.first() {
            data = row.from.clone();
        }

        let sample = rows.into_iter().map(|row| row.record).collect();
        let mut layout = Self {
            header,
            sample,
            data,
            count,
            is_named,
            fault,
        };

        for above in &first_rows {
            if let Err(problem) = layout.pass_over(&above.record) {
                layout.fault.get_or_insert(problem);
                break;
            }
        }
        layout
    }

    /// Checks that a `row` above the data is no point, whole or damaged. A row of one whole number
    /// becomes the count of the rows.
    fn pass_over(&mut self, row: &Record<'_>) -> Result<()> {
        let Some(first) = self.sample.first() else {
            return Ok(());
        };

        let is_point = if self.is_named {
            let is_alike = |i: usize| is_number(row.field(i)) == is_number(first.field(i));
            is_data(row) && row.width() == first.width() && (0..row.width()).all(is_alike)
        } else if is_indexed_header(row) {
            false
        } else if self.count.is_none() && row.count().is_some() {
            self.count = row.count();
            false
        } else {
            numbers(row) > 0 && (row.fields.len() == first.fields.len() || is_number(row.field(0)))
        };

        if is_point {
            let row_is = if self.is_named {
                "numbers stand above the header"
            } else {
                "this is not a whole point"
            };
            return Err(row.problem(format!(
                "{row_is}: {:?}; if it is a title, start it with #",
                row.text
            )));
        }
        Ok(())
    }

    fn merit(&self) -> Merit {
        let width = match &self.header {
            Some(names) => Some(names.len()),
            None => self.sample.first().map(Record::width),
        };
        let is_even =
            |row: &Record<'_>| Some(row.width()) <= width && Some(row.fields.len()) >= width;
        let is_cut = |row: &Record<'_>| {
            !row.fields
                .iter()
                .any(|field| holds_several(field, self.data.separator))
        };

        let has_fitting_header = self.is_named
            && self
                .sample
                .first()
                .is_none_or(|row| is_data(row) && is_even(row));
        let data = || self.sample.iter().filter(|row| is_data(row));
        Merit {
            has_fitting_header,
            rows_of_data: data().count(),
            is_named: self.is_named,
            is_fully_cut: data().all(is_cut),
            is_even: data().all(is_even),
            has_several_columns: width > Some(1),
        }
    }
}

/// Reads the first rows of `records` into `first_rows`. Those before a fault are kept.
fn sample<'a>(records: &mut Records<'a>, first_rows: &mut Vec<SampleRow<'a>>) -> Result<()> {
    let mut from = records.clone();
    let mut above = None;
    let mut record = Record::default();
    while first_rows.len() < SAMPLE && records.read(&mut record)? {
        if record.is_comment() {
            // A comment without letters is only a rule, and cannot be a header.
            if record.text.contains(char::is_alphabetic) {
                above = Some(record.text);
            }
        } else {
            let from = std::mem::replace(&mut from, records.clone());
            first_rows.push(SampleRow {
                record: record.clone(),
                comment: above.take(),
                from,
            });
        }
    }
    *records = from;
    Ok(())
}

/// Removes the line just above the data if it is one whole number, and returns that. Later such
/// lines go too.
fn take_counts(first_rows: &mut Vec<SampleRow<'_>>) -> Option<usize> {
    let first = first_rows.iter().position(|row| is_data(&row.record))?;
    let count = first_rows[..first].last()?.record.count()?;
    // A header in a comment stands above the count, and belongs to the data.
    let comment = first_rows.remove(first - 1).comment;
    first_rows[first - 1].comment = first_rows[first - 1].comment.or(comment);
    let mut data = first_rows.split_off(first - 1);
    data.retain(|row| row.record.count().is_none());
    first_rows.append(&mut data);
    Some(count)
}

/// The start of a table whose header names the coordinates.
///
/// The header is the first such row with data beneath it. Failing that, it is the first such row
/// without a number, whose data is then missing or at fault. That row also wins if data stands
/// above the later header. Failing both, it is a comment just above the data.
fn named_header(
    first_rows: &[SampleRow<'_>],
    separator: u8,
    selection: &Selection,
) -> Option<Start> {
    let mut without_data = None;
    for (i, SampleRow { record, .. }) in first_rows.iter().enumerate() {
        // Up to two rows of units or rules may stand between a header and its data.
        let next_two = first_rows[i + 1..].iter().take(2);
        let units = next_two
            .take_while(|row| headings::are_units(&row.record))
            .count();
        let first = i + 1 + units;
        let below = first_rows.get(first).map(|row| &row.record);

        let names = headings::of(record, separator, below);
        let Some(columns) = headings::name_coordinates(&names, selection) else {
            continue;
        };
        let start = Start {
            header: Some(names),
            first,
        };

        let is_point = |row: &Record<'_>| columns.iter().all(|&i| is_number(row.field(i)));
        if below.is_some_and(is_point) {
            let has_data_above = first_rows[..i].iter().any(|row| is_data(&row.record));
            return match without_data {
                Some(earlier) if has_data_above => Some(earlier),
                _ => Some(start),
            };
        }
        if numbers(record) == 0 {
            without_data.get_or_insert(start);
        }
    }
    without_data.or_else(|| header_in_comment(first_rows, separator, selection))
}

/// The start of a table whose header is the comment just above its data, as NumPy writes it.
fn header_in_comment(
    first_rows: &[SampleRow<'_>],
    separator: u8,
    selection: &Selection,
) -> Option<Start> {
    let first = first_rows
        .iter()
        .position(|row| numbers(&row.record) > 0 && row.record.width() > 1)?;
    let line = first_rows[first].comment?;
    let row = &first_rows[first].record;

    // The mark of the comment may be a heading itself, as in `#,x,y`.
    for text in [comment(line)?, line] {
        let Some(header) = Record::of(text, separator) else {
            continue;
        };
        let names = headings::of(&header, separator, Some(row));
        if headings::name_coordinates(&names, selection).is_some() && fits(&names, row) {
            return Some(Start {
                header: Some(names),
                first,
            });
        }
    }
    None
}

/// The start of a table in which no row names the coordinates. A row of words that is as wide as
/// the data beneath it is a header.
fn other_header(first_rows: &[SampleRow<'_>]) -> Start {
    let without_header = |first| Start {
        header: None,
        first,
    };
    let Some(first) = first_rows.iter().position(|row| is_data(&row.record)) else {
        return without_header(0);
    };
    let row = &first_rows[first].record;
    if is_indexed_header(row) && first + 1 < first_rows.len() {
        return without_header(first + 1);
    }

    let mut rows_above = first_rows[..first].iter().map(|row| &row.record);
    if let Some(above) = rows_above.rfind(|row| !headings::are_units(row))
        && numbers(above) == 0
    {
        let names = headings::of(above, first_rows[first].from.separator, Some(row));
        if fits(&names, row) {
            return Start {
                header: Some(names),
                first,
            };
        }
    }
    without_header(first)
}

/// Whether there are as many `names` as `row` has fields, with or without empty ones at its end.
fn fits(names: &[Heading], row: &Record<'_>) -> bool {
    (row.width()..=row.fields.len()).contains(&names.len())
}

/// Whether the fields of `row` from `start` on are 0, 1 and so on, as pandas names the columns of
/// an array.
fn counts_columns(row: &Record<'_>, start: usize) -> bool {
    row.width() > start + 1
        && row.fields[start..]
            .iter()
            .enumerate()
            .all(|(i, field)| *field == i.to_string())
}

/// Whether `row` is the header `,0,1,2` of pandas. The empty field above the index shows that it is
/// no point.
fn is_indexed_header(row: &Record<'_>) -> bool {
    row.field(0).is_empty() && counts_columns(row, 1)
}

fn numbers(row: &Record<'_>) -> usize {
    row.fields.iter().filter(|field| is_number(field)).count()
}

/// Whether `row` has at least two numbers.
fn is_data(row: &Record<'_>) -> bool {
    row.fields
        .iter()
        .filter(|field| is_number(field))
        .nth(1)
        .is_some()
}

/// Whether `field` looks like numbers that another separator parts.
fn holds_several(field: &str, separator: u8) -> bool {
    let mut parts = field.split([' ', '\t', ',', ';', '|']);
    let is_grouped = separator != b',' && is_number(field);
    !is_grouped
        && parts.clone().nth(1).is_some()
        && parts.all(|part| part.is_empty() || is_number(part))
}
