//! Moreau's divide and conquer (1993, section 4), in O(N log N) time. It builds no triangle outside
//! the region.
//!
//! # Terms
//!
//! - A *strip* is a run of consecutive vertices, in the order of x and then y. Think of the plane
//!   as slightly sheared, so that no two vertices share an x.
//! - A *seam* is the vertical line between two neighbouring strips.
//! - A *gap* is the space between two neighbouring edges on a vertical line, its *floor* and its
//!   *ceiling*. It is *In* if it lies in the region, and otherwise *Out*.
//! - As that line sweeps to the right, it meets vertices within the gap or on its two edges. A
//!   [*piece*](piece) is the empty trapezoid between two consecutive such vertices.
//!
//! ```text
//!        left strip      seam      right strip
//!                         :    Out
//!     o-------------------:-------------------o   ceiling
//!            o---o        :        o
//!             \ /         :  In   / \
//!              o          :      o---o
//!     o-------------------:-------------------o   floor
//!                         :    Out
//! ```
//!
//! # Steps
//!
//! The vertices are halved, left from right, down to one. The recursion is run from its leaves up:
//!
//! 1. The leaves come in the order of a [sweep]. It keeps the edges that cross the sweep line in a
//!    balanced [tree](crate::tree), and marks each half-edge whose left side is Out.
//! 2. Once two neighbouring strips are complete, they are [merged](merges). The merge
//!    [stitches](stitch) each gap of the seam that is In and has vertices on both sides, as Chew
//!    (1989) does, and passes over the others.
//! 3. Last, the [nesting] of the faces tells how many holes lie around each.
//!
//! # Departures from the paper
//!
//! - Edges are ordered by exact orientation, not by pseudo-angle.
//! - The queue PQ⁺ of starting edges is a sorted array. The queue PQ⁻ of ending edges is read from
//!   the tree, where the edges that end at a vertex are adjacent and in order. Neither the queues
//!   nor the tree share the map's array (Figure 6): the tree is then small enough to stay in the
//!   cache, and the map needs no spare bits.
//! - Strips are halved at powers of two, and the sweep records both vertices of each piece. A piece
//!   therefore goes straight to [its merge](merges), which need not walk the lists of two strips in
//!   step.
//! - The top halves of a large region are [built apart](strips) on several threads, and then
//!   [joined](join).
//! - The sweep also checks that the edges do not cross, as Shamos and Hoey (1976) do, before it
//!   passes the place.

mod floor;
mod join;
mod merges;
mod nesting;
mod piece;
mod stitch;
mod strips;
mod sweep;

use planar_map::PlanarMap;

use self::merges::MergeQueue;
use self::strips::{CutLimits, EdgeCensus};
use self::sweep::Sweep;
use crate::graph::Graph;
use crate::marked::{Marked, OUT};
use crate::watch::{Failure, Tally, Watch};

/// Triangulates what is inside the boundary edges if `bounded`, and otherwise the convex hull.
pub(crate) fn triangulate(graph: &Graph, bounded: bool, watch: &Watch) -> Result<Marked, Failure> {
    triangulate_with(graph, bounded, CutLimits::new(graph.points.len()), watch)
}

fn triangulate_with(
    graph: &Graph,
    bounded: bool,
    cuts: CutLimits,
    watch: &Watch,
) -> Result<Marked, Failure> {
    let tally = Tally::new(watch, bounded || !graph.is_collinear());
    let mut marked = match cuts.strips(graph) {
        Some(strips) => join::triangulate(graph, bounded, &strips, &tally)?,
        None => triangulate_uncut(graph, bounded, &tally)?,
    };

    if !bounded {
        mark_beyond_hull(graph, &mut marked);
    }
    Ok(marked)
}

