//! Cutting edges until they meet only at their ends.
//!
//! An edge is cut at each vertex inside it, and at each crossing, rounded to the nearest `f64`
//! point. Rounding bends the edge, which could make new crossings. So, as in snap rounding, a bent
//! edge is also led through the vertices and rounded crossings that it passes within rounding. No
//! input point moves. The grid of `f64` is not uniform, so one round does not always suffice, and
//! rounds are repeated until one finds no crossing.
//!
//! They end. Every cut is the rounding of a point of its edge, and rounding keeps order, so the
//! pieces of an edge step monotonically through the grid in x and in y. The total number of steps
//! therefore never changes, and each piece has at least one. A round that finds a crossing makes
//! more pieces, since the rounded point cannot be an end of both edges.

mod sweep;

use geom_predicates::Point2;
use rustc_hash::FxHashMap;
use simplex_mesh::ensure_memory;

use self::sweep::Cut;
pub(crate) use self::sweep::Stop;
use crate::graph::Graph;
use crate::region::{Edge, key};
use crate::watch::Watch;

/// Where crossings are rejected, lines may still have this many for each point outside all
/// polygons. A limit keeps the rejection cheap where crossings are quadratic in number.
pub(crate) const OUTSIDE_CROSSINGS: usize = 16;

/// The most bytes that a round holds for each point and each edge.
const ELEMENT_BYTES: usize = 96;

/// Replaces each edge by its pieces, in order, and appends the rounded points. Returns the work.
///
/// Fails at the first crossing beyond the `allowed` number.
pub(crate) fn untangle(
    points: &mut Vec<Point2>,
    edges: &mut Vec<Edge>,
    mut allowed: usize,
    watch: &Watch,
) -> Result<u64, Stop> {
    let mut work = 0;
    loop {
        ensure_memory(ELEMENT_BYTES * (points.len() + edges.len()))?;
        let graph = Graph::new(points, edges);
        let found = sweep::find(&graph, allowed, watch)?;
        allowed -= found.crossings;
        work += found.work;
        *edges = cut(&graph, found.cuts, points, edges);
        if found.crossings == 0 {
            return Ok(work);
        }
    }
}

/// The pieces of `edges`, which `graph` was made of. The points of `cuts` that are new are appended
/// to `points`.
fn cut(graph: &Graph, mut cuts: Vec<Cut>, points: &mut Vec<Point2>, edges: &[Edge]) -> Vec<Edge> {
    sort_along_edges(graph, &mut cuts);
    // The graph has merged equal edges, so the cuts of an edge are found by its two vertices.
    let chains: FxHashMap<[u32; 2], &[Cut]> = cuts
        .chunk_by(|a, b| a.edge == b.edge)
        .map(|chain| (graph.edges[chain[0].edge as usize].ends, chain))
        .collect();

    let mut added = FxHashMap::default();
    let mut pieces = Vec::with_capacity(edges.len() + cuts.len());
    for edge in edges {
        let [a, b] = edge.ends.map(|end| graph.vertices[end as usize]);
        let chain = chains
            .get(&[a.min(b), a.max(b)])
            .copied()
            .unwrap_or_default();

        let mut tail = edge.ends[0];
        for step in 0..chain.len() {
            // The chain runs from left to right, but the pieces keep the direction of the edge.
            let index = if a < b { step } else { chain.len() - 1 - step };
            let head = find_or_add(chain[index].point, graph, points, &mut added);
            pieces.push(Edge {
                ends: [tail, head],
                ..*edge
            });
            tail = head;
        }
        pieces.push(Edge {
            ends: [tail, edge.ends[1]],
            ..*edge
        });
    }
    pieces
}

/// Sorts `cuts` by edge, and then from tail to head. Drops repeats, and cuts at an end of their
/// edge.
fn sort_along_edges(graph: &Graph, cuts: &mut Vec<Cut>) {
    let ends = |cut: &Cut| {
        graph.edges[cut.edge as usize]
            .ends
            .map(|end| graph.point(end))
    };
    cuts.retain(|cut| !ends(cut).contains(&cut.point));

    // Cuts of a steep edge may round to the same x. Their y then tells their order.
    let along = |cut: &Cut| {
        let [tail, head] = ends(cut);
        let [x, y] = cut.point;
        let falls = head[1] < tail[1];
        (cut.edge, x, if falls { -y } else { y })
    };
    cuts.sort_unstable_by(|a, b| {
        along(a)
            .partial_cmp(&along(b))
            .expect("the points are finite")
    });
    cuts.dedup_by(|a, b| (a.edge, a.point) == (b.edge, b.point));
}

/// The number of `point` in `points`, to which it is appended if it is neither a vertex of `graph`
/// nor among those `added` already.
fn find_or_add(
    point: Point2,
    graph: &Graph,
    points: &mut Vec<Point2>,
    added: &mut FxHashMap<[u64; 2], u32>,
) -> u32 {
    let vertex = graph.points.partition_point(|p| *p < point);
    if graph.points.get(vertex) == Some(&point) {
        return graph.names[vertex];
    }
    *added.entry(key(&point)).or_insert_with(|| {
        points.push(point);
        points.len() as u32 - 1
    })
}
