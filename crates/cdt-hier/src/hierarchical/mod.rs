//! Moreau's divide and conquer (1993, section 4), in O(N log N) time. It builds no triangle outside the region.
//!
//! The vertices are halved, left from right, down to one. A *strip* is the part of the plane from one vertex to
//! another. The leaves come in the order of a sweep, which keeps the edges that cross the sweep line in a
//! balanced [tree](crate::tree), and marks the sectors around each vertex In or Out. Two strips meet on a line
//! that those edges cut into windows. The merge [stitches](stitch) each window that is In and that shows
//! vertices on both sides, as Chew (1989) does, and passes over the others.
//!
//! Departures from the paper:
//!
//! - Edges are ordered by exact orientation, not by pseudo-angle.
//! - PQ⁺ is a sorted array. PQ⁻ is read from the tree, where the edges that end at a vertex are adjacent and in
//!   order. Neither they nor the tree share the map's array (Figure 6): the tree is then small enough to stay
//!   in the cache, and the map needs no spare bits.
//! - A strip lists only its pieces that face left, and the sweep tells each which vertex it faces. The merge
//!   therefore needs no second list to bring into step with the first.
//! - The sweep also checks that the edges do not cross, as Shamos and Hoey (1976) do, before it passes the place.

mod nesting;
mod stitch;
mod sweep;

use planar_map::{HalfEdge, PlanarMap, Sets};

use self::stitch::Seam;
use self::sweep::Sweep;
use crate::graph::{Graph, Tangled};
use crate::marked::{Marked, OUT};

/// Triangulates what is inside the boundary edges if `bounded`, and otherwise the convex hull.
pub(crate) fn triangulate(graph: &Graph, bounded: bool) -> Result<Marked, Tangled> {
    let count = graph.points.len() as u32;
    let marked = Marked::new(PlanarMap::new(count as usize, edge_count(graph)), graph.edges.len());
    let mut recursion = Recursion { graph, marked, sweep: Sweep::new(graph, bounded), pieces: Vec::new() };
    recursion.strip(0, count)?;
    let Recursion { mut marked, sweep, .. } = recursion;
    sweep.finish(&mut marked);
    if !bounded && let Some(outer) = stitch::open_sector(graph, &marked.map, count - 1) {
        marked.map.boundary(outer).for_each(|edge| marked.marks[edge.index()] |= OUT);
    }
    Ok(marked)
}

/// The paper's N_E = 2 N_P + 3 N_VE + 2 N_H + 3 h - 3, written as 3 V - B + 3 h - 3 for B boundary edges.
///
/// Rings that touch share vertices and may enclose further faces, so h + 1 is taken as the number of independent
/// cycles of the boundary. That is exact for a valid polygon, and otherwise too much, which costs no memory
/// that is ever touched.
fn edge_count(graph: &Graph) -> usize {
    let (mut joined, mut boundary, mut cycles) = (Sets::new(graph.points.len()), 0, 0);
    for edge in graph.edges.iter().filter(|edge| edge.boundary) {
        boundary += 1;
        cycles += usize::from(!joined.unite(edge.ends[0], edge.ends[1]));
    }
    let most = 3 * graph.points.len();
    (most + 3 * cycles).saturating_sub(boundary + 6).min(most)
}

/// The part of a strip between two edges, up to its first vertex there, with the vertex that it faces.
///
/// ```text
///   ------- ceiling ------->
///     |                  |
///    left   (empty)      |
///     |                right
///   -------- floor -------->
/// ```
#[derive(Clone, Copy)]
struct Piece {
    left: u32,
    right: u32,
    floor: HalfEdge,
    ceiling: HalfEdge,
}

struct Recursion<'a> {
    graph: &'a Graph,
    marked: Marked,
    sweep: Sweep<'a>,
    /// The pieces of the strips that wait for a merge, one strip after another.
    pieces: Vec<Piece>,
}

impl Recursion<'_> {
    /// Triangulates the vertices `low..high`, and appends the pieces that face a vertex further left.
    fn strip(&mut self, low: u32, high: u32) -> Result<(), Tangled> {
        if high - low == 1 {
            return self.sweep.pass(low, &mut self.marked, &mut self.pieces);
        }
        let middle = low.midpoint(high);
        self.strip(low, middle)?;
        let first = self.pieces.len();
        self.strip(middle, high)?;
        self.marked.work += (self.pieces.len() - first) as u64;
        let mut kept = first;
        for i in first..self.pieces.len() {
            let piece = self.pieces[i];
            if piece.left >= low {
                let (graph, marked) = (self.graph, &mut self.marked);
                Seam { graph, marked, left: low..middle, right: middle..high }.stitch(piece)?;
            } else {
                (self.pieces[kept], kept) = (piece, kept + 1);
            }
        }
        self.pieces.truncate(kept);
        Ok(())
    }
}

/// Fails if the map is full. Only edges that cross further right can have filled it.
#[inline]
fn ensure_room(map: &PlanarMap) -> Result<(), Tangled> {
    if 2 * map.edge_count() < map.capacity() { Ok(()) } else { Err(Tangled) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Region;

    #[test]
    fn a_valid_polygon_fills_its_map_exactly() {
        let square = |x: f64, side: f64| [[x, x], [x + side, x], [x + side, x + side], [x, x + side]];
        let plain = Region::new().ring(&square(0.0, 9.0)).ring(&square(1.0, 2.0)).points(&[[7.0, 1.0]]);
        for region in [plain.clone(), plain.ring(&square(3.0, 2.0))] {
            let map = triangulate(&Graph::new(&region.points, &region.edges), true).unwrap().map;
            assert_eq!((map.validate(), 2 * map.edge_count()), (Ok(()), map.capacity()));
        }
    }
}
