//! The nearest neighbour of every point, in linear expected time for bounded spread.
//!
//! The paper derives it from a well-separated pair decomposition of a [quadtree](crate::quadtree).
//! We visit only the pairs of a point and a node that can matter, which has the same bound and a
//! far smaller constant.
//!
//! - A point starts with the best of its own leaf, and looks behind each wall of an ancestor that
//!   the ball through that best crosses. The grid is shifted at random, so those ancestors are O(1)
//!   levels up, expected.
//! - Nodes smaller than the ball are opened largest first, and each offers a point of its own. So a
//!   node of size s is opened only within r + O(s) of a point whose nearest neighbour is at r.
//! - Each point opens O(1) nodes of each size above r. Each node is opened by O(1) points whose r
//!   is above its size, since their balls are empty and all come near it (Callahan and Kosaraju,
//!   1995).
//!
//! Rounded distances only feed a filter: those that are close are compared exactly.

use std::ops::Range;

use geom_predicates::exact::{ROUNDOFF, difference, dot};
use geom_predicates::{Sign, farther};
use site_order::{InputError, Sites};

use crate::quadtree::{Halves, Node, Quadtree};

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
        let mut graph = Self::among(
            order.iter().map(|&i| (points[i as usize], i)).collect(),
            0..points.len(),
        );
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
        Self::among(
            (0..wanted.end as u32).map(|i| (point(i), i)).collect(),
            wanted,
        )
    }

    /// Likewise, for distinct points with their numbers.
    fn among<const D: usize>(points: Vec<([f64; D], u32)>, wanted: Range<usize>) -> Self {
        if wanted.end < 2 {
            return Self {
                nearest: Vec::new(),
                work: 0,
            };
        }
        let tree = Quadtree::new(points);
        let mut nearest = vec![u32::MAX; wanted.end];
        let mut search = Search::new(&tree);
        let mut unvisited = vec![(0, tree.root, Wall::default(), [[0; D]; 2])];
        while let Some((depth, node, wall, room)) = unvisited.pop() {
            search.path.truncate(depth);
            search.path.push(wall);
            let node = &tree.nodes[node as usize];
            let Some(Halves {
                axis,
                nodes,
                facing,
            }) = node.halves
            else {
                for own in tree
                    .points_in(&node.points)
                    .iter()
                    .filter(|own| own.1 as usize >= wanted.start)
                {
                    nearest[own.1 as usize] = search.nearest(own, node, room);
                }
                continue;
            };
            for side in 0..2 {
                let mut room = room;
                let outer = std::mem::replace(&mut room[side][axis as usize], depth as u32 + 1);
                unvisited.push((
                    depth + 1,
                    nodes[1 - side],
                    Wall {
                        at: facing[side],
                        behind: nodes[side],
                        outer,
                    },
                    room,
                ));
            }
        }
        Self {
            nearest,
            work: tree.work + search.work,
        }
    }
}

/// Where the sibling of a node starts, along the axis that parts them.
#[derive(Clone, Copy, Default)]
struct Wall {
    at: f64,
    behind: u32,
    /// The depth of the next wall in the same direction, or 0 if there is none.
    outer: u32,
}

/// The search for one point's nearest neighbour.
struct Search<'a, const D: usize> {
    tree: &'a Quadtree<D>,
    /// The wall of each node from the root to the present leaf.
    path: Vec<Wall>,
    /// The nodes still to be opened that are larger than the ball.
    large: Vec<u32>,
    /// The other nodes still to be opened, by their [`Search::classes`], and a bit for each list
    /// that has any.
    waiting: [Vec<u32>; 64],
    occupied: u64,
    /// For each node, about how many times the root's size must be halved to give its own.
    classes: Vec<u8>,
    /// A power of two by which differences are multiplied, so that their squares stay in range.
    scale: f64,
    own: &'a ([f64; D], u32),
    best: &'a ([f64; D], u32),
    /// Rounded squared distances below the first are less than that of `best`, and those above the
    /// second greater.
    doubt: [f64; 2],
    work: u64,
}

impl<'a, const D: usize> Search<'a, D> {
    fn new(tree: &'a Quadtree<D>) -> Self {
        let size = |Node {
                        bounds: [low, high],
                        ..
                    }: &Node<D>| exponent(difference(high, low));
        let top = size(&tree.nodes[tree.root as usize]);
        let any = &tree.points[0];
        Self {
            tree,
            path: Vec::new(),
            large: Vec::new(),
            waiting: std::array::from_fn(|_| Vec::new()),
            occupied: 0,
            classes: tree
                .nodes
                .iter()
                .map(|node| (top - size(node)).min(63) as u8)
                .collect(),
            scale: 1.0,
            own: any,
            best: any,
            doubt: [0.0; 2],
            work: tree.nodes.len() as u64,
        }
    }

