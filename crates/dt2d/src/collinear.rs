//! Collinear sites, which have no triangles and are joined in a path.

use geom_predicates::ties;
use planar_map::{End, HalfEdge, PlanarMap, VertexId};

/// The map that joins collinear `points` in order, and the half-edge out of the first of them.
pub(crate) fn path<const D: usize>(points: &[[f64; D]]) -> (PlanarMap, Option<HalfEdge>) {
    let mut map = PlanarMap::new(points.len(), points.len().saturating_sub(1));
    let order = along_line(points);
    for pair in order.windows(2) {
        let from = match map.outgoing(pair[0]) {
            Some(edge) => End::Before(edge),
            None => End::Isolated(pair[0]),
        };
        map.insert_edge(from, End::Isolated(pair[1]));
    }
    let first = order.first().and_then(|&end| map.outgoing(end));
    (map, first)
}

/// Collinear `points`, from one end to the other. On a line, that is their lexicographic order.
pub(crate) fn along_line<const D: usize>(points: &[[f64; D]]) -> Vec<VertexId> {
    let is_after =
        |a: &VertexId, b: &VertexId| ties::outranks(&points[a.index()], &points[b.index()]);
    let mut order: Vec<_> = (0..points.len() as u32).map(VertexId::new).collect();
    order.sort_unstable_by(|a, b| is_after(a, b).cmp(&is_after(b, a)));
    order
}
