//! Polygons, lines and points as they were read, with the features that they belong to.

mod builder;
#[cfg(feature = "shapefile")]
mod code_page;
pub(crate) mod contours;
#[cfg(feature = "shapefile")]
mod dbf;
#[cfg(feature = "flatgeobuf")]
mod fgb;
mod join;
mod json;
#[cfg(feature = "shapefile")]
mod nesting;
#[cfg(feature = "shapefile")]
mod shp;
pub(crate) mod triangle;
pub(crate) mod wkt;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

pub(crate) use self::builder::Builder;
use crate::error::{Result, if_built, refuse, warnings_of};
use crate::input::Input;
use crate::places::Places;
use crate::source::{Format, Source};
use crate::table::Geometries;
use crate::{Crs, Error, PointData, PointFile, Selection, points};

/// How a Shapefile starts, and FlatGeobuf up to its version.
const SHP_MAGIC: [u8; 4] = 9994u32.to_be_bytes();
const FGB_MAGIC: &[u8] = b"fgb\x03fgb";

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
    /// The coordinate system.
    pub crs: Option<Crs>,
    /// How many points of a LAS file are marked as withheld. They are left out.
    #[doc(hidden)]
    pub withheld: usize,
    /// How many of its other points are of each class, whether that was read or not.
    #[doc(hidden)]
    pub classes: BTreeMap<u8, usize>,
    /// What was left out or guessed, in sentences.
    pub warnings: Vec<String>,
    /// The markers and further attributes of Triangle's files.
    #[doc(hidden)]
    pub point_data: PointData,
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
        let feature = Self {
            id: id.map(String::from),
            properties: properties.map(String::from),
        };
        id.into_iter()
            .chain(properties)
            .all(is_json)
            .then_some(feature)
    }

    /// The property `name` as JSON, unless it is absent or null.
    #[doc(hidden)]
    pub fn property(&self, name: &str) -> Option<&str> {
        let value = crate::properties::members(self.properties.as_deref())
            .swap_remove(name)?
            .get();
        (value != "null").then_some(value)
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
    /// The boundary marker of each segment, if the file gives them.
    #[doc(hidden)]
    pub markers: Vec<i32>,
    /// A point in each hole.
    pub holes: Vec<[f64; 2]>,
    /// A point in each region, and the region's attribute.
    pub regions: Vec<([f64; 2], f64)>,
    /// The greatest area of a triangle in each of those regions, or infinity.
    #[doc(hidden)]
    pub areas: Vec<f64>,
}

/// Reads GeoJSON, WKT, a table with a column of WKT, a Shapefile, FlatGeobuf, Triangle's `.poly` or
/// lists in JSON.
///
/// Any other file that [`read_points`](crate::read_points) reads gives one set of points, except
/// that a table with a `contour` column gives one polygon.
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
    read_from(Input::Path(path), selection)
}

/// Reads the points of a file as [`read_points`](crate::read_points) does, and its shapes too.
/// Standard input is read once.
///
/// # Errors
/// Those of both.
pub fn read_sites(
    path: &Path,
    selection: &Selection,
) -> std::result::Result<(PointFile, ShapeFile), Error> {
    let input = Input::Path(path);
    let both = Source::open(input, selection)
        .and_then(|source| Ok((points::read(&source)?, read(&source)?)));
    let (mut points, mut shapes) = both.map_err(|problem| problem.in_file(input.name()))?;
    points.warnings = warnings_of(input.name(), points.warnings);
    shapes.warnings.clear();
    Ok((points, shapes))
}

pub(crate) fn read_from(
    input: Input<'_>,
    selection: &Selection,
) -> std::result::Result<ShapeFile, Error> {
    let selection = Selection {
        keeps_order: true,
        keeps_missing_heights: true,
        ..selection.clone()
    };
    let file = Source::open(input, &selection).and_then(|source| read(&source));
    let mut file = file.map_err(|problem| problem.in_file(input.name()))?;
    file.warnings = warnings_of(input.name(), file.warnings);
    Ok(file)
}

fn read(source: &Source<'_>) -> Result<ShapeFile> {
    match source.format {
        Format::Shapes(_) if source.selection.structure.is_some() => {
            refuse!("--roi chooses among contours, and a map is read whole")
        }
        Format::Shapes(read) => read(source),
        // Beside points as WKT, the columns of coordinates may have the heights.
        Format::Table => {
            match Geometries::find(source)
                .filter(|table| !(table.names_coordinates && table.is_of_points))
            {
                Some(table) => table.read(source),
                None => of_points(points::read(source)?, true),
            }
        }
        _ => of_points(points::read(source)?, false),
    }
}

