//! The leaves of the recursion: at each vertex, edges leave and enter the tree (sections 3.3 to
//! 3.5).
//!
//! A sweep passes a whole region, or one [strip](super::strips) from the edges that enter it.

use std::cmp::Ordering;
use std::ops::Range;

use planar_map::{HalfEdge, PlanarMap, VertexId};

use super::ensure_room;
use super::merges::{Merges, Piece};
use super::nesting::Nesting;
use crate::graph::{Graph, Tangled};
use crate::marked::{FIXED, Marked, NO_EDGE, OUT};
use crate::tree::{GROUND, Node, Tree};
use crate::watch::{Failure, REPORT_POINTS, Tally};

const NO_VERTEX: u32 = u32::MAX;

/// An edge on the sweep line, and the gap above it.
#[derive(Clone, Copy)]
pub(super) struct Floor {
    pub(super) ends: [u32; 2],
    /// The edge's position in the graph.
    position: u32,
    pub(super) half: HalfEdge,
    /// The last vertex that touched the gap. Until one of this strip has, the gap's number on its
    /// first line.
    pub(super) opener: u32,
    /// The gap's face, as [`Nesting`] names it.
    pub(super) face: u32,
    inside: bool,
    /// The least and the greatest y of the edge.
    heights: [f64; 2],
}

impl Floor {
    /// The half-edge that the edge has in the strip of its tail, where `whole` is the map of all
    /// the strips.
    pub(super) fn original(&self, whole: &Marked) -> HalfEdge {
        if self.half == NO_EDGE {
            NO_EDGE
        } else {
            whole.halves[self.position as usize]
        }
    }
}

pub(super) struct Sweep<'a> {
    graph: &'a Graph,
    /// The vertices that the line passes.
    vertices: Range<u32>,
    tree: Tree<Floor>,
    /// For each of the `vertices`, some edge that ends there, or else the ground.
    arrivals: Vec<Node>,
    nesting: Nesting,
    star: Vec<HalfEdge>,
}

impl<'a> Sweep<'a> {
    /// A line before `vertices`, with no edges on it.
    pub(super) fn new(graph: &'a Graph, bounded: bool, vertices: Range<u32>) -> Self {
        let ground = Floor {
            ends: [NO_VERTEX; 2],
            position: 0,
            half: NO_EDGE,
            opener: if vertices.start == 0 { NO_VERTEX } else { 0 },
            face: 0,
            inside: !bounded,
            // The ground is below the lowest edge and above the highest, so it is clear of both.
            heights: [f64::INFINITY, f64::NEG_INFINITY],
        };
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
        // Two edges are compared at the later tail. Those of one tail come from the bottom up.
        let is_below = |lower: &Floor, upper: &Floor| match lower.ends[0].cmp(&upper.ends[0]) {
            Ordering::Less => graph.side(lower.ends, upper.ends[0]).is_positive(),
            Ordering::Equal => lower.position < upper.position,
            Ordering::Greater => graph.side(upper.ends, lower.ends[0]).is_negative(),
        };
        for &position in entering {
            let floor = self.floor(position);
            let (below, _) = self.tree.search(|other| is_below(other, &floor));
            let node = self
                .tree
                .insert(below, floor, graph.edges[position as usize].boundary);
            self.expect(node);
        }
        let mut below = GROUND;
        for gap in 1..=entering.len() as u32 {
            let node = self.tree.above(below);
            // The strips on the left may yet find a crossing. Until then the line must be one that
            // can be swept.
            if below != GROUND && !is_below(&self.tree[below], &self.tree[node]) {
                return Err(Tangled);
            }
            self.check(below, node)?;
            let mut floor = self.tree[node];
            floor.inside = self.tree[below].inside ^ graph.edges[floor.position as usize].boundary;
            if floor.inside || self.tree[below].inside {
                floor.half = marked
                    .map
                    .loose_edge(VertexId::new(floor.ends[0]), VertexId::new(floor.ends[1]));
            }
            self.tree[node] = Floor {
                opener: gap,
                face: self.nesting.open(),
                ..floor
            };
            below = node;
        }
        Ok(())
    }

