//! Which polygons lie in the holes of others.
//!
//! Holes are tried from the smallest up, and each takes the polygons that are still free and lie in
//! it. So each polygon finds its innermost hole, and deep nesting costs no more than shallow.

use std::ops::Range;

use geom_predicates::{Point2, orient2d};
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::{Layer, LayerMesh};
use crate::region::place;

/// Adds to each triangle's depth the holes of other polygons that lie around its own.
pub(super) fn deepen<const D: usize>(layer: &Layer<'_, D>, mesh: &mut LayerMesh<D>) {
    if layer.polygons.len() < 2 || layer.polygons.iter().all(|rings| rings.len() < 2) {
        return;
    }
    // A box is stored as one point of four coordinates, so that a query passes over those that are
    // too large.
    let both = |a: Point2, b: Point2| [a[0], a[1], b[0], b[1]];
    let boxes = layer
        .boxes()
        .map(|(polygon, [low, high])| GeomWithData::new(both(low, high), polygon));
    let mut free = RTree::bulk_load(boxes.collect());
    let mut taken = Vec::new();
    for (owner, ring, [low, high]) in holes(layer) {
        let near = free
            .locate_in_envelope(AABB::from_corners(both(low, low), both(high, high)))
            .filter(|boxed| boxed.data != owner);
        let mut probes: Vec<_> = near
            .filter_map(|&boxed| Some((probe(layer, mesh, boxed.data)?, boxed)))
            .collect();
        keep_inside(&layer.points[ring], &mut probes);
        for (_, boxed) in probes {
            free.remove(&boxed);
            taken.push((boxed.data, owner));
        }
    }
    let mut depths = vec![0; layer.polygons.len()];
    for &(polygon, owner) in taken.iter().rev() {
        depths[polygon] = depths[owner] + 1;
    }
    for (depth, &region) in mesh.depths.iter_mut().zip(&mesh.regions) {
        *depth += depths[region as usize];
    }
}

/// Each hole with its polygon and its box, sorted so that it comes before any that holds it.
fn holes<const D: usize>(layer: &Layer<'_, D>) -> Vec<(usize, Range<usize>, [Point2; 2])> {
    let mut holes = Vec::new();
    for polygon in 0..layer.polygons.len() {
        for ring in layer
            .rings_of(polygon)
            .iter()
            .skip(1)
            .filter(|ring| ring.len() > 2)
        {
            holes.push((
                polygon,
                ring.clone(),
                site_order::bounding_box(layer.points[ring.clone()].iter().map(place)),
            ));
        }
    }
    let order = |[low, high]: [Point2; 2]| [-low[0], -low[1], high[0], high[1]];
    holes.sort_by(|a, b| {
        order(a.2)
            .partial_cmp(&order(b.2))
            .expect("the points are finite")
    });
    holes
}

/// A point well inside `polygon`: the middle of its largest triangle.
fn probe<const D: usize>(
    layer: &Layer<'_, D>,
    mesh: &LayerMesh<D>,
    polygon: usize,
) -> Option<Point2> {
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

/// Keeps the probes whose rays to the right cross `ring` an odd number of times.
fn keep_inside<const D: usize, T>(ring: &[[f64; D]], probes: &mut Vec<(Point2, T)>) {
    probes.sort_by(|a, b| a.0[1].total_cmp(&b.0[1]));
    let mut odd = vec![false; probes.len()];
    for (a, b) in ring
        .iter()
        .zip(ring.iter().cycle().skip(1))
        .take_while(|_| !probes.is_empty())
    {
        let [low, high] = if a[1] < b[1] { [a, b] } else { [b, a] }.map(place);
        let [first, end] =
            [low, high].map(|bound| probes.partition_point(|probe| probe.0[1] < bound[1]));
        for i in first..end {
            odd[i] ^= orient2d([low, high, probes[i].0]).is_positive();
        }
    }
    let mut odd = odd.into_iter();
    probes.retain(|_| odd.next() == Some(true));
}
