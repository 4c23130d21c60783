//! Bentley and Ottmann's sweep, with exact events: where each edge must be cut, in O((N + k) log N)
//! time for k crossings.
//!
//! An *event* is a vertex or a crossing. At each, the edges through it are cut, and put back on the
//! line in their order beyond it. An edge *grazes* a point if it misses the point by less than
//! rounding. A graze becomes a cut only if the edge is *bent*, by a cut at a rounded crossing.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use cdt_edit::crossing::{Crossing, Segment, rounds_to, steeper};
use geom_predicates::Point2;
use rustc_hash::FxHashSet;
use simplex_mesh::{BuildError, ensure_memory};

use crate::graph::Graph;
use crate::region::key;
use crate::tree::{GROUND, Node, Tree};
use crate::watch::{REPORT_POINTS, Watch};

/// The most bytes that a round holds for each cut that it finds.
const CUT_BYTES: usize = 160;

/// Why the edges are still tangled.
pub(crate) enum Stop {
    /// The edges of these sources cross, and no more crossings are allowed.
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

/// A point that an edge of the graph is to pass through.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) edge: u32,
    pub(super) point: Point2,
}

/// What one sweep found.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) cuts: Vec<Cut>,
    pub(super) crossings: usize,
    pub(super) work: u64,
}

/// Finds the cuts, and stops at the first crossing beyond `allowed`.
pub(super) fn find(graph: &Graph, allowed: usize, watch: &Watch) -> Result<Findings, Stop> {
    let mut sweep = Sweep {
        graph,
        tree: Tree::new(0),
        nodes: vec![GROUND; graph.edges.len()],
        queue: BinaryHeap::new(),
        passing: Vec::new(),
        bent: vec![false; graph.edges.len()],
        grazes: Vec::new(),
        rounded: FxHashSet::default(),
        found: Findings::default(),
    };
    let mut room_for = 1;
    for vertex in 0..graph.points.len() as u32 {
        while let Some(&event) = sweep.queue.peek() {
            let order = event.crossing.compare_point(graph.point(vertex));
            if order.is_gt() {
                break;
            }
            // The queue has a crossing once for each time that two of its edges became neighbours.
            while sweep.queue.peek() == Some(&event) {
                sweep.queue.pop();
            }
            if sweep.found.cuts.len() >= room_for {
                // The cuts are not known ahead, so memory is asked for each time that they have
                // doubled.
                room_for = 2 * sweep.found.cuts.len();
                ensure_memory(CUT_BYTES * room_for)?;
            }
            // A crossing exactly at the vertex is left to `pass_vertex`.
            if order.is_lt() {
                if sweep.found.crossings == allowed {
                    let sources = event.edges.map(|edge| graph.edges[edge as usize].source);
                    return Err(Stop::Crossing {
                        sources,
                        at: event.crossing.rounded,
                    });
                }
                sweep.pass_crossing(&event);
                if sweep.found.crossings.is_multiple_of(REPORT_POINTS) {
                    watch.report()?;
                }
            }
        }
        sweep.pass_vertex(vertex);
        if (vertex as usize + 1).is_multiple_of(REPORT_POINTS) {
            watch.report()?;
        }
    }

    let mut found = sweep.found;
    let is_bent = |cut: &Cut| sweep.bent[cut.edge as usize];
    found.cuts.extend(sweep.grazes.into_iter().filter(is_bent));
    found.work += sweep.tree.work;
    Ok(found)
}

/// Two edges that cross ahead of the line. The leftmost event is the greatest, so that the heap
/// yields it first.
#[derive(Clone, Copy)]
struct Event {
    crossing: Crossing,
    edges: [u32; 2],
}

impl Ord for Event {
    fn cmp(&self, other: &Self) -> Ordering {
        other.crossing.compare(&self.crossing)
    }
}

impl PartialOrd for Event {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Event {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Event {}

struct Sweep<'a> {
    graph: &'a Graph,
    /// The edges on the line, by their positions in the graph.
    tree: Tree<u32>,
    /// The node of each edge that is on the line.
    nodes: Vec<Node>,
    queue: BinaryHeap<Event>,
    /// The edges that leave the current event.
    passing: Vec<u32>,
    /// Whether each edge is cut at a rounded point, and so moves.
    bent: Vec<bool>,
    /// Vertices that an edge misses by less than rounding. They are cuts if it moves.
    grazes: Vec<Cut>,
    /// The points that crossings have been rounded to.
    rounded: FxHashSet<[u64; 2]>,
    found: Findings,
}

impl Sweep<'_> {
    /// Moves the line past `vertex`.
    fn pass_vertex(&mut self, vertex: u32) {
        let graph = self.graph;
        let point = self.graph.point(vertex);
        let side = |edge: u32| graph.side(graph.edges[edge as usize].ends, vertex);
        let (below, _) = self.tree.search(|&edge| side(edge).is_positive());
        let above = self.gather(below, |edge| side(edge).is_zero());

        // Of the edges through the vertex, those that do not end there are cut.
        self.passing
            .retain(|&edge| graph.edges[edge as usize].ends[1] != vertex);
        self.found
            .cuts
            .extend(self.passing.iter().map(|&edge| Cut { edge, point }));

        self.passing
            .extend(graph.fans(vertex..vertex + 1).map(|edge| edge as u32));
        self.graze([below, above], point);
        self.replace_edges(below, above);
    }