    /// The number of the point nearest to `own`, which is in the `leaf` at the end of the path.
    ///
    /// `room` has the depth of the innermost wall below the leaf along each axis, and of that above
    /// it.
    fn nearest(
        &mut self,
        own: &'a ([f64; D], u32),
        leaf: &Node<D>,
        mut room: [[u32; D]; 2],
    ) -> u32 {
        self.own = own;
        self.best = own;
        self.doubt = [f64::INFINITY; 2];
        self.scan(leaf);
        if leaf.points.len() == 1 {
            let sibling = &self.tree.nodes[self.path[self.path.len() - 1].behind as usize];
            self.offer(&self.tree.points[sibling.points.start as usize]);
        }
        // The innermost wall comes first, so that the ball has shrunk before it meets those that
        // are dear to cross.
        while let Some((at, depth)) = room
            .as_flattened_mut()
            .iter_mut()
            .enumerate()
            .max_by_key(|wall| *wall.1)
            && *depth != 0
        {
            let wall = self.path[std::mem::take(depth) as usize];
            self.work += 1;
            if self.spans(wall.at - own.0[at % D]) {
                self.visit(wall.behind);
                *depth = wall.outer;
            }
        }
        while self.occupied != 0 {
            let class = self.occupied.trailing_zeros() as usize;
            match self.waiting[class]
                .pop()
                .map(|node| &self.tree.nodes[node as usize])
            {
                Some(
                    node @ Node {
                        halves: Some(halves),
                        ..
                    },
                ) if self.reaches(node) => {
                    for half in halves.nodes {
                        self.visit(half);
                    }
                }
                Some(_) => {}
                None => self.occupied ^= 1 << class,
            }
        }
        self.best.1
    }

    /// Searches a node, but for its parts that are smaller than the ball: those are queued.
    #[inline]
    fn visit(&mut self, node: u32) {
        self.descend(node);
        while let Some(node) = self.large.pop() {
            self.descend(node);
        }
    }

    /// Follows the nearer halves down from a node, and notes the others that the ball may reach.
    #[inline(always)]
    fn descend(&mut self, mut number: u32) {
        loop {
            let node = &self.tree.nodes[number as usize];
            self.work += 1;
            if !self.reaches(node) {
                return;
            }
            let Some(Halves {
                axis,
                nodes,
                facing,
            }) = node.halves
            else {
                return self.scan(node);
            };
            let [low, high] = &node.bounds;
            let x = self.own.0[axis as usize];
            if (0..D).all(|k| self.spans(2.0 * (high[k] - low[k]))) {
                return self.queue(number);
            }
            let nearer = usize::from(facing[1] - x < x - facing[0]);
            if self.spans(facing[1 - nearer] - x) {
                self.large.push(nodes[1 - nearer]);
            }
            number = nodes[nearer];
        }
    }

    fn queue(&mut self, number: u32) {
        let node = &self.tree.nodes[number as usize];
        let class = self.classes[number as usize];
        self.offer(&self.tree.points[node.points.start as usize]);
        self.waiting[usize::from(class)].push(number);
        self.occupied |= 1 << class;
    }

    #[inline(always)]
    fn scan(&mut self, leaf: &Node<D>) {
        for other in self.tree.points_in(&leaf.points).iter() {
            self.offer(other);
        }
    }

    /// Whether the best distance may be as great as `length`.
    #[inline(always)]
    fn spans(&self, length: f64) -> bool {
        (length * self.scale).powi(2) <= self.doubt[1]
    }

    /// Whether `node` may hold a point as near as the best.
    #[inline(always)]
    fn reaches(
        &self,
        Node {
            bounds: [low, high],
            ..
        }: &Node<D>,
    ) -> bool {
        let p = self.own.0;
        self.square(std::array::from_fn(|k| {
            lesser(lesser(p[k] - low[k], high[k] - p[k]), 0.0)
        })) <= self.doubt[1]
    }

    #[inline(always)]
    fn offer(&mut self, other: &'a ([f64; D], u32)) {
        let square = self.square(difference(&other.0, &self.own.0));
        self.work += 1;
        if square <= self.doubt[1]
            && other.1 != self.own.1
            && (square < self.doubt[0] || self.is_better(other))
        {
            self.best = other;
            self.doubt = if (1e-200..1e200).contains(&square) {
                doubt_around(square)
            } else {
                self.rescale()
            };
        }
    }

    /// Brings the best distance near 1, and returns the doubt about it.
    ///
    /// The scale is at least 2^-680, so a distance in range is below 2^1013, and less than any that
    /// overflows.
    #[cold]
    fn rescale(&mut self) -> [f64; 2] {
        let offset = difference(&self.best.0, &self.own.0);
        self.scale = f64::from_bits(2046u64.saturating_sub(exponent(offset)).max(1023 - 680) << 52);
        Some(self.square(offset))
            .filter(|&square| square < 1e200)
            .map_or([0.0, f64::INFINITY], doubt_around)
    }

    #[inline(never)]
    fn is_better(&self, other: &([f64; D], u32)) -> bool {
        let by_number = || Sign::from(self.best.1.cmp(&other.1));
        self.best.1 == self.own.1
            || (self.best.1 != other.1
                && farther(self.best.0, other.0, self.own.0)
                    .or_else(by_number)
                    .is_positive())
    }

    /// The scaled square of a vector.
    #[inline(always)]
    fn square(&self, vector: [f64; D]) -> f64 {
        let scaled = vector.map(|x| x * self.scale);
        dot(&scaled, &scaled)
    }
}

/// Each square suffers at most D + 2 roundings, and one in range is far above any underflow.
#[inline(always)]
fn doubt_around(square: f64) -> [f64; 2] {
    [
        square * (1.0 - 32.0 * ROUNDOFF),
        square * (1.0 + 32.0 * ROUNDOFF),
    ]
}

/// The exponent field of the greatest coordinate.
fn exponent<const D: usize>(vector: [f64; D]) -> u64 {
    vector
        .iter()
        .map(|x| x.abs().to_bits() >> 52)
        .max()
        .unwrap_or(0)
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
