//! The form in which every algorithm takes its input: vertices in lexicographic order, and edges on
//! schedule.

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::ops::Range;

use geom_predicates::{Point2, Sign, orient2d};
use site_order::Duplicate;

use crate::region::{Edge, place};

/// Distinct points and distinct edges, which may still cross or touch.
///
/// "Left" means lexicographically less. It is as if the plane were sheared a little, so that no
/// edge is vertical.
pub(crate) struct Graph {
    /// From left to right. A *vertex* is a position here.
    pub(crate) points: Vec<Point2>,
    /// The first input point at each vertex.
    pub(crate) names: Vec<u32>,
    /// The vertex of each input point.
    pub(crate) vertices: Vec<u32>,
    /// Directed to the right, and sorted by tail and then from the bottom up: the paper's queue
    /// PQ⁺.
    ///
    /// Equal edges are merged. The result is a boundary if an odd number of them were.
    pub(crate) edges: Vec<Edge>,
    /// Where the edges out of each vertex start, and then their number.
    starts: Vec<u32>,
}

/// Edges cross or overlap, or a vertex lies inside one.
#[derive(Debug)]
pub(crate) struct Tangled;

impl Graph {
    pub(crate) fn new<const D: usize>(input: &[[f64; D]], edges: &[Edge]) -> Self {
        let names = left_to_right(input);
        let points = work_share::tabulate(names.len(), |at| place(&input[names[at] as usize]));
        let mut graph = Self {
            points,
            names,
            vertices: vec![0; input.len()],
            edges: Vec::new(),
            starts: Vec::new(),
        };
        graph.merge_equal_points();
        graph.group_by_tail(edges);
        graph.order_fans();
        graph
    }

    #[inline]
    pub(crate) fn point(&self, vertex: u32) -> Point2 {
        self.points[vertex as usize]
    }

    /// Whether all vertices are on one line.
    pub(crate) fn is_collinear(&self) -> bool {
        let &[first, .., last] = &self.points[..] else {
            return true;
        };
        self.points
            .iter()
            .all(|&p| orient2d([first, last, p]).is_zero())
    }

    /// The positions of the edges out of `vertices`.
    #[inline]
    pub(crate) fn fans(&self, vertices: Range<u32>) -> Range<usize> {
        self.starts[vertices.start as usize] as usize..self.starts[vertices.end as usize] as usize
    }

    /// Positive if `vertex` is above the line of an edge.
    #[inline(always)]
    pub(crate) fn side(&self, [tail, head]: [u32; 2], vertex: u32) -> Sign {
        orient2d([self.point(tail), self.point(head), self.point(vertex)])
    }

    /// Of two edges on the sweep line, positive if `lower` is still the lower where the first of
    /// them ends.
    #[inline]
    pub(crate) fn clearance(&self, lower: [u32; 2], upper: [u32; 2]) -> Sign {
        let [from, to] = select_unpredictable(lower[1] < upper[1], [upper[1], upper[0]], lower);
        if lower[1] == upper[1] {
            Sign::Positive
        } else {
            self.side([from, to], lower[1].min(upper[1]))
        }
    }

    /// The input points that repeat earlier ones in x and y.
    pub(crate) fn duplicates(&self) -> Vec<Duplicate> {
        if self.points.len() == self.vertices.len() {
            return Vec::new();
        }
        let firsts = self
            .vertices
            .iter()
            .map(|&vertex| self.names[vertex as usize]);
        (0..)
            .zip(firsts)
            .filter(|(index, first)| index != first)
            .map(|(index, first)| Duplicate { index, first })
            .collect()
    }

    /// Keeps the first of each run of equal points, and gives each input point its vertex.
    fn merge_equal_points(&mut self) {
        let mut kept = 0;
        for at in 0..self.points.len() {
            let name = self.names[at];
            if kept == 0 || self.points[kept - 1] != self.points[at] {
                self.points[kept] = self.points[at];
                self.names[kept] = name;
                kept += 1;
            }
            self.vertices[name as usize] = kept as u32 - 1;
        }
        self.points.truncate(kept);
        self.names.truncate(kept);
    }