/// The recursion on one thread, in a map of the size that the paper gives.
fn triangulate_uncut(graph: &Graph, bounded: bool, tally: &Tally<'_>) -> Result<Marked, Failure> {
    let count = graph.points.len();
    let census = EdgeCensus::new(graph, 0..count as u32);
    // The paper's count of the edges (section 3.2) is the census less six. No planar graph has more
    // than three edges for each vertex.
    let room = census.edges_within.saturating_sub(6).min(3 * count);
    let mut marked = Marked::new(PlanarMap::new(count, room), graph.edges.len());

    let mut sweep = Sweep::new(graph, bounded, 0..count as u32);
    sweep.run(&mut marked, &mut MergeQueue::default(), tally)?;
    marked.islands = sweep.finish(&mut marked).islands();
    Ok(marked)
}

/// Marks the face around the convex hull as Out. Without a boundary, the sweep has taken the whole
/// plane as In.
fn mark_beyond_hull(graph: &Graph, marked: &mut Marked) {
    // The rightmost vertex is on the hull, so its reflex sector is part of that face.
    let rightmost = graph.points.len() as u32 - 1;
    if let Some(outer) = stitch::reflex_sector(graph, &marked.map, rightmost) {
        for edge in marked.map.boundary(outer) {
            marked.marks[edge.index()] |= OUT;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use test_kit::{Random, canonical};

    use super::*;
    use crate::{Region, noding};

    fn idle() -> Watch {
        Watch::new(crate::Control::new(), 0)
    }

    #[test]
    fn a_valid_polygon_fills_its_map_exactly() {
        let square =
            |x: f64, side: f64| [[x, x], [x + side, x], [x + side, x + side], [x, x + side]];
        let plain = Region::new()
            .ring(&square(0.0, 9.0))
            .ring(&square(1.0, 2.0))
            .points(&[[7.0, 1.0]]);
        for region in [plain.clone(), plain.ring(&square(3.0, 2.0))] {
            let graph = Graph::new(&region.points, &region.edges);
            let map = triangulate(&graph, true, &idle()).unwrap().map;
            assert_eq!(
                (map.validate(), 2 * map.edge_count()),
                (Ok(()), map.capacity())
            );
        }
    }

    /// Each triangle with its depth, and which edges are used.
    type Essence = (BTreeSet<(Vec<[u32; 3]>, u32)>, Vec<bool>);

    /// `None` if the edges are found to be tangled.
    fn essence(graph: &Graph, bounded: bool, cuts: CutLimits) -> Option<Essence> {
        let marked = triangulate_with(graph, bounded, cuts, &idle()).ok()?;
        assert_eq!(marked.map.validate(), Ok(()));
        let triangles = marked.triangles(&graph.names);
        let cells = triangles
            .cells
            .iter()
            .map(|cell| canonical(&[*cell]))
            .zip(triangles.depths);
        let is_used = marked.halves.iter().map(|&half| marked.is_used(half));
        Some((cells.collect(), is_used.collect()))
    }

    #[test]
    fn strips_change_neither_the_mesh_nor_what_is_found_tangled() {
        let uncut = CutLimits {
            width: 1 << 20,
            most_crossed: 0,
        };
        let mut cut_regions = 0;
        for seed in 0..1500 {
            let mut random = Random::new(seed);
            let reach = 3 + random.below(20);
            let mut region = Region::new();
            for _ in 0..1 + random.below(12) {
                let count = 1 + random.below(5);
                let path: Vec<_> = (0..count)
                    .map(|_| [random.whole(reach), random.whole(reach)])
                    .collect();
                let is_ring = seed % 4 != 0 && random.below(3) > 0;
                region = if is_ring {
                    region.ring(&path)
                } else {
                    region.line(&path)
                };
            }
            let bounded = region.outline().is_some();
            let drawn = Graph::new(&region.points, &region.edges);
            assert!(
                noding::untangle(&mut region.points, &mut region.edges, usize::MAX, &idle())
                    .is_ok()
            );
            for graph in [drawn, Graph::new(&region.points, &region.edges)] {
                let cuts = CutLimits {
                    width: 2 << random.below(4),
                    most_crossed: 2 << random.below(6),
                };
                if cuts.strips(&graph).is_some() {
                    cut_regions += 1;
                    assert_eq!(
                        essence(&graph, bounded, cuts),
                        essence(&graph, bounded, uncut),
                        "seed {seed}"
                    );
                }
            }
        }
        assert!(cut_regions > 1000, "{cut_regions}");
    }
}
