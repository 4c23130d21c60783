//! Triangles as GeoJSON: one collection of polygons a feature, and one feature a line.
//!
//! A multipolygon would be invalid, since its parts may not share an edge.
//!
//! RFC 7946 allows only a string or a number as an id, and only an object as properties. Others are left out.

use std::io::{self, Write};

use crate::error::Result;
use crate::{Feature, MeshParts};

pub(crate) fn write(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    let triangles = mesh.triangles()?;
    write!(out, r#"{{"type":"FeatureCollection","features":["#)?;
    for (i, (feature, cells)) in groups(mesh).into_iter().enumerate() {
        write!(out, "{}\n{{\"type\":\"Feature\",", comma(i))?;
        if let Some(id) =
            feature.id.filter(|id| id.starts_with(|c: char| c == '"' || c == '-' || c.is_ascii_digit()))
        {
            write!(out, r#""id":{},"#, on_one_line(&id))?;
        }
        let properties = feature.properties.as_deref().filter(|text| text.starts_with('{'));
        write!(out, r#""properties":{},"#, on_one_line(properties.unwrap_or("null")))?;
        write!(out, r#""geometry":{{"type":"GeometryCollection","geometries":["#)?;
        for (i, cell) in cells.into_iter().enumerate() {
            write!(out, "{}", comma(i))?;
            write_polygon(out, mesh, triangles[cell])?;
        }
        write!(out, "]}}}}")?;
    }
    Ok(writeln!(out, "\n]}}")?)
}

/// The same JSON value without control characters or indents. Line ends and tabs can stand only between its words.
fn on_one_line(json: &str) -> String {
    crate::printable(&json.split(['\n', '\r', '\t']).map(str::trim_ascii).collect::<String>())
}

/// The cells by feature, or else by attribute, in rising order; or else all together.
fn groups(mesh: &MeshParts<'_>) -> Vec<(Feature, Vec<usize>)> {
    if let Some(features) = mesh.cell_features() {
        let describe =
            |feature: f64| mesh.properties.map(|all| all[feature as usize].clone()).unwrap_or_default();
        grouped(&features.map(f64::from).collect::<Vec<_>>(), describe)
    } else if let Some(attributes) = mesh.attributes {
        let properties = |attribute: f64| Some(serde_json::json!({ "attribute": attribute }).to_string());
        grouped(attributes, |attribute| Feature { id: None, properties: properties(attribute) })
    } else {
        grouped(&vec![0.0; mesh.cell_count() as usize], |_| Feature::default())
    }
}

fn grouped(keys: &[f64], describe: impl Fn(f64) -> Feature) -> Vec<(Feature, Vec<usize>)> {
    let compare = |&a: &usize, &b: &usize| (keys[a] + 0.0).total_cmp(&(keys[b] + 0.0));
    let mut cells: Vec<_> = (0..keys.len()).collect();
    cells.sort_by(compare);
    cells
        .chunk_by(|a, b| compare(a, b).is_eq())
        .map(|group| (describe(keys[group[0]]), group.to_vec()))
        .collect()
}

/// A triangle has heights only if all its corners do.
fn write_polygon(out: &mut impl Write, mesh: &MeshParts<'_>, [a, b, c]: [u32; 3]) -> io::Result<()> {
    let ring = [a, b, c, a].map(|i| &mesh.coordinates[i as usize * mesh.dimension..][..mesh.dimension]);
    let has_heights = ring.iter().all(|point| point.get(2).is_some_and(|z| z.is_finite()));
    write!(out, r#"{{"type":"Polygon","coordinates":[["#)?;
    for (i, point) in ring.into_iter().enumerate() {
        write!(out, "{}[{:?},{:?}", comma(i), point[0], point[1])?;
        if has_heights { write!(out, ",{:?}]", point[2]) } else { write!(out, "]") }?;
    }
    write!(out, "]]}}")
}

/// What comes before the item of a list at this index.
pub(crate) fn comma(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}