    /// Passes all the vertices, and makes the merges that join only them.
    pub(super) fn run(
        &mut self,
        marked: &mut Marked,
        merges: &mut Merges,
        tally: &Tally<'_>,
    ) -> Result<(), Failure> {
        // The edges that enter are counted by the strips that they come from.
        let mut counted_edges = marked.map.edge_count();
        let mut counted_until = self.vertices.start;
        let levels = self.vertices.len().next_power_of_two().ilog2();
        for vertex in self.vertices.clone() {
            self.pass(vertex, marked, merges)?;
            let is_last = vertex + 1 == self.vertices.end;
            merges.make(
                if is_last {
                    levels
                } else {
                    (vertex + 1).trailing_zeros()
                },
                self.graph,
                marked,
            )?;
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
        let above = |&node: &Node| Some(self.tree.above(node)).filter(|&above| above != GROUND);
        std::iter::successors(Some(GROUND), above)
            .map(|node| self.tree[node])
            .collect()
    }

    /// Moves the line past `vertex`, sets its star in the map, and hands on the pieces that end
    /// there.
    #[inline]
    fn pass(
        &mut self,
        vertex: u32,
        marked: &mut Marked,
        merges: &mut Merges,
    ) -> Result<(), Tangled> {
        let (below, inside) = self.floor_of(vertex)?;
        let first = self.tree.above(below);
        let fan = self.graph.fans(vertex..vertex + 1);
        let (last, above) = self.close_gaps(below, vertex, &marked.map, merges);
        self.tree[below].opener = vertex;
        if fan.len() == 1 && first == last && last != below {
            // One edge ends and one starts, so the tree keeps its shape.
            self.tree[last] = self.depart(fan.start, inside, self.tree[last].face, marked)?;
            self.expect(last);
            self.check(last, above)?;
        } else {
            self.exchange([below, last, above], fan, inside, marked)?;
        }
        self.check(below, self.tree.above(below))?;
        marked.map.set_star(&self.star);
        Ok(())
    }

    pub(super) fn finish(self, marked: &mut Marked) -> Nesting {
        marked.work += self.tree.work;
        self.nesting
    }

    /// The nearest edge that passes below `vertex`, and whether the gap between them is In.
    #[inline]
    fn floor_of(&mut self, vertex: u32) -> Result<(Node, bool), Tangled> {
        let graph = self.graph;
        let mut node = self.arrivals[(vertex - self.vertices.start) as usize];
        if node != GROUND {
            while self.tree[node].ends[1] == vertex {
                node = self.tree.below(node);
            }
            return Ok((node, self.tree[node].inside));
        }
        let mut touched = false;
        let (node, parity) = self.tree.search(|floor| {
            let side = graph.side(floor.ends, vertex);
            touched |= side.is_zero();
            side.is_positive()
        });
        if touched {
            Err(Tangled)
        } else {
            Ok((node, parity ^ self.tree[GROUND].inside))
        }
    }

    /// Ends the gaps that touch `vertex`, from the one above `node` up, and starts its star with
    /// the edges between them. Returns the floor and the ceiling of the highest.
    #[inline]
    fn close_gaps(
        &mut self,
        mut node: Node,
        vertex: u32,
        map: &PlanarMap,
        merges: &mut Merges,
    ) -> (Node, Node) {
        self.star.clear();
        loop {
            let above = self.tree.above(node);
            let floor = &self.tree[node];
            let ceiling = &self.tree[above];
            if floor.inside && floor.opener != NO_VERTEX {
                merges.add(Piece {
                    left: floor.opener,
                    right: vertex,
                    floor: floor.half,
                    ceiling: ceiling.half,
                });
            }
            if ceiling.ends[1] != vertex {
                self.star.reverse();
                return (node, above);
            }
            if ceiling.half != NO_EDGE {
                self.star.push(map.twin(ceiling.half));
            }
            node = above;
        }
    }

    /// Replaces the edges above `below`, up to `last`, by those of `fan`.
    fn exchange(
        &mut self,
        [below, last, above]: [Node; 3],
        fan: Range<usize>,
        mut inside: bool,
        marked: &mut Marked,
    ) -> Result<(), Tangled> {
        let top_face = self.tree[last].face;
        let mut node = below;
        while self.tree.above(below) != above {
            self.tree.remove(self.tree.above(below));
        }
        for position in fan.clone() {
            let edge = &self.graph.edges[position];
            let face = if position + 1 == fan.end {
                top_face
            } else {
                self.nesting.open()
            };
            let floor = self.depart(position, inside, face, marked)?;
            self.nesting
                .border([self.tree[node].face, face], edge.boundary);
            if edge.boundary && floor.inside {
                self.nesting.note(face, floor.half);
            }
            let previous = node;
            node = self.tree.insert(previous, floor, edge.boundary);
            self.expect(node);
            inside = floor.inside;
            if position > fan.start {
                self.check(previous, node)?;
            }
        }
        if fan.is_empty() {
            self.nesting
                .border([self.tree[below].face, top_face], false);
            return Ok(());
        }
        self.check(node, above)
    }

    /// Notes that the edge at `node` will arrive at its head, if that is in this strip.
    #[inline]
    fn expect(&mut self, node: Node) {
        let head = self.tree[node].ends[1];
        if let Some(arrival) = self.arrivals.get_mut((head - self.vertices.start) as usize) {
            *arrival = node;
        }
    }

    /// The edge at `position`, as yet Out and not in the map.
    #[inline]
    fn floor(&self, position: u32) -> Floor {
        let ends = self.graph.edges[position as usize].ends;
        let [a, b] = ends.map(|end| self.graph.point(end)[1]);
        let heights = [a.min(b), a.max(b)];
        Floor {
            ends,
            position,
            half: NO_EDGE,
            opener: ends[0],
            face: 0,
            inside: false,
            heights,
        }
    }

    /// Takes the edge at `position` from the schedule into the map and the star, unless it is Out
    /// on both sides.
    #[inline(always)]
    fn depart(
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
            ensure_room(&marked.map)?;
            half = marked
                .map
                .loose_edge(VertexId::new(edge.ends[0]), VertexId::new(edge.ends[1]));
            marked.mark(half, if inside { FIXED } else { FIXED | OUT });
            marked.mark(
                marked.map.twin(half),
                if inside_below { FIXED } else { FIXED | OUT },
            );
            self.star.push(half);
        }
        marked.halves.push(half);
        Ok(Floor {
            half,
            face,
            inside,
            ..self.floor(position as u32)
        })
    }

    /// Fails if two edges that have become neighbours will meet before one of them ends.
    #[inline]
    fn check(&self, lower: Node, upper: Node) -> Result<(), Tangled> {
        let lower = &self.tree[lower];
        let upper = &self.tree[upper];
        // Most neighbours share no height, which spares the orientation.
        let clear = lower.heights[1] < upper.heights[0]
            || self.graph.clearance(lower.ends, upper.ends).is_positive();
        if clear { Ok(()) } else { Err(Tangled) }
    }
}
