//! What a format cannot hold, so that it is not lost in silence.

use geom_predicates::exact::{cross, difference};
use geom_predicates::orient2d;

use super::mesh_format::Format;
use crate::crs::may_be_degrees;
use crate::{Crs, MeshParts, Spelling};

/// A sentence for each thing of `mesh` that `format` would lose or spoil.
pub(crate) fn of_mesh(format: Format, mesh: &MeshParts<'_>, spelling: Spelling) -> Vec<String> {
    let losses = [
        of_crs(format, mesh.crs, mesh.coordinates, mesh.dimension, spelling),
        of_heights(format, mesh),
        of_markers(format, mesh),
        of_rounding(format, mesh, spelling),
    ];
    losses.into_iter().flatten().collect()
}

pub(crate) fn of_crs(
    format: Format,
    crs: Option<&Crs>,
    coordinates: &[f64],
    dimension: usize,
    spelling: Spelling,
) -> Option<String> {
    match (format, crs.filter(|crs| crs.is_declared())) {
        (Format::GeoJson, None) if !may_be_degrees(coordinates, dimension) => Some(format!(
            "no coordinate system is known, so a GIS will take these coordinates for degrees; {} names one",
            spelling.option("crs", "EPSG:CODE")
        )),
        (Format::GeoJson | Format::Fgb | Format::Npz | Format::Vtu | Format::Vtp, _)
        | (_, None) => None,
        (_, Some(crs)) => Some(format!(
            "this format has no place for the coordinate system, {crs}; .fgb, .geojson, .npz and .vtu keep it"
        )),
    }
}

fn of_heights(format: Format, mesh: &MeshParts<'_>) -> Option<String> {
    let fate = match format {
        Format::Npz | Format::Ele | Format::Fgb | Format::Svg => return None,
        Format::GeoJson => "their triangles are written without heights",
        _ => "they are written at 0",
    };
    let points = if mesh.dimension == 3 {
        mesh.coordinates.as_chunks::<3>().0
    } else {
        &[]
    };
    let first = points.iter().position(|point| point[2].is_nan())?;
    let count = points.iter().filter(|point| point[2].is_nan()).count();
    Some(format!(
        "points of unknown height: {count}. This format cannot say so, and {fate}. The first is point {first}"
    ))
}

fn of_markers(format: Format, mesh: &MeshParts<'_>) -> Option<String> {
    let (of_edges, what) = if format == Format::Msh {
        (None, "points")
    } else {
        (mesh.edge_markers, "points and edges")
    };
    let markers = mesh.point_markers().into_iter().chain(of_edges).flatten();
    let has_any =
        mesh.point_attributes().is_some() || markers.into_iter().any(|&marker| marker != 0);
    let is_kept = matches!(
        format,
        Format::Npz | Format::Vtu | Format::Vtp | Format::Ele | Format::Svg
    );
    (has_any && !is_kept).then(|| {
        format!(
            "this format has no place for the markers and attributes of {what}; .ele, .npz and .vtu keep them"
        )
    })
}

/// Counts the triangles that go flat or turn over in `f32`. A terrain is seen from above, and any
/// other surface along the axis that each triangle faces most.
fn of_rounding(format: Format, mesh: &MeshParts<'_>, spelling: Spelling) -> Option<String> {
    if !format.is_single_precision() {
        return None;
    }
    let triangles = mesh.triangles().ok()?;
    let exact: Vec<[f64; 3]> = mesh.points().collect();
    let rounded: Vec<[f64; 3]> = exact
        .iter()
        .map(|point| point.map(|x| f64::from(x as f32)))
        .collect();
    if !rounded.as_flattened().iter().all(|x| x.is_finite()) {
        // The writer refuses it.
        return None;
    }
    let turn = |points: &[[f64; 3]], triangle: &[u32; 3], axis: usize| {
        orient2d(
            triangle.map(|corner| [1, 2].map(|step| points[corner as usize][(axis + step) % 3])),
        )
    };
    let is_terrain = triangles
        .iter()
        .all(|triangle| turn(&exact, triangle, 2).is_positive());
    let is_spoiled = |triangle: &&[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| exact[corner as usize]);
        let normal = cross(&difference(&b, &a), &difference(&c, &a));
        let facing = (0..3).max_by(|&i, &k| normal[i].abs().total_cmp(&normal[k].abs()));
        let axis = facing.filter(|_| !is_terrain).unwrap_or(2);
        turn(&rounded, triangle, axis) != turn(&exact, triangle, axis)
    };
    let spoiled = triangles.iter().filter(is_spoiled).count();

    let farthest = exact
        .as_flattened()
        .iter()
        .zip(rounded.as_flattened())
        .map(|(x, y)| (x - y).abs())
        .fold(0.0, f64::max);
    if spoiled == 0 && !is_coarse(farthest, &exact) {
        return None;
    }
    let advice = match mesh.origin {
        Some(_) => ".ply and .obj keep every digit".to_owned(),
        None => format!(
            "{} moves the origin to the points, and .ply keeps every digit",
            spelling.option("origin", "auto")
        ),
    };
    Some(format!(
        "in the 32-bit floats of this format, points move by up to {farthest:.1e}, and {spoiled} of {} triangles go flat \
        or flip; {advice}",
        triangles.len()
    ))
}

/// Whether a move by `distance` is far more than `f32` would cost if the origin were among the
/// `points`.
fn is_coarse(distance: f64, points: &[[f64; 3]]) -> bool {
    /// Around its own middle, a point moves by at most 3e-8 of the extent.
    const SHARE: f64 = 1e-5;

    let reach = points
        .iter()
        .flat_map(|point| difference(point, &points[0]))
        .fold(0.0, |reach, x| x.abs().max(reach));
    distance > SHARE * reach
}
