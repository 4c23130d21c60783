//! The `.node` and `.poly` files of Triangle, and TetGen's `.node`. We know of no crate that reads
//! them without binding Triangle, which is not free.

use std::path::Path;

use super::{Builder, Feature, Graph, ShapeFile};
use crate::error::{Result, refuse};
use crate::input::Input;
use crate::places::Places;
use crate::rows::{Row, Rows};
use crate::source::Source;
use crate::{PointData, PointFile, limits, text};

pub(crate) fn read_node(source: &Source<'_>) -> Result<PointFile> {
    let vertices = Vertices::of_node_file(&source.bytes)?;
    Ok(PointFile {
        dimension: vertices.dimension(),
        coordinates: vertices.coordinates(),
        is_planar: vertices.is_planar,
        point_data: vertices.data,
        places: Places::Lines(vertices.lines),
        ..PointFile::default()
    })
}

/// One set of points, and the graph on them.
pub(super) fn read_poly(source: &Source<'_>) -> Result<ShapeFile> {
    let text = text::decode(&source.bytes);
    let mut rows = Rows::new(&text)?;
    let header = rows.expect("the number of vertices")?;
    if header.words.get(1) == Some(&"3") {
        return Err(
            header.problem("this is TetGen's .poly, in three dimensions; only Triangle's is read")
        );
    }
    let vertices = match header.get(0, "a number of vertices")? {
        0u64 => {
            Vertices::beside(source.input).map_err(|problem| problem.at("it lists no vertices"))?
        }
        _ => Vertices::read(&header, &mut rows)?,
    };
    let graph = graph(&mut rows, &vertices)?;
    rows.end()?;
    let mut builder = Builder::new(Places::Whole);
    builder.start(Feature::default());
    builder.points(&vertices.points)?;
    Ok(ShapeFile {
        graph: Some(graph),
        point_data: vertices.data,
        ..builder.finish()
    })
}

/// Whether the `.poly` file at `path` leaves its vertices to a `.node` file.
pub(crate) fn lists_no_vertices(path: &Path) -> bool {
    let bytes = if path.is_file() {
        std::fs::read(path).unwrap_or_default()
    } else {
        Vec::new()
    };
    Rows::new(&text::decode(&bytes))
        .is_ok_and(|mut rows| rows.next().is_some_and(|row| row.words[0] == "0"))
}

fn graph(rows: &mut Rows<'_>, vertices: &Vertices) -> Result<Graph> {
    let (segments, markers) = vertices.segments(rows)?;
    let holes = section(rows.next(), rows, "holes", |row| row.point(1))?;
    let region = |row: &Row<'_>| match row.real(3, "an attribute")? {
        attribute if attribute.is_finite() => Ok(((row.point(1)?, attribute), area(row))),
        attribute => Err(row.problem(format!("the attribute {attribute} is not finite"))),
    };
    let (regions, areas) = section(rows.next(), rows, "regions", region)?
        .into_iter()
        .unzip();
    Ok(Graph {
        segments,
        markers,
        holes,
        regions,
        areas,
    })
}

/// The greatest area in the `row` of a region. As in Triangle, a negative one is no bound.
fn area(row: &Row<'_>) -> f64 {
    row.real(4, "an area")
        .ok()
        .filter(|&area| area > 0.0)
        .unwrap_or(f64::INFINITY)
}

