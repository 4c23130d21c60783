//! GeoJSON (RFC 7946), whole or a feature a line, and bare lists of points, rings or polygons.
//!
//! Objects are taken apart as text. So an error knows its feature, properties keep every digit, and
//! the type of a geometry decides how deep its coordinates lie, even where the first part is empty.
//! The crate `geojson` does none of that.

use std::collections::BTreeMap;

use serde_json::Value;
use serde_json::value::RawValue;
use smallvec::SmallVec;

use super::non_finite::with_plain_numbers;
use crate::base::error::{Problem, Result, refuse};
use crate::base::limits;
use crate::bytes::text;
use crate::crs::may_be_degrees;
use crate::data::places::Places;
use crate::data::shapes::{Builder, ShapeFile};
use crate::data::source::Source;
use crate::{Crs, Feature};

type Object<'a> = BTreeMap<String, &'a RawValue>;
/// A height may be null.
type Position = SmallVec<[Option<f64>; 3]>;
type Rings = Vec<Vec<Position>>;

/// What starts each text of a sequence (RFC 8142).
const RECORD_SEPARATOR: char = '\x1e';

pub(crate) fn read(source: &Source<'_>) -> Result<ShapeFile> {
    let bytes = text::narrow(&source.bytes);
    let text = str::from_utf8(&bytes).map_err(|error| {
        let valid = &bytes[..error.valid_up_to()];
        let line = 1 + memchr::memchr_iter(b'\n', valid).count();
        format!("line {line}: this is not Unicode, as JSON must be; save the file as UTF-8")
    })?;
    let text = &*with_plain_numbers(text);

    let builder = Builder::new(Places::Counted("feature", 0));
    let mut reader = Reader {
        text,
        builder,
        features: 0,
        implies_degrees: true,
    };
    if text.trim_start().starts_with('[') {
        reader.list()?;
    } else {
        reader.documents()?;
    }

    let mut file = reader.builder.finish();
    if reader.implies_degrees
        && !file.coordinates.is_empty()
        && may_be_degrees(&file.coordinates, file.dimension)
    {
        file.crs = Some(Crs::implied());
    }
    Ok(file)
}

/// Whether `start` begins an object with members, or a list of lists.
pub(crate) fn is_marked(start: &str) -> bool {
    let mut marks = start
        .chars()
        .filter(|&c| !c.is_whitespace() && c != RECORD_SEPARATOR);
    matches!(
        [marks.next(), marks.next()],
        [Some('{'), Some('"')] | [Some('['), Some('[' | '{')]
    )
}

/// Turns the `text` of one file into shapes.
struct Reader<'a> {
    text: &'a str,
    builder: Builder,
    /// How many have been read.
    features: usize,
    /// Whether it is GeoJSON without a member `crs`, which RFC 7946 puts in WGS 84.
    implies_degrees: bool,
}

