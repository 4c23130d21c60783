//! Writing GeoJSON, one feature a line.
//!
//! The triangles of a feature are a collection of polygons. A multipolygon would be invalid, since its parts may not
//! share an edge.
//!
//! RFC 7946 allows only a string or a number as an id, and only an object as properties. Others are left out. It also
//! dropped the member `crs`, which is written all the same: without it, a GIS takes metres for degrees.

use std::io::{self, Write};

use serde_json::json;

use super::{Map, MapFeature, Polygons, is_id};
use crate::error::Result;

pub(crate) fn write(out: &mut impl Write, map: &dyn Map) -> Result<()> {
    write!(out, r#"{{"type":"FeatureCollection","#)?;
    if let Some(crs) = map.crs().filter(|crs| crs.is_declared()) {
        let member = json!({"type": "name", "properties": {"name": crs.geojson_name()}});
        write!(out, r#""crs":{},"#, crate::printable(&member.to_string()))?;
    }
    write!(out, r#""features":["#)?;
    let mut count = 0;
    map.for_each(&mut |feature| {
        writeln!(out, "{}", comma(count))?;
        count += 1;
        Ok(write_feature(out, feature)?)
    })?;
    Ok(writeln!(out, "\n]}}")?)
}

fn write_feature(out: &mut impl Write, feature: MapFeature<'_>) -> io::Result<()> {
    write!(out, r#"{{"type":"Feature","#)?;
    if let Some(id) = feature.id.filter(is_id) {
        write!(out, r#""id":{},"#, on_one_line(id))?;
    }
    let properties = feature.properties.filter(|text| text.starts_with('{'));
    write!(out, r#""properties":{},"geometry":"#, on_one_line(properties.unwrap_or("null")))?;
    match feature.polygons {
        Polygons::Single([]) => write!(out, "null")?,
        Polygons::Single(corners) => write_polygon(out, corners)?,
        Polygons::Triangles(triangles) => {
            write!(out, r#"{{"type":"GeometryCollection","geometries":["#)?;
            for (i, corners) in triangles.enumerate() {
                write!(out, "{}", comma(i))?;
                write_polygon(out, &corners)?;
            }
            write!(out, "]}}")?;
        }
    }
    write!(out, "}}")
}

/// The same JSON value without control characters or indents. Line ends and tabs can stand only between its words.
fn on_one_line(json: &str) -> String {
    crate::printable(&json.split(['\n', '\r', '\t']).map(str::trim_ascii).collect::<String>())
}

/// A polygon has heights only if all its corners do. GDAL would take a missing one among others for 0.
fn write_polygon(out: &mut impl Write, corners: &[[f64; 3]]) -> io::Result<()> {
    let has_heights = corners.iter().all(|corner| corner[2].is_finite());
    write!(out, r#"{{"type":"Polygon","coordinates":[["#)?;
    for (i, [x, y, z]) in corners.iter().chain(corners.first()).enumerate() {
        write!(out, "{}[{x:?},{y:?}", comma(i))?;
        if has_heights { write!(out, ",{z:?}]") } else { write!(out, "]") }?;
    }
    write!(out, "]]}}")
}

/// What comes before the item of a list at this index.
fn comma(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}
