//! The nearest neighbour of every point, in linear expected time for bounded spread.
//!
//! The paper derives it from a well-separated pair decomposition of a [quadtree](crate::quadtree). We visit only the
//! pairs of a point and a node that can matter, which has the same bound and a far smaller constant.
//!
//! - A point climbs from its leaf until the node around it holds the ball through its best neighbour so far. The grid
//!   is shifted at random, so it climbs O(1) levels, expected.
//! - The siblings on the way are opened largest first, and each offers a point of its own. So a node of size s is opened
//!   only within r + O(s) of a point whose nearest neighbour is at r.
//! - Each point opens O(1) nodes of each size above r. Each node is opened by O(1) points whose r is above its size,
//!   since their balls are empty and all come near it (Callahan and Kosaraju, 1995).
//!
//! Rounded distances only feed a filter: those that are close are compared exactly.

use geom_predicates::exact::{ROUNDOFF, difference, dot};
use geom_predicates::{Sign, farther};
use site_order::{InputError, Sites};

use crate::quadtree::{Node, Quadtree};

/// Each point's nearest other point, by exact distance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NeighbourGraph {
    /// For each point, the least index among the others that are nearest to it. Empty for fewer than two points.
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
        let mut graph = Self::among(order.iter().map(|&i| (points[i as usize], i)).collect(), points.len());
        for repeat in duplicates.iter().rev() {
            (graph.nearest[repeat.index as usize], graph.nearest[repeat.first as usize]) =
                (repeat.first, repeat.index);
        }
        Ok(graph)
    }

    /// The graph of `count` distinct, finite points.
    pub(crate) fn of<const D: usize>(count: usize, point: impl Fn(u32) -> [f64; D]) -> Self {
        Self::among((0..count as u32).map(|i| (point(i), i)).collect(), count)
    }

    /// The graph of distinct points, whose numbers are below `count`.
    fn among<const D: usize>(points: Vec<([f64; D], u32)>, count: usize) -> Self {
        if count < 2 {
            return Self { nearest: Vec::new(), work: 0 };
        }
        let (tree, mut nearest) = (Quadtree::new(points), vec![0; count]);
        let mut search = Search::new(&tree);
        let everywhere = [[f64::NEG_INFINITY; D], [f64::INFINITY; D]];
        let mut unvisited = vec![(0, tree.root, Step { sibling: tree.root, room: everywhere })];
        while let Some((depth, node, step)) = unvisited.pop() {
            search.path.truncate(depth);
            search.path.push(step);
            let node = &tree.nodes[node as usize];
            let Some((axis, [lower, upper])) = node.halves else {
                for own in tree.points_in(&node.points) {
                    nearest[own.1 as usize] = search.nearest(own, node);
                }
                continue;
            };
            for (side, half, sibling) in [(0, upper, lower), (1, lower, upper)] {
                let mut room = step.room;
                room[side][axis as usize] = tree.nodes[sibling as usize].bounds[1 - side][axis as usize];
                unvisited.push((depth + 1, half, Step { sibling, room }));
            }
        }
        Self { nearest, work: tree.work + search.work }
    }
}

/// A node on the way from the root to a leaf.
#[derive(Clone, Copy)]
struct Step<const D: usize> {
    sibling: u32,
    /// An open box around the node that holds no other node's points.
    room: [[f64; D]; 2],
}

/// The search for one point's nearest neighbour.
struct Search<'a, const D: usize> {
    tree: &'a Quadtree<D>,
    path: Vec<Step<D>>,
    /// The nodes still to be opened, by their [`Search::classes`], and a bit for each list that has any.
    waiting: [Vec<u32>; 64],
    occupied: u64,
    /// For each node, about how many times the root's size must be halved to give its own.
    classes: Vec<u8>,
    /// A power of two by which differences are multiplied, so that their squares stay in range.
    scale: f64,
    own: &'a ([f64; D], u32),
    best: &'a ([f64; D], u32),
    /// Rounded squared distances below the first are less than that of `best`, and those above the second greater.
    doubt: [f64; 2],
    work: u64,
}

