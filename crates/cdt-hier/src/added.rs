//! The further coordinates, such as heights, of the points that are added at crossings.
//!
//! Each edge through such a point gives a value by linear interpolation, and the point takes their
//! mean. An edge that lacks a coordinate, as NaN, is left out of the mean of that coordinate.

use geom_predicates::Point2;

use crate::region::{Edge, Region, place};

/// The coordinates that one edge has at an added point.
struct Estimate<const D: usize> {
    /// The position of the point among the added ones.
    point: usize,
    values: [f64; D],
}

/// The points of `region`, and then the `added` ones with their further coordinates interpolated.
/// `pieces` are those of the region's edges.
pub(crate) fn with_added<const D: usize>(
    region: &Region<D>,
    added: &[Point2],
    pieces: &[Edge],
) -> Vec<[f64; D]> {
    let given = region.points.len();

    // Each edge through an added point has one piece that starts there.
    let mut estimates = Vec::new();
    for piece in pieces {
        if let Some(point) = (piece.ends[0] as usize).checked_sub(given) {
            let source = region.edges[piece.source as usize];
            let ends = source.ends.map(|end| &region.points[end as usize]);
            let values = interpolate(ends, added[point]);
            estimates.push(Estimate { point, values });
        }
    }

    let mut points = region.points.clone();
    let padded =
        |xy: &Point2| std::array::from_fn(|axis| xy.get(axis).copied().unwrap_or(f64::NAN));
    points.extend(added.iter().map(padded));

    let means = &mut points[given..];
    for axis in 2..D {
        let known = estimates
            .iter()
            .filter(|estimate| !estimate.values[axis].is_nan());
        let mut counts = vec![0.0; added.len()];
        for estimate in known.clone() {
            counts[estimate.point] += 1.0;
            means[estimate.point][axis] = 0.0;
        }
        for &Estimate { point, values } in known {
            means[point][axis] += values[axis] / counts[point];
        }
    }
    points
}

/// The point a + t (b - a) of an edge that is level with `at`, along the axis on which the edge is
/// longer.
fn interpolate<const D: usize>([a, b]: [&[f64; D]; 2], at: Point2) -> [f64; D] {
    // From the left end, so that neighbours that run along the edge in opposite directions
    // agree.
    let (a, b) = if place(a) < place(b) { (a, b) } else { (b, a) };
    // Halved differences cannot overflow.
    let half_offset = |to: &[f64], axis: usize| to[axis] / 2.0 - a[axis] / 2.0;

    let is_steep = half_offset(b, 1).abs() > half_offset(b, 0);
    let long_axis = if is_steep { 1 } else { 0 };
    let t = (half_offset(&at, long_axis) / half_offset(b, long_axis)).max(0.0);
    std::array::from_fn(|axis| {
        let half_step = t * half_offset(b, axis);
        a[axis] + half_step + half_step
    })
}
