//! Which triangles hold each of many points.
//!
//! Each triangle searches a tree of the points, so the mesh may have holes and need not be Delaunay.

use geom_predicates::{Point2, Sign, orient2d};

use super::LayerMesh;
use super::elements::Elements;
use crate::RIM;

/// A point in a triangle, or on its rim.
pub(super) struct Hit {
    /// The point's position among those that were asked for.
    pub(super) query: usize,
    pub(super) cell: usize,
    /// Whether the point lies on the side opposite each corner.
    pub(super) is_on_side: [bool; 3],
}

impl<const D: usize> LayerMesh<D> {
    /// A triangle that holds each of `queries`, or [`RIM`]. `points` are those of the layer.
    #[doc(hidden)]
    pub fn locate(&self, points: &[[f64; D]], queries: &[Point2]) -> Vec<u32> {
        let mut cells = vec![RIM; queries.len()];
        for hit in hits(points, self, queries) {
            cells[hit.query] = hit.cell as u32;
        }
        cells
    }
}

/// Every hit of `queries` in `mesh`, whose input is `points`.
///
/// They are sorted by query and then by the cell's corners, an order that no algorithm changes.
pub(super) fn hits<const D: usize>(points: &[[f64; D]], mesh: &LayerMesh<D>, queries: &[Point2]) -> Vec<Hit> {
    if queries.is_empty() {
        return Vec::new();
    }
    let tree = Elements::new(queries.iter().map(|&query| [query; 2]));
    let mut hits = Vec::new();
    for (cell, corners) in mesh.cells.iter().enumerate() {
        let [a, b, c] = corners.map(|corner| mesh.place(points, corner));
        let sides = [[b, c], [c, a], [a, b]];
        // The tree also gives the points that miss the triangle by a rounding.
        let (near, _) = tree.reaching(sides.to_vec());
        for query in near.into_iter().map(|query| query as usize) {
            let signs = sides.map(|[from, to]| orient2d([from, to, queries[query]]));
            if !signs.contains(&Sign::Negative) {
                hits.push(Hit { query, cell, is_on_side: signs.map(|sign| sign == Sign::Zero) });
            }
        }
    }
    hits.sort_unstable_by_key(|hit| {
        let mut corners = mesh.cells[hit.cell];
        corners.sort_unstable();
        (hit.query, corners)
    });
    hits
}
