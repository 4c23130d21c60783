//! Polygons and lines with properties, on their way to a format that a GIS opens.

mod figure;
mod triangles;

pub(crate) use self::figure::Features;
pub(crate) use self::triangles::{Grouped, Separate};
use crate::Crs;
use crate::base::error::Result;
use crate::data::figure::Polygon;

/// Features that can be gone through as often as a format needs.
pub(crate) trait Map {
    fn crs(&self) -> Option<&Crs>;
    fn has_heights(&self) -> bool;
    fn kind(&self) -> GeometryKind {
        GeometryKind::Polygon
    }
    fn for_each(&self, visit: &mut dyn FnMut(MapFeature<'_>) -> Result<()>) -> Result<()>;
}

/// The type of all features of a map.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GeometryKind {
    Polygon,
    MultiPolygon,
    Line,
}

/// One feature that is being written. Its id and its properties are JSON.
pub(crate) struct MapFeature<'a> {
    pub(crate) id: Option<&'a str>,
    pub(crate) properties: Option<&'a str>,
    pub(crate) geometry: MapGeometry<'a>,
}

/// Shells run counterclockwise, and rings do not repeat their first corner. A missing height is
/// NaN.
pub(crate) enum MapGeometry<'a> {
    Triangle([[f64; 3]; 3]),
    /// An empty list stands for a feature without a geometry.
    Polygons(&'a [Polygon]),
    Line(&'a [[f64; 3]]),
    Triangles(&'a mut dyn Iterator<Item = [[f64; 3]; 3]>),
}

/// The corners of `ring` and its first again, without heights.
pub(crate) fn closed(ring: &[[f64; 2]]) -> Vec<[f64; 3]> {
    ring.iter()
        .chain(ring.first())
        .map(|&[x, y]| [x, y, f64::NAN])
        .collect()
}

/// RFC 7946 allows only a string or a number as an id.
pub(crate) fn is_id(json: &&str) -> bool {
    json.starts_with(|c: char| c == '"' || c == '-' || c.is_ascii_digit())
}