    /// Moves the line past a crossing that is no vertex.
    fn pass_crossing(&mut self, event: &Event) {
        let graph = self.graph;
        let point = event.crossing.rounded;

        // More edges than the event's two may pass through the crossing.
        let holds = |edge| event.crossing.is_on(segment(graph, edge));
        let mut below = self.nodes[event.edges[0] as usize];
        while below != GROUND && holds(self.tree[below]) {
            below = self.tree.below(below);
        }
        let above = self.gather(below, holds);

        let first_cut = self.found.cuts.len();
        let first_graze = self.grazes.len();
        // Where k edges nearly meet, some k² crossings round to a few points, and each is grazed by
        // most of the edges. So grazes are sought only once for each point.
        if self.rounded.insert(key(&point)) {
            self.graze([below, above], point);
        }

        // An edge that grazes a rounded crossing is cut at once, and so is bent too.
        let cuts = &mut self.found.cuts;
        cuts.extend(self.passing.iter().map(|&edge| Cut { edge, point }));
        cuts.extend(self.grazes.drain(first_graze..));
        for cut in &cuts[first_cut..] {
            self.bent[cut.edge as usize] = true;
        }

        self.found.crossings += 1;
        self.replace_edges(below, above);
    }

    /// Collects in `passing` the edges above `below` while each `holds` the event. Returns the next
    /// node.
    fn gather(&mut self, below: Node, holds: impl Fn(u32) -> bool) -> Node {
        self.passing.clear();
        let mut node = self.tree.above(below);
        while node != GROUND && holds(self.tree[node]) {
            self.passing.push(self.tree[node]);
            node = self.tree.above(node);
        }
        node
    }

    /// Notes the edges, from `below` down and from `above` up, that pass within rounding of
    /// `point`.
    fn graze(&mut self, [below, above]: [Node; 2], point: Point2) {
        self.graze_from(below, Tree::below, point);
        self.graze_from(above, Tree::above, point);
    }

    fn graze_from(&mut self, mut node: Node, step: fn(&Tree<u32>, Node) -> Node, point: Point2) {
        while node != GROUND && rounds_to(segment(self.graph, self.tree[node]), point) {
            self.grazes.push(Cut {
                edge: self.tree[node],
                point,
            });
            self.found.work += 1;
            node = step(&self.tree, node);
        }
    }

    /// Puts the passing edges between `below` and `above`, in their order after the event.
    fn replace_edges(&mut self, below: Node, above: Node) {
        let graph = self.graph;
        // Beyond a point that edges share, the steeper is the higher.
        self.passing.sort_unstable_by(|&a, &b| {
            Ordering::from(steeper(segment(graph, b), segment(graph, a))).then(a.cmp(&b))
        });
        self.found.work += 1 + self.passing.len() as u64;

        // The nodes between `below` and `above` are reused as far as they go.
        let mut node = below;
        for &edge in &self.passing {
            let next = self.tree.above(node);
            node = if next == above {
                self.tree.insert(node, edge, false)
            } else {
                next
            };
            self.tree[node] = edge;
            self.nodes[edge as usize] = node;
        }
        while self.tree.above(node) != above {
            self.tree.remove(self.tree.above(node));
        }

        self.queue_crossing(node, above);
        if node != below {
            self.queue_crossing(below, self.tree.above(below));
        }
    }

    /// Queues the crossing of two edges that have become neighbours, if they have one.
    fn queue_crossing(&mut self, lower: Node, upper: Node) {
        if lower == GROUND || upper == GROUND {
            return;
        }
        let graph = self.graph;
        let lower = self.tree[lower];
        let upper = self.tree[upper];
        let ends = |edge: u32| graph.edges[edge as usize].ends;
        if graph.clearance(ends(lower), ends(upper)).is_negative() {
            self.queue.push(Event {
                crossing: Crossing::new(segment(graph, upper), segment(graph, lower)),
                edges: [upper, lower],
            });
        }
    }
}

fn segment(graph: &Graph, edge: u32) -> Segment {
    graph.edges[edge as usize].ends.map(|end| graph.point(end))
}
