//! Tables of text: one point a row, with fields parted by commas, semicolons, tabs or spaces.

use rustc_hash::FxHashMap;

use crate::columns::{Columns, Planes};
use crate::error::{Problem, Result, refuse};
use crate::{PointFile, Selection};

pub(crate) fn read(bytes: &[u8], selection: &Selection) -> Result<PointFile> {
    if bytes.contains(&0) {
        refuse!("this is not UTF-8 text; points are read from tables, .npy and DICOM structure sets");
    }
    let text = String::from_utf8_lossy(bytes);
    let text = text.trim_start_matches('\u{feff}');
    let is_row = |line: &str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
    let Some(first) = text.split(['\n', '\r']).find(|line| is_row(line)) else {
        refuse!("the table is empty")
    };
    let mut table =
        Table { selection, columns: None, file: PointFile::default(), labels: FxHashMap::default() };
    if let Some(delimiter) =
        [b';', b'\t', b','].into_iter().find(|&byte| first.trim().as_bytes().contains(&byte))
    {
        let mut format = csv::ReaderBuilder::new();
        format.delimiter(delimiter).has_headers(false).flexible(true).comment(Some(b'#'));
        let (mut reader, mut record, mut lines) =
            (format.from_reader(text.as_bytes()), csv::StringRecord::new(), Lines::new(text));
        while reader.read_record(&mut record)? {
            let line = lines.before(reader.position().byte() as usize);
            table.add(&record.iter().map(str::trim).collect::<Vec<_>>(), line)?;
        }
    } else {
        let (mut lines, mut end) = (Lines::new(text), 0);
        for row in text.split_inclusive(['\n', '\r']) {
            end += row.len();
            if is_row(row) {
                table.add(&row.split_whitespace().collect::<Vec<_>>(), lines.before(end))?;
            }
        }
    }
    Ok(table.file)
}

/// Counts lines, however they end, up to positions that only grow.
struct Lines<'a> {
    text: &'a [u8],
    position: usize,
    line: u64,
}

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), position: 0, line: 1 }
    }

    /// The line of the row that ends at `end`.
    fn before(&mut self, end: usize) -> u64 {
        let end = self.text[..end].trim_ascii_end().len().max(self.position);
        let ends_line =
            |&at: &usize| self.text[at] == b'\n' || (self.text[at] == b'\r' && self.text[at + 1] != b'\n');
        self.line += (self.position..end).filter(ends_line).count() as u64;
        self.position = end;
        self.line
    }
}

struct Table<'a> {
    selection: &'a Selection,
    columns: Option<Columns>,
    file: PointFile,
    labels: FxHashMap<String, u32>,
}

impl Table<'_> {
    fn add(&mut self, fields: &[&str], line: u64) -> Result<()> {
        if fields.iter().all(|field| field.is_empty()) {
            return Ok(());
        }
        if self.columns.is_none() {
            let columns = self.columns.insert(Columns::new(fields, self.selection)?);
            self.file.dimension = columns.coordinates.len();
            self.file.columns = columns.coordinates.iter().map(|&i| columns.names[i].clone()).collect();
            if columns.has_header {
                return Ok(());
            }
        }
        self.file.lines.push(line);
        self.add_point(fields).map_err(|problem: Problem| problem.at(format!("line {line}")))
    }

    fn add_point(&mut self, fields: &[&str]) -> Result<()> {
        let Some(columns) = &self.columns else { return Ok(()) };
        if fields.len() != columns.names.len() {
            refuse!("this row has {} fields, and the first has {}", fields.len(), columns.names.len());
        }
        for &i in &columns.coordinates {
            let Ok(x) = fields[i].parse() else {
                refuse!("{:?} in column {} is not a number", fields[i], columns.names[i])
            };
            self.file.coordinates.push(x);
        }
        if let Some(planes @ (Planes::Labels(column) | Planes::Contours(column))) = columns.planes {
            let label = self.labels.get(fields[column]).copied().unwrap_or_else(|| {
                if let Planes::Contours(_) = planes {
                    self.labels.clear();
                }
                *self.labels.entry(fields[column].to_owned()).or_insert(self.file.lines.len() as u32)
            });
            self.file.planes.get_or_insert_default().push(label);
        }
        Ok(())
    }
}
