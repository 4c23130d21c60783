//! Well-known text, and PostGIS's extended form of it.
//!
//! The parser takes one geometry and ignores what follows, so the text is first cut into geometries here.

use std::str::FromStr;

use ::wkt::Wkt;
use ::wkt::types::{Coord, LineString, Polygon};

use super::{Builder, Feature, ShapeFile};
use crate::error::{Problem, Result, refuse};
use crate::limits;
use crate::places::Places;
use crate::source::Source;
use crate::text::{self, line_ends};

pub(super) fn read(source: &Source<'_>) -> Result<ShapeFile> {
    let text = text::decode(&source.bytes);
    let (mut builder, mut lines, mut line) = (Builder::new(Places::Whole), Vec::new(), 1);
    let mut rest = &*text;
    loop {
        // A spreadsheet quotes each geometry, since it has commas.
        let start = rest.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ';' | ',' | '"'));
        if start.is_empty() {
            builder.places = Places::Lines(lines);
            return Ok(builder.finish());
        }
        line += line_ends(&rest[..rest.len() - start.len()]);
        lines.push(line);
        rest = add_first(&mut builder, start).map_err(|problem| problem.at(format!("line {line}")))?;
        line += line_ends(&start[..start.len() - rest.len()]);
    }
}

/// Whether `start` begins with the name of a geometry and then its first number.
pub(super) fn is_marked(start: &str) -> bool {
    let Some((name, rest)) = start.split_once('(') else { return false };
    let name = name.to_ascii_uppercase();
    let name = name.trim_start_matches('"').trim_start_matches("MULTI").trim_end_matches([' ', 'Z', 'M']);
    let has_number =
        rest.trim_start_matches(['(', ' ']).starts_with(|c: char| c.is_ascii_digit() || c == '-');
    name.starts_with("SRID=")
        || name == "GEOMETRYCOLLECTION"
        || (has_number && matches!(name, "POINT" | "LINESTRING" | "POLYGON"))
}

/// Adds the geometry that starts `text`, and returns what follows it.
fn add_first<'a>(builder: &mut Builder, mut text: &'a str) -> Result<&'a str> {
    if text.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("SRID=")) {
        let after = text[5..].trim_start_matches(|c: char| c.is_ascii_digit() || c == '-' || c == ' ');
        text = after.strip_prefix(';').ok_or("the SRID is not a number and a semicolon")?;
    }
    let (geometry, rest) = text.split_at(length_of_first(text)?);
    let geometry =
        Wkt::from_str(&tagged(geometry)).map_err(|error| Problem::from(error).at("not valid WKT"))?;
    builder.start(Feature::default());
    add(builder, &geometry).map(|()| rest)
}

/// A geometry ends where its first parenthesis closes, or with the word EMPTY outside any.
fn length_of_first(text: &str) -> Result<usize> {
    let (bytes, mut depth) = (text.as_bytes(), 0);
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
    if depth > 0 { refuse!("a parenthesis is never closed") } else { refuse!("this is not a WKT geometry") }
}

/// Adds the tags Z and ZM, which the extended form leaves to be told from the length of the points.
fn tagged(text: &str) -> String {
    let (mut tagged, mut end) = (String::with_capacity(text.len() + 4), 0);
    for piece in text.split_inclusive('(') {
        end += piece.len();
        let word = piece.strip_suffix('(').unwrap_or_default().trim_end();
        // Of the names of geometries, those with points end in T, G or N, as does GEOMETRYCOLLECTION.
        let is_untagged = word.ends_with(['T', 'G', 'N', 't', 'g', 'n'])
            && !word.get(word.len().saturating_sub(4)..).is_some_and(|end| end.eq_ignore_ascii_case("TION"));
        let mut points = text[end..]
            .split(['(', ')', ','])
            .take(limits::NESTING)
            .map(|point| point.split_whitespace().count());
        match is_untagged.then(|| points.find(|&count| count > 1)).flatten() {
            Some(3) => tagged.extend([word, " Z("]),
            Some(4) => tagged.extend([word, " ZM("]),
            _ => tagged.push_str(piece),
        }
    }
    tagged
}

fn add(builder: &mut Builder, geometry: &Wkt<f64>) -> Result<()> {
    match geometry {
        Wkt::Point(point) => builder.points(point.coord().map(numbers)),
        Wkt::LineString(line) => builder.line(points(line)),
        Wkt::Polygon(polygon) => add_polygon(builder, polygon),
        Wkt::MultiPoint(all) => all.points().iter().try_for_each(|p| builder.points(p.coord().map(numbers))),
        Wkt::MultiLineString(all) => {
            all.line_strings().iter().try_for_each(|line| builder.line(points(line)))
        }
        Wkt::MultiPolygon(all) => all.polygons().iter().try_for_each(|polygon| add_polygon(builder, polygon)),
        Wkt::GeometryCollection(all) => all.geometries().iter().try_for_each(|part| add(builder, part)),
    }
}

fn add_polygon(builder: &mut Builder, polygon: &Polygon<f64>) -> Result<()> {
    builder.polygon(polygon.rings().iter().map(points))
}

fn points(line: &LineString<f64>) -> impl Iterator<Item = [f64; 3]> {
    line.coords().iter().map(numbers)
}

fn numbers(point: &Coord<f64>) -> [f64; 3] {
    [point.x, point.y, point.z.unwrap_or(f64::NAN)]
}
