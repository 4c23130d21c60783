//! Reading the shapes of a Shapefile.
//!
//! An editor may move a record to the end of the file or shorten it where it is, and leave the old
//! bytes. So the index in `.shx` says where the records are. The crate `shapefile` decodes each
//! one.
//!
//! The format gives offsets and lengths in words of two bytes.

use std::io::Cursor;

use shapefile::{NO_DATA, Point, PointM, PointZ, ReadableShape, Shape};

use super::dbf::Table;
use super::{MAGIC, nesting};
use crate::base::contained::contained;
use crate::base::error::{Problem, Result, refuse};
use crate::data::places::Places;
use crate::data::shapes::{Builder, Geometry, ShapeFile};
use crate::data::source::Source;
use crate::{Crs, Feature};

/// The sizes of the header of a file, and of that of a record.
const HEADER: usize = 100;
const RECORD_HEADER: usize = 8;
/// The offset in the header at which a file gives its length.
const FILE_LENGTH: usize = 24;

/// The content of a record without a shape.
const NULL_SHAPE: &[u8] = &[0; 4];

pub(crate) fn read(source: &Source<'_>) -> Result<ShapeFile> {
    let bytes = &source.bytes;
    if bytes.len() < HEADER || !bytes.starts_with(&MAGIC) {
        refuse!("this is not a Shapefile");
    }
    let mut builder = Builder::new(Places::Counted("record", 1));
    let index = source.input.sibling("shx")?;
    let records = match index.as_ref().and_then(|index| entries(&index.bytes)) {
        Some(entries) => indexed(bytes, entries)?,
        None => {
            if index.is_some() {
                let warning = "its .shx file is damaged, so the records were read in their order";
                builder.warnings.push(warning.into());
            }
            in_order(bytes, &mut builder.warnings)?
        }
    };

    let dbf = source.input.sibling("dbf")?;
    let cpg = source.input.sibling("cpg")?;
    let code_page = cpg.as_ref().map(|cpg| &*cpg.bytes);
    let table = match &dbf {
        Some(dbf) => {
            Some(Table::parse(&dbf.bytes, code_page).map_err(|problem| dbf.blame(problem))?)
        }
        None => None,
    };

    for (at, content) in records.into_iter().enumerate() {
        builder.start(Feature::default());
        if !table.as_ref().is_some_and(|table| table.is_deleted(at)) {
            add_record(&mut builder, content)
                .map_err(|problem| problem.at(format!("record {}", at + 1)))?;
        }
        // Entries that lead to the same bytes could fill any memory from a small file.
        if builder.count() > bytes.len() {
            refuse!("record {}: the .shx file makes the records overlap", at + 1);
        }
    }

    builder.declare("the .prj file", Crs::beside(source.input)?)?;
    let mut file = builder.finish();
    if let Some(table) = table
        && let Some(dbf) = &dbf
    {
        let doubt = table
            .describe(&mut file.features)
            .map_err(|problem| dbf.blame(problem))?;
        file.warnings.extend(doubt);
    }
    Ok(file)
}

/// The entries of a `.shx` file, unless it is damaged.
fn entries(index: &[u8]) -> Option<&[[u8; 8]]> {
    if !index.starts_with(&MAGIC) {
        return None;
    }
    let end = 2 * big_word(index, FILE_LENGTH)?;
    let (entries, rest) = index.get(HEADER..end)?.as_chunks();
    rest.is_empty().then_some(entries)
}

/// The content of each record, and perhaps stale bytes after it.
fn indexed<'a>(bytes: &'a [u8], entries: &[[u8; 8]]) -> Result<Vec<&'a [u8]>> {
    let mut records = Vec::new();
    for (number, entry) in (1..).zip(entries) {
        let [start, length] = [0, 4].map(|at| 2 * big_word(entry, at).unwrap_or(0));
        if start == 0 {
            // A record that was never written.
            records.push(NULL_SHAPE);
            continue;
        }

        if start < HEADER || start + RECORD_HEADER > bytes.len() {
            refuse!(
                "record {number}: the .shx file puts it at byte {start}, where the file has none; \
                 is it cut short?"
            );
        }

        let rest = &bytes[start + RECORD_HEADER..];
        // Either length may be wrong. The shape's own counts say how much of the longer is used.
        let length = length.max(2 * big_word(bytes, start + 4).unwrap_or(0));
        records.push(if length == 0 {
            NULL_SHAPE
        } else {
            &rest[..length.min(rest.len())]
        });
    }
    Ok(records)
}

