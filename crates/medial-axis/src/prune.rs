//! Removing the branches that mean little.
//!
//! A branch is judged by how far it reaches beyond the disk at its fork: its longest way to the
//! boundary, less that radius (the erosion thickness of Liu and others 2011). A right-angled corner
//! reaches 0.41 radii, and a bay as far as it is deep.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::{Graph, Stars};

/// Nodes by a length, the least first. The bits of floats that are not negative are in their order.
#[derive(Default)]
struct Heap(BinaryHeap<Reverse<(u64, u32)>>);

impl Heap {
    fn push(&mut self, length: f64, node: u32) {
        self.0.push(Reverse((length.to_bits(), node)));
    }

    fn pop(&mut self) -> Option<(f64, u32)> {
        self.0
            .pop()
            .map(|Reverse((bits, node))| (f64::from_bits(bits), node))
    }
}

/// An edge with all that hangs from it.
struct Branch {
    edge: usize,
    child: u32,
    parent: u32,
    /// The longest way from the parent through it to an end.
    depth: f64,
}

/// Burns the graph from its ends at an even pace. Returns the branches as they go, and the edges
/// that are left at each node.
///
/// Loops do not burn. In a tree, the fires meet at its *root*, which is left with no edges.
fn burn(graph: &Graph, stars: &Stars) -> (Vec<Branch>, Vec<usize>) {
    let nodes = 0..graph.disks.len() as u32;
    let mut degrees: Vec<usize> = nodes.clone().map(|node| stars.of(node).len()).collect();
    let mut is_burnt = vec![false; graph.edges.len()];
    let mut heap = Heap::default();
    let last_spoke = |node, is_burnt: &[bool]| {
        stars
            .of(node)
            .iter()
            .copied()
            .find(|&(edge, _)| !is_burnt[edge])
    };
    // An end is queued by the time at which its fire reaches the next node.
    for end in nodes.filter(|&node| degrees[node as usize] == 1) {
        heap.push(graph.length(stars.of(end)[0].0), end);
    }
    let mut branches = Vec::new();
    while let Some((depth, child)) = heap.pop() {
        let Some((edge, parent)) = last_spoke(child, &is_burnt) else {
            continue;
        };
        is_burnt[edge] = true;
        degrees[child as usize] -= 1;
        degrees[parent as usize] -= 1;
        branches.push(Branch {
            edge,
            child,
            parent,
            depth,
        });
        if degrees[parent as usize] == 1
            && let Some((next, _)) = last_spoke(parent, &is_burnt)
        {
            heap.push(depth + graph.length(next), parent);
        }
    }
    (branches, degrees)
}

/// Removes each branch that reaches less far than `significance` asks at the radius of its fork.
pub(crate) fn prune(graph: &mut Graph, significance: impl Fn(f64) -> f64) {
    let stars = graph.stars();
    let (branches, degrees) = burn(graph, &stars);
    let mut is_child = vec![false; graph.disks.len()];
    for branch in &branches {
        is_child[branch.child as usize] = true;
    }
    let mut is_reached: Vec<bool> = is_child.iter().map(|is_child| !is_child).collect();
    let mut is_kept = vec![true; graph.edges.len()];
    // Backwards, a parent comes before its children, and its deeper branches before the others.
    let mut seen = vec![0; graph.disks.len()];
    for &Branch {
        edge,
        child,
        parent,
        depth,
    } in branches.iter().rev()
    {
        let at = parent as usize;
        let radius = graph.disks[at].radius;
        let is_root = !is_child[at] && degrees[at] == 0;
        let rank = seen[at];
        seen[at] += 1;

        // The deepest branch carries its line on, unless it only runs into a corner. A root has a
        // line to either side.
        let carries_on = if is_root {
            rank < 2
        } else {
            is_child[at] && rank == 0
        };
        let needed = if carries_on {
            significance(radius).min(radius)
        } else {
            significance(radius)
        };
        let is_no_fork = stars.of(parent).len() == 2;
        is_kept[edge] =
            is_reached[at] && (is_no_fork || depth - radius >= needed || (is_root && rank == 0));
        is_reached[child as usize] = is_kept[edge];
    }
    graph.keep(&is_kept);
}

/// Keeps, of each connected part that is no plain ring, only the way between two nodes that are far
/// apart.
pub(crate) fn keep_main_way(graph: &mut Graph) {
    let stars = graph.stars();
    let is_end_or_fork = |node: &u32| ![0, 2].contains(&stars.of(*node).len());
    let mut is_kept = vec![true; graph.edges.len()];
    let mut ways = Ways {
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
        let mut farthest = |from: u32| {
            ways.spread(from, |edge| graph.length(edge));
            ways.reached[ways.reached.len() - 1]
        };
        let start = farthest(first);
        let end = farthest(start);
        // A channel costs its length over its width.
        let width = |edge: usize| {
            graph.edges[edge]
                .iter()
                .map(|&node| graph.disks[node as usize].radius)
                .sum::<f64>()
        };
        ways.spread(start, |edge| graph.length(edge) / width(edge).max(1e-150));
        for &node in &ways.reached {
            is_done[node as usize] = true;
            for &(edge, _) in stars.of(node) {
                is_kept[edge] = false;
            }
        }
        let mut node = end;
        while node != start {
            let (edge, before) = ways.arrivals[node as usize].expect("it was reached");
            is_kept[edge] = true;
            node = before;
        }
    }
    graph.keep(&is_kept);
}

/// The cheapest ways from one node (Dijkstra).
struct Ways<'a> {
    stars: &'a Stars,
    /// The edge by which each node was reached, and the node before.
    arrivals: Vec<Option<(usize, u32)>>,
    /// The nodes, from the nearest to the farthest.
    reached: Vec<u32>,
}

impl Ways<'_> {
    fn spread(&mut self, start: u32, cost: impl Fn(usize) -> f64) {
        for node in self.reached.drain(..) {
            self.arrivals[node as usize] = None;
        }
        // Each step is its node, and how that is reached. The heap holds their positions.
        let mut steps = vec![(start, (0, start))];
        let mut heap = Heap::default();
        heap.push(0.0, 0);
        while let Some((total, step)) = heap.pop() {
            let (node, arrival) = steps[step as usize];
            if self.arrivals[node as usize].is_some() {
                continue;
            }
            self.arrivals[node as usize] = Some(arrival);
            self.reached.push(node);
            for &(edge, next) in self.stars.of(node) {
                heap.push(total + cost(edge), steps.len() as u32);
                steps.push((next, (edge, node)));
            }
        }
    }
}