impl<'a> Reader<'a> {
    /// One object, or several in a row, as in GeoJSON lines.
    fn documents(&mut self) -> Result<()> {
        let skip = |text: &'a str| {
            text.trim_start_matches(|c: char| c.is_whitespace() || c == RECORD_SEPARATOR)
        };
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
            Ok("FeatureCollection") => {
                self.crs(root, |_| "the collection".into())?;
                self.features(member(root, "features")?)
            }
            Ok("Topology") => refuse!("this is TopoJSON; convert it to GeoJSON"),
            Err(_) if root.contains_key("spatialReference") => {
                refuse!("this is Esri JSON; convert it to GeoJSON")
            }
            _ => self.counted(|reader| reader.feature(root)),
        }
    }

    fn features(&mut self, list: &'a str) -> Result<()> {
        let features: Vec<&RawValue> = self.parse(list, serde_json::from_str)?;
        for feature in features {
            self.counted(|reader| {
                let object = reader.parse(feature.get(), serde_json::from_str)?;
                reader.feature(&object)
            })?;
        }
        Ok(())
    }

    /// Takes the member `crs` of the GeoJSON of 2008, which GDAL and PostGIS still write. `name`
    /// turns the index of the latest feature into the name of `object`, for an error.
    fn crs(&mut self, object: &Object<'a>, name: fn(usize) -> String) -> Result<()> {
        let Some(member) = object.get("crs") else {
            return Ok(());
        };
        self.implies_degrees = false;
        let member: Value = self.parse(member.get(), serde_json::from_str)?;

        // Writers give the system as a bare string, or as a name, a URN, a code or a link.
        let details = &member["properties"];
        let by_code = details["code"].as_u64().map(|code| format!("EPSG:{code}"));
        let text = [&member, &details["name"], &details["urn"]]
            .into_iter()
            .find_map(Value::as_str);
        // A link is never followed, and counts only if it spells a code.
        let crs = text
            .or(by_code.as_deref())
            .and_then(Crs::verbatim)
            .or_else(|| Crs::new(details["href"].as_str()?));

        if crs.is_none() && !member.is_null() && self.builder.warnings.is_empty() {
            self.builder.warnings.push(format!(
                "its coordinate system has no name, and is not carried: {member}"
            ));
        }
        self.builder
            .declare(&name(self.features.saturating_sub(1)), crs)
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
        self.crs(object, feature_name)?;
        let kept = |name| object.get(name).map(|value| value.get().to_owned());
        self.builder.start(Feature {
            id: kept("id"),
            properties: kept("properties"),
        });
        self.nullable_geometry(member(object, "geometry")?, 0)
    }

    fn nullable_geometry(&mut self, text: &'a str, depth: usize) -> Result<()> {
        let object: Option<Object<'_>> = self.parse(text, serde_json::from_str)?;
        match object {
            Some(object) => self.geometry(&object, depth),
            None => Ok(()),
        }
    }

    fn geometry(&mut self, object: &Object<'a>, depth: usize) -> Result<()> {
        self.crs(object, feature_name)?;
        let coordinates = member(object, "coordinates");
        match self.kind(object)?.as_str() {
            "Point" => {
                let point: Position = self.parse(coordinates?, serde_json::from_str)?;
                self.builder
                    .points(numbers(&[point]).filter(|numbers| !numbers.is_empty()))
            }
            "MultiPoint" => {
                let points: Vec<Position> = self.parse(coordinates?, serde_json::from_str)?;
                for point in numbers(&points) {
                    self.builder.points([point])?;
                }
                Ok(())
            }
            "LineString" => {
                let line: Vec<Position> = self.parse(coordinates?, serde_json::from_str)?;
                self.builder.line(numbers(&line))
            }
            "MultiLineString" => {
                let lines: Vec<Vec<Position>> = self.parse(coordinates?, serde_json::from_str)?;
                for line in lines.iter() {
                    self.builder.line(numbers(line))?;
                }
                Ok(())
            }
            "Polygon" => self.polygon(&self.parse(coordinates?, serde_json::from_str)?),
            "MultiPolygon" => {
                let polygons: Vec<Rings> = self.parse(coordinates?, serde_json::from_str)?;
                for rings in polygons.iter() {
                    self.polygon(rings)?;
                }
                Ok(())
            }
            "GeometryCollection" => {
                limits::check_nesting(depth + 1, "collections")?;
                let parts: Vec<&RawValue> =
                    self.parse(member(object, "geometries")?, serde_json::from_str)?;
                for part in parts {
                    self.nullable_geometry(part.get(), depth + 1)?;
                }
                Ok(())
            }
            other => refuse!("{other:?} is not a type of GeoJSON geometry"),
        }
    }

    fn polygon(&mut self, rings: &Rings) -> Result<()> {
        self.builder.polygon(rings.iter().map(|ring| numbers(ring)))
    }

    /// Reads a bare list: of features, or else of points, rings or polygons. Which of those three
    /// it is shows in how deep its first number lies.
    fn list(&mut self) -> Result<()> {
        if self.text.trim_start()[1..].trim_start().starts_with('{') {
            return self.features(self.text);
        }
        self.builder.places = Places::Whole;
        self.implies_degrees = false;
        match depth_of_numbers(self.text) {
            2 => {
                let points: Vec<Position> = self.parse(self.text, serde_json::from_str)?;
                check_listed(&points)?;
                self.builder.start(Feature::default());
                self.builder.points(numbers(&points))
            }
            3 => self.listed_polygon(self.text),
            4 => {
                self.builder.places = Places::Counted("polygon", 0);
                let polygons: Vec<&RawValue> = self.parse(self.text, serde_json::from_str)?;
                for (i, polygon) in polygons.into_iter().enumerate() {
                    self.listed_polygon(polygon.get())
                        .map_err(|problem| problem.at(format!("polygon {i}")))?;
                }
                Ok(())
            }
            _ => refuse!(
                "this is not a list of points, of rings or of polygons, with each point as [x, y]"
            ),
        }
    }

    fn listed_polygon(&mut self, text: &'a str) -> Result<()> {
        let rings: Rings = self.parse(text, serde_json::from_str)?;
        for (i, ring) in rings.iter().enumerate() {
            check_listed(ring).map_err(|problem| problem.at(format!("ring {i}")))?;
        }
        self.builder.start(Feature::default());
        self.polygon(&rings)
    }

    fn kind(&self, object: &Object<'a>) -> Result<String> {
        self.parse(member(object, "type")?, serde_json::from_str)
    }

    /// Parses a `part` of the text with `parse`. An error has its line and column in the whole
    /// text.
    fn parse<T>(&self, part: &'a str, parse: fn(&'a str) -> serde_json::Result<T>) -> Result<T> {
        parse(part).map_err(|error| self.placed(&error, part))
    }

    /// `error`, whose line and column count within `part`, with those in the whole text.
    fn placed(&self, error: &serde_json::Error, part: &'a str) -> Problem {
        let before = self.before(part);
        let line = before.matches('\n').count() + error.line();
        let mut column = error.column();
        if error.line() <= 1 {
            column += before.rsplit('\n').next().map_or(0, str::len);
        }

        let message = error.to_string();
        let message = message
            .rsplit_once(" at line ")
            .map_or(&*message, |(message, _)| message);
        Problem::from(message.to_owned()).at(format!("line {line}, column {column}"))
    }

    /// The text before a `part` of it.
    fn before(&self, part: &'a str) -> &'a str {
        &self.text[..part.as_ptr().addr() - self.text.as_ptr().addr()]
    }
}