/// Reads one format of shapes.
pub(crate) type Reader = fn(&Source<'_>) -> Result<ShapeFile>;

/// The reader for files with this extension.
pub(crate) fn reader(extension: &str) -> Option<Reader> {
    Some(match extension {
        "geojson" | "json" | "geojsonl" | "geojsons" | "jsonl" | "ndjson" => json::read,
        "wkt" | "ewkt" => wkt::read,
        "shp" => |source| if_built!("shapefile", shp::read(source)),
        "fgb" => |source| if_built!("flatgeobuf", fgb::read(&source.bytes)),
        "poly" => triangle::read_poly,
        _ => return None,
    })
}

/// The reader for a file that has these `bytes`, and as text this `start`.
pub(crate) fn sniffed(bytes: &[u8], start: &str) -> Option<Reader> {
    match bytes {
        _ if bytes.starts_with(&SHP_MAGIC) => reader("shp"),
        _ if bytes.starts_with(FGB_MAGIC) => reader("fgb"),
        _ if json::is_marked(start) => reader("json"),
        _ if wkt::is_marked(start) => reader("wkt"),
        _ => None,
    }
}

fn of_points(file: PointFile, is_table: bool) -> Result<ShapeFile> {
    if !matches!(file.dimension, 2 | 3) {
        refuse!(
            "the points have {} coordinates, and those of shapes have 2 or 3",
            file.dimension
        );
    }
    let mut builder = Builder::new(Places::Whole);
    let mut points = file.coordinates.chunks(file.dimension);
    builder.start(Feature::default());
    if is_table && !file.structures.is_empty() {
        let sizes = file
            .structures
            .iter()
            .flat_map(|structure| &structure.contours);
        builder.polygon(sizes.map(|&size| points.by_ref().take(size).collect::<Vec<_>>()))?;
    } else {
        builder.points(points)?;
    }
    let PointFile {
        columns,
        crs,
        withheld,
        classes,
        warnings,
        point_data,
        ..
    } = file;
    Ok(ShapeFile {
        columns,
        crs,
        withheld,
        classes,
        warnings,
        point_data,
        ..builder.finish()
    })
}

impl ShapeFile {
    /// Shapes that come from no file, each after the index of its feature.
    #[doc(hidden)]
    pub fn new(
        dimension: usize,
        coordinates: Vec<f64>,
        shapes: Vec<(u32, Geometry)>,
        features: Vec<Feature>,
    ) -> Self {
        let shapes = shapes
            .into_iter()
            .map(|(feature, geometry)| Shape { feature, geometry })
            .collect();
        Self {
            dimension,
            coordinates,
            shapes,
            features,
            places: Places::Counted("feature", 0),
            ..Self::default()
        }
    }

    /// Where the feature at this index is in the file, in words. Features and polygons count from
    /// 0, and records and lines from 1. A file that has no features of its own is "the file".
    pub fn place(&self, feature: usize) -> String {
        self.places.name(feature)
    }

    /// The vertices alone.
    pub(crate) fn into_points(self) -> PointFile {
        let mut ends = vec![0; self.features.len()];
        for shape in &self.shapes {
            let end = &mut ends[shape.feature as usize];
            *end = shape.geometry.end().max(*end);
        }
        for i in 1..ends.len() {
            ends[i] = ends[i].max(ends[i - 1]);
        }
        let has_edges = self
            .shapes
            .iter()
            .any(|shape| !matches!(shape.geometry, Geometry::Points(_)))
            || self
                .graph
                .as_ref()
                .is_some_and(|graph| !graph.segments.is_empty());
        PointFile {
            dimension: self.dimension,
            coordinates: self.coordinates,
            is_planar: self.graph.is_some(),
            has_edges,
            crs: self.crs,
            warnings: self.warnings,
            point_data: self.point_data,
            features: ends.iter().copied().zip(self.features).collect(),
            places: Places::Within {
                ends,
                features: Box::new(self.places),
            },
            ..PointFile::default()
        }
    }
}

impl Geometry {
    /// Its rings, or its one chain.
    fn ranges(&self) -> &[Range<usize>] {
        match self {
            Self::Polygon(rings) => rings,
            Self::Line(points) | Self::Points(points) => std::slice::from_ref(points),
        }
    }

    /// The same, to be changed.
    #[doc(hidden)]
    pub fn ranges_mut(&mut self) -> &mut [Range<usize>] {
        match self {
            Self::Polygon(rings) => rings,
            Self::Line(points) | Self::Points(points) => std::slice::from_mut(points),
        }
    }

    /// One more than the greatest index.
    fn end(&self) -> usize {
        self.ranges()
            .iter()
            .map(|range| range.end)
            .max()
            .unwrap_or(0)
    }
}
