//! Tables with a column of WKT, as GDAL, QGIS, PostGIS and GeoPandas save a map. The other columns
//! are properties.

use csv::{Reader, ReaderBuilder, StringRecord, Trim};

use super::headings::{self, Heading};
use super::records::comment;
use super::text_columns::TextColumns;
use crate::base::error::{Problem, Result, refuse};
use crate::bytes::text;
use crate::data::places::Places;
use crate::data::shapes::Builder;
use crate::data::source::Source;
use crate::formats::wkt;
use crate::{Crs, ShapeFile};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How many rows are searched for a geometry.
const SAMPLE: usize = 200;
/// The headings that settle which of several columns of WKT is meant.
const USUAL: [&str; 5] = ["wkt", "geometry", "geom", "the_geom", "wkt_geom"];
/// What programs write for a feature without a geometry.
const NULLS: [&str; 5] = ["", "NULL", "None", "NA", "\\N"];

/// How such a table is laid out.
pub(crate) struct Geometries {
    separator: u8,
    /// The headings, which are empty if there is no header.
    names: Vec<String>,
    /// How many rows are titles, the header or its units.
    skipped: usize,
    column: usize,
    /// Another column of WKT, if nothing settled the choice.
    other_column: Option<usize>,
    /// Whether the header also names an x and a y, so that it is a table of points too.
    pub(crate) names_coordinates: bool,
    /// Whether its first geometry is a point.
    pub(crate) is_of_points: bool,
}

impl Geometries {
    /// `None` if there is no column of WKT, or the user chose coordinates.
    pub(crate) fn find(source: &Source<'_>) -> Option<Self> {
        /// A table of numbers shows itself well within so many bytes, and is then not decoded
        /// twice.
        const HEAD: usize = 1 << 16;

        let head = text::decode(&source.bytes[..source.bytes.len().min(HEAD)]);
        let is_suspect =
            |word: &str| wkt::is_name(word.trim_start_matches('"')) || is_hexadecimal(word);
        let mut words = head.split([',', ';', '\t', '|', '\r', '\n', ' ', '(']);
        if source.selection.columns.len() > 1 || !words.any(is_suspect) {
            return None;
        }

        // Under a wrong separator, a geometry that starts its row is still found, but the other
        // columns are not. So the reading with a header and the most columns wins, and of equal
        // ones the first.
        let text = text::decode(&source.bytes);
        let readings = SEPARATORS
            .into_iter()
            .filter_map(|separator| Self::with(&text, separator, source));
        readings
            .rev()
            .max_by_key(|table| (table.skipped > 0, table.names.len()))
    }

    /// The layout of `text` under this `separator`, if that shows a geometry among the first rows.
    fn with(text: &str, separator: u8, source: &Source<'_>) -> Option<Self> {
        let is_geometry = |field: &str| wkt::is_whole(field) || is_hexadecimal(field);
        let mut rows = Vec::new();
        for row in reader(text, separator).into_records().take(SAMPLE) {
            rows.push(row.ok()?);
            if rows.last()?.iter().any(is_geometry) {
                break;
            }
        }
        let first = rows.pop()?;
        let candidates: Vec<usize> = (0..first.len())
            .filter(|&i| is_geometry(&first[i]))
            .collect();
        let any = *candidates.first()?;

        let header = find_header(&rows, any).filter(|&at| width(&rows[at]) >= width(&first));
        let names: Vec<String> = match header {
            Some(at) => rows[at]
                .iter()
                .take(width(&rows[at]))
                .map(String::from)
                .collect(),
            None => vec![String::new(); first.len()],
        };

        let chosen = match source.selection.columns.first() {
            Some(name) => {
                let numbered = name
                    .parse::<usize>()
                    .ok()
                    .and_then(|number| number.checked_sub(1));
                let named = names.iter().position(|own| own.eq_ignore_ascii_case(name));
                Some(named.or(numbered).filter(|&column| column < names.len())?)
            }
            None => candidates.iter().copied().find(|&i| is_usual(&names[i])),
        };
        let column = chosen.unwrap_or(any);

        let headings: Vec<_> = names.iter().map(|name| Heading::new(name)).collect();
        let below_header = header.map_or(0, |at| at + 1);
        let units = rows[below_header..]
            .iter()
            .take_while(|row| are_units(row))
            .count();
        let other_column = match chosen {
            Some(_) => None,
            None => candidates.get(1).copied(),
        };

        let names_coordinates = source.selection.columns.is_empty()
            && headings::name_coordinates(&headings, source.selection).is_some();
        let is_point = |field: &str| wkt::is_point(field) || is_hexadecimal(field);
        Some(Self {
            separator,
            names,
            skipped: below_header + units,
            column,
            other_column,
            names_coordinates,
            is_of_points: first.get(column).is_some_and(is_point),
        })
    }

