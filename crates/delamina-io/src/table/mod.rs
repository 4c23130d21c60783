//! Tables of text: one point a row, as people and spreadsheets save them.
//!
//! The crate `csv` does not serve for points: it knows no run of blanks as a separator, and no
//! quote that is left open.

mod batches;
mod columns;
mod geometries;
mod headings;
mod ids;
mod layout;
mod notation;
mod objects;
mod records;

use rustc_hash::FxHashMap;

pub(crate) use self::batches::read_batches;
use self::columns::{Columns, Names, Planes};
pub(crate) use self::geometries::Geometries;
use self::layout::Layout;
use self::notation::Notation;
use self::objects::Objects;
use self::records::{Record, Records};
use crate::contours::choose_or_all;
use crate::error::{Result, refuse};
use crate::number::is_number;
use crate::places::Places;
use crate::properties::TextColumns;
use crate::source::{CONTOUR_FORMATS, POINT_FORMATS, Source};
use crate::{PointFile, Selection, limits, text};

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

/// The rows in their order, or those of the selected structures.
pub(crate) fn read(source: &Source<'_>) -> Result<PointFile> {
    let (file, objects) = parse(source)?;
    let Some(objects) = objects else {
        return match source.selection.structure {
            Some(_) => refuse!("--roi is for {CONTOUR_FORMATS}"),
            None => Ok(file),
        };
    };
    let names: Vec<_> = objects.names.iter().map(String::as_str).collect();
    let chosen = match &source.selection.structure {
        Some(wanted) => choose_or_all(&names, wanted, Some(&source.stem()))?,
        None => (0..names.len()).collect(),
    };
    if chosen.len() < names.len() {
        return Ok(objects.gather(&file, &chosen));
    }
    // Structures are listed in the order of their points, so those whose rows alternate count as
    // one.
    let structures = match objects.are_in_blocks() {
        true => objects.structures(),
        false => vec![objects.as_one(source.stem())],
    };
    Ok(PointFile { structures, ..file })
}

/// Each structure by itself. A table without contours is given whole, and has no structure.
pub(crate) fn read_each(source: &Source<'_>) -> Result<Vec<PointFile>> {
    let (file, objects) = parse(source)?;
    match objects {
        Some(objects) => Ok(objects.split(&file)),
        None => Ok(vec![file]),
    }
}

/// How likely a column with this `heading` is to name structures, from 0 for the likeliest.
pub(crate) fn rank_as_name(heading: &str) -> Option<usize> {
    let key = headings::Heading::new(heading).key;
    headings::STRUCTURES.iter().position(|usual| *usual == key)
}

/// Whether `start` begins a table with the column `contour`.
pub(crate) fn has_contour_column(start: &str, selection: &Selection) -> bool {
    // The last line may have been cut short.
    let lines = start.rfind(['\n', '\r']).map_or(start, |end| &start[..end]);
    let Ok(layout) = Layout::find(lines, selection) else {
        return false;
    };
    // A line of prose can pass for a header, but has no points under it.
    let is_point =
        |row: &Record<'_>| row.fields.iter().filter(|field| is_number(field)).count() >= 3;
    let is_named = layout
        .header
        .iter()
        .flatten()
        .any(|name| name.key == "contour");
    is_named && layout.sample.first().is_some_and(is_point)
}

/// Whether a line at the start of a table, which may be too damaged to read, has the heading
/// `contour` beside others.
pub(crate) fn has_contour_heading(start: &str) -> bool {
    let is_header = |line: &str| {
        let mut words = line
            .split(|c: char| !c.is_alphanumeric())
            .map(str::to_lowercase);
        words.clone().any(|word| word == "contour") && words.any(|word| word == "x" || word == "z")
    };
    start.lines().take(100).any(is_header)
}

/// The points, and their structures if there are contours.
fn parse(source: &Source<'_>) -> Result<(PointFile, Option<Objects>)> {
    let text = text::decode(&source.bytes);
    let (mut table, mut data) = Table::start(&text, source)?;
    table.read(&mut data, 0)?;
    table.check_last_count()?;
    Ok(table.finish())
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
    fn start<'a>(text: &'a str, source: &Source<'_>) -> Result<(Self, Records<'a>)> {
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
    fn read(&mut self, data: &mut Records<'_>, margin: usize) -> Result<()> {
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

    fn check_last_count(&self) -> Result<()> {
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

    fn finish(self) -> (PointFile, Option<Objects>) {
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
