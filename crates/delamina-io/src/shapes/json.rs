//! GeoJSON (RFC 7946), whole or a feature a line, and bare lists of points, rings or polygons.
//!
//! Objects are taken apart as text. So an error knows its feature, properties keep every digit, and the type of
//! a geometry decides how deep its coordinates lie, even where the first part is empty.

use std::collections::BTreeMap;

use geojson::{LineStringType, PointType, PolygonType, Position};
use serde_json::value::RawValue;

use super::{Builder, Feature, ShapeFile};
use crate::error::{Problem, Result, refuse};
use crate::places::Places;
use crate::source::Source;
use crate::{limits, text};

type Object<'a> = BTreeMap<String, &'a RawValue>;

/// What starts each text of a sequence (RFC 8142).
const RECORD_SEPARATOR: char = '\x1e';

pub(super) fn read(source: &Source<'_>) -> Result<ShapeFile> {
    let bytes = text::narrow(&source.bytes);
    let text = str::from_utf8(&bytes).map_err(|error| {
        let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
        format!("line {line}: this is not Unicode, as JSON must be; save the file as UTF-8")
    })?;
    let mut reader = Reader { text, builder: Builder::new(Places::Counted("feature", 0)), features: 0 };
    if text.trim_start().starts_with('[') { reader.list() } else { reader.documents() }?;
    Ok(reader.builder.finish())
}

/// Whether `start` begins an object with members, or a list of lists.
pub(super) fn is_marked(start: &str) -> bool {
    let mut marks = start.chars().filter(|&c| !c.is_whitespace() && c != RECORD_SEPARATOR);
    matches!([marks.next(), marks.next()], [Some('{'), Some('"')] | [Some('['), Some('[' | '{')])
}

struct Reader<'a> {
    text: &'a str,
    builder: Builder,
    /// How many have been read.
    features: usize,
}

impl<'a> Reader<'a> {
    /// One object, or several in a row, as in GeoJSON lines.
    fn documents(&mut self) -> Result<()> {
        let skip =
            |text: &'a str| text.trim_start_matches(|c: char| c.is_whitespace() || c == RECORD_SEPARATOR);
        let mut rest = skip(self.text);
        loop {
            if rest.starts_with(['/', '#', '`']) {
                refuse!(
                    "line {}: JSON has no comments or code fences; delete the line",
                    1 + self.before(rest).matches('\n').count()
                );
            }
            let (root, length) = self.parse(rest, first_object)?;
            self.document(&root)?;
            rest = skip(&rest[length..]);
            if rest.is_empty() {
                return Ok(());
            }
        }
    }

    fn document(&mut self, root: &Object<'a>) -> Result<()> {
        match self.kind(root).as_deref() {
            Ok("FeatureCollection") => self.features(member(root, "features")?),
            Ok("Topology") => refuse!("this is TopoJSON; convert it to GeoJSON"),
            Err(_) if root.contains_key("spatialReference") => {
                refuse!("this is Esri JSON; convert it to GeoJSON")
            }
            _ => self.counted(|reader| reader.feature(root)),
        }
    }

    fn features(&mut self, list: &'a str) -> Result<()> {
        let features: Vec<&RawValue> = self.parse(list, serde_json::from_str)?;
        features.into_iter().try_for_each(|feature| {
            self.counted(|reader| reader.feature(&reader.parse(feature.get(), serde_json::from_str)?))
        })
    }

    /// Reads the next feature with `read`, and names it in an error.
    fn counted(&mut self, read: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.features += 1;
        read(self).map_err(|problem| problem.at(format!("feature {}", self.features - 1)))
    }

    /// A feature, or a geometry that stands for one.
    fn feature(&mut self, object: &Object<'a>) -> Result<()> {
        if self.kind(object)? != "Feature" {
            self.builder.start(Feature::default());
            return self.geometry(object, 0);
        }
        let kept = |name| object.get(name).map(|value| value.get().to_owned());
        self.builder.start(Feature { id: kept("id"), properties: kept("properties") });
        self.nullable_geometry(member(object, "geometry")?, 0)
    }

    fn nullable_geometry(&mut self, text: &'a str, depth: usize) -> Result<()> {
        let object: Option<Object<'_>> = self.parse(text, serde_json::from_str)?;
        object.map_or(Ok(()), |object| self.geometry(&object, depth))
    }

