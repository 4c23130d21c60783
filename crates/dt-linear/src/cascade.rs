//! One step of the cascade of sets T_j (step 3.2 of [Buchin's algorithm](crate::linear)): the route
//! through a nearest-neighbour graph, and the roots that it starts from.
//!
//! The graph's *vertices* are the sites of S_j and then those of T_j. Only the edges that leave T_j
//! are found. An edge that leaves S_j is never needed to reach a site. Without those edges, each
//! component still has a vertex in S_j or two in T_j, which is all that the analysis asks.

use crate::graph::NeighbourGraph;

/// No vertex.
const NONE: u32 = u32::MAX;

/// How to locate T_j in DT(S_j).
pub(crate) struct Route {
    /// T_(j-1): the first site of each component that has no vertex in S_j.
    pub(crate) roots: Vec<u32>,
    /// An edge to each other site of T_j, from one that is in S_j, is a root, or has been reached.
    pub(crate) edges: Vec<[u32; 2]>,
    pub(crate) work: u64,
}

impl Route {
    /// The route to the sites `wanted`, when those before `inserted` are in. A component's root is
    /// its site of least rank.
    pub(crate) fn new<const D: usize>(
        points: &[[f64; D]],
        ranks: &[u32],
        inserted: usize,
        wanted: &[u32],
    ) -> Self {
        let site = |vertex: u32| match (vertex as usize).checked_sub(inserted) {
            Some(position) => wanted[position],
            None => vertex,
        };
        let count = inserted + wanted.len();
        let graph = NeighbourGraph::of(inserted..count, |vertex| points[site(vertex) as usize]);

        // First come all the sites that can be reached from the triangulation.
        let mut search = GraphSearch::new(&graph.nearest, inserted);
        for vertex in 0..inserted as u32 {
            search.flood(vertex);
        }

        // Each component that is left is flooded twice: to find its root, and then from the root.
        let mut roots = Vec::new();
        for vertex in inserted as u32..count as u32 {
            if !search.reached[vertex as usize] {
                let root = search.least_in_component(vertex, |member| ranks[site(member) as usize]);
                search.flood(root);
                roots.push(site(root));
            }
        }

        let edges = search.edges.into_iter().map(|edge| edge.map(site));
        Self {
            roots,
            edges: edges.collect(),
            work: graph.work + search.work,
        }
    }
}

/// A search along the graph's edges, taken both ways.
struct GraphSearch<'a> {
    nearest: &'a [u32],
    /// A vertex's *followers* are those that have it for their nearest. They are kept as linked
    /// lists, which end at [`NONE`].
    first_follower: Vec<u32>,
    next_follower: Vec<u32>,
    reached: Vec<bool>,
    /// The edge by which each vertex was reached, in order.
    edges: Vec<[u32; 2]>,
    work: u64,
}

impl<'a> GraphSearch<'a> {
    /// The first `inserted` vertices count as reached.
    fn new(nearest: &'a [u32], inserted: usize) -> Self {
        let mut first_follower = vec![NONE; nearest.len()];
        let mut next_follower = vec![NONE; nearest.len()];
        for vertex in inserted..nearest.len() {
            let followed = nearest[vertex] as usize;
            next_follower[vertex] = first_follower[followed];
            first_follower[followed] = vertex as u32;
        }
        let reached = (0..nearest.len()).map(|vertex| vertex < inserted).collect();
        Self {
            nearest,
            first_follower,
            next_follower,
            reached,
            edges: Vec::new(),
            work: 0,
        }
    }

    /// Adds an edge to each vertex that `start` leads to through vertices not yet reached.
    fn flood(&mut self, start: u32) {
        // The search is breadth first, with the new edges for its queue.
        let mut next = self.edges.len();
        self.reached[start as usize] = true;
        self.reach_neighbours(start);
        while let Some(&[_, vertex]) = self.edges.get(next) {
            self.reach_neighbours(vertex);
            next += 1;
        }
    }

    #[inline]
    fn reach_neighbours(&mut self, from: u32) {
        // A vertex of S_j has no edge of its own.
        let nearest = self.nearest[from as usize];
        if nearest != NONE {
            self.reach(from, nearest);
        }
        let mut follower = self.first_follower[from as usize];
        while follower != NONE {
            self.reach(from, follower);
            follower = self.next_follower[follower as usize];
        }
    }

    #[inline]
    fn reach(&mut self, from: u32, to: u32) {
        self.work += 1;
        if !self.reached[to as usize] {
            self.reached[to as usize] = true;
            self.edges.push([from, to]);
        }
    }

    /// The vertex of least `rank` in the component of `vertex`, which is left unreached.
    fn least_in_component(&mut self, vertex: u32, rank: impl Fn(u32) -> u32) -> u32 {
        let first_edge = self.edges.len();
        self.flood(vertex);

        let mut least = vertex;
        self.reached[vertex as usize] = false;
        for [_, member] in self.edges.drain(first_edge..) {
            self.reached[member as usize] = false;
            if rank(member) < rank(least) {
                least = member;
            }
        }
        least
    }
}
