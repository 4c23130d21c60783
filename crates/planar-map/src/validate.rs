//! The check that a map is consistent and planar.

use std::fmt;

use crate::{HalfEdge, PlanarMap, VertexId};

/// What is wrong with a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapFault {
    /// The half-edge is not chained to one that starts where it ends.
    BrokenChain(HalfEdge),
    /// The half-edges out of the vertex do not form one star.
    BrokenStar(VertexId),
    /// Euler's formula fails: some edges cross.
    NotPlanar,
}

impl fmt::Display for MapFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BrokenChain(edge) => write!(f, "{edge:?} is not chained to its successor"),
            Self::BrokenStar(vertex) => write!(f, "the edges at {vertex:?} do not form one star"),
            Self::NotPlanar => f.write_str("the map is not planar"),
        }
    }
}

impl std::error::Error for MapFault {}

impl PlanarMap {
    /// Checks the links, the stars, and Euler's formula, in linear time.
    ///
    /// # Errors
    /// The first fault found.
    pub fn validate(&self) -> Result<(), MapFault> {
        let degrees = self.check_chains()?;
        self.check_stars(&degrees)?;

        // Each component has an outer boundary of its own, so each has V - E + F = 2.
        let joined_vertices = degrees.iter().filter(|&&degree| degree > 0).count();
        if joined_vertices + self.faces().count() != self.edge_count() + 2 * self.components() {
            return Err(MapFault::NotPlanar);
        }
        Ok(())
    }

    /// Checks that each half-edge is chained to its successor, and returns each vertex's degree.
    fn check_chains(&self) -> Result<Vec<usize>, MapFault> {
        // The entries are under test, so the list of free edges decides which of them are in use.
        let mut is_free = vec![false; self.used as usize];
        for edge in &self.free {
            is_free[edge.index()] = true;
        }
        let edges = (0..self.used)
            .map(HalfEdge)
            .filter(|edge| !is_free[edge.index()]);

        let mut degrees = vec![0; self.vertex_count()];
        for edge in edges.flat_map(|edge| [edge, self.twin(edge)]) {
            let next = self.next(edge);
            let is_chained = self.is_in_range(edge)
                && self.is_in_range(next)
                && self.prev(next) == edge
                && self.origin(next) == self.head(edge);
            if !is_chained {
                return Err(MapFault::BrokenChain(edge));
            }
            degrees[self.origin(edge).index()] += 1;
        }
        Ok(degrees)
    }

    /// Checks that one turn around each vertex meets all the half-edges out of it.
    fn check_stars(&self, degrees: &[usize]) -> Result<(), MapFault> {
        for vertex in self.vertices() {
            let starts_here = self
                .outgoing(vertex)
                .is_none_or(|edge| self.is_in_range(edge) && self.origin(edge) == vertex);
            if !starts_here || self.star(vertex).count() != degrees[vertex.index()] {
                return Err(MapFault::BrokenStar(vertex));
            }
        }
        Ok(())
    }

    /// Whether `edge` is an entry of the array, and starts at a vertex of the map.
    fn is_in_range(&self, edge: HalfEdge) -> bool {
        edge.index() < self.capacity() && self.origin(edge).index() < self.vertex_count()
    }

    /// How many connected components have an edge.
    fn components(&self) -> usize {
        let mut seen = vec![false; self.vertex_count()];
        let mut stack = Vec::new();
        let mut count = 0;
        for start in self.vertices() {
            if seen[start.index()] || self.outgoing(start).is_none() {
                continue;
            }
            count += 1;
            stack.push(start);
            while let Some(vertex) = stack.pop() {
                if !seen[vertex.index()] {
                    seen[vertex.index()] = true;
                    stack.extend(self.star(vertex).map(|edge| self.head(edge)));
                }
            }
        }
        count
    }
}
