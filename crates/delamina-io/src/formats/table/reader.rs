//! Turning the rows of a table into points, planes and contours, once its layout is known.

use rustc_hash::FxHashMap;

use super::columns::{Columns, Names, Planes};
use super::layout::Layout;
use super::notation::Notation;
use super::objects::Objects;
use super::records;
use super::records::{Record, Records};
use super::text_columns::TextColumns;
use crate::PointFile;
use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::bytes::number::is_number;
use crate::data::places::Places;
use crate::data::source::{POINT_FORMATS, Source};

/// What a row of sums or means is called.
const SUMMARIES: [&str; 9] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "mean",
    "average",
    "summe",
    "gesamt",
];

pub(super) struct Table {
    pub(super) columns: Columns,
    notation: Notation,
    separator: u8,
    /// How many fields every row must have. Beyond them are only remarks.
    firm: usize,
    has_header: bool,
    pub(super) file: PointFile,
    labels: FxHashMap<String, u32>,
    pub(super) lines: Vec<u64>,
    /// How many rows there were, with those that have been handed on.
    rows: usize,
    /// The rows that the counts so far promise, and the last of those counts.
    promised: Option<(usize, usize)>,
    /// The other columns, if they are kept.
    properties: Option<TextColumns>,
    /// The name of the table.
    stem: String,
    /// The contours as one structure, and as the column of names has them.
    whole: Objects,
    named: Objects,
    /// The contour and the plane of the last row.
    run: Option<(String, Option<u32>)>,
}