impl<'a, const D: usize> Search<'a, D> {
    fn new(tree: &'a Quadtree<D>) -> Self {
        let size = |Node { bounds: [low, high], .. }: &Node<D>| exponent(difference(high, low));
        let (top, any) = (size(&tree.nodes[tree.root as usize]), &tree.points[0]);
        Self {
            tree,
            path: Vec::new(),
            waiting: std::array::from_fn(|_| Vec::new()),
            occupied: 0,
            classes: tree.nodes.iter().map(|node| (top - size(node)).min(63) as u8).collect(),
            scale: 1.0,
            own: any,
            best: any,
            doubt: [0.0; 2],
            work: tree.nodes.len() as u64,
        }
    }

    /// The number of the point nearest to `own`, which is in the `leaf` at the end of the path.
    fn nearest(&mut self, own: &'a ([f64; D], u32), leaf: &Node<D>) -> u32 {
        (self.own, self.best, self.doubt) = (own, own, [f64::INFINITY; 2]);
        self.tree.points_in(&leaf.points).iter().for_each(|other| self.offer(other));
        for depth in (1..self.path.len()).rev() {
            let Step { sibling, room: [low, high] } = &self.path[depth];
            let margin =
                (0..D).map(|k| lesser(own.0[k] - low[k], high[k] - own.0[k])).fold(f64::INFINITY, lesser);
            if (margin * self.scale).powi(2) > self.doubt[1] {
                break;
            }
            self.queue(*sibling);
        }
        while self.occupied != 0 {
            let class = self.occupied.trailing_zeros() as usize;
            match self.waiting[class].pop() {
                Some(node) => self.open(&self.tree.nodes[node as usize]),
                None => self.occupied ^= 1 << class,
            }
        }
        self.best.1
    }

    #[inline]
    fn queue(&mut self, number: u32) {
        let (node, class) = (&self.tree.nodes[number as usize], self.classes[number as usize]);
        self.work += 1;
        if self.reaches(node) {
            self.offer(&self.tree.points[node.points.start as usize]);
            self.waiting[usize::from(class)].push(number);
            self.occupied |= 1 << class;
        }
    }

    #[inline]
    fn open(&mut self, node: &Node<D>) {
        match node.halves {
            _ if !self.reaches(node) => {}
            Some((_, halves)) => halves.into_iter().for_each(|half| self.queue(half)),
            None => self.tree.points_in(&node.points)[1..].iter().for_each(|other| self.offer(other)),
        }
    }

    /// Whether `node` may hold a point as near as the best.
    #[inline(always)]
    fn reaches(&self, Node { bounds: [low, high], .. }: &Node<D>) -> bool {
        let p = self.own.0;
        self.square(std::array::from_fn(|k| lesser(lesser(p[k] - low[k], high[k] - p[k]), 0.0)))
            <= self.doubt[1]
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
            self.doubt =
                if (1e-200..1e200).contains(&square) { doubt_around(square) } else { self.rescale() };
        }
    }

    /// Brings the best distance near 1, and returns the doubt about it.
    ///
    /// The scale is at least 2^-680, so a distance in range is below 2^1013, and less than any that overflows.
    #[cold]
    fn rescale(&mut self) -> [f64; 2] {
        let offset = difference(&self.best.0, &self.own.0);
        self.scale = f64::from_bits(2046u64.saturating_sub(exponent(offset)).max(1023 - 680) << 52);
        Some(self.square(offset)).filter(|&square| square < 1e200).map_or([0.0, f64::INFINITY], doubt_around)
    }

    #[inline(never)]
    fn is_better(&self, other: &([f64; D], u32)) -> bool {
        let by_number = || Sign::from(self.best.1.cmp(&other.1));
        self.best.1 == self.own.1
            || (self.best.1 != other.1
                && farther(self.best.0, other.0, self.own.0).or_else(by_number).is_positive())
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
    [square * (1.0 - 32.0 * ROUNDOFF), square * (1.0 + 32.0 * ROUNDOFF)]
}

/// The exponent field of the greatest coordinate.
fn exponent<const D: usize>(vector: [f64; D]) -> u64 {
    vector.iter().map(|x| x.abs().to_bits() >> 52).max().unwrap_or(0)
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
