//! What a format cannot hold, so that it is not lost in silence.

use geom_predicates::exact::{cross, difference};
use geom_predicates::orient2d;

use super::mesh_format::OutputFormat;
use crate::crs::may_be_degrees;
use crate::{Crs, MeshParts, Spelling};

/// A sentence for each thing of `mesh` that `format` would lose or spoil.
pub(crate) fn of_mesh(
    format: OutputFormat,
    mesh: &MeshParts<'_>,
    spelling: Spelling,
) -> Vec<String> {
    let losses = [
        of_crs(format, mesh.crs, mesh.coordinates, mesh.dimension, spelling),
        of_heights(format, mesh),
        of_markers(format, mesh),
        of_rounding(format, mesh, spelling),
    ];
    losses.into_iter().flatten().collect()
}

/// A warning if `format` loses the coordinate system, or implies a wrong one.
pub(crate) fn of_crs(
    format: OutputFormat,
    crs: Option<&Crs>,
    coordinates: &[f64],
    dimension: usize,
    spelling: Spelling,
) -> Option<String> {
    use OutputFormat::{Fgb, GeoJson, Npz, Vtp, Vtu};

    match crs.filter(|crs| crs.is_declared()) {
        None if format == GeoJson && !may_be_degrees(coordinates, dimension) => Some(format!(
            "no coordinate system is known, so a GIS will take these coordinates for degrees; {} \
             names one",
            spelling.option("crs", "EPSG:CODE")
        )),
        Some(crs) if !matches!(format, GeoJson | Fgb | Npz | Vtu | Vtp) => Some(format!(
            "this format has no place for the coordinate system, {crs}; .fgb, .geojson, .npz and \
             .vtu keep it"
        )),
        _ => None,
    }
}

/// A warning if some heights are unknown, and `format` cannot say so.
fn of_heights(format: OutputFormat, mesh: &MeshParts<'_>) -> Option<String> {
    let fate = match format {
        OutputFormat::Npz | OutputFormat::Ele | OutputFormat::Fgb | OutputFormat::Svg => {
            return None;
        }
        OutputFormat::GeoJson => "their triangles are written without heights",
        _ => "they are written at 0",
    };
    if mesh.dimension != 3 {
        return None;
    }

    let (points, _) = mesh.coordinates.as_chunks::<3>();
    let first = points.iter().position(|point| point[2].is_nan())?;
    let count = points.iter().filter(|point| point[2].is_nan()).count();
    Some(format!(
        "points of unknown height: {count}. This format cannot say so, and {fate}. The first is \
         point {first}"
    ))
}

/// A warning if `format` has no place for the markers and attributes of the points and edges.
fn of_markers(format: OutputFormat, mesh: &MeshParts<'_>) -> Option<String> {
    use OutputFormat::{Ele, Msh, Npz, Svg, Vtp, Vtu};

    if matches!(format, Npz | Vtu | Vtp | Ele | Svg) {
        return None;
    }

    let has_markers = |markers: Option<&[i32]>| {
        markers
            .unwrap_or_default()
            .iter()
            .any(|&marker| marker != 0)
    };

    // Gmsh keeps the markers of edges, as groups.
    let keeps_edges = format == Msh;
    let loses_some = mesh.point_attributes().is_some()
        || has_markers(mesh.point_markers())
        || (!keeps_edges && has_markers(mesh.edge_markers));
    if !loses_some {
        return None;
    }

    let what = if keeps_edges {
        "points"
    } else {
        "points and edges"
    };
    Some(format!(
        "this format has no place for the markers and attributes of {what}; .ele, .npz and .vtu \
         keep them"
    ))
}

/// A warning if rounding to `f32` spoils triangles, or moves the points more than it need.
fn of_rounding(format: OutputFormat, mesh: &MeshParts<'_>, spelling: Spelling) -> Option<String> {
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

    let spoiled = count_spoiled(triangles, &exact, &rounded);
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
        "in the 32-bit floats of this format, points move by up to {farthest:.1e}, and {spoiled} \
         of {} triangles go flat or flip; {advice}",
        triangles.len()
    ))
}

/// Counts the triangles that go flat or turn over when their points are `rounded`. A terrain is
/// seen from above, and any other surface along the axis that each triangle faces most.
fn count_spoiled(triangles: &[[u32; 3]], exact: &[[f64; 3]], rounded: &[[f64; 3]]) -> usize {
    const UP: usize = 2;

    let turn = |points: &[[f64; 3]], triangle: &[u32; 3], axis: usize| {
        let projected = |corner: u32| [1, 2].map(|step| points[corner as usize][(axis + step) % 3]);
        orient2d(triangle.map(projected))
    };
    let facing_axis = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| exact[corner as usize]);
        let normal = cross(&difference(&b, &a), &difference(&c, &a));
        let largest = (0..3).max_by(|&i, &k| normal[i].abs().total_cmp(&normal[k].abs()));
        largest.unwrap_or(UP)
    };

    let is_terrain = triangles
        .iter()
        .all(|triangle| turn(exact, triangle, UP).is_positive());
    let is_spoiled = |triangle: &&[u32; 3]| {
        let axis = if is_terrain {
            UP
        } else {
            facing_axis(triangle)
        };
        turn(rounded, triangle, axis) != turn(exact, triangle, axis)
    };
    triangles.iter().filter(is_spoiled).count()
}

/// Whether a move by `distance` is far more than `f32` would cost if the origin were among the
/// `points`.
fn is_coarse(distance: f64, points: &[[f64; 3]]) -> bool {
    /// Around its own middle, a point moves by at most 3e-8 of the extent.
    const SHARE: f64 = 1e-5;

    let reach = points
        .iter()
        .flat_map(|point| difference(point, &points[0]))
        .map(f64::abs)
        .fold(0.0, f64::max);
    distance > SHARE * reach
}
