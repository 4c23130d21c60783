//! Which polygons lie in the holes of others.
//!
//! Holes are tried from the smallest up, and each takes the polygons that are still free and lie in
//! it. So each polygon finds its innermost hole, and deep nesting costs no more than shallow.

use std::ops::Range;

use geom_predicates::{Point2, orient2d};
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::assembly::LayerMesh;
use super::input::Layer;
use crate::region::place;

/// The number of a polygon, at the [`box_as_point`] of its bounding box.
type PolygonBox = GeomWithData<[f64; 4], usize>;

/// A ring of a polygon other than its shell.
struct Hole {
    polygon: usize,
    ring: Range<usize>,
    bounds: [Point2; 2],
}

/// A point inside a polygon, which stands for the polygon in the test against a hole.
struct Probe {
    point: Point2,
    polygon: PolygonBox,
}

/// Adds to each triangle's depth the holes of other polygons that lie around its own.
pub(super) fn deepen<const D: usize>(layer: &Layer<'_, D>, mesh: &mut LayerMesh<D>) {
    if layer.polygons.len() < 2 || layer.polygons.iter().all(|rings| rings.len() < 2) {
        return;
    }

    let boxes = layer
        .boxes()
        .map(|(polygon, [low, high])| PolygonBox::new(box_as_point(low, high), polygon));
    let mut free = RTree::bulk_load(boxes.collect());
    // Each polygon that lies in a hole, with the owner of the innermost such hole.
    let mut enclosed = Vec::new();
    for hole in holes(layer) {
        let [low, high] = hole.bounds;
        let within_box = AABB::from_corners(box_as_point(low, low), box_as_point(high, high));
        let mut probes = Vec::new();
        for &polygon in free.locate_in_envelope(within_box) {
            if polygon.data != hole.polygon
                && let Some(point) = inner_point(layer, mesh, polygon.data)
            {
                probes.push(Probe { point, polygon });
            }
        }
        for Probe { polygon, .. } in inside_ring(&layer.points[hole.ring], probes) {
            free.remove(&polygon);
            enclosed.push((polygon.data, hole.polygon));
        }
    }

    // From the largest hole down, so that the depth of each owner is known before it is used.
    let mut depths = vec![0; layer.polygons.len()];
    for &(polygon, owner) in enclosed.iter().rev() {
        depths[polygon] = depths[owner] + 1;
    }
    for (depth, &region) in mesh.depths.iter_mut().zip(&mesh.regions) {
        *depth += depths[region as usize];
    }
}

/// A box as one point of four coordinates. A range query then finds just the boxes within another,
/// and passes over those that are too large.
fn box_as_point(low: Point2, high: Point2) -> [f64; 4] {
    [low[0], low[1], high[0], high[1]]
}

/// The holes of all polygons, sorted so that each comes before any that holds it.
fn holes<const D: usize>(layer: &Layer<'_, D>) -> Vec<Hole> {
    let mut holes = Vec::new();
    for polygon in 0..layer.polygons.len() {
        let inner_rings = layer.rings_of(polygon).iter().skip(1);
        for ring in inner_rings.filter(|ring| ring.len() > 2) {
            let bounds = site_order::bounding_box(layer.points[ring.clone()].iter().map(place));
            holes.push(Hole {
                polygon,
                ring: ring.clone(),
                bounds,
            });
        }
    }

    // A box within another is no greater in any of these four.
    let order = |hole: &Hole| {
        let [low, high] = hole.bounds;
        [-low[0], -low[1], high[0], high[1]]
    };
    holes.sort_by(|a, b| {
        order(a)
            .partial_cmp(&order(b))
            .expect("the points are finite")
    });
    holes
}

/// A point well inside the largest triangle of `polygon`, if it has triangles.
fn inner_point<const D: usize>(
    layer: &Layer<'_, D>,
    mesh: &LayerMesh<D>,
    polygon: usize,
) -> Option<Point2> {
    // The triangles are sorted by their polygons.
    let [first, end] = [polygon, polygon + 1].map(|bound| {
        mesh.regions
            .partition_point(|&region| (region as usize) < bound)
    });
    let triangles = mesh.cells[first..end]
        .iter()
        .map(|cell| cell.map(|corner| mesh.place(layer.points, corner)));
    let area =
        |[a, b, c]: &[Point2; 3]| (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    let [a, b, c] = triangles.max_by(|s, t| area(s).total_cmp(&area(t)))?;
    Some([0, 1].map(|k| a[k] / 2.0 + b[k] / 4.0 + c[k] / 4.0))
}

/// The `probes` whose rays to the right cross `ring` an odd number of times.
fn inside_ring<const D: usize>(ring: &[[f64; D]], mut probes: Vec<Probe>) -> Vec<Probe> {
    if probes.is_empty() {
        return probes;
    }
    // Sorted by y, the probes that are level with an edge are consecutive.
    probes.sort_by(|a, b| a.point[1].total_cmp(&b.point[1]));
    let count_below = |y: f64| probes.partition_point(|probe| probe.point[1] < y);

    let mut is_inside = vec![false; probes.len()];
    for (a, b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let [low, high] = if a[1] < b[1] { [a, b] } else { [b, a] }.map(place);
        for i in count_below(low[1])..count_below(high[1]) {
            is_inside[i] ^= orient2d([low, high, probes[i].point]).is_positive();
        }
    }

    let inside = probes
        .into_iter()
        .zip(is_inside)
        .filter(|&(_, is_inside)| is_inside);
    inside.map(|(probe, _)| probe).collect()
}