/// The content of each record, for a file without an index.
fn in_order<'a>(bytes: &'a [u8], warnings: &mut Vec<String>) -> Result<Vec<&'a [u8]>> {
    let end = 2 * big_word(bytes, FILE_LENGTH).unwrap_or(0);
    if end < HEADER {
        refuse!("the header gives the file a length of {end} bytes");
    }
    let mut records = Vec::new();
    let mut at = HEADER;
    let mut is_numbered = true;
    while at < end {
        let start = at + RECORD_HEADER;
        let words = big_word(bytes, at + 4);
        let Some(content) = words.and_then(|words| bytes.get(start..start + 2 * words)) else {
            refuse!(
                "record {}: the file is cut short, or was edited and needs its .shx file",
                records.len() + 1
            );
        };

        // Some writers count from 0, so the numbers are compared with the first.
        let expected = big_word(bytes, HEADER).map(|first| first + records.len());
        is_numbered &= big_word(bytes, at) == expected;
        records.push(content);
        at = start + content.len();
    }

    if big_word(bytes, at) == Some(records.len() + 1) {
        refuse!(
            "record {} lies beyond the length that the header gives the file",
            records.len() + 1
        );
    }

    if !is_numbered {
        warnings.push(
            "its records are not numbered in order, so some may be stale; only its .shx file can \
             tell"
                .into(),
        );
    }
    Ok(records)
}

fn big_word(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

fn add_record(builder: &mut Builder, content: &[u8]) -> Result<()> {
    let size = used_size(content)?.try_into()?;
    match contained(|| Shape::read_from(&mut Cursor::new(content), size))?? {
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

/// How many bytes of `content` the shape takes up to its measures, which are not needed.
///
/// This also checks the numbers that the decoder would take on trust. They follow the type and the
/// bounding box.
fn used_size(content: &[u8]) -> Result<u64> {
    let word = |index: usize| match content.as_chunks().0.get(index) {
        Some(&word) => Ok(u64::from(u32::from_le_bytes(word))),
        None => Err(Problem::from("it is cut short")),
    };
    let kind = word(0)?;
    let (parts, points) = match kind {
        // Lines and polygons: plain, with heights, or with measures.
        3 | 5 | 13 | 15 | 23 | 25 => (Some(word(9)?), word(10)?),
        // Sets of points, likewise.
        8 | 18 | 28 => (None, word(9)?),
        31 => refuse!("{MULTIPATCH}"),
        _ => return Ok(content.len() as u64),
    };

    // The type, the box and the number of points take 40 bytes. Parts have their number and their
    // starts, and heights their range and their values.
    let has_heights = (10..20).contains(&kind);
    let parts_size = parts.map_or(0, |parts| 4 + 4 * parts);
    let heights_size = if has_heights { 16 + 8 * points } else { 0 };
    let size = 40 + parts_size + 16 * points + heights_size;
    if size > content.len() as u64 {
        refuse!("it declares more parts or points than it holds");
    }

    if let Some(parts) = parts {
        let starts = (11..11 + parts as usize)
            .map(word)
            .chain([Ok(points)])
            .collect::<Result<Vec<_>>>()?;
        if starts[0] != 0 || !starts.is_sorted() {
            refuse!("its parts do not divide its points in order");
        }
    }
    Ok(size)
}

fn add_points(builder: &mut Builder, points: &[impl Vertex]) -> Result<()> {
    for point in points.iter() {
        builder.points([point.numbers()])?;
    }
    Ok(())
}

fn add_lines(builder: &mut Builder, lines: &[Vec<impl Vertex>]) -> Result<()> {
    for line in lines.iter() {
        builder.line(line.iter().map(Vertex::numbers))?;
    }
    Ok(())
}

fn add_rings<'a, P: Vertex + 'a>(
    builder: &mut Builder,
    rings: impl Iterator<Item = &'a [P]>,
) -> Result<()> {
    let rings = rings
        .map(|ring| builder.ring(ring.iter().map(P::numbers)))
        .collect::<Result<Vec<_>>>()?;
    let points: Vec<_> = rings.iter().map(|ring| builder.stored(ring)).collect();
    let polygons = nesting::polygons(&points);
    if polygons.is_empty() {
        builder.add(Geometry::Polygon(Vec::new()));
    }
    for polygon in polygons {
        let own = polygon.into_iter().map(|i| rings[i].clone()).collect();
        builder.add(Geometry::Polygon(own));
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
        let z = if self.z <= NO_DATA { f64::NAN } else { self.z };
        [self.x, self.y, z]
    }
}
