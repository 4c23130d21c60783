//! ESRI Shapefiles. The records are read in order, so the index in `.shx` is not needed.

use std::io::Cursor;

use shapefile::{NO_DATA, Point, PointM, PointZ, ReadableShape, Shape};

use super::dbf::Table;
use super::{Builder, Feature, Geometry, ShapeFile, nesting};
use crate::error::{Problem, Result, refuse};
use crate::places::Places;
use crate::source::Source;

const HEADER: usize = 100;

pub(super) fn read(source: &Source<'_>) -> Result<ShapeFile> {
    let bytes = &source.bytes;
    if bytes.len() < HEADER || !is_marked(bytes) {
        refuse!("this is not a Shapefile");
    }
    let (end, mut at) = (2 * big_word(bytes, 24).unwrap_or(0), HEADER);
    if end < HEADER {
        refuse!("the header gives the file a length of {end} bytes");
    }
    let (sibling, code_page) = (source.sibling("dbf")?, source.sibling("cpg")?.map(|(_, name)| name));
    let in_table =
        |problem: Problem| sibling.iter().fold(problem, |problem, (path, _)| problem.at(path.display()));
    let table = sibling.as_ref().map(|(_, bytes)| Table::parse(bytes, code_page.as_deref()));
    let table = table.transpose().map_err(in_table)?;
    let (mut builder, mut record) = (Builder::new(Places::Counted("record", 1)), 0);
    while at < end {
        record += 1;
        let content = big_word(bytes, at + 4).and_then(|words| bytes.get(at + 8..at + 8 + 2 * words));
        let Some(content) = content else { refuse!("record {record}: the file is cut short") };
        builder.start(Feature::default());
        if !table.as_ref().is_some_and(|table| table.is_deleted(record - 1)) {
            add_record(&mut builder, content).map_err(|problem| problem.at(format!("record {record}")))?;
        }
        at += 8 + content.len();
    }
    if big_word(bytes, at) == Some(record + 1) {
        refuse!("record {} lies beyond the length that the header gives the file", record + 1);
    }
    let mut file = builder.finish();
    table.iter().try_for_each(|table| table.describe(&mut file.features)).map_err(in_table)?;
    Ok(file)
}

pub(super) fn is_marked(bytes: &[u8]) -> bool {
    big_word(bytes, 0) == Some(9994)
}

fn big_word(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

fn add_record(builder: &mut Builder, content: &[u8]) -> Result<()> {
    check_counts(content)?;
    match Shape::read_from(&mut Cursor::new(content), content.len().try_into()?)? {
        Shape::NullShape => Ok(()),
        Shape::Point(point) => add_points(builder, &[point]),
        Shape::PointM(point) => add_points(builder, &[point]),
        Shape::PointZ(point) => add_points(builder, &[point]),
        Shape::Multipoint(all) => add_points(builder, all.points()),
        Shape::MultipointM(all) => add_points(builder, all.points()),
        Shape::MultipointZ(all) => add_points(builder, all.points()),
        Shape::Polyline(lines) => add_lines(builder, lines.parts()),
        Shape::PolylineM(lines) => add_lines(builder, lines.parts()),
        Shape::PolylineZ(lines) => add_lines(builder, lines.parts()),
        Shape::Polygon(all) => add_rings(builder, all.rings().iter().map(|ring| ring.points())),
        Shape::PolygonM(all) => add_rings(builder, all.rings().iter().map(|ring| ring.points())),
        Shape::PolygonZ(all) => add_rings(builder, all.rings().iter().map(|ring| ring.points())),
        Shape::Multipatch(_) => refuse!("{MULTIPATCH}"),
    }
}

const MULTIPATCH: &str = "a multipatch is a surface in space, and is not supported";

/// Checks the numbers that the decoder would take on trust. They follow the type and the bounding box.
fn check_counts(content: &[u8]) -> Result<()> {
    let word = |index: usize| match content.as_chunks().0.get(index) {
        Some(&word) => Ok(u64::from(u32::from_le_bytes(word))),
        None => Err(Problem::from("it is cut short")),
    };
    let (parts, points) = match word(0)? {
        3 | 5 | 13 | 15 | 23 | 25 => (Some(word(9)?), word(10)?),
        8 | 18 | 28 => (None, word(9)?),
        31 => refuse!("{MULTIPATCH}"),
        _ => return Ok(()),
    };
    if 4 * parts.unwrap_or(0) + 16 * points > content.len() as u64 {
        refuse!("it declares more parts or points than it holds");
    }
    let Some(parts) = parts else { return Ok(()) };
    let starts = (11..11 + parts as usize).map(word).chain([Ok(points)]).collect::<Result<Vec<_>>>()?;
    if starts[0] != 0 || !starts.is_sorted() {
        refuse!("its parts do not divide its points in order");
    }
    Ok(())
}

fn add_points(builder: &mut Builder, points: &[impl Vertex]) -> Result<()> {
    points.iter().try_for_each(|point| builder.points([point.numbers()]))
}

fn add_lines(builder: &mut Builder, lines: &[Vec<impl Vertex>]) -> Result<()> {
    lines.iter().try_for_each(|line| builder.line(line.iter().map(Vertex::numbers)))
}

fn add_rings<'a, P: Vertex + 'a>(builder: &mut Builder, rings: impl Iterator<Item = &'a [P]>) -> Result<()> {
    let rings = rings.map(|ring| builder.ring(ring.iter().map(P::numbers))).collect::<Result<Vec<_>>>()?;
    let polygons = nesting::polygons(&rings.iter().map(|ring| builder.stored(ring)).collect::<Vec<_>>());
    if polygons.is_empty() {
        builder.add(Geometry::Polygon(Vec::new()));
    }
    for polygon in polygons {
        builder.add(Geometry::Polygon(polygon.into_iter().map(|i| rings[i].clone()).collect()));
    }
    Ok(())
}

/// A point of any of the three kinds.
trait Vertex {
    /// x, y, and the height or NaN.
    fn numbers(&self) -> [f64; 3];
}

impl Vertex for Point {
    fn numbers(&self) -> [f64; 3] {
        [self.x, self.y, f64::NAN]
    }
}

impl Vertex for PointM {
    fn numbers(&self) -> [f64; 3] {
        [self.x, self.y, f64::NAN]
    }
}

impl Vertex for PointZ {
    fn numbers(&self) -> [f64; 3] {
        [self.x, self.y, if self.z <= NO_DATA { f64::NAN } else { self.z }]
    }
}
