//! Tables of text: one point a row, with fields parted by commas, semicolons, tabs or spaces.

use rustc_hash::FxHashMap;

use crate::columns::{Columns, Planes};
use crate::error::{Problem, Result, refuse};
use crate::places::Places;
use crate::source::{POINT_FORMATS, Source};
use crate::{PointFile, Selection, Structure};

pub(crate) fn read(source: &Source<'_>) -> Result<PointFile> {
    let (bytes, selection) = (&source.bytes, source.selection);
    if bytes.contains(&0) {
        refuse!("this is not UTF-8 text; points are read from {POINT_FORMATS}");
    }
    let text = String::from_utf8_lossy(bytes);
    let text = text.trim_start_matches('\u{feff}');
    let is_row = |line: &str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
    let Some(first) = text.split(['\n', '\r']).find(|line| is_row(line)) else {
        refuse!("the table is empty")
    };
    let mut table = Table::new(selection);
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
    Ok(table.finish(source.stem()))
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
    lines: Vec<u64>,
    /// How many rows each contour has.
    contours: Vec<usize>,
    /// The contour and the plane of the last row.
    run: Option<(String, Option<u32>)>,
}

impl<'a> Table<'a> {
    fn new(selection: &'a Selection) -> Self {
        let (file, labels, lines, contours) = Default::default();
        Self { selection, columns: None, file, labels, lines, contours, run: None }
    }

    fn finish(self, name: String) -> PointFile {
        let Self { mut file, columns, lines, contours, .. } = self;
        if columns.is_some_and(|columns| columns.contour.is_some()) {
            file.structures.push(Structure {
                name,
                closed: vec![true; contours.len()],
                contours,
                colour: None,
            });
        }
        PointFile { places: Places::Lines(lines), ..file }
    }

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
        self.lines.push(line);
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
                *self.labels.entry(fields[column].to_owned()).or_insert(self.lines.len() as u32)
            });
            self.file.planes.get_or_insert_default().push(label);
        }
        if let Some(column) = columns.contour {
            self.extend_contour(fields[column]);
        }
        Ok(())
    }

    /// A new plane starts a new contour too, since some tables number each plane's contours afresh.
    fn extend_contour(&mut self, name: &str) {
        let plane = self.file.planes.as_ref().and_then(|labels| labels.last().copied());
        match (&self.run, self.contours.last_mut()) {
            (Some(run), Some(size)) if run.0 == name && run.1 == plane => *size += 1,
            _ => {
                self.run = Some((name.to_owned(), plane));
                self.contours.push(1);
            }
        }
    }
}
