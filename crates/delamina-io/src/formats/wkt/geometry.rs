//! One geometry, by way of the crate `wkt`.

use std::str::FromStr;

use ::wkt::Wkt;
use wkt::types::{Coord, LineString, Polygon};

use crate::base::contained::contained;
use crate::base::error::{Problem, Result};
use crate::base::limits;
use crate::data::shapes::Builder;

pub(super) fn add(builder: &mut Builder, text: &str) -> Result<()> {
    let text = signed(&tagged(text));
    let geometry = contained(|| Wkt::from_str(&text))?
        .map_err(|error| Problem::from(error).at("not valid WKT"))?;
    add_parsed(builder, &geometry)
}

/// Puts a sign before NaN and infinity, since the parser takes only what starts like a number for
/// one.
fn signed(text: &str) -> String {
    let is_word = |piece: &str| {
        ["nan", "inf"].iter().any(|word| {
            piece
                .get(..3)
                .is_some_and(|start| start.eq_ignore_ascii_case(word))
        })
    };

    let mut signed = String::with_capacity(text.len());
    for piece in text.split_inclusive([' ', '\t', '\r', '\n', '(', ',']) {
        if is_word(piece) {
            signed.push('+');
        }
        signed.push_str(piece);
    }
    signed
}

/// Adds the tags Z and ZM, which the extended form leaves to be told from the length of the points.
fn tagged(text: &str) -> String {
    let mut tagged = String::with_capacity(text.len() + 4);
    let mut end = 0;
    for piece in text.split_inclusive('(') {
        end += piece.len();
        let word = piece.strip_suffix('(').unwrap_or_default().trim_end();
        let length = if lacks_tag(word) {
            length_of_first_point(&text[end..])
        } else {
            None
        };

        match length {
            Some(3) => tagged.extend([word, " Z("]),
            Some(4) => tagged.extend([word, " ZM("]),
            _ => tagged.push_str(piece),
        }
    }
    tagged
}

/// Whether `word` ends with the name of a geometry that has points, and so not with a tag.
///
/// Those names end in T, G or N. So does GEOMETRYCOLLECTION, which has no points of its own.
fn lacks_tag(word: &str) -> bool {
    let ending = word.get(word.len().saturating_sub(4)..);
    let is_collection = ending.is_some_and(|end| end.eq_ignore_ascii_case("TION"));
    word.ends_with(['T', 'G', 'N', 't', 'g', 'n']) && !is_collection
}

/// How many numbers the first point in `text` has, if one comes soon.
fn length_of_first_point(text: &str) -> Option<usize> {
    text.split(['(', ')', ','])
        .take(limits::NESTING)
        .map(|point| point.split_whitespace().count())
        .find(|&count| count > 1)
}

fn add_parsed(builder: &mut Builder, geometry: &Wkt<f64>) -> Result<()> {
    match geometry {
        Wkt::Point(point) => builder.points(point.coord().map(numbers)),
        Wkt::LineString(line) => builder.line(points(line)),
        Wkt::Polygon(polygon) => add_polygon(builder, polygon),
        Wkt::MultiPoint(all) => {
            for point in all.points().iter() {
                builder.points(point.coord().map(numbers))?;
            }
            Ok(())
        }
        Wkt::MultiLineString(all) => {
            for line in all.line_strings().iter() {
                builder.line(points(line))?;
            }
            Ok(())
        }
        Wkt::MultiPolygon(all) => {
            for polygon in all.polygons().iter() {
                add_polygon(builder, polygon)?;
            }
            Ok(())
        }
        Wkt::GeometryCollection(all) => {
            for part in all.geometries().iter() {
                add_parsed(builder, part)?;
            }
            Ok(())
        }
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
