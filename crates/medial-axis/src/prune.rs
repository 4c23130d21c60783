//! Removing the branches that mean little.
//!
//! A branch is judged by how far it reaches beyond the disk at its fork: its longest way to the
//! boundary, less that radius (the erosion thickness of Liu and others 2011). A right-angled corner
//! reaches 0.41 radii, and a bay as far as it is deep.

use crate::graph::{AxisGraph, Spoke, Stars};
use crate::node_heap::NodeHeap;

/// An edge with all that hangs from it.
struct Branch {
    edge: usize,
    child: u32,
    parent: u32,
    /// The longest way from the parent through it to an end.
    depth: f64,
}

/// Removes each branch that reaches less far than `significance` asks at the radius of its fork.
pub(crate) fn prune(graph: &mut AxisGraph, significance: impl Fn(f64) -> f64) {
    let stars = graph.stars();
    let (branches, degrees) = burn(graph, &stars);
    // A node is a child if it has burnt. The others are roots, or lie on or between loops.
    let mut is_child = vec![false; graph.disks.len()];
    for branch in &branches {
        is_child[branch.child as usize] = true;
    }
    let mut is_reached: Vec<bool> = is_child.iter().map(|is_child| !is_child).collect();
    let mut is_kept = vec![true; graph.edges.len()];

    // Backwards, a parent comes before its children, and its deeper branches before the others.
    let mut branches_seen = vec![0; graph.disks.len()];
    for branch in branches.iter().rev() {
        let at = branch.parent as usize;
        let radius = graph.disks[at].radius;
        let is_root = !is_child[at] && degrees[at] == 0;
        // 0 for the deepest branch of the parent.
        let rank = branches_seen[at];
        branches_seen[at] += 1;

        // The deepest branch carries the parent's own line on, and goes only if it does no more
        // than run into a corner. A root has such a line to either side.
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
        let is_significant = branch.depth - radius >= needed;
        let is_fork = stars.of(branch.parent).len() != 2;
        // Something must be left of a tree.
        let is_last_line = is_root && rank == 0;

        let keeps = is_reached[at] && (!is_fork || is_significant || is_last_line);
        is_kept[branch.edge] = keeps;
        is_reached[branch.child as usize] = keeps;
    }
    graph.keep(&is_kept);
}

/// Burns the graph from its ends at an even pace. Returns the branches in the order in which they
/// burn, and the number of edges that are left at each node.
///
/// Loops do not burn. In a tree, the fires meet at its *root*, which is left with no edges.
fn burn(graph: &AxisGraph, stars: &Stars) -> (Vec<Branch>, Vec<usize>) {
    let nodes = 0..graph.disks.len() as u32;
    let mut degrees: Vec<usize> = nodes.clone().map(|node| stars.of(node).len()).collect();
    let mut is_burnt = vec![false; graph.edges.len()];
    let mut heap = NodeHeap::default();
    let unburnt_spoke = |node, is_burnt: &[bool]| {
        let mut spokes = stars.of(node).iter().copied();
        spokes.find(|spoke| !is_burnt[spoke.edge])
    };

    // An end is queued by the time at which its fire reaches the next node.
    for end in nodes.filter(|&node| degrees[node as usize] == 1) {
        heap.push(graph.length(stars.of(end)[0].edge), end);
    }

    let mut branches = Vec::new();
    while let Some((depth, child)) = heap.pop() {
        // The fire from the other side may have taken the last edge.
        let Some(Spoke { edge, to: parent }) = unburnt_spoke(child, &is_burnt) else {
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

        // A node burns once it has become an end.
        if degrees[parent as usize] == 1
            && let Some(next) = unburnt_spoke(parent, &is_burnt)
        {
            heap.push(depth + graph.length(next.edge), parent);
        }
    }
    (branches, degrees)
}
