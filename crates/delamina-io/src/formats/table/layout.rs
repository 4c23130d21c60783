//! Finding a table's separator, its header and its first row of data.
//!
//! The first rows are cut at each separator in turn, and the reading that makes the most sense is
//! kept. No row that could be a point is ever passed over as a title.

use std::borrow::Cow;

use super::headings;
use super::headings::Heading;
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
    is_named: bool,
    /// Why the table cannot be read this way.
    fault: Option<Problem>,
}

/// One of the first rows.
struct Entry<'a> {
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
        match best.fault.take() {
            Some(fault) => Err(fault),
            None if best.header.is_none() && best.sample.is_empty() => {
                refuse!("the table is empty")
            }
            None => best.check_first_row().map(|()| best),
        }
    }

    /// The header `0,1,2` of pandas could be a point. It is suspect where no other row has a whole
    /// number.
    fn check_first_row(&self) -> Result<()> {
        let (None, [first, rest @ ..]) = (&self.header, &self.sample[..]) else {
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

    fn new(mut data: Records<'a>, selection: &Selection) -> Self {
        let mut entries = Vec::new();
        let separator = data.separator;
        let fault = sample(&mut data, &mut entries).err();
        let count = take_counts(&mut entries);
        let named = named_header(&entries, separator, selection);
        let is_named = named.is_some();
        let (header, first) = named.map_or_else(
            || other_header(&entries),
            |(names, first)| (Some(names), first),
        );
        let mut layout = Self {
            header,
            sample: Vec::new(),
            data,
            count,
            is_named,
            fault: None,
        };
        let rows = entries.split_off(first);
        layout.data = rows.first().map_or(layout.data, |entry| entry.from.clone());
        layout.sample = rows.into_iter().map(|entry| entry.record).collect();
        layout.fault = fault.or(entries
            .iter()
            .find_map(|entry| layout.pass_over(&entry.record).err()));
        layout
    }

    /// Checks that a row above the data is no point, whole or damaged.
    fn pass_over(&mut self, row: &Record<'_>) -> Result<()> {
        let Some(first) = self.sample.first() else {
            return Ok(());
        };
        let is_shared = |i: usize| is_number(row.field(i)) == is_number(first.field(i));
        let is_point = match self.is_named {
            true => is_data(row) && row.width() == first.width() && (0..row.width()).all(is_shared),
            false if is_indexed_header(row) => false,
            false if self.count.is_none() && row.count().is_some() => {
                self.count = row.count();
                false
            }
            false => {
                numbers(row) > 0
                    && (row.fields.len() == first.fields.len() || is_number(row.field(0)))
            }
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

    /// Greater for a better reading.
    fn merit(&self) -> impl Ord + use<> {
        let width = self
            .header
            .as_ref()
            .map(Vec::len)
            .or(self.sample.first().map(Record::width));
        let is_even =
            |row: &Record<'_>| Some(row.width()) <= width && Some(row.fields.len()) >= width;
        let is_cut = |row: &Record<'_>| {
            !row.fields
                .iter()
                .any(|field| holds_several(field, self.data.separator))
        };
        let is_headed = self.is_named
            && self
                .sample
                .first()
                .is_none_or(|row| is_data(row) && is_even(row));
        let data = || self.sample.iter().filter(|row| is_data(row));
        (
            is_headed,
            data().count(),
            self.is_named,
            data().all(is_cut),
            data().all(is_even),
            width > Some(1),
        )
    }
}

fn sample<'a>(records: &mut Records<'a>, entries: &mut Vec<Entry<'a>>) -> Result<()> {
    let mut from = records.clone();
    let mut above = None;
    let mut record = Record::default();
    while entries.len() < SAMPLE && records.read(&mut record)? {
        if record.is_comment() {
            above = Some(record.text)
                .filter(|line| line.contains(char::is_alphabetic))
                .or(above);
        } else {
            let from = std::mem::replace(&mut from, records.clone());
            entries.push(Entry {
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
fn take_counts(entries: &mut Vec<Entry<'_>>) -> Option<usize> {
    let first = entries.iter().position(|entry| is_data(&entry.record))?;
    let count = entries[..first].last()?.record.count()?;
    // A header in a comment stands above the count, and belongs to the data.
    let comment = entries.remove(first - 1).comment;
    entries[first - 1].comment = entries[first - 1].comment.or(comment);
    let mut data = entries.split_off(first - 1);
    data.retain(|entry| entry.record.count().is_none());
    entries.append(&mut data);
    Some(count)
}

/// The header that names the coordinates, and the index of the first row of data.
///
/// It is the first such row with data beneath it, or else a comment just above the data, as NumPy
/// writes it. Failing that, it is the first such row without a number, and its data is missing or
/// at fault.
fn named_header(
    entries: &[Entry<'_>],
    separator: u8,
    selection: &Selection,
) -> Option<(Vec<Heading>, usize)> {
    let named = |row: &Record<'_>, below: Option<&Entry<'_>>| {
        let names = headings::of(row, separator, below.map(|entry| &entry.record));
        headings::name_coordinates(&names, selection).map(|columns| (names, columns))
    };
    let mut barren = None;
    for (i, Entry { record, .. }) in entries.iter().enumerate() {
        let units = entries[i + 1..]
            .iter()
            .take(2)
            .take_while(|entry| headings::are_units(&entry.record));
        let first = i + 1 + units.count();
        let Some((names, columns)) = named(record, entries.get(first)) else {
            continue;
        };
        if entries
            .get(first)
            .is_some_and(|entry| columns.iter().all(|&i| is_number(entry.record.field(i))))
        {
            return Some(
                barren
                    .filter(|_| entries[..i].iter().any(|e| is_data(&e.record)))
                    .unwrap_or((names, first)),
            );
        } else if numbers(record) == 0 {
            barren.get_or_insert((names, first));
        }
    }
    barren.or_else(|| {
        let first = entries
            .iter()
            .position(|entry| numbers(&entry.record) > 0 && entry.record.width() > 1)?;
        let line = entries[first].comment?;
        let row = &entries[first].record;
        let headers = [comment(line)?, line]
            .into_iter()
            .filter_map(|line| Record::of(line, separator));
        let mut names = headers
            .filter_map(|header| named(&header, entries.get(first)))
            .map(|(names, _)| names);
        Some((
            names.find(|names| (row.width()..=row.fields.len()).contains(&names.len()))?,
            first,
        ))
    })
}

/// Likewise, where no row names the coordinates. A row of words as wide as the data beneath it is a
/// header.
fn other_header(entries: &[Entry<'_>]) -> (Option<Vec<Heading>>, usize) {
    let Some(first) = entries.iter().position(|entry| is_data(&entry.record)) else {
        return (None, 0);
    };
    let row = &entries[first].record;
    let separator = entries[first].from.separator;
    if is_indexed_header(row) && first + 1 < entries.len() {
        return (None, first + 1);
    }
    let above = entries[..first]
        .iter()
        .map(|entry| &entry.record)
        .rfind(|row| !headings::are_units(row));
    let names = above
        .filter(|above| numbers(above) == 0)
        .map(|above| headings::of(above, separator, Some(row)));
    (
        names.filter(|names| (row.width()..=row.fields.len()).contains(&names.len())),
        first,
    )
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

/// Above its index, pandas leaves a field empty, and so the row is no point.
fn is_indexed_header(row: &Record<'_>) -> bool {
    row.field(0).is_empty() && counts_columns(row, 1)
}

fn numbers(row: &Record<'_>) -> usize {
    row.fields.iter().filter(|field| is_number(field)).count()
}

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