    fn geometry(&mut self, object: &Object<'a>, depth: usize) -> Result<()> {
        let coordinates = member(object, "coordinates");
        match self.kind(object)?.as_str() {
            "Point" => {
                let point: PointType = self.parse(coordinates?, serde_json::from_str)?;
                self.builder.points(Some(point.as_slice()).filter(|numbers| !numbers.is_empty()))
            }
            "MultiPoint" => {
                let points: Vec<PointType> = self.parse(coordinates?, serde_json::from_str)?;
                numbers(&points).try_for_each(|point| self.builder.points([point]))
            }
            "LineString" => {
                let line: LineStringType = self.parse(coordinates?, serde_json::from_str)?;
                self.builder.line(numbers(&line))
            }
            "MultiLineString" => {
                let lines: Vec<LineStringType> = self.parse(coordinates?, serde_json::from_str)?;
                lines.iter().try_for_each(|line| self.builder.line(numbers(line)))
            }
            "Polygon" => self.polygon(&self.parse(coordinates?, serde_json::from_str)?),
            "MultiPolygon" => {
                let polygons: Vec<PolygonType> = self.parse(coordinates?, serde_json::from_str)?;
                polygons.iter().try_for_each(|rings| self.polygon(rings))
            }
            "GeometryCollection" => {
                limits::check_nesting(depth + 1, "collections")?;
                let parts: Vec<&RawValue> =
                    self.parse(member(object, "geometries")?, serde_json::from_str)?;
                parts.into_iter().try_for_each(|part| self.nullable_geometry(part.get(), depth + 1))
            }
            other => refuse!("{other:?} is not a type of GeoJSON geometry"),
        }
    }

    fn polygon(&mut self, rings: &PolygonType) -> Result<()> {
        self.builder.polygon(rings.iter().map(|ring| numbers(ring)))
    }

    /// A list is known by how deep its first number lies.
    fn list(&mut self) -> Result<()> {
        if self.text.trim_start()[1..].trim_start().starts_with('{') {
            return self.features(self.text);
        }
        self.builder.places = Places::Whole;
        match depth_of_numbers(self.text) {
            2 => {
                let points: Vec<Position> = self.parse(self.text, serde_json::from_str)?;
                check_widths(&points)?;
                self.builder.start(Feature::default());
                self.builder.points(numbers(&points))
            }
            3 => self.listed_polygon(self.text),
            4 => {
                self.builder.places = Places::Counted("polygon", 0);
                let polygons: Vec<&RawValue> = self.parse(self.text, serde_json::from_str)?;
                polygons.into_iter().enumerate().try_for_each(|(i, polygon)| {
                    self.listed_polygon(polygon.get()).map_err(|problem| problem.at(format!("polygon {i}")))
                })
            }
            _ => refuse!("this is not a list of points, of rings or of polygons, with each point as [x, y]"),
        }
    }

    fn listed_polygon(&mut self, text: &'a str) -> Result<()> {
        let rings: PolygonType = self.parse(text, serde_json::from_str)?;
        for (i, ring) in rings.iter().enumerate() {
            check_widths(ring).map_err(|problem| problem.at(format!("ring {i}")))?;
        }
        self.builder.start(Feature::default());
        self.polygon(&rings)
    }

    fn kind(&self, object: &Object<'a>) -> Result<String> {
        self.parse(member(object, "type")?, serde_json::from_str)
    }

    /// Parses a `part` of the text. An error has its line and column in the whole.
    fn parse<T>(&self, part: &'a str, parse: fn(&'a str) -> serde_json::Result<T>) -> Result<T> {
        parse(part).map_err(|error| {
            let before = self.before(part);
            let indent = if error.line() > 1 { 0 } else { before.rsplit('\n').next().map_or(0, str::len) };
            let (line, column) = (before.matches('\n').count() + error.line(), indent + error.column());
            let message = error.to_string();
            let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);
            Problem::from(message.to_owned()).at(format!("line {line}, column {column}"))
        })
    }

    /// The text before a `part` of it.
    fn before(&self, part: &'a str) -> &'a str {
        &self.text[..part.as_ptr().addr() - self.text.as_ptr().addr()]
    }
}

/// The object that starts `text`, and its length.
fn first_object(text: &str) -> serde_json::Result<(Object<'_>, usize)> {
    let mut objects = serde_json::Deserializer::from_str(text).into_iter();
    let object = objects.next().unwrap_or_else(|| serde_json::from_str(text))?;
    Ok((object, objects.byte_offset()))
}

fn member<'a>(object: &Object<'a>, name: &str) -> Result<&'a str> {
    object.get(name).map_or_else(|| refuse!("the member {name:?} is missing"), |value| Ok(value.get()))
}

fn numbers(points: &[Position]) -> impl Iterator<Item = &[f64]> {
    points.iter().map(Position::as_slice)
}

/// Outside GeoJSON, nothing says that a fourth number may be ignored.
fn check_widths(points: &[Position]) -> Result<()> {
    match points.iter().position(|point| !matches!(point.len(), 2 | 3)) {
        Some(i) => refuse!("point {i}: it has {} coordinates, not 2 or 3", points[i].len()),
        None => Ok(()),
    }
}

/// How many lists enclose the first value. If there is none, the innermost lists are taken to hold no points.
fn depth_of_numbers(text: &str) -> isize {
    let (mut depth, mut deepest) = (0, 0);
    for byte in text.bytes().filter(|&byte| byte != b',' && !byte.is_ascii_whitespace()) {
        depth += match byte {
            b'[' => 1,
            b']' => -1,
            _ => return depth,
        };
        deepest = depth.max(deepest);
    }
    deepest + 1
}