/// The rows that `header` counts. It may give the number of markers too.
fn section<T>(
    header: Option<Row<'_>>,
    rows: &mut Rows<'_>,
    name: &str,
    item: impl Fn(&Row<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    let Some(header) = header else {
        return Ok(Vec::new());
    };
    if header.words.len() > 2 {
        return Err(header.problem(format!(
            "this should be the number of {name}; is an earlier count too low?"
        )));
    }
    let count: u32 = header.get(0, &format!("a number of {name}"))?;
    let last = format!("the last of its {count} {name}");
    (0..count).map(|_| item(&rows.expect(&last)?)).collect()
}

/// The marker in this word of `row`. As in Triangle, one that is left out is 0.
fn marker(row: &Row<'_>, word: usize) -> Result<i32> {
    // NumPy writes it as it does the coordinates.
    let value = if word < row.words.len() {
        row.real(word, "a marker")?
    } else {
        0.0
    };
    if f64::from(value as i32) != value {
        return Err(row.problem(format!(
            "the marker {value} is not a whole number of 32 bits"
        )));
    }
    Ok(value as i32)
}

#[derive(Default)]
pub(crate) struct Vertices {
    /// x, y, and the third coordinate, the first attribute or NaN.
    points: Vec<[f64; 3]>,
    /// Whether the file declares two dimensions.
    pub(crate) is_planar: bool,
    has_heights: bool,
    has_markers: bool,
    pub(crate) data: PointData,
    lines: Vec<u64>,
    /// The number of the first vertex.
    pub(crate) first: u32,
}

impl Vertices {
    /// Those of the `.node` file beside `input`.
    pub(crate) fn beside(input: Input<'_>) -> Result<Self> {
        let Some(node) = input.sibling("node")? else {
            let name = input.name().with_extension("node");
            refuse!(
                "there is no {} beside it",
                name.file_name().unwrap_or_default().display()
            );
        };
        Self::of_node_file(&node.bytes).map_err(|problem| node.blame(problem))
    }

    pub(crate) fn dimension(&self) -> usize {
        if self.has_heights { 3 } else { 2 }
    }

    pub(crate) fn coordinates(&self) -> Vec<f64> {
        self.points
            .iter()
            .flat_map(|point| &point[..self.dimension()])
            .copied()
            .collect()
    }

    /// The segments that `rows` go on with, and their markers if they have any.
    fn segments(&self, rows: &mut Rows<'_>) -> Result<(Vec<[u32; 2]>, Vec<i32>)> {
        let header = rows.expect("the number of segments")?;
        let has_markers = header.words.get(1).is_some_and(|&count| count != "0");
        let segment = |row: &Row<'_>| {
            let ends = [self.index(row, 1)?, self.index(row, 2)?];
            Ok((ends, if has_markers { marker(row, 3)? } else { 0 }))
        };
        let (segments, markers) = section(Some(header), rows, "segments", segment)?
            .into_iter()
            .unzip();
        Ok((segments, if has_markers { markers } else { Vec::new() }))
    }

    fn of_node_file(bytes: &[u8]) -> Result<Self> {
        let text = text::decode(bytes);
        let mut rows = Rows::new(&text)?;
        let vertices = Self::read(&rows.expect("the number of vertices")?, &mut rows)?;
        rows.end().map(|()| vertices)
    }

    fn read(header: &Row<'_>, rows: &mut Rows<'_>) -> Result<Self> {
        let count = header.get(0, "a number of vertices")?;
        limits::check_points(count).map_err(|problem| header.problem(problem))?;
        let is_planar = match header.get_or(1, "a dimension", 2u32)? {
            2 => true,
            3 => false,
            other => return Err(header.problem(format!("the dimension is {other}, not 2 or 3"))),
        };
        let attributes = usize::from(header.get_or(2, "a number of attributes", 0u16)?);
        let mut vertices = Self {
            is_planar,
            has_heights: !is_planar || attributes > 0,
            has_markers: header.get_or(3, "a number of markers", 0u32)? > 0,
            ..Self::default()
        };
        vertices.data.width = attributes.saturating_sub(usize::from(is_planar));
        let last = format!("the last of its {count} vertices");
        for _ in 0..count {
            vertices.add(&rows.expect(&last)?)?;
        }
        Ok(vertices)
    }

    fn add(&mut self, row: &Row<'_>) -> Result<()> {
        let number: u32 = row.get(0, "the number of a vertex")?;
        if self.points.is_empty() {
            self.first = number.min(1);
        }
        let expected = self.first as usize + self.points.len();
        if number as usize != expected {
            return Err(row.problem(format!(
                "this is vertex {number}, where vertex {expected} should be"
            )));
        }
        let [x, y] = row.point(1)?;
        let z = if self.has_heights {
            row.real(3, "a height")?
        } else {
            f64::NAN
        };
        if z.is_infinite() {
            return Err(row.problem(format!("the coordinate {z} is not finite")));
        }
        let first = 1 + self.dimension();
        for word in first..first + self.data.width {
            self.data.attributes.push(row.real(word, "an attribute")?);
        }
        if self.has_markers {
            self.data
                .markers
                .push(marker(row, first + self.data.width)?);
        }
        self.points.push([x, y, z]);
        self.lines.push(row.line);
        Ok(())
    }

    /// The index, from 0, of the vertex that this word of `row` names.
    pub(crate) fn index(&self, row: &Row<'_>, word: usize) -> Result<u32> {
        let number: u32 = row.get(word, "the number of a vertex")?;
        let index = number
            .checked_sub(self.first)
            .filter(|&index| (index as usize) < self.points.len());
        index.ok_or_else(|| row.problem(format!("there is no vertex {number}")))
    }
}
