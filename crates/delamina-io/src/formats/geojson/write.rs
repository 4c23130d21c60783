//! Writing GeoJSON, one feature a line.
//!
//! The triangles of a feature are a collection of polygons. A multipolygon would be invalid, since
//! its parts may not share an edge.
//!
//! RFC 7946 allows only a string or a number as an id, and only an object as properties. Others are
//! left out. It also dropped the member `crs`, which is written all the same: without it, a GIS
//! takes metres for degrees.

use std::io::{self, Write};

use serde_json::json;

use crate::base::error::Result;
use crate::base::names::printable;
use crate::data::figure::Polygon;
use crate::formats::common::map::{GeometryKind, Map, MapFeature, MapGeometry, closed, is_id};

pub(crate) fn write(out: &mut impl Write, map: &dyn Map) -> Result<()> {
    write!(out, r#"{{"type":"FeatureCollection","#)?;
    if let Some(crs) = map.crs().filter(|crs| crs.is_declared()) {
        let member = json!({"type": "name", "properties": {"name": crs.geojson_name()}});
        write!(out, r#""crs":{},"#, printable(&member.to_string()))?;
    }
    write!(out, r#""features":["#)?;
    let mut count = 0;
    map.for_each(&mut |feature| {
        writeln!(out, "{}", comma(count))?;
        count += 1;
        Ok(write_feature(out, feature, map.kind())?)
    })?;
    Ok(writeln!(out, "\n]}}")?)
}

fn write_feature(
    out: &mut impl Write,
    feature: MapFeature<'_>,
    kind: GeometryKind,
) -> io::Result<()> {
    write!(out, r#"{{"type":"Feature","#)?;
    if let Some(id) = feature.id.filter(is_id) {
        write!(out, r#""id":{},"#, on_one_line(id))?;
    }
    let properties = feature.properties.filter(|text| text.starts_with('{'));
    let properties = on_one_line(properties.unwrap_or("null"));
    write!(out, r#""properties":{properties},"geometry":"#)?;
    match feature.geometry {
        MapGeometry::Polygons([]) => write!(out, "null")?,
        MapGeometry::Polygons(polygons) => write_polygons(out, polygons, kind)?,
        MapGeometry::Triangle(corners) => write_triangle(out, corners)?,
        MapGeometry::Line(vertices) => {
            write!(out, r#"{{"type":"LineString","coordinates":"#)?;
            write_positions(out, vertices)?;
            write!(out, "}}")?;
        }
        MapGeometry::Triangles(triangles) => {
            write!(out, r#"{{"type":"GeometryCollection","geometries":["#)?;
            for (i, corners) in triangles.enumerate() {
                write!(out, "{}", comma(i))?;
                write_triangle(out, corners)?;
            }
            write!(out, "]}}")?;
        }
    }
    write!(out, "}}")
}

/// The same JSON value without control characters or indents. Line ends and tabs can stand only
/// between its words.
fn on_one_line(json: &str) -> String {
    let pieces = json.split(['\n', '\r', '\t']);
    let joined: String = pieces.map(str::trim_ascii).collect();
    printable(&joined)
}

fn write_triangle(out: &mut impl Write, [a, b, c]: [[f64; 3]; 3]) -> io::Result<()> {
    write!(out, r#"{{"type":"Polygon","coordinates":["#)?;
    write_positions(out, &[a, b, c, a])?;
    write!(out, "]}}")
}

fn write_polygons(
    out: &mut impl Write,
    polygons: &[Polygon],
    kind: GeometryKind,
) -> io::Result<()> {
    let [name, open, close] = if kind == GeometryKind::MultiPolygon {
        ["MultiPolygon", "[", "]"]
    } else {
        ["Polygon", "", ""]
    };
    write!(out, r#"{{"type":"{name}","coordinates":{open}"#)?;
    for (i, rings) in polygons.iter().enumerate() {
        write!(out, "{}[", comma(i))?;
        for (k, ring) in rings.iter().enumerate() {
            write!(out, "{}", comma(k))?;
            write_positions(out, &closed(ring))?;
        }
        write!(out, "]")?;
    }
    write!(out, "{close}}}")
}

/// Writes a list of `positions`, with heights only if all have one. GDAL would take a missing
/// height among others for 0.
fn write_positions(out: &mut impl Write, positions: &[[f64; 3]]) -> io::Result<()> {
    let has_heights = positions.iter().all(|position| position[2].is_finite());
    write!(out, "[")?;
    for (i, [x, y, z]) in positions.iter().enumerate() {
        write!(out, "{}[{x:?},{y:?}", comma(i))?;
        if has_heights {
            write!(out, ",{z:?}")?;
        }
        write!(out, "]")?;
    }
    write!(out, "]")
}

/// What comes before the item of a list at this index.
fn comma(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}
