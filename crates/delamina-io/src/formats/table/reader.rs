//! Turning the rows of a table into points, planes and contours, once its layout is known.

use rustc_hash::FxHashMap;

use super::columns::{Columns, Names, Planes};
use super::layout::Layout;
use super::notation::Notation;
use super::objects::Objects;
use super::records::{self, Record, Records};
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

/// How many rows a table says that it has, by lines of one number above its blocks of rows.
#[derive(Clone, Copy)]
struct Promise {
    /// The sum of those counts so far.
    total: usize,
    /// The last of them.
    last: usize,
}

impl Promise {
    /// Checks that there are so many `rows` in all. If not, the last count is to blame.
    fn check(self, rows: usize) -> Result<()> {
        let Self { total, last } = self;
        if rows != total {
            let below = rows - (total - last).min(rows);
            refuse!("the number {last} stands above the table, which has {below} rows");
        }
        Ok(())
    }
}

/// A table that is being read.
pub(super) struct Table {
    pub(super) columns: Columns,
    notation: Notation,
    separator: u8,
    /// How many fields every row must have. Beyond them are only remarks.
    required_fields: usize,
    has_header: bool,
    pub(super) file: PointFile,
    /// The label that the points get on the plane of each name.
    plane_labels: FxHashMap<String, u32>,
    /// The line of each point in `file`.
    pub(super) lines: Vec<u64>,
    /// How many rows there were, with those that have been handed on.
    rows: usize,
    promised: Option<Promise>,
    /// The other columns, if they are kept.
    properties: Option<TextColumns>,
    /// The name of the table.
    stem: String,
    /// The contours as one structure, and as the column of names has them.
    whole: Objects,
    named: Objects,
    /// The name of the contour, and the label of the plane, of the last row.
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
        let is_xyz = matches!(source.extension.as_str(), "xyz" | "pts");
        let columns = Columns::new(&layout, selection, is_xyz)?;
        let notation = Notation::find(&layout.data, &columns.coordinates, selection.decimal)?;
        let mut table = Self::new(columns, notation, &layout, source.stem());

        if selection.keeps_columns
            && let Some(header) = &layout.header
        {
            let names = header.iter().map(|name| name.text.as_str()).enumerate();
            let others = names.filter(|(i, _)| !table.columns.coordinates.contains(i));
            table.properties = Some(TextColumns::new(others));
        }
        Ok((table, layout.data))
    }

    /// Adds the rows of `data`, until no more than `margin` bytes of it are left.
    pub(super) fn read(&mut self, data: &mut Records<'_>, margin: usize) -> Result<()> {
        let mut row = Record::default();
        while data.read_before(margin, &mut row)? {
            if let Some(promise) = self.promised
                && let Some(next) = row.count()
            {
                promise
                    .check(self.rows)
                    .map_err(|problem| row.problem(problem))?;
                self.promised = Some(Promise {
                    total: promise.total.saturating_add(next),
                    last: next,
                });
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
        match self.promised {
            Some(promise) => promise.check(self.rows),
            None => Ok(()),
        }
    }

    fn new(columns: Columns, notation: Notation, layout: &Layout<'_>, stem: String) -> Self {
        // Every row must reach the last column with a role, and the last number of the first row.
        let mut last = columns.last_used();
        if let Some(row) = layout.sample.first()
            && let Some(last_number) = row.fields.iter().rposition(|field| is_number(field))
        {
            last = last.max(last_number);
        }

        let required_fields = (last + 1).min(columns.names.len());
        let separator = layout.data.separator;
        let has_header = layout.header.is_some();
        Self {
            columns,
            notation,
            separator,
            required_fields,
            has_header,
            file: PointFile::default(),
            plane_labels: FxHashMap::default(),
            lines: Vec::new(),
            rows: 0,
            promised: layout.count.map(|count| Promise {
                total: count,
                last: count,
            }),
            properties: None,
            stem,
            whole: Objects::default(),
            named: Objects::default(),
            run: None,
        }
    }

    /// The points, and their structures if there are contours.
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

        // A unit counts only if the headings of all coordinates agree on it.
        let mut units = coordinates.iter().map(|&i| names[i].millimetres());
        if let Some(first) = units.next()
            && units.all(|unit| unit == first)
        {
            file.declared.unit = first;
        }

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
            let value = self
                .notation
                .parse(row.field(i), &self.columns.names[i].text)?;
            self.file.coordinates.push(value);
        }

        if let Some(planes) = self.columns.planes {
            let label = self.plane_label(self.label(row, planes.column())?, planes);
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

    /// The label of the plane called `name`. A new plane gets the number of its first row.
    fn plane_label(&mut self, name: &str, planes: Planes) -> u32 {
        if let Some(&label) = self.plane_labels.get(name) {
            return label;
        }

        // A contour's name that comes again later is on a plane of its own, so only the latest is
        // kept.
        if let Planes::Contours(_) = planes {
            self.plane_labels.clear();
        }
        let label = self.lines.len() as u32;
        self.plane_labels.insert(name.to_owned(), label);
        label
    }

    /// Checks the number of fields of `row`. A field too many or too few may have shifted the
    /// coordinates, unless it is among the remarks at the end.
    fn check_width(&self, row: &Record<'_>) -> Result<()> {
        let width = row.width();
        let expected = self.columns.names.len();
        let may_have_remarks = self.required_fields < expected || !self.has_header;
        let first_remark = row.field(self.required_fields);
        let has_remarks = may_have_remarks && !first_remark.is_empty() && !is_number(first_remark);
        if row.fields.len() >= self.required_fields && (width <= expected || has_remarks) {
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

    /// Checks that no column that was taken for words has a number, and that `row` is no row of
    /// sums.
    fn check_labels(&self, row: &Record<'_>) -> Result<()> {
        let is_misjudged =
            |&&i: &&usize| i < self.required_fields.max(3) && is_number(row.field(i));
        if let Some(&i) = self.columns.labels.iter().find(is_misjudged) {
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

    /// Checks that the comment `line` is no point whose label starts with the mark of a comment,
    /// such as `#1`. That point would be lost in silence.
    fn check_comment(&self, line: &str) -> Result<()> {
        let touches_mark =
            records::comment(line).is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
        let is_point = |row: Record<'_>| {
            let mut coordinates = self.columns.coordinates.iter();
            self.check_width(&row).is_ok() && coordinates.all(|&i| is_number(row.field(i)))
        };
        if touches_mark && Record::of(line, self.separator).is_some_and(is_point) {
            refuse!(
                "this may be a comment or a point; put a space after the mark of a comment, or \
                 quote the label"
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
            .and_then(|plane_labels| plane_labels.last().copied());
        let goes_on = self
            .run
            .as_ref()
            .is_some_and(|(last_name, last_plane)| last_name == name && *last_plane == plane);
        if !goes_on {
            self.run = Some((name.to_owned(), plane));
        }
        !goes_on
    }
}
