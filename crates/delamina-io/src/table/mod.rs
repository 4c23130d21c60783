//! Tables of text: one point a row, as people and spreadsheets save them.

mod columns;
mod headings;
mod ids;
mod layout;
mod notation;
mod records;

use rustc_hash::FxHashMap;

use self::columns::{Columns, Planes};
use self::layout::Layout;
use self::notation::Notation;
use self::records::Record;
use crate::error::{Result, refuse};
use crate::number::is_number;
use crate::places::Places;
use crate::source::{POINT_FORMATS, Source};
use crate::{PointFile, Structure, limits, text};

/// What a row of sums or means is called.
const SUMMARIES: [&str; 9] =
    ["total", "totals", "grand total", "subtotal", "sum", "mean", "average", "summe", "gesamt"];

pub(crate) fn read(source: &Source<'_>) -> Result<PointFile> {
    let (text, selection) = (text::decode(&source.bytes), source.selection);
    if text.bytes().take(1 << 10).any(|byte| matches!(byte, 1..=8)) || text.starts_with('\0') {
        refuse!("this is not text; points are read from {POINT_FORMATS}");
    }
    let layout = Layout::find(&text, selection)?;
    let columns = Columns::new(&layout, selection, matches!(source.extension.as_str(), "xyz" | "pts"))?;
    let notation = Notation::find(&layout.data, &columns.coordinates, selection.decimal)?;
    let mut table = Table::new(columns, notation, &layout);
    let (mut data, mut row) = (layout.data, Record::default());
    while data.read(&mut row)? {
        let added = if row.is_comment() { table.check_comment(row.text) } else { table.add(&row) };
        added.map_err(|problem| row.problem(problem))?;
    }
    if let Some(count) = layout.count.filter(|&count| count != table.lines.len()) {
        refuse!("the number {count} stands above the table, which has {} rows", table.lines.len());
    }
    Ok(table.finish(source.stem()))
}

struct Table {
    columns: Columns,
    notation: Notation,
    separator: u8,
    /// How many fields every row must have. Beyond them are only remarks.
    firm: usize,
    has_header: bool,
    file: PointFile,
    labels: FxHashMap<String, u32>,
    lines: Vec<u64>,
    /// How many rows each contour has.
    contours: Vec<usize>,
    /// The contour and the plane of the last row.
    run: Option<(String, Option<u32>)>,
}

impl Table {
    fn new(columns: Columns, notation: Notation, layout: &Layout<'_>) -> Self {
        let numbers =
            layout.sample.iter().take(1).flat_map(|row| row.fields.iter().rposition(|f| is_number(f)));
        let firm = (1 + numbers.fold(columns.last_used(), usize::max)).min(columns.names.len());
        let (separator, has_header) = (layout.data.separator, layout.header.is_some());
        let (file, labels, lines, contours) = Default::default();
        Self { columns, notation, separator, firm, has_header, file, labels, lines, contours, run: None }
    }

    fn finish(self, name: String) -> PointFile {
        let Self { mut file, columns: Columns { names, coordinates, contour, .. }, lines, contours, .. } =
            self;
        if contour.is_some() {
            file.structures.push(Structure {
                name,
                closed: vec![true; contours.len()],
                contours,
                colour: None,
            });
        }
        let columns = coordinates.iter().map(|&i| names[i].text.clone()).collect();
        PointFile { dimension: coordinates.len(), columns, places: Places::Lines(lines), ..file }
    }

    fn add(&mut self, row: &Record<'_>) -> Result<()> {
        self.lines.push(row.line);
        limits::check_points(self.lines.len() as u64)?;
        self.check_width(row)?;
        self.check_labels(row)?;
        for &i in &self.columns.coordinates {
            self.file.coordinates.push(self.notation.parse(row.field(i), &self.columns.names[i].text)?);
        }
        if let Some(planes @ (Planes::Labels(column) | Planes::Contours(column))) = self.columns.planes {
            let name = self.label(row, column)?;
            let label = self.labels.get(name).copied().unwrap_or_else(|| {
                if let Planes::Contours(_) = planes {
                    self.labels.clear();
                }
                *self.labels.entry(name.to_owned()).or_insert(self.lines.len() as u32)
            });
            self.file.planes.get_or_insert_default().push(label);
        }
        if let Some(column) = self.columns.contour {
            self.extend_contour(self.label(row, column)?);
        }
        Ok(())
    }

    /// A field too many or too few may have shifted the coordinates, unless it is among the remarks.
    fn check_width(&self, row: &Record<'_>) -> Result<()> {
        let (width, expected) = (row.width(), self.columns.names.len());
        let has_remarks = (self.firm < expected || !self.has_header) && !is_number(row.field(self.firm));
        if row.fields.len() >= self.firm
            && (width <= expected || (has_remarks && !row.field(self.firm).is_empty()))
        {
            return Ok(());
        }
        let other = if self.has_header { "header" } else { "first" };
        let is_split = width > expected && self.separator == b',';
        let advice = if is_split { "; a field with a comma in it needs quotes" } else { "" };
        let fields = if width == 1 { "field" } else { "fields" };
        refuse!("this row has {width} {fields}, and the {other} has {expected}{advice}")
    }

    fn check_labels(&self, row: &Record<'_>) -> Result<()> {
        if let Some(&i) =
            self.columns.labels.iter().find(|&&i| i < self.firm.max(3) && is_number(row.field(i)))
        {
            refuse!("column {} has both words and numbers; choose the coordinates with --columns", i + 1);
        }
        let first = row.field(0).trim_end_matches(':');
        if SUMMARIES.iter().any(|word| first.eq_ignore_ascii_case(word)) {
            refuse!("the row {first:?} is no point; delete it, or start it with #");
        }
        Ok(())
    }

    /// A row whose label starts with the mark of a comment must not be lost.
    fn check_comment(&self, line: &str) -> Result<()> {
        let is_glued =
            records::comment(line).is_some_and(|rest| rest.starts_with(|c: char| c.is_alphanumeric()));
        let row = Record::of(line, self.separator).filter(|row| is_glued && self.check_width(row).is_ok());
        if row.is_some_and(|row| self.columns.coordinates.iter().all(|&i| is_number(row.field(i)))) {
            refuse!(
                "this may be a comment or a point; put a space after the mark of a comment, or quote the label"
            );
        }
        Ok(())
    }

    /// The name of a row's plane or contour. 7 and 7.0 are one name.
    fn label<'a>(&self, row: &'a Record<'_>, column: usize) -> Result<&'a str> {
        match row.field(column) {
            "" => refuse!("column {} is empty", self.columns.names[column].text),
            name => Ok(name.trim_end_matches('0').strip_suffix(['.', ',']).unwrap_or(name)),
        }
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
