//! The form in which every algorithm takes its input: vertices in lexicographic order, and edges in
//! the order in which a sweep meets them.
//!
//! The *name* of a vertex is the number of the first input point at it. The *fan* of a vertex is
//! the edges that leave it to the right. The *position* of an edge is its index in
//! [`Graph::edges`].

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::ops::Range;

use geom_predicates::{Point2, Sign, orient2d};
use site_order::Duplicate;

use crate::lexicographic::left_to_right;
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
    /// Where the fan of each vertex starts in `edges`, and last the number of edges.
    starts: Vec<u32>,
}

/// Edges cross or overlap, or a vertex lies inside one.
#[derive(Debug)]
pub(crate) struct Tangled;

impl Graph {
    /// The graph of `edges` between the `input` points, in O(N log N) time.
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
    /// them ends, or if they end together.
    #[inline]
    pub(crate) fn clearance(&self, lower: [u32; 2], upper: [u32; 2]) -> Sign {
        // The head that comes first is tested against the other edge. `upper` is reversed, so that
        // its positive side is below it. Selecting the edge spares a branch.
        let lower_ends_first = lower[1] < upper[1];
        let [from, to] = select_unpredictable(lower_ends_first, [upper[1], upper[0]], lower);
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
        let mut duplicates = Vec::new();
        for (index, &vertex) in (0..).zip(&self.vertices) {
            let first = self.names[vertex as usize];
            if first != index {
                duplicates.push(Duplicate { index, first });
            }
        }
        duplicates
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

    /// Directs the `edges` to the right, and sorts them by tail. Those without length are left out.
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

            // Of equal edges, the one with the least source comes first, and is the one kept.
            edges[fan.clone()].sort_unstable_by(|a, b| {
                let by_slope = Ordering::from(self.side(b.ends, a.ends[1]));
                by_slope.then((a.ends, a.source).cmp(&(b.ends, b.source)))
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
