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
        let present = |edge: HalfEdge| {
            edge.index() < self.capacity() && self.origin(edge).index() < self.vertex_count()
        };
        let mut degrees = vec![0; self.vertex_count()];
        let lower = (0..self.used).map(HalfEdge);
        let mut free = vec![false; self.used as usize];
        for edge in self.free.iter() {
            free[edge.index()] = true;
        }
        for edge in lower
            .filter(|edge| !free[edge.index()])
            .flat_map(|edge| [edge, self.twin(edge)])
        {
            let next = self.next(edge);
            if !(present(edge)
                && present(next)
                && self.prev(next) == edge
                && self.origin(next) == self.head(edge))
            {
                return Err(MapFault::BrokenChain(edge));
            }
            degrees[self.origin(edge).index()] += 1;
        }
        for vertex in self.vertices() {
            let starts_here = self
                .outgoing(vertex)
                .is_none_or(|edge| present(edge) && self.origin(edge) == vertex);
            if !starts_here || self.star(vertex).count() != degrees[vertex.index()] {
                return Err(MapFault::BrokenStar(vertex));
            }
        }
        let joined = degrees.iter().filter(|&&degree| degree > 0).count();
        let planar = joined + self.faces().count() == self.edge_count() + 2 * self.components();
        if planar {
            Ok(())
        } else {
            Err(MapFault::NotPlanar)
        }
    }

    /// How many connected components have an edge.
    fn components(&self) -> usize {
        let mut seen = vec![false; self.vertex_count()];
        let mut flood = |start: VertexId| {
            let fresh = !seen[start.index()];
            let mut stack = vec![start];
            while let Some(vertex) = stack.pop() {
                if !std::mem::replace(&mut seen[vertex.index()], true) {
                    stack.extend(self.star(vertex).map(|edge| self.head(edge)));
                }
            }
            fresh
        };
        self.vertices()
            .filter(|&vertex| self.outgoing(vertex).is_some() && flood(vertex))
            .count()
    }
}
