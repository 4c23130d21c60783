//! Cutting an axis down to its centre line: the way between two nodes that are far apart.

use crate::graph::{AxisGraph, Spoke, Stars};
use crate::node_heap::NodeHeap;

/// The least width that a length is divided by, so that the cost of an edge on the boundary is
/// finite.
const LEAST_WIDTH: f64 = 1e-150;

/// Keeps only the main way of each connected part. A part that is a plain loop stays whole.
pub(crate) fn keep(graph: &mut AxisGraph) {
    let stars = graph.stars();
    let is_end_or_fork = |node: &u32| ![0, 2].contains(&stars.of(*node).len());
    let mut is_kept = vec![true; graph.edges.len()];
    let mut ways = ShortestPaths {
        stars: &stars,
        arrivals: vec![None; graph.disks.len()],
        reached: Vec::new(),
    };

    let mut is_done = vec![false; graph.disks.len()];
    for first in (0..graph.disks.len() as u32).filter(is_end_or_fork) {
        if is_done[first as usize] {
            continue;
        }
        // In a tree, the node that is farthest from any other is an end of the longest way.
        let length = |edge: usize| graph.length(edge);
        let start = ways.farthest_from(first, length);
        let end = ways.farthest_from(start, length);

        // A channel costs its length over its width, so the way passes each hole on its wider side.
        let width = |edge: usize| {
            graph.edges[edge]
                .iter()
                .map(|&node| graph.disks[node as usize].radius)
                .sum::<f64>()
        };
        ways.search_from(start, |edge| length(edge) / width(edge).max(LEAST_WIDTH));

        // Drop the whole part, and then take back the edges on the way from its end to its start.
        for &node in &ways.reached {
            is_done[node as usize] = true;
            for spoke in stars.of(node) {
                is_kept[spoke.edge] = false;
            }
        }
        let mut node = end;
        while node != start {
            let back = ways.arrivals[node as usize].expect("it was reached");
            is_kept[back.edge] = true;
            node = back.to;
        }
    }
    graph.keep(&is_kept);
}

/// The cheapest ways from one node, by Dijkstra's algorithm.
struct ShortestPaths<'a> {
    stars: &'a Stars,
    /// For each node that was reached, the spoke that leads back towards the start.
    arrivals: Vec<Option<Spoke>>,
    /// The nodes, from the nearest to the farthest.
    reached: Vec<u32>,
}

/// One way of reaching a node.
#[derive(Clone, Copy)]
struct Step {
    node: u32,
    back: Spoke,
}

impl ShortestPaths<'_> {
    fn farthest_from(&mut self, start: u32, cost: impl Fn(usize) -> f64) -> u32 {
        self.search_from(start, cost);
        self.reached[self.reached.len() - 1]
    }

    /// Finds the ways from `start`, in place of those of the last search.
    fn search_from(&mut self, start: u32, cost: impl Fn(usize) -> f64) {
        for node in self.reached.drain(..) {
            self.arrivals[node as usize] = None;
        }

        // The heap holds positions in `steps`. The spoke back from the start is never followed.
        let mut steps = vec![Step {
            node: start,
            back: Spoke::default(),
        }];
        let mut heap = NodeHeap::default();
        heap.push(0.0, 0);
        while let Some((total, step)) = heap.pop() {
            let Step { node, back } = steps[step as usize];
            if self.arrivals[node as usize].is_some() {
                continue;
            }
            self.arrivals[node as usize] = Some(back);
            self.reached.push(node);
            for &Spoke { edge, to } in self.stars.of(node) {
                heap.push(total + cost(edge), steps.len() as u32);
                steps.push(Step {
                    node: to,
                    back: Spoke { edge, to: node },
                });
            }
        }
    }
}
