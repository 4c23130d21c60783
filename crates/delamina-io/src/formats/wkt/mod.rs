//! Well-known text, and PostGIS's extended form of it.
//!
//! The parser takes one geometry and ignores what follows, so the text is first cut into geometries
//! here.

#[cfg(feature = "wkt")]
mod geometry;

use crate::base::error::{Result, if_built, refuse};
use crate::base::limits;
use crate::bytes::text::{self, line_ends};
use crate::data::places::Places;
use crate::data::shapes::{Builder, ShapeFile};
use crate::data::source::Source;
use crate::{Crs, Feature};

/// The types of geometry that are read, each also with MULTI before it.
const PLAIN: [&str; 5] = [
    "POINT",
    "LINESTRING",
    "LINEARRING",
    "POLYGON",
    "GEOMETRYCOLLECTION",
];
const CURVES: [&str; 5] = [
    "CIRCULARSTRING",
    "COMPOUNDCURVE",
    "CURVEPOLYGON",
    "MULTICURVE",
    "MULTISURFACE",
];
const SURFACES: [&str; 3] = ["TIN", "TRIANGLE", "POLYHEDRALSURFACE"];

/// How the extended form starts.
const SRID: &str = "SRID=";

pub(crate) fn read(source: &Source<'_>) -> Result<ShapeFile> {
    let text = text::decode(&source.bytes);
    let mut builder = Builder::new(Places::Whole);
    let mut lines = Vec::new();
    let mut line = 1;
    let mut rest = &*text;
    loop {
        // A spreadsheet quotes each geometry, since it has commas.
        let start =
            rest.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ';' | ',' | '"'));
        if start.is_empty() {
            builder.declare("the .prj file", Crs::beside(source.input)?)?;
            builder.places = Places::Lines(lines);
            return Ok(builder.finish());
        }
        line += line_ends(&rest[..rest.len() - start.len()]);
        lines.push(line);
        rest = add_first(&mut builder, start, line)
            .map_err(|problem| problem.at(format!("line {line}")))?;
        line += line_ends(&start[..start.len() - rest.len()]);
    }
}

/// Whether `start` begins with the name of a geometry and then its first number.
pub(crate) fn is_marked(start: &str) -> bool {
    let start = start.trim_start_matches('"');
    let (srid, start) = split_srid(start);
    let Some((name, rest)) = start.split_once('(') else {
        return false;
    };
    let has_number = rest
        .trim_start_matches(['(', ' '])
        .starts_with(|c: char| c.is_ascii_digit() || c == '-');

    // Collections and curves may go on with the name of a part.
    let may_nest = |kind| kind == "GEOMETRYCOLLECTION" || CURVES.contains(&kind);
    srid.is_some() || kind(name).is_some_and(|kind| has_number || may_nest(kind))
}

/// Whether `field` is one geometry, by its start and its end.
pub(crate) fn is_whole(field: &str) -> bool {
    let is_balanced =
        || field.ends_with(')') && field.matches('(').count() == field.matches(')').count();
    let (_, geometry) = split_srid(field);
    let empty = geometry.strip_suffix("EMPTY");
    (is_marked(field) && is_balanced() && !field.starts_with('"')) || empty.is_some_and(is_name)
}

pub(crate) fn is_point(field: &str) -> bool {
    let (_, geometry) = split_srid(field);
    geometry.split('(').next().and_then(kind) == Some("POINT")
}

/// Whether `word` is the name of a type of geometry.
pub(crate) fn is_name(word: &str) -> bool {
    kind(word).is_some()
}

/// The type that `name` means, without MULTI and without the tags for heights and measures.
fn kind(name: &str) -> Option<&'static str> {
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return None;
    }
    let name = name.to_ascii_uppercase();
    let name = name.trim_end().trim_end_matches([' ', 'Z', 'M']);
    let single = name.strip_prefix("MULTI").unwrap_or(name);
    let others = CURVES.into_iter().chain(SURFACES);
    PLAIN
        .into_iter()
        .find(|&kind| kind == single)
        .or_else(|| others.into_iter().find(|&kind| kind == name))
}

/// The number of a leading `SRID=4326;`, and the text after that.
fn split_srid(text: &str) -> (Option<i64>, &str) {
    if starts_with_srid(text)
        && let Some((number, rest)) = text[SRID.len()..].split_once(';')
        && let Ok(number) = number.trim().parse()
    {
        return (Some(number), rest.trim_start());
    }
    (None, text)
}

fn starts_with_srid(text: &str) -> bool {
    text.get(..SRID.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(SRID))
}

/// Adds the geometry that starts `text`, which is on this `line`, as a feature. Returns what
/// follows it.
pub(crate) fn add_first<'a>(builder: &mut Builder, text: &'a str, line: u64) -> Result<&'a str> {
    let (srid, text) = split_srid(text);
    if let Some(srid) = srid {
        builder.declare(&format!("line {line}"), Crs::of_srid(srid))?;
    } else if starts_with_srid(text) {
        refuse!("the SRID is not a number and a semicolon");
    }

    let (geometry, rest) = text.split_at(length_of_first(text)?);
    builder.start(Feature::default());
    let added: Result<()> = if_built!("wkt", geometry::add(builder, geometry));
    if let Err(problem) = added {
        // The parser does not say which type it does not know, so that is looked for here.
        for kind in geometry.split([' ', '(', ',']).filter_map(kind) {
            check_kind(kind)?;
        }
        return Err(problem);
    }
    Ok(rest)
}

/// Refuses a type of geometry that is not read, by its name in upper case.
pub(super) fn check_kind(kind: &str) -> Result<()> {
    if CURVES.contains(&kind) {
        refuse!(
            "a {kind} has curves, which are not read; ogr2ogr -nlt CONVERT_TO_LINEAR makes edges \
             of them"
        );
    }
    if SURFACES.contains(&kind) {
        refuse!(
            "a {kind} is a surface in space, which is not read; ogr2ogr -nlt MULTIPOLYGON25D \
             makes polygons of it"
        );
    }
    Ok(())
}

/// The length of the geometry that starts `text`. It ends where its first parenthesis closes, or
/// with the word EMPTY outside any.
fn length_of_first(text: &str) -> Result<usize> {
    let bytes = text.as_bytes();
    let mut depth = 0;
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'(' => {
                depth += 1;
                limits::check_nesting(depth, "parentheses")?;
            }
            b')' if depth <= 1 => return Ok(at + 1),
            b')' => depth -= 1,
            _ if depth == 0 && at >= 4 && bytes[at - 4..=at].eq_ignore_ascii_case(b"EMPTY") => {
                return Ok(at + 1);
            }
            _ => {}
        }
    }

    if depth > 0 {
        refuse!("a parenthesis is never closed")
    } else {
        refuse!("this is not a WKT geometry")
    }
}
