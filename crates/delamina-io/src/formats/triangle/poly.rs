//! Triangle's `.poly` files: vertices, then segments, holes and regions.

use std::path::Path;

use super::node::{Vertices, marker};
use crate::Feature;
use crate::base::error::Result;
use crate::bytes::rows::{Row, Rows};
use crate::bytes::text;
use crate::data::places::Places;
use crate::data::shapes::{Builder, Graph, ShapeFile};
use crate::data::source::Source;

/// One set of points, and the graph on them.
pub(crate) fn read_poly(source: &Source<'_>) -> Result<ShapeFile> {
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
    let (segments, markers) = segments(rows, vertices)?;
    let holes = read_list(rows.next(), rows, "holes", |row| row.point(1))?;
    let region = |row: &Row<'_>| {
        let attribute = row.real(3, "an attribute")?;
        if !attribute.is_finite() {
            return Err(row.problem(format!("the attribute {attribute} is not finite")));
        }
        let seed = (row.point(1)?, attribute);
        Ok((seed, area(row)))
    };

    let bounded = read_list(rows.next(), rows, "regions", region)?;
    let (regions, areas) = bounded.into_iter().unzip();
    Ok(Graph {
        segments,
        markers,
        holes,
        regions,
        areas,
    })
}

/// The segments that `rows` go on with, and their markers if they have any.
fn segments(rows: &mut Rows<'_>, vertices: &Vertices) -> Result<(Vec<[u32; 2]>, Vec<i32>)> {
    let header = rows.expect("the number of segments")?;
    let has_markers = header.words.get(1).is_some_and(|&count| count != "0");
    let segment = |row: &Row<'_>| {
        let ends = [vertices.index(row, 1)?, vertices.index(row, 2)?];
        let marker = if has_markers { marker(row, 3)? } else { 0 };
        Ok((ends, marker))
    };
    let marked = read_list(Some(header), rows, "segments", segment)?;
    let (segments, markers) = marked.into_iter().unzip();
    Ok((segments, if has_markers { markers } else { Vec::new() }))
}

/// The greatest area in the `row` of a region. As in Triangle, a negative one is no bound.
fn area(row: &Row<'_>) -> f64 {
    row.real(4, "an area")
        .ok()
        .filter(|&area| area > 0.0)
        .unwrap_or(f64::INFINITY)
}

/// The `item` of each row that `header` counts, or none without a header. `name` is their noun. The
/// header may give the number of markers too.
fn read_list<T>(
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