    pub(crate) fn read(&self, source: &Source<'_>) -> Result<ShapeFile> {
        if let Some(other_column) = self.other_column {
            refuse!(
                "columns {} and {} both hold geometries; choose one with --columns",
                self.column + 1,
                other_column + 1
            );
        }

        let text = text::decode(&source.bytes);
        let others = self
            .names
            .iter()
            .enumerate()
            .filter(|&(i, _)| i != self.column);
        let mut properties = TextColumns::new(others.map(|(i, name)| (i, name.as_str())));
        let mut builder = Builder::new(Places::Whole);
        let mut lines = Vec::new();

        // The crate `csv` counts only line feeds, so lines are counted here, up to the byte
        // `counted`.
        let mut line = 1;
        let mut counted = 0;
        for row in reader(&text, self.separator)
            .into_records()
            .skip(self.skipped)
        {
            let row = row?;
            let start = row
                .position()
                .map_or(counted, |position| position.byte() as usize);
            let start = text.len() - text[start..].trim_start_matches(['\r', '\n']).len();
            line += text::line_ends(&text[counted..start]);
            counted = start;

            let geometry = row.get(self.column).unwrap_or_default();
            if width(&row) == 0 || (is_comment(&row) && !wkt::is_whole(geometry)) {
                continue;
            }
            self.add(&mut builder, &row, line)
                .map_err(|problem: Problem| problem.at(format!("line {line}")))?;
            properties.add(|column| row.get(column).unwrap_or_default());
            lines.push(line);
        }

        builder.declare("the .prj file", Crs::beside(source.input)?)?;
        builder.places = Places::Lines(lines);
        let mut file = builder.finish();
        file.features = properties.into_features();
        Ok(file)
    }

    fn add(&self, builder: &mut Builder, row: &StringRecord, line: u64) -> Result<()> {
        let expected = self.names.len();
        if width(row) > expected || row.len() <= self.column {
            refuse!(
                "this row has {} fields, and the table {expected}; a geometry needs quotes",
                row.len()
            );
        }

        match &row[self.column] {
            field if NULLS.contains(&field) => builder.start(Default::default()),
            field if is_hexadecimal(field) => {
                refuse!(
                    "this geometry is WKB in hexadecimal, which is not read; export it as WKT, as \
                     with ST_AsEWKT"
                )
            }
            field => {
                let rest = wkt::add_first(builder, field, line)?;
                if !rest.trim().is_empty() {
                    refuse!("the geometry is followed by more text");
                }
            }
        }
        Ok(())
    }
}

/// Which of the `rows` above the first geometry is the header. Geometries stand in `column`.
fn find_header(rows: &[StringRecord], column: usize) -> Option<usize> {
    // A row without a geometry, or with a damaged one, is data. As a header it would be lost in
    // silence.
    let may_be_header = |row: &StringRecord| {
        let field = row.get(column).unwrap_or_default();
        !NULLS.contains(&field) && !wkt::is_marked(field) && !is_comment(row) && !are_units(row)
    };
    let named = rows
        .iter()
        .rposition(|row| row.get(column).is_some_and(is_usual));
    named.or_else(|| rows.iter().rposition(may_be_header))
}

/// Whether `heading` is one that programs give to a column of geometries.
pub(super) fn is_usual(heading: &str) -> bool {
    USUAL
        .iter()
        .any(|usual| usual.eq_ignore_ascii_case(heading))
}

fn are_units(row: &StringRecord) -> bool {
    row.iter().all(headings::is_unit)
}

fn reader(text: &str, separator: u8) -> Reader<&[u8]> {
    let mut options = ReaderBuilder::new();
    options
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .from_reader(text.as_bytes())
}

/// How many fields `row` has, without empty ones at the end.
fn width(row: &StringRecord) -> usize {
    let fields = row.iter().rev();
    row.len() - fields.take_while(|field| field.is_empty()).count()
}

fn is_comment(row: &StringRecord) -> bool {
    row.get(0)
        .is_some_and(|first| comment(first).is_some() && first != "#")
}

/// Whether `field` looks like little-endian WKB, as PostGIS prints a geometry. The shortest is a
/// point.
fn is_hexadecimal(field: &str) -> bool {
    field.len() >= 42
        && field.starts_with("010")
        && field.bytes().all(|byte| byte.is_ascii_hexdigit())
}
