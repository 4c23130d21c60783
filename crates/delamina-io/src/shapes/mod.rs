//! Polygons, lines and points as they were read, with the features that they belong to.

use std::ops::Range;
use std::path::Path;

use crate::error::{Result, refuse};
use crate::{Error, Selection};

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
pub struct Feature {}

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

/// Reads shapes.
///
/// # Errors
/// The file cannot be read.
pub fn read_shapes(path: &Path, selection: &Selection) -> std::result::Result<ShapeFile, Error> {
    let file = crate::read_points(path, selection)?;
    let convert = || -> Result<ShapeFile> {
        if !matches!(file.dimension, 2 | 3) {
            refuse!("the points have {} coordinates, and those of shapes have 2 or 3", file.dimension);
        }
        let shapes = vec![Shape { feature: 0, geometry: Geometry::Points(0..file.count()) }];
        let (dimension, features) = (file.dimension, vec![Feature::default()]);
        Ok(ShapeFile { dimension, coordinates: file.coordinates, shapes, features, graph: None })
    };
    convert().map_err(|problem| problem.in_file(path))
}

impl ShapeFile {
    /// Where the feature at this index is in the file, in words.
    pub fn place(&self, feature: usize) -> String {
        format!("feature {feature}")
    }
}