    /// Edges without length are left out.
    fn group_by_tail(&mut self, edges: &[Edge]) {
        let directed = edges.iter().filter_map(|edge| {
            let [a, b] = edge.ends.map(|end| self.vertices[end as usize]);
            (a != b).then_some(Edge {
                ends: [a.min(b), a.max(b)],
                ..*edge
            })
        });
        let mut starts = vec![0; self.points.len() + 1];
        let mut sorted = vec![Edge::default(); edges.len()];
        let tail = |edge: &Edge| edge.ends[0] as usize;
        site_order::counting_sort(directed, tail, &mut starts[1..], |at, edge| {
            sorted[at] = edge
        });
        sorted.truncate(starts[self.points.len()] as usize);
        self.starts = starts;
        self.edges = sorted;
    }

    /// Sorts the edges out of each vertex by exact slope, and merges those that are equal.
    fn order_fans(&mut self) {
        let mut edges = std::mem::take(&mut self.edges);
        let mut kept = 0;
        for vertex in 0..self.points.len() {
            let fan = self.fans(vertex as u32..vertex as u32 + 1);
            self.starts[vertex] = kept as u32;
            // Most vertices of a ring have one edge in and one out.
            if fan.len() == 1 {
                edges[kept] = edges[fan.start];
                kept += 1;
                continue;
            }
            edges[fan.clone()].sort_unstable_by(|a, b| {
                Ordering::from(self.side(b.ends, a.ends[1]))
                    .then((a.ends, a.source).cmp(&(b.ends, b.source)))
            });
            for i in fan {
                let edge = edges[i];
                match edges[..kept].last_mut() {
                    Some(last) if last.ends == edge.ends => last.boundary ^= edge.boundary,
                    _ => {
                        edges[kept] = edge;
                        kept += 1;
                    }
                }
            }
        }
        edges.truncate(kept);
        self.starts[self.points.len()] = kept as u32;
        self.edges = edges;
    }
}

/// The positions of `points`, by x, then y, then position.
fn left_to_right<const D: usize>(points: &[[f64; D]]) -> Vec<u32> {
    /// About how many points are sorted by one task, in the cache.
    const RUN: usize = 1 << 11;

    // Whole words sort fastest, so x is first cut to 32 bits, which keeps its order but not its
    // differences.
    let halved = |run: &[[f64; D]]| site_order::bounding_box(run.iter().map(|p| [p[0] / 2.0]));
    let [[low], [high]] = site_order::bounding_box(
        work_share::map(points.chunks(16 * RUN), halved)
            .into_iter()
            .flatten(),
    );
    let scale = (f64::from(u32::MAX) / (high - low)).min(f64::MAX);
    let keyed = |(i, p): (usize, &[f64; D])| {
        u64::from(((p[0] / 2.0 - low) * scale) as u32) << 32 | i as u64
    };
    let keys = points.iter().enumerate().map(keyed);
    let sort = |run: &mut [u64]| {
        run.sort_unstable();
        let at = |keyed: &u64| place(&points[*keyed as u32 as usize]);
        for tied in run
            .chunk_by_mut(|a, b| a >> 32 == b >> 32)
            .filter(|tied| tied.len() > 1)
        {
            tied.sort_unstable_by(|a, b| {
                at(a)
                    .partial_cmp(&at(b))
                    .unwrap_or(Ordering::Equal)
                    .then(a.cmp(b))
            });
        }
    };
    let mut order = vec![0; points.len()];
    if points.len() < 2 * RUN {
        for (place, keyed) in order.iter_mut().zip(keys) {
            *place = keyed;
        }
        sort(&mut order);
    } else {
        let leading = (points.len() / RUN).ilog2().min(10);
        let mut ends = vec![0; 1 << leading];
        let run_of = |keyed: &u64| (keyed >> (64 - leading)) as usize;
        site_order::counting_sort(keys, run_of, &mut ends, |at, keyed| order[at] = keyed);
        work_share::map(work_share::runs(&mut order, &ends), sort);
    }
    work_share::tabulate(order.len(), |at| order[at] as u32)
}
