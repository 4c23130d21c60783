//! The cascade of sets T_j (step 3.2), and the route through each nearest-neighbour graph.
//!
//! Of the graph of T_j and S_j we find the edges that leave T_j. One that leaves S_j is never
//! needed to reach a site, and each component without it still has a vertex in S_j or two in T_j,
//! which is all that the analysis asks.

use std::iter::successors;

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
    /// The route to the sites `wanted`, when those before `inserted` are in. The first site is that
    /// of least rank.
    pub(crate) fn new<const D: usize>(
        points: &[[f64; D]],
        ranks: &[u32],
        inserted: usize,
        wanted: &[u32],
    ) -> Self {
        let site = |vertex: u32| {
            (vertex as usize)
                .checked_sub(inserted)
                .map_or(vertex, |at| wanted[at])
        };
        let count = (inserted + wanted.len()) as u32;
        let graph = NeighbourGraph::of(inserted..count as usize, |vertex| {
            points[site(vertex) as usize]
        });
        let mut search = Search::new(&graph.nearest, inserted);
        let mut roots = Vec::new();
        for vertex in 0..inserted as u32 {
            search.flood(vertex);
        }
        for vertex in inserted as u32..count {
            if !search.reached[vertex as usize] {
                // One flood finds the component, and a second leaves from its first site.
                let start = search.edges.len();
                search.flood(vertex);
                let members = search
                    .edges
                    .drain(start..)
                    .map(|[_, to]| to)
                    .chain([vertex]);
                let members = members.inspect(|&member| search.reached[member as usize] = false);
                let first = members
                    .min_by_key(|&member| ranks[site(member) as usize])
                    .unwrap_or(vertex);
                search.flood(first);
                roots.push(site(first));
            }
        }
        let edges = search
            .edges
            .into_iter()
            .map(|edge| edge.map(site))
            .collect();
        Self {
            roots,
            edges,
            work: graph.work + search.work,
        }
    }
}

/// A search along the graph's edges, taken both ways.
struct Search<'a> {
    nearest: &'a [u32],
    /// The vertices whose nearest is a given one, as linked lists.
    first_follower: Vec<u32>,
    next_follower: Vec<u32>,
    reached: Vec<bool>,
    edges: Vec<[u32; 2]>,
    work: u64,
}

impl<'a> Search<'a> {
    /// The first `inserted` vertices count as reached.
    fn new(nearest: &'a [u32], inserted: usize) -> Self {
        let mut first_follower = vec![NONE; nearest.len()];
        let mut next_follower = vec![NONE; nearest.len()];
        for vertex in inserted..nearest.len() {
            next_follower[vertex] =
                std::mem::replace(&mut first_follower[nearest[vertex] as usize], vertex as u32);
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

    /// Adds an edge to each vertex that `from` leads to through vertices not yet reached.
    fn flood(&mut self, mut from: u32) {
        self.reached[from as usize] = true;
        for next in self.edges.len().. {
            let some = |vertex: u32| Some(vertex).filter(|&vertex| vertex != NONE);
            let followers = successors(some(self.first_follower[from as usize]), |&vertex| {
                some(self.next_follower[vertex as usize])
            });
            for to in some(self.nearest[from as usize])
                .into_iter()
                .chain(followers)
            {
                self.work += 1;
                if !std::mem::replace(&mut self.reached[to as usize], true) {
                    self.edges.push([from, to]);
                }
            }
            let Some(&[_, to]) = self.edges.get(next) else {
                return;
            };
            from = to;
        }
    }
}