impl Table {
    /// The table that `text` starts, with no rows yet, and its data.
    pub(super) fn start<'a>(text: &'a str, source: &Source<'_>) -> Result<(Self, Records<'a>)> {
        let selection = source.selection;
        if text.bytes().take(1 << 10).any(|byte| matches!(byte, 1..=8)) || text.starts_with('\0') {
            refuse!("this is not text; points are read from {POINT_FORMATS}");
        }
        let layout = Layout::find(text, selection)?;
        let columns = Columns::new(
            &layout,
            selection,
            matches!(source.extension.as_str(), "xyz" | "pts"),
        )?;
        let notation = Notation::find(&layout.data, &columns.coordinates, selection.decimal)?;
        let mut table = Self::new(columns, notation, &layout, source.stem());
        table.properties = layout
            .header
            .as_ref()
            .filter(|_| selection.keeps_columns)
            .map(|header| {
                let others = header
                    .iter()
                    .enumerate()
                    .filter(|(i, _)| !table.columns.coordinates.contains(i));
                TextColumns::new(others.map(|(i, name)| (i, name.text.as_str())))
            });
        Ok((table, layout.data))
    }

    /// Adds the rows of `data`, until no more than `margin` bytes of it are left.
    pub(super) fn read(&mut self, data: &mut Records<'_>, margin: usize) -> Result<()> {
        let mut row = Record::default();
        while data.read_before(margin, &mut row)? {
            if let Some((total, last)) = self.promised
                && let Some(next) = row.count()
            {
                check_count(total, last, self.rows).map_err(|problem| row.problem(problem))?;
                self.promised = Some((total.saturating_add(next), next));
            } else if row.is_comment() {
                self.check_comment(row.text)
                    .map_err(|problem| row.problem(problem))?;
            } else {
                self.add(&row).map_err(|problem| row.problem(problem))?;
                if let Some(properties) = &mut self.properties {
                    properties.add(|column| row.field(column));
                }
            }
        }
        Ok(())
    }

    pub(super) fn check_last_count(&self) -> Result<()> {
        self.promised
            .map_or(Ok(()), |(total, last)| check_count(total, last, self.rows))
    }

    fn new(columns: Columns, notation: Notation, layout: &Layout<'_>, stem: String) -> Self {
        let numbers = layout
            .sample
            .iter()
            .take(1)
            .flat_map(|row| row.fields.iter().rposition(|f| is_number(f)));
        let firm = (1 + numbers.fold(columns.last_used(), usize::max)).min(columns.names.len());
        let separator = layout.data.separator;
        let has_header = layout.header.is_some();
        Self {
            columns,
            notation,
            separator,
            firm,
            has_header,
            file: PointFile::default(),
            labels: FxHashMap::default(),
            lines: Vec::new(),
            rows: 0,
            promised: layout.count.map(|count| (count, count)),
            properties: None,
            stem,
            whole: Objects::default(),
            named: Objects::default(),
            run: None,
        }
    }

    pub(super) fn finish(self) -> (PointFile, Option<Objects>) {
        let Columns {
            names,
            coordinates,
            contour,
            structure,
            ..
        } = self.columns;
        let mut file = PointFile {
            dimension: coordinates.len(),
            places: Places::Lines(self.lines),
            ..self.file
        };
        if let Some(properties) = self.properties {
            file.features = (1..).zip(properties.into_features()).collect();
        }
        file.columns = coordinates.iter().map(|&i| names[i].text.clone()).collect();
        let units: Vec<_> = coordinates
            .iter()
            .map(|&i| names[i].millimetres())
            .collect();
        file.declared.unit = units
            .first()
            .copied()
            .flatten()
            .filter(|&unit| units.iter().all(|&u| u == Some(unit)));

        let mut objects = match structure {
            Some(Names::Chosen(_)) => self.named,
            Some(Names::Found(_)) if self.named.are_plausible() => self.named,
            _ => self.whole,
        };
        if objects.names.is_empty() {
            objects.names.push(self.stem);
        }
        (file, contour.map(|_| objects))
    }

    fn add(&mut self, row: &Record<'_>) -> Result<()> {
        self.lines.push(row.line);
        self.rows += 1;
        limits::check_points(self.lines.len() as u64)?;
        self.check_width(row)?;
        self.check_labels(row)?;
        for &i in &self.columns.coordinates {
            self.file.coordinates.push(
                self.notation
                    .parse(row.field(i), &self.columns.names[i].text)?,
            );
        }
        if let Some(planes @ (Planes::Labels(column) | Planes::Contours(column))) =
            self.columns.planes
        {
            let name = self.label(row, column)?;
            let label = self.labels.get(name).copied().unwrap_or_else(|| {
                if let Planes::Contours(_) = planes {
                    self.labels.clear();
                }
                *self
                    .labels
                    .entry(name.to_owned())
                    .or_insert(self.lines.len() as u32)
            });
            self.file.planes.get_or_insert_default().push(label);
        }
        if let Some(column) = self.columns.contour {
            let starts_run = self.starts_run(self.label(row, column)?);
            self.whole.add(&self.stem, starts_run);
            if let Some(Names::Chosen(column) | Names::Found(column)) = self.columns.structure {
                let name = Some(row.field(column)).filter(|name| !name.is_empty());
                self.named.add(name.unwrap_or(&self.stem), starts_run);
            }
        }
        Ok(())
    }

    /// A field too many or too few may have shifted the coordinates, unless it is among the
    /// remarks.
    fn check_width(&self, row: &Record<'_>) -> Result<()> {
        let width = row.width();
        let expected = self.columns.names.len();
        let has_remarks =
            (self.firm < expected || !self.has_header) && !is_number(row.field(self.firm));
        if row.fields.len() >= self.firm
            && (width <= expected || (has_remarks && !row.field(self.firm).is_empty()))
        {
            return Ok(());
        }
        let other = if self.has_header { "header" } else { "first" };
        let is_split = width > expected && self.separator == b',';
        let advice = if is_split {
            "; a field with a comma in it needs quotes"
        } else {
            ""
        };
        let fields = if width == 1 { "field" } else { "fields" };
        refuse!("this row has {width} {fields}, and the {other} has {expected}{advice}")
    }

    fn check_labels(&self, row: &Record<'_>) -> Result<()> {
        if let Some(&i) = self
            .columns
            .labels
            .iter()
            .find(|&&i| i < self.firm.max(3) && is_number(row.field(i)))
        {
            refuse!(
                "column {} has both words and numbers; choose the coordinates with --columns",
                i + 1
            );
        }
        let first = row.field(0).trim_end_matches(':');
        if SUMMARIES
            .iter()
            .any(|word| first.eq_ignore_ascii_case(word))
        {
            refuse!("the row {first:?} is no point; delete it, or start it with #");
        }
        Ok(())
    }

    /// A row whose label starts with the mark of a comment must not be lost.
    fn check_comment(&self, line: &str) -> Result<()> {
        let is_glued = records::comment(line)
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_alphanumeric()));
        let row = Record::of(line, self.separator)
            .filter(|row| is_glued && self.check_width(row).is_ok());
        if row.is_some_and(|row| {
            self.columns
                .coordinates
                .iter()
                .all(|&i| is_number(row.field(i)))
        }) {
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
            name => Ok(name
                .trim_end_matches('0')
                .strip_suffix(['.', ','])
                .unwrap_or(name)),
        }
    }

    /// Whether the last row, of the contour `name`, starts a contour. A new plane starts one too,
    /// since some tables number each plane's contours afresh.
    fn starts_run(&mut self, name: &str) -> bool {
        let plane = self
            .file
            .planes
            .as_ref()
            .and_then(|labels| labels.last().copied());
        let goes_on = self
            .run
            .as_ref()
            .is_some_and(|run| run.0 == name && run.1 == plane);
        if !goes_on {
            self.run = Some((name.to_owned(), plane));
        }
        !goes_on
    }
}

/// Checks that there are as many `rows` as the counts promise in `total`, of which the `last` is to
/// blame.
fn check_count(total: usize, last: usize, rows: usize) -> Result<()> {
    if rows != total {
        let below = rows - (total - last).min(rows);
        refuse!("the number {last} stands above the table, which has {below} rows");
    }
    Ok(())
}
