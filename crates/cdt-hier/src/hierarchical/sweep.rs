//! The leaves of the recursion: at each vertex, edges leave and enter the tree (Moreau 1993,
//! sections 3.3 to 3.5).
//!
//! A sweep passes a whole region, or one [strip](super::strips) from the edges that enter it. At a
//! vertex v, the nodes of the tree have these names:
//!
//! ```text
//!   ------------------------  above
//!    last ---.     .---
//!             >-v-<           the fan: the edges that start at v
//!   first ---'     '---
//!   ------------------------  below
//! ```
//!
//! Each gap from `below` to `above` touches v, and yields a [`Piece`] if it is In. The edges from
//! `first` to `last` are then replaced by the fan. If no edge ends at v, `last` is `below`.
//!
//! Any two edges that become neighbours are checked, so a crossing is found before the line reaches
//! it. A vertex costs O(log N) time for each of its edges.

use std::ops::Range;

use planar_map::{HalfEdge, PlanarMap, VertexId};

use super::floor::{Floor, NO_VERTEX};
use super::merges::MergeQueue;
use super::nesting::Nesting;
use super::piece::Piece;
use crate::graph::{Graph, Tangled};
use crate::marked::{FIXED, Marked, NO_EDGE, OUT};
use crate::tree::{GROUND, Node, Tree};
use crate::watch::{Failure, REPORT_POINTS, Tally};

/// The sweep line, between two vertices.
pub(super) struct Sweep<'a> {
    graph: &'a Graph,
    /// The vertices that the line passes.
    vertices: Range<u32>,
    tree: Tree<Floor>,
    /// For each of the `vertices`, some edge that ends there, or else the ground.
    arrivals: Vec<Node>,
    nesting: Nesting,
    /// The half-edges out of the current vertex, counterclockwise.
    star: Vec<HalfEdge>,
}

impl<'a> Sweep<'a> {
    /// A line before `vertices`, with no edges on it.
    pub(super) fn new(graph: &'a Graph, bounded: bool, vertices: Range<u32>) -> Self {
        let ground = Floor::ground(bounded, vertices.start);
        let arrivals = vec![GROUND; vertices.len()];
        Self {
            graph,
            vertices,
            tree: Tree::new(ground),
            arrivals,
            nesting: Nesting::new(),
            star: Vec::new(),
        }
    }

    /// Puts the edges at the ascending positions `entering` on the line, and copies of them in the
    /// map.
    pub(super) fn enter(&mut self, entering: &[u32], marked: &mut Marked) -> Result<(), Tangled> {
        let graph = self.graph;
        for &position in entering {
            let floor = Floor::new(graph, position);
            let (below, _) = self.tree.search(|other| other.starts_below(&floor, graph));
            let is_boundary = graph.edges[position as usize].boundary;
            let node = self.tree.insert(below, floor, is_boundary);
            self.note_arrival(node);
        }

        // With the edges in order, number the gaps from the bottom up and find which are In.
        let mut below = GROUND;
        for gap in 1..=entering.len() as u32 {
            let node = self.tree.above(below);
            // Edges that cross further left have no consistent order. Another strip will find that
            // crossing, but this one must not sweep such a line meanwhile.
            if below != GROUND && !self.tree[below].starts_below(&self.tree[node], graph) {
                return Err(Tangled);
            }
            self.check_neighbours(below, node)?;

            let inside_below = self.tree[below].inside;
            let floor = &mut self.tree[node];
            floor.inside = inside_below ^ graph.edges[floor.position as usize].boundary;
            if floor.inside || inside_below {
                let [tail, head] = floor.ends.map(VertexId::new);
                floor.half = marked.map.loose_edge(tail, head);
            }
            // The true vertex is in an earlier strip. The gap's number stands in for it, until the
            // strips are joined.
            floor.last_vertex = gap;
            floor.face = self.nesting.add_face();
            below = node;
        }
        Ok(())
    }

