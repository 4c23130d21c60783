//! Tables of text: one point a row, as people and spreadsheets save them.
//!
//! Nothing about a table is declared, so it is worked out in steps. Where two readings are
//! plausible, the reader refuses, and names the option that decides.
//!
//! 1. [`layout`] finds the separator, the header and the first row of data. It cuts the text with
//!    [`records`].
//! 2. [`columns`] finds the coordinates, the planes and the contours: by their [`headings`], or
//!    else by their values, among which it must recognise [`ids`].
//! 3. [`notation`] finds the decimal mark.
//! 4. [`reader`] checks each row and collects the points, and [`objects`] groups their contours
//!    into structures.
//!
//! A table with a column of WKT is a map, and is read by [`geometries`].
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
mod reader;
mod records;
mod text_columns;

pub(crate) use self::batches::read_batches;
pub(crate) use self::geometries::Geometries;
use self::layout::Layout;
use self::objects::Objects;
use self::reader::Table;
use self::records::Record;
use crate::base::error::{Result, refuse};
use crate::bytes::number::is_number;
use crate::bytes::text;
use crate::data::choice::choose_or_all;
use crate::data::source::{CONTOUR_FORMATS, Source};
use crate::{PointFile, Selection};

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
    let structures = if objects.are_in_blocks() {
        objects.structures()
    } else {
        vec![objects.as_one(source.stem())]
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
        let words: Vec<_> = line
            .split(|c: char| !c.is_alphanumeric())
            .map(str::to_lowercase)
            .collect();
        let has = |wanted: &str| words.iter().any(|word| word == wanted);
        has("contour") && (has("x") || has("z"))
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
