//! The `.node` and `.poly` files of Triangle, and TetGen's `.node`.

use std::path::{Path, PathBuf};

use super::{Builder, Feature, Graph, ShapeFile};
use crate::error::{Problem, Result, refuse};
use crate::places::Places;
use crate::rows::{Row, Rows};
use crate::source::{self, Source};
use crate::{PointFile, limits, text};

pub(crate) fn read_node(source: &Source<'_>) -> Result<PointFile> {
    let Vertices { points, lines, has_heights, .. } = Vertices::of_node_file(&source.bytes)?;
    let dimension = if has_heights { 3 } else { 2 };
    let coordinates = points.iter().flat_map(|point| &point[..dimension]).copied().collect();
    Ok(PointFile { dimension, coordinates, places: Places::Lines(lines), ..PointFile::default() })
}

/// One set of points, and the graph on them.
pub(super) fn read_poly(source: &Source<'_>) -> Result<ShapeFile> {
    let text = text::decode(&source.bytes);
    let mut rows = Rows::new(&text)?;
    let header = rows.expect("the number of vertices")?;
    if header.words.get(1) == Some(&"3") {
        return Err(header.problem("this is TetGen's .poly, in three dimensions; only Triangle's is read"));
    }
    let vertices = match header.get(0, "a number of vertices")? {
        0u64 => Vertices::beside(source)?,
        _ => Vertices::read(&header, &mut rows)?,
    };
    let graph = graph(&mut rows, &vertices)?;
    rows.end()?;
    let mut builder = Builder::new(Places::Whole);
    builder.start(Feature::default());
    builder.points(&vertices.points)?;
    Ok(ShapeFile { graph: Some(graph), ..builder.finish() })
}

/// The names of the `.node` file that holds the vertices of `path`, if that is a `.poly` file that lists none.
pub(crate) fn node_files_of(path: &Path) -> impl Iterator<Item = PathBuf> {
    let lists_none = || {
        let bytes =
            (crate::extension(path) == "poly" && path.is_file()).then(|| std::fs::read(path).ok())??;
        (Rows::new(&text::decode(&bytes)).ok()?.next()?.words[0] == "0").then_some(())
    };
    lists_none().into_iter().flat_map(|()| source::siblings(path, "node"))
}

fn graph(rows: &mut Rows<'_>, vertices: &Vertices) -> Result<Graph> {
    let header = Some(rows.expect("the number of segments")?);
    let segment = |row: &Row<'_>| Ok([vertices.index(row, 1)?, vertices.index(row, 2)?]);
    let segments = section(header, rows, "segments", segment)?;
    let holes = section(rows.next(), rows, "holes", |row| row.point(1))?;
    let region = |row: &Row<'_>| match row.real(3, "an attribute")? {
        attribute if attribute.is_finite() => Ok((row.point(1)?, attribute)),
        attribute => Err(row.problem(format!("the attribute {attribute} is not finite"))),
    };
    let regions = section(rows.next(), rows, "regions", region)?;
    Ok(Graph { segments, holes, regions })
}

/// The rows that `header` counts. It may give the number of markers too.
fn section<T>(
    header: Option<Row<'_>>,
    rows: &mut Rows<'_>,
    name: &str,
    item: impl Fn(&Row<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    let Some(header) = header else { return Ok(Vec::new()) };
    if header.words.len() > 2 {
        return Err(
            header.problem(format!("this should be the number of {name}; is an earlier count too low?"))
        );
    }
    let count: u32 = header.get(0, &format!("a number of {name}"))?;
    let last = format!("the last of its {count} {name}");
    (0..count).map(|_| item(&rows.expect(&last)?)).collect()
}

#[derive(Default)]
struct Vertices {
    /// x, y, and the third coordinate, the first attribute or NaN.
    points: Vec<[f64; 3]>,
    has_heights: bool,
    lines: Vec<u64>,
    /// The number of the first vertex.
    first: u32,
}

impl Vertices {
    fn beside(source: &Source<'_>) -> Result<Self> {
        let Some((path, bytes)) = source.sibling("node")? else {
            refuse!("it lists no vertices, and there is no {}.node beside it", source.stem());
        };
        Self::of_node_file(&bytes).map_err(|problem: Problem| problem.at(path.display()))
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
        let has_heights = match header.get_or(1, "a dimension", 2u32)? {
            2 => header.get_or(2, "a number of attributes", 0u32)? > 0,
            3 => true,
            other => return Err(header.problem(format!("the dimension is {other}, not 2 or 3"))),
        };
        let (mut vertices, last) =
            (Self { has_heights, ..Self::default() }, format!("the last of its {count} vertices"));
        (0..count).try_for_each(|_| vertices.add(&rows.expect(&last)?))?;
        Ok(vertices)
    }

    fn add(&mut self, row: &Row<'_>) -> Result<()> {
        let number: u32 = row.get(0, "the number of a vertex")?;
        if self.points.is_empty() {
            self.first = number.min(1);
        }
        let expected = self.first as usize + self.points.len();
        if number as usize != expected {
            return Err(row.problem(format!("this is vertex {number}, where vertex {expected} should be")));
        }
        let ([x, y], z) = (row.point(1)?, if self.has_heights { row.real(3, "a height")? } else { f64::NAN });
        if z.is_infinite() {
            return Err(row.problem(format!("the coordinate {z} is not finite")));
        }
        self.points.push([x, y, z]);
        self.lines.push(row.line);
        Ok(())
    }

    /// The index, from 0, of the vertex that this word of `row` names.
    fn index(&self, row: &Row<'_>, word: usize) -> Result<u32> {
        let number: u32 = row.get(word, "the number of a vertex")?;
        let index = number.checked_sub(self.first).filter(|&index| (index as usize) < self.points.len());
        index.ok_or_else(|| row.problem(format!("there is no vertex {number}")))
    }
}