    /// Passes all the vertices, and makes the merges that join only them.
    pub(super) fn run(
        &mut self,
        marked: &mut Marked,
        merges: &mut MergeQueue,
        tally: &Tally<'_>,
    ) -> Result<(), Failure> {
        // The edges that enter are counted by the strips that they come from.
        let mut counted_edges = marked.map.edge_count();
        let mut counted_until = self.vertices.start;
        let all_levels = self.vertices.len().next_power_of_two().ilog2();

        for vertex in self.vertices.clone() {
            self.pass(vertex, marked, merges)?;

            let is_last = vertex + 1 == self.vertices.end;
            let due_levels = if is_last {
                all_levels
            } else {
                (vertex + 1).trailing_zeros()
            };
            merges.merge_below(due_levels, self.graph, marked)?;

            let passed = (vertex + 1 - counted_until) as usize;
            if is_last || passed == REPORT_POINTS {
                let edges = marked.map.edge_count().saturating_sub(counted_edges);
                tally.add(passed, edges)?;
                counted_edges += edges;
                counted_until = vertex + 1;
            }
        }
        Ok(())
    }

    /// The ground, and the edges on the line from the bottom up.
    pub(super) fn line(&self) -> Vec<Floor> {
        let mut line = vec![self.tree[GROUND]];
        let mut node = self.tree.above(GROUND);
        while node != GROUND {
            line.push(self.tree[node]);
            node = self.tree.above(node);
        }
        line
    }

    /// Adds the work of the tree to `marked`, and returns the faces.
    pub(super) fn finish(self, marked: &mut Marked) -> Nesting {
        marked.work += self.tree.work;
        self.nesting
    }

    /// Moves the line past `vertex`, sets its star in the map, and hands on the pieces that end
    /// there.
    #[inline]
    fn pass(
        &mut self,
        vertex: u32,
        marked: &mut Marked,
        merges: &mut MergeQueue,
    ) -> Result<(), Tangled> {
        let (below, inside) = self.floor_of(vertex)?;
        let first = self.tree.above(below);
        let fan = self.graph.fans(vertex..vertex + 1);

        let (last, above) = self.close_gaps(below, vertex, &marked.map, merges);
        self.tree[below].last_vertex = vertex;

        let one_edge_ends = first == last && last != below;
        if fan.len() == 1 && one_edge_ends {
            // The new edge takes the node of the old one, so the tree keeps its shape. A vertex has
            // an even number of boundary edges, so both are boundaries or neither is, and the gap
            // above stays In or Out.
            let face = self.tree[last].face;
            self.tree[last] = self.start_edge(fan.start, inside, face, marked)?;
            self.note_arrival(last);
            self.check_neighbours(last, above)?;
        } else {
            self.replace_edges([below, last, above], fan, inside, marked)?;
        }
        self.check_neighbours(below, self.tree.above(below))?;

        marked.map.set_star(&self.star);
        Ok(())
    }

    /// The nearest edge that passes below `vertex`, and whether the gap between them is In.
    #[inline]
    fn floor_of(&mut self, vertex: u32) -> Result<(Node, bool), Tangled> {
        let graph = self.graph;
        let mut node = self.arrivals[(vertex - self.vertices.start) as usize];
        if node != GROUND {
            // The edges that end here lie just above the floor, so one of them spares the search.
            while self.tree[node].ends[1] == vertex {
                node = self.tree.below(node);
            }
            return Ok((node, self.tree[node].inside));
        }

        // A vertex inside an edge is compared with that edge on any path to its place in the tree.
        let mut is_on_edge = false;
        let (node, parity) = self.tree.search(|floor| {
            let side = graph.side(floor.ends, vertex);
            is_on_edge |= side.is_zero();
            side.is_positive()
        });
        if is_on_edge {
            Err(Tangled)
        } else {
            Ok((node, parity ^ self.tree[GROUND].inside))
        }
    }

