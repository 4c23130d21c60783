//! Polygons, lines and points as they were read, with the features that they belong to.

mod builder;
mod join;

use std::collections::BTreeMap;
use std::ops::Range;

pub(crate) use self::builder::Builder;
use super::places::Places;
use crate::{Crs, Feature, PointData, PointFile};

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
    pub(crate) places: Places,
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

impl ShapeFile {
    /// Shapes that come from no file. Each is the index of its feature, and its geometry.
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

    /// Whether none of the shapes is a line or a polygon.
    pub(crate) fn has_only_points(&self) -> bool {
        let is_points = |shape: &Shape| matches!(shape.geometry, Geometry::Points(_));
        self.shapes.iter().all(is_points)
    }

    /// The vertices alone.
    pub(crate) fn into_points(self) -> PointFile {
        // The number of points up to the end of each feature. One without points ends where the one
        // before it does.
        let mut ends = vec![0; self.features.len()];
        for shape in &self.shapes {
            let end = &mut ends[shape.feature as usize];
            *end = shape.geometry.end().max(*end);
        }
        for i in 1..ends.len() {
            ends[i] = ends[i].max(ends[i - 1]);
        }

        let has_segments = self
            .graph
            .as_ref()
            .is_some_and(|graph| !graph.segments.is_empty());
        let has_edges = has_segments || !self.has_only_points();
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
    pub(crate) fn ranges(&self) -> &[Range<usize>] {
        match self {
            Self::Polygon(rings) => rings,
            Self::Line(points) | Self::Points(points) => std::slice::from_ref(points),
        }
    }

    /// Its rings, or its one chain, to be changed.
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
