//! Triangles as a picture, seen from above.

use std::io::Write;

use delamina_svg::Triangles;

use crate::MeshParts;
use crate::base::error::Result;
use crate::data::mesh_parts::check_indices;

pub(crate) fn write(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    let points: Vec<_> = mesh.points().map(|[x, y, _]| [x, y]).collect();
    let edges = mesh.edges.unwrap_or_default();
    check_indices("point", edges, points.len())?;

    // Triangles are coloured by their attribute, or else by their region.
    let zones = mesh.attributes.map(ranks);
    let regions = zones.as_deref().or(mesh.regions).unwrap_or_default();
    let picture = Triangles::new(&points, mesh.triangles()?)
        .regions(regions)
        .edges(edges.as_chunks().0)
        .draw();
    Ok(write!(out, "{picture}")?)
}

/// The position of each of `attributes` among their distinct values.
fn ranks(attributes: &[f64]) -> Vec<u32> {
    let mut values = attributes.to_vec();
    values.sort_by(f64::total_cmp);
    values.dedup();
    attributes
        .iter()
        .map(|own| values.partition_point(|value| value < own) as u32)
        .collect()
}