    /// Queues a piece for each gap that touches `vertex` and is In, from the gap above `node` up.
    /// Starts the star of `vertex` with the edges that end there.
    ///
    /// Returns the floor and the ceiling of the highest of those gaps: `last` and `above`.
    #[inline]
    fn close_gaps(
        &mut self,
        mut node: Node,
        vertex: u32,
        map: &PlanarMap,
        merges: &mut MergeQueue,
    ) -> (Node, Node) {
        self.star.clear();
        loop {
            let above = self.tree.above(node);
            let floor = &self.tree[node];
            let ceiling = &self.tree[above];
            if floor.inside && floor.last_vertex != NO_VERTEX {
                merges.add(Piece {
                    left: floor.last_vertex,
                    right: vertex,
                    floor: floor.half,
                    ceiling: ceiling.half,
                });
            }
            if ceiling.ends[1] != vertex {
                // On the left of a vertex, counterclockwise is from the top down.
                self.star.reverse();
                return (node, above);
            }
            if ceiling.half != NO_EDGE {
                self.star.push(map.twin(ceiling.half));
            }
            node = above;
        }
    }

    /// Replaces the edges above `below`, up to `last`, by those of `fan`. The gap above `below` is
    /// In if `inside`.
    fn replace_edges(
        &mut self,
        [below, last, above]: [Node; 3],
        fan: Range<usize>,
        mut inside: bool,
        marked: &mut Marked,
    ) -> Result<(), Tangled> {
        // The gap below `above` goes on past the vertex, and keeps its face.
        let top_face = self.tree[last].face;
        while self.tree.above(below) != above {
            self.tree.remove(self.tree.above(below));
        }
        if fan.is_empty() {
            // The lowest gap and the highest become one.
            self.nesting.unite(self.tree[below].face, top_face);
            return Ok(());
        }

        let mut previous = below;
        for position in fan.clone() {
            let is_boundary = self.graph.edges[position].boundary;
            let is_highest = position + 1 == fan.end;
            let face = if is_highest {
                top_face
            } else {
                self.nesting.add_face()
            };
            let floor = self.start_edge(position, inside, face, marked)?;

            let face_below = self.tree[previous].face;
            if is_boundary {
                self.nesting.add_border(face_below, face);
                if floor.inside {
                    self.nesting.add_sample(face, floor.half);
                }
            } else {
                self.nesting.unite(face_below, face);
            }

            let node = self.tree.insert(previous, floor, is_boundary);
            self.note_arrival(node);
            // The caller checks the lowest edge of the fan against `below`.
            if position > fan.start {
                self.check_neighbours(previous, node)?;
            }
            inside = floor.inside;
            previous = node;
        }
        self.check_neighbours(previous, above)
    }

    /// Notes that the edge at `node` will arrive at its head, if that is in this strip.
    #[inline]
    fn note_arrival(&mut self, node: Node) {
        let head = self.tree[node].ends[1];
        if let Some(arrival) = self.arrivals.get_mut((head - self.vertices.start) as usize) {
            *arrival = node;
        }
    }

    /// Adds the graph's edge at `position` to the map and the star, unless it is Out on both sides.
    /// Returns the edge as the floor of a gap in `face`.
    #[inline(always)]
    fn start_edge(
        &mut self,
        position: usize,
        inside_below: bool,
        face: u32,
        marked: &mut Marked,
    ) -> Result<Floor, Tangled> {
        let edge = &self.graph.edges[position];
        let inside = inside_below ^ edge.boundary;
        let mut half = NO_EDGE;
        if inside || inside_below {
            marked.ensure_room()?;
            let tail = VertexId::new(edge.ends[0]);
            let head = VertexId::new(edge.ends[1]);
            half = marked.map.loose_edge(tail, head);

            // The half-edge runs to the right, so its left face is the gap above.
            let marks = |is_in: bool| if is_in { FIXED } else { FIXED | OUT };
            marked.mark(half, marks(inside));
            marked.mark(marked.map.twin(half), marks(inside_below));
            self.star.push(half);
        }
        marked.halves.push(half);
        Ok(Floor {
            half,
            face,
            inside,
            ..Floor::new(self.graph, position as u32)
        })
    }

    /// Fails if two edges that have become neighbours will meet before one of them ends.
    #[inline]
    fn check_neighbours(&self, lower: Node, upper: Node) -> Result<(), Tangled> {
        let lower = &self.tree[lower];
        let upper = &self.tree[upper];
        // Most neighbours have disjoint ranges of y, which spares the orientation.
        let clear = lower.y_range[1] < upper.y_range[0]
            || self.graph.clearance(lower.ends, upper.ends).is_positive();
        if clear { Ok(()) } else { Err(Tangled) }
    }
}
