//! Polygons with properties, on their way to a format that a GIS opens.

mod cells;
#[cfg(feature = "flatgeobuf")]
pub(crate) mod fgb;
pub(crate) mod geojson;
mod triangles;

pub(crate) use self::cells::VoronoiCells;
pub(crate) use self::triangles::{Grouped, Separate};
use crate::Crs;
use crate::error::Result;

/// Features that can be gone through as often as a format needs.
pub(crate) trait Map {
    fn crs(&self) -> Option<&Crs>;
    fn has_heights(&self) -> bool;
    fn for_each(&self, visit: &mut dyn FnMut(MapFeature<'_>) -> Result<()>) -> Result<()>;
}

/// Its id and its properties are JSON.
pub(crate) struct MapFeature<'a> {
    id: Option<&'a str>,
    properties: Option<&'a str>,
    polygons: Polygons<'a>,
}

/// Rings run counterclockwise and do not repeat their first corner. A missing height is NaN.
enum Polygons<'a> {
    /// Without corners, it is no geometry.
    Single(&'a [[f64; 3]]),
    Triangles(&'a mut dyn Iterator<Item = [[f64; 3]; 3]>),
}

/// RFC 7946 allows only a string or a number as an id.
fn is_id(json: &&str) -> bool {
    json.starts_with(|c: char| c == '"' || c == '-' || c.is_ascii_digit())
}
