//! The nearest neighbour of every point, in linear expected time for bounded spread.
//!
//! Buchin's paper derives it from a well-separated pair decomposition of a
//! [quadtree](crate::quadtree). We visit only the pairs of a point and a node that can matter,
//! which has the same bound and a far smaller constant. This file goes through the leaves, and
//! [`nearest`](crate::nearest) searches from each point.

use std::ops::Range;

use site_order::{InputError, Sites};

use crate::nearest::{InnermostWalls, NearestSearch, Wall};
use crate::quadtree::{Halves, NumberedPoint, Quadtree};

/// Each point's nearest other point, by exact distance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NeighbourGraph {
    /// For each point, the least index among the others that are nearest to it. Empty for fewer
    /// than two points.
    pub nearest: Vec<u32>,
    /// About how many steps it took: a measure of its cost that no clock affects.
    pub work: u64,
}

impl NeighbourGraph {
    /// The graph of `points`, of two to six coordinates. Equal points are each other's nearest.
    ///
    /// # Errors
    /// A coordinate is not finite, or there are too many points.
    pub fn new<const D: usize>(points: &[[f64; D]]) -> Result<Self, InputError> {
        let Sites { order, duplicates } = Sites::of(points)?;
        let numbered = |&number: &u32| NumberedPoint {
            point: points[number as usize],
            number,
        };
        let mut graph = Self::among(order.iter().map(numbered).collect(), 0..points.len());

        // Going backwards leaves a repeated point with the first of its repeats.
        for repeat in duplicates.iter().rev() {
            graph.nearest[repeat.index as usize] = repeat.first;
            graph.nearest[repeat.first as usize] = repeat.index;
        }
        Ok(graph)
    }

    /// The edges that leave the `wanted` ones of the distinct, finite points `0..wanted.end`. The
    /// others get `u32::MAX`.
    pub(crate) fn of<const D: usize>(
        wanted: Range<usize>,
        point: impl Fn(u32) -> [f64; D],
    ) -> Self {
        let numbered = |number| NumberedPoint {
            point: point(number),
            number,
        };
        Self::among((0..wanted.end as u32).map(numbered).collect(), wanted)
    }

    /// As [`Self::of`], for distinct points that come with their numbers.
    fn among<const D: usize>(points: Vec<NumberedPoint<D>>, wanted: Range<usize>) -> Self {
        if wanted.end < 2 {
            return Self {
                nearest: Vec::new(),
                work: 0,
            };
        }
        let tree = Quadtree::new(points);
        let mut nearest = vec![u32::MAX; wanted.end];
        let mut search = NearestSearch::new(&tree);

        // Go through the tree depth first, so that the search always has the path to the leaf.
        let mut unvisited = vec![Unvisited {
            node: tree.root,
            depth: 0,
            wall: Wall::default(),
            innermost: [[0; D]; 2],
        }];
        while let Some(visit) = unvisited.pop() {
            search.enter(visit.depth, visit.wall);
            let node = &tree.nodes[visit.node as usize];
            if let Some(halves) = node.halves {
                unvisited.push(visit.half(halves, 1));
                unvisited.push(visit.half(halves, 0));
                continue;
            }
            for query in tree.points_in(&node.points) {
                if query.number as usize >= wanted.start {
                    nearest[query.number as usize] = search.nearest(query, node, visit.innermost);
                }
            }
        }
        Self {
            nearest,
            work: tree.work + search.work,
        }
    }
}

/// A node that the traversal has yet to enter.
struct Unvisited<const D: usize> {
    node: u32,
    depth: usize,
    /// The wall between the node and its sibling.
    wall: Wall,
    innermost: InnermostWalls<D>,
}

impl<const D: usize> Unvisited<D> {
    /// The lower (0) or the upper (1) of this node's `halves`.
    #[inline]
    fn half(&self, halves: Halves, which: usize) -> Self {
        let sibling = 1 - which;
        let depth = self.depth + 1;

        // The wall towards the sibling becomes the innermost in its direction.
        let mut innermost = self.innermost;
        let outer = std::mem::replace(&mut innermost[sibling][halves.axis as usize], depth as u32);
        let wall = Wall {
            at: halves.facing[sibling],
            behind: halves.nodes[sibling],
            outer,
        };
        Self {
            node: halves.nodes[which],
            depth,
            wall,
            innermost,
        }
    }
}
