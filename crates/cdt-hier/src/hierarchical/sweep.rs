//! The leaves of the recursion: at each vertex, edges leave and enter the tree (sections 3.3 to 3.5).

use planar_map::{HalfEdge, PlanarMap, VertexId};

use super::nesting::Nesting;
use super::{Piece, ensure_room};
use crate::graph::{Graph, Tangled};
use crate::marked::{FIXED, Marked, NO_EDGE, OUT};
use crate::region::Edge;
use crate::tree::{GROUND, Node, Tree};

const NO_VERTEX: u32 = u32::MAX;

/// An edge on the sweep line, and the gap above it.
#[derive(Clone, Copy)]
struct Floor {
    ends: [u32; 2],
    half: HalfEdge,
    /// The last vertex that touched the gap.
    opener: u32,
    /// The gap's face, as [`Nesting`] names it.
    face: u32,
    inside: bool,
}

pub(super) struct Sweep<'a> {
    graph: &'a Graph,
    tree: Tree<Floor>,
    /// For each vertex, some edge that ends there, or else the ground.
    arrivals: Vec<Node>,
    nesting: Nesting,
    star: Vec<HalfEdge>,
}

impl<'a> Sweep<'a> {
    pub(super) fn new(graph: &'a Graph, bounded: bool) -> Self {
        let ground =
            Floor { ends: [NO_VERTEX; 2], half: NO_EDGE, opener: NO_VERTEX, face: 0, inside: !bounded };
        let arrivals = vec![GROUND; graph.points.len()];
        Self { graph, tree: Tree::new(ground), arrivals, nesting: Nesting::new(), star: Vec::new() }
    }

    /// Moves the line past `vertex`, sets its star in the map, and appends the pieces that end there.
    #[inline]
    pub(super) fn pass(
        &mut self,
        vertex: u32,
        marked: &mut Marked,
        pieces: &mut Vec<Piece>,
    ) -> Result<(), Tangled> {
        let (below, inside) = self.floor_of(vertex)?;
        let (first, fan) = (self.tree.above(below), &self.graph.edges[self.graph.fan(vertex)]);
        let (last, above) = self.close_gaps(below, vertex, &marked.map, pieces);
        self.tree[below].opener = vertex;
        match fan {
            [edge] if first == last && last != below => {
                let floor = self.depart(edge, inside, self.tree[last].face, marked)?;
                (self.tree[last], self.arrivals[edge.ends[1] as usize]) = (floor, last);
                self.check(last, above)?;
            }
            _ => self.exchange([below, last, above], fan, inside, marked)?,
        }
        self.check(below, self.tree.above(below))?;
        marked.map.set_star(&self.star);
        Ok(())
    }

    pub(super) fn finish(self, marked: &mut Marked) {
        marked.work += self.tree.work;
        marked.islands = self.nesting.islands();
    }

    /// The nearest edge that passes below `vertex`, and whether the gap between them is In.
    #[inline]
    fn floor_of(&mut self, vertex: u32) -> Result<(Node, bool), Tangled> {
        let (graph, mut node) = (self.graph, self.arrivals[vertex as usize]);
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
        if touched { Err(Tangled) } else { Ok((node, parity ^ self.tree[GROUND].inside)) }
    }

    /// Ends the gaps that touch `vertex`, from the one above `node` up, and starts its star with the edges
    /// between them. Returns the floor and the ceiling of the highest.
    #[inline]
    fn close_gaps(
        &mut self,
        mut node: Node,
        vertex: u32,
        map: &PlanarMap,
        pieces: &mut Vec<Piece>,
    ) -> (Node, Node) {
        self.star.clear();
        loop {
            let above = self.tree.above(node);
            let (floor, ceiling) = (&self.tree[node], &self.tree[above]);
            if floor.inside && floor.opener != NO_VERTEX {
                pieces.push(Piece {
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
        fan: &[Edge],
        mut inside: bool,
        marked: &mut Marked,
    ) -> Result<(), Tangled> {
        let (top_face, mut node) = (self.tree[last].face, below);
        while self.tree.above(below) != above {
            self.tree.remove(self.tree.above(below));
        }
        for (i, edge) in fan.iter().enumerate() {
            let face = if i + 1 == fan.len() { top_face } else { self.nesting.open() };
            let floor = self.depart(edge, inside, face, marked)?;
            self.nesting.border([self.tree[node].face, face], edge.boundary);
            if edge.boundary && floor.inside {
                self.nesting.note(face, floor.half);
            }
            let previous = node;
            node = self.tree.insert(previous, floor, edge.boundary);
            (self.arrivals[edge.ends[1] as usize], inside) = (node, floor.inside);
            if i > 0 {
                self.check(previous, node)?;
            }
        }
        if fan.is_empty() {
            self.nesting.border([self.tree[below].face, top_face], false);
            return Ok(());
        }
        self.check(node, above)
    }

    /// Takes `edge` from the schedule into the map and the star, unless it is Out on both sides.
    #[inline]
    fn depart(
        &mut self,
        edge: &Edge,
        inside_below: bool,
        face: u32,
        marked: &mut Marked,
    ) -> Result<Floor, Tangled> {
        let (inside, mut half) = (inside_below ^ edge.boundary, NO_EDGE);
        if inside || inside_below {
            ensure_room(&marked.map)?;
            half = marked.map.loose_edge(VertexId::new(edge.ends[0]), VertexId::new(edge.ends[1]));
            marked.mark(half, if inside { FIXED } else { FIXED | OUT });
            marked.mark(marked.map.twin(half), if inside_below { FIXED } else { FIXED | OUT });
            self.star.push(half);
        }
        marked.halves.push(half);
        Ok(Floor { ends: edge.ends, half, opener: edge.ends[0], face, inside })
    }

    /// Fails if two edges that have become neighbours will meet before one of them ends.
    #[inline]
    fn check(&self, lower: Node, upper: Node) -> Result<(), Tangled> {
        let clear = lower == GROUND
            || upper == GROUND
            || self.graph.clearance(self.tree[lower].ends, self.tree[upper].ends).is_positive();
        if clear { Ok(()) } else { Err(Tangled) }
    }
}
