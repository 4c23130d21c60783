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
use simplex_mesh::{BuildError, ensure_memory};

use self::sweep::Cut;
use crate::graph::Graph;
use crate::region::{Edge, key};
use crate::watch::Watch;

/// Where crossings are rejected, lines may still have this many for each point outside all
/// polygons. A limit keeps the rejection cheap where crossings are quadratic in number.
pub(crate) const OUTSIDE_CROSSINGS: usize = 16;

/// The most bytes that a round holds for each point and each edge, and for each cut that it finds.
const ELEMENT_BYTES: usize = 96;
const CUT_BYTES: usize = 160;

/// Why the edges are still tangled.
pub(crate) enum Stop {
    /// The edges of these sources cross, which was once too often.
    Crossing {
        sources: [u32; 2],
        at: Point2,
    },
    Ended(BuildError),
}

impl From<BuildError> for Stop {
    fn from(error: BuildError) -> Self {
        Self::Ended(error)
    }
}

/// Replaces each edge by its pieces, in order, and appends the rounded points. Returns the work.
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

fn cut(graph: &Graph, mut cuts: Vec<Cut>, points: &mut Vec<Point2>, edges: &[Edge]) -> Vec<Edge> {
    let ends = |cut: &Cut| graph.edges[cut.edge as usize].ends;
    cuts.retain(|cut| ends(cut).iter().all(|&end| graph.point(end) != cut.point));
    let along = |cut: &Cut| {
        let falls = graph.point(ends(cut)[1])[1] < graph.point(ends(cut)[0])[1];
        (
            cut.edge,
            cut.point[0],
            if falls { -cut.point[1] } else { cut.point[1] },
        )
    };
    cuts.sort_unstable_by(|a, b| {
        along(a)
            .partial_cmp(&along(b))
            .expect("the points are finite")
    });
    cuts.dedup_by(|a, b| (a.edge, a.point) == (b.edge, b.point));
    let chains: FxHashMap<_, _> = cuts
        .chunk_by(|a, b| a.edge == b.edge)
        .map(|chain| (ends(&chain[0]), chain))
        .collect();
    let mut added = FxHashMap::default();
    let mut name = |point: Point2| {
        let vertex = graph.points.partition_point(|p| *p < point);
        if graph.points.get(vertex) == Some(&point) {
            return graph.names[vertex];
        }
        *added.entry(key(&point)).or_insert_with(|| {
            points.push(point);
            points.len() as u32 - 1
        })
    };
    let mut pieces = Vec::with_capacity(edges.len() + cuts.len());
    for edge in edges {
        let [a, b] = edge.ends.map(|end| graph.vertices[end as usize]);
        let mut tail = edge.ends[0];
        let chain = chains
            .get(&[a.min(b), a.max(b)])
            .copied()
            .unwrap_or_default();
        for i in 0..chain.len() {
            let head = name(chain[if a < b { i } else { chain.len() - 1 - i }].point);
            pieces.push(Edge {
                ends: [std::mem::replace(&mut tail, head), head],
                ..*edge
            });
        }
        pieces.push(Edge {
            ends: [tail, edge.ends[1]],
            ..*edge
        });
    }
    pieces
}