/// The object that starts `text`, and its length.
fn first_object(text: &str) -> serde_json::Result<(Object<'_>, usize)> {
    let mut objects = serde_json::Deserializer::from_str(text).into_iter();
    let object = objects
        .next()
        .unwrap_or_else(|| serde_json::from_str(text))?;
    Ok((object, objects.byte_offset()))
}

fn member<'a>(object: &Object<'a>, name: &str) -> Result<&'a str> {
    match object.get(name) {
        Some(value) => Ok(value.get()),
        None => refuse!("the member {name:?} is missing"),
    }
}

fn feature_name(index: usize) -> String {
    format!("feature {index}")
}

fn numbers(points: &[Position]) -> impl Iterator<Item = SmallVec<[f64; 3]>> {
    points
        .iter()
        .map(|point| point.iter().map(|x| x.unwrap_or(f64::NAN)).collect())
}

/// Checks the points of a bare list, and names a bad one, since there is no feature to name. A
/// fourth number is an error: only GeoJSON says that it may be ignored.
fn check_listed(points: &[Position]) -> Result<()> {
    for (i, point) in points.iter().enumerate() {
        if !matches!(point.len(), 2 | 3) {
            refuse!("point {i}: it has {} coordinates, not 2 or 3", point.len());
        }
        if point[..2].contains(&None) {
            refuse!("point {i}: its x or y is null or NaN");
        }
    }
    Ok(())
}

/// How many lists enclose the first value. If there is none, the innermost lists are taken to hold
/// no points.
fn depth_of_numbers(text: &str) -> isize {
    let mut depth = 0;
    let mut deepest = 0;
    for byte in text.bytes() {
        match byte {
            b'[' => depth += 1,
            b']' => depth -= 1,
            _ if byte == b',' || byte.is_ascii_whitespace() => continue,
            _ => return depth,
        }
        deepest = depth.max(deepest);
    }
    deepest + 1
}
