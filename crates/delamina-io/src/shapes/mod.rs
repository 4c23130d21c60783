//! Polygons, lines and points as they were read, with the features that they belong to.

mod builder;
mod dbf;
mod json;
mod nesting;
mod shp;
pub(crate) mod triangle;
mod wkt;

use std::ops::Range;
use std::path::Path;

use self::builder::Builder;
use crate::error::{Result, refuse};
use crate::places::Places;
use crate::source::{Format, Source};
use crate::{Error, PointFile, Selection, points};

/// The shapes of a file, in its order.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ShapeFile {
    /// The coordinates of a point: 3 if any point has a height, and else 2.
    pub dimension: usize,
    /// The points, one after another. x and y are finite, and a missing height is NaN.
    /// A ring's closing repeat of its first point is left out.
    pub coordinates: Vec<f64>,
    /// The shapes. Each part of a multiple geometry or of a collection is one, even if it is empty.
    pub shapes: Vec<Shape>,
    /// The features, records or WKT geometries, with those that have no shape.
    pub features: Vec<Feature>,
    /// What a `.poly` file adds to its points.
    pub graph: Option<Graph>,
    /// The columns of a table that gave the coordinates.
    pub columns: Vec<String>,
    places: Places,
}

/// One polygon, line or set of points.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shape {
    /// The index of its feature.
    pub feature: u32,
    /// Its points.
    pub geometry: Geometry,
}

/// A shape's points, as ranges of their indices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Geometry {
    /// Rings of any length, the shell first.
    Polygon(Vec<Range<usize>>),
    /// A chain of edges. A closed one keeps its last point.
    Line(Range<usize>),
    /// Points that are not joined.
    Points(Range<usize>),
}

/// The id and properties of a feature, kept to be written again.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Feature {
    /// As JSON text, so that no digit is lost.
    pub(crate) id: Option<String>,
    /// Likewise.
    pub(crate) properties: Option<String>,
}

impl Feature {
    /// A feature with this id and these properties, unless one of them is not JSON.
    pub fn new(id: Option<&str>, properties: Option<&str>) -> Option<Self> {
        let is_json = |text| serde_json::from_str::<&serde_json::value::RawValue>(text).is_ok();
        let feature = Self { id: id.map(String::from), properties: properties.map(String::from) };
        id.into_iter().chain(properties).all(is_json).then_some(feature)
    }

    /// The id and the properties, as JSON.
    pub fn into_parts(self) -> (Option<String>, Option<String>) {
        (self.id, self.properties)
    }
}

/// The segments and seeds of a `.poly` file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Graph {
    /// The ends of each segment, as indices of points from 0.
    pub segments: Vec<[u32; 2]>,
    /// A point in each hole.
    pub holes: Vec<[f64; 2]>,
    /// A point in each region, and the region's attribute.
    pub regions: Vec<([f64; 2], f64)>,
}

/// Reads GeoJSON, WKT, a Shapefile, Triangle's `.poly` or lists in JSON.
///
/// Any other file that [`read_points`](crate::read_points) reads gives one set of points, except that a table
/// with a `contour` column gives one polygon.
///
/// ```
/// use delamina_io::{Geometry, read_shapes};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("map.wkt");
/// std::fs::write(&path, "POINT (5 5)\nPOLYGON ((0 0, 1 0, 0 1, 0 0), (2 2, 3 3))")?;
/// let file = read_shapes(&path, &Default::default())?;
/// assert_eq!(file.shapes[1].geometry, Geometry::Polygon(vec![1..4, 4..6]));
/// assert_eq!(file.place(1), "line 2");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The file cannot be read, or is malformed. The error names the feature, record or line.
pub fn read_shapes(path: &Path, selection: &Selection) -> std::result::Result<ShapeFile, Error> {
    let read = || {
        let source = Source::open(path, selection)?;
        match source.format {
            Format::Shapes(read) => read(&source),
            format => of_points(&points::read(&source)?, matches!(format, Format::Table)),
        }
    };
    read().map_err(|problem| problem.in_file(path))
}

/// Reads one format of shapes.
pub(crate) type Reader = fn(&Source<'_>) -> Result<ShapeFile>;

/// The reader for files with this extension.
pub(crate) fn reader(extension: &str) -> Option<Reader> {
    Some(match extension {
        "geojson" | "json" | "geojsonl" | "geojsons" | "jsonl" | "ndjson" => json::read,
        "wkt" | "ewkt" => wkt::read,
        "shp" => shp::read,
        "poly" => triangle::read_poly,
        _ => return None,
    })
}

/// The reader for a file that has these `bytes`, and as text this `start`.
pub(crate) fn sniffed(bytes: &[u8], start: &str) -> Option<Reader> {
    [(shp::is_marked(bytes), "shp"), (json::is_marked(start), "json"), (wkt::is_marked(start), "wkt")]
        .into_iter()
        .find_map(|(is_marked, extension)| reader(extension).filter(|_| is_marked))
}

fn of_points(file: &PointFile, is_table: bool) -> Result<ShapeFile> {
    if !matches!(file.dimension, 2 | 3) {
        refuse!("the points have {} coordinates, and those of shapes have 2 or 3", file.dimension);
    }
    let (mut builder, mut points) = (Builder::new(Places::Whole), file.coordinates.chunks(file.dimension));
    builder.start(Feature::default());
    if is_table && !file.structures.is_empty() {
        let sizes = file.structures.iter().flat_map(|structure| &structure.contours);
        builder.polygon(sizes.map(|&size| points.by_ref().take(size).collect::<Vec<_>>()))?;
    } else {
        builder.points(points)?;
    }
    Ok(ShapeFile { columns: file.columns.clone(), ..builder.finish() })
}

impl ShapeFile {
    /// Where the feature at this index is in the file, in words. Features and polygons count from 0, and
    /// records and lines from 1. A file that has no features of its own is "the file".
    pub fn place(&self, feature: usize) -> String {
        self.places.name(feature)
    }

    /// The vertices alone.
    pub(crate) fn into_points(self) -> Result<PointFile> {
        let mut ends = vec![0; self.features.len()];
        for shape in &self.shapes {
            let end = &mut ends[shape.feature as usize];
            *end = shape.geometry.end().max(*end);
        }
        (1..ends.len()).for_each(|i| ends[i] = ends[i].max(ends[i - 1]));
        let Self { dimension, coordinates, places, .. } = self;
        let places = Places::Within { ends, features: Box::new(places) };
        if let Some(at) = coordinates.iter().position(|x| x.is_nan()) {
            refuse!("{}: this point has no height, and others have", places.name(at / dimension));
        }
        Ok(PointFile { dimension, coordinates, places, ..PointFile::default() })
    }
}

impl Geometry {
    /// One more than the greatest index.
    fn end(&self) -> usize {
        match self {
            Self::Polygon(rings) => rings.iter().map(|ring| ring.end).max().unwrap_or(0),
            Self::Line(points) | Self::Points(points) => points.end,
        }
    }
}
