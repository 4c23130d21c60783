//! The search of a [quadtree](crate::quadtree) for the nearest neighbour of one of its points.
//!
//! The *ball* is that around the query point through the best point so far. A *wall* of a node is
//! the side of its sibling that faces it.
//!
//! - A point starts with the best of its own leaf, and looks behind each wall of an ancestor that
//!   the ball crosses. The grid is shifted at random, so those ancestors are O(1) levels up,
//!   expected.
//! - Nodes smaller than the ball are opened largest first, and each offers a point of its own. So a
//!   node of size s is opened only within r + O(s) of a point whose nearest neighbour is at r.
//! - Each point opens O(1) nodes of each size above r. Each node is opened by O(1) points whose r
//!   is above its size, since their balls are empty and all come near it (Callahan and Kosaraju,
//!   1995).
//!
//! Rounded distances only feed a filter: those that are close are compared exactly.

use geom_predicates::exact::{ROUNDOFF, difference, dot};
use geom_predicates::{Sign, farther};

use crate::quadtree::{Halves, Node, NumberedPoint, Quadtree};

/// How many sizes of nodes are told apart: one for each bit of a `u64`.
const SIZE_CLASSES: usize = 64;
/// The bits of an `f64` below its exponent field, and the value of that field for 1.
const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: u64 = 1023;

/// Where the sibling of a node starts, along the axis that parts them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wall {
    pub(crate) at: f64,
    /// The sibling.
    pub(crate) behind: u32,
    /// The depth of the next wall in the same direction, or 0 if there is none.
    pub(crate) outer: u32,
}

/// The depth of the innermost wall below a node along each axis, and of that above it. The root has
/// no wall, so depth 0 stands for none.
pub(crate) type InnermostWalls<const D: usize> = [[u32; D]; 2];

/// What rounding leaves certain about the squared distance of the best point.
#[derive(Clone, Copy)]
struct DistanceBounds {
    /// A point whose rounded square is below this is nearer.
    low: f64,
    /// A point whose rounded square is above this is farther.
    high: f64,
}

impl DistanceBounds {
    /// There is no best point yet, so any is nearer.
    const INFINITE: Self = Self {
        low: f64::INFINITY,
        high: f64::INFINITY,
    };
    /// Every comparison must be exact.
    const UNKNOWN: Self = Self {
        low: 0.0,
        high: f64::INFINITY,
    };

    /// Each square suffers at most D + 2 roundings, and one in range is far above any underflow.
    #[inline(always)]
    fn around(square: f64) -> Self {
        Self {
            low: square * (1.0 - 32.0 * ROUNDOFF),
            high: square * (1.0 + 32.0 * ROUNDOFF),
        }
    }
}

/// The state of a search, which is used again for each point.
pub(crate) struct NearestSearch<'a, const D: usize> {
    tree: &'a Quadtree<D>,
    /// The wall of each node from the root to the present leaf.
    path: Vec<Wall>,
    /// The nodes still to be searched whose parents are larger than the ball.
    large: Vec<u32>,
    /// The nodes still to be opened that are smaller than the ball, by size class: a bucket queue.
    small: [Vec<u32>; SIZE_CLASSES],
    /// A bit for each list of `small` that may have any nodes.
    occupied: u64,
    /// For each node, about how many times the root's size must be halved to give its own.
    size_classes: Vec<u8>,
    /// A power of two by which differences are multiplied, so that their squares stay in range.
    scale: f64,
    query: &'a NumberedPoint<D>,
    /// The nearest point so far. Until there is one, it is `query` itself.
    best: &'a NumberedPoint<D>,
    bounds: DistanceBounds,
    pub(crate) work: u64,
}

impl<'a, const D: usize> NearestSearch<'a, D> {
    pub(crate) fn new(tree: &'a Quadtree<D>) -> Self {
        let log_size = |node: &Node<D>| {
            let [low, high] = &node.bounds;
            greatest_exponent(difference(high, low))
        };
        let root_log_size = log_size(&tree.nodes[tree.root as usize]);
        let size_class = |node| (root_log_size - log_size(node)).min(SIZE_CLASSES as u64 - 1) as u8;
        Self {
            tree,
            path: Vec::new(),
            large: Vec::new(),
            small: std::array::from_fn(|_| Vec::new()),
            occupied: 0,
            size_classes: tree.nodes.iter().map(size_class).collect(),
            scale: 1.0,
            query: &tree.points[0],
            best: &tree.points[0],
            bounds: DistanceBounds::INFINITE,
            work: tree.nodes.len() as u64,
        }
    }

    /// Ends the path at a node of this `depth`, which has this `wall`.
    #[inline]
    pub(crate) fn enter(&mut self, depth: usize, wall: Wall) {
        self.path.truncate(depth);
        self.path.push(wall);
    }

    /// The number of the point nearest to `query`, which is in the `leaf` at the end of the path.
    pub(crate) fn nearest(
        &mut self,
        query: &'a NumberedPoint<D>,
        leaf: &Node<D>,
        innermost: InnermostWalls<D>,
    ) -> u32 {
        self.query = query;
        self.best = query;
        self.bounds = DistanceBounds::INFINITE;

        // Start with a finite ball. A point that is alone in its leaf takes one from the sibling.
        self.scan(leaf);
        if leaf.points.len() == 1 {
            let wall = self.path[self.path.len() - 1];
            self.offer_one_of(wall.behind);
        }

        self.look_behind_walls(innermost);
        self.open_small_nodes();
        self.best.number
    }

    /// Visits the node behind each wall of the path that the ball crosses.
    #[inline(always)]
    fn look_behind_walls(&mut self, mut innermost: InnermostWalls<D>) {
        // For each direction, the depth of the next wall to test.
        let depths = innermost.as_flattened_mut();
        loop {
            // The deepest wall comes first, so that the ball has shrunk before it meets those that
            // are costly to cross.
            let deepest = depths
                .iter()
                .copied()
                .enumerate()
                .max_by_key(|&(_, depth)| depth);
            let Some((direction, depth @ 1..)) = deepest else {
                return;
            };

            let wall = self.path[depth as usize];
            let axis = direction % D;
            self.work += 1;
            if self.is_within_radius(wall.at - self.query.point[axis]) {
                self.visit(wall.behind);
                depths[direction] = wall.outer;
            } else {
                // The other walls in this direction are farther still.
                depths[direction] = 0;
            }
        }
    }

    /// Opens the queued nodes that the ball still reaches, the largest first.
    #[inline(always)]
    fn open_small_nodes(&mut self) {
        while self.occupied != 0 {
            let class = self.occupied.trailing_zeros() as usize;
            let Some(number) = self.small[class].pop() else {
                self.occupied ^= 1 << class;
                continue;
            };
            let node = &self.tree.nodes[number as usize];
            if let Some(halves) = &node.halves
                && self.reaches(node)
            {
                for half in halves.nodes {
                    self.visit(half);
                }
            }
        }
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
            let is_small = (0..D).all(|k| self.is_within_radius(2.0 * (high[k] - low[k])));
            if is_small {
                return self.queue_small(number);
            }

            let x = self.query.point[axis as usize];
            let nearer = usize::from(facing[1] - x < x - facing[0]);
            let other = 1 - nearer;
            if self.is_within_radius(facing[other] - x) {
                self.large.push(nodes[other]);
            }
            number = nodes[nearer];
        }
    }

    /// Queues a node that is smaller than the ball. Offering one of its points first shrinks the
    /// ball to within the node's size of the answer there.
    fn queue_small(&mut self, number: u32) {
        let class = self.size_classes[number as usize];
        self.offer_one_of(number);
        self.small[usize::from(class)].push(number);
        self.occupied |= 1 << class;
    }

    #[inline(always)]
    fn scan(&mut self, leaf: &Node<D>) {
        for other in self.tree.points_in(&leaf.points) {
            self.offer(other);
        }
    }

    #[inline(always)]
    fn offer_one_of(&mut self, node: u32) {
        let first = self.tree.nodes[node as usize].points.start;
        self.offer(&self.tree.points[first as usize]);
    }

    /// Makes `other` the best point, if it is better.
    #[inline(always)]
    fn offer(&mut self, other: &'a NumberedPoint<D>) {
        let square = self.square(difference(&other.point, &self.query.point));
        self.work += 1;
        let may_be_better = square <= self.bounds.high && other.number != self.query.number;
        if may_be_better && (square < self.bounds.low || self.is_exactly_better(other)) {
            self.best = other;
            self.bounds = if (1e-200..1e200).contains(&square) {
                DistanceBounds::around(square)
            } else {
                self.rescale()
            };
        }
    }

    /// Whether `other` is nearer than the best point, or as near and of a lesser number.
    #[inline(never)]
    fn is_exactly_better(&self, other: &NumberedPoint<D>) -> bool {
        let has_no_best = self.best.number == self.query.number;
        if has_no_best {
            return true;
        }
        if self.best.number == other.number {
            return false;
        }
        let by_distance = farther(self.best.point, other.point, self.query.point);
        let by_number = || Sign::from(self.best.number.cmp(&other.number));
        by_distance.or_else(by_number).is_positive()
    }

    /// Chooses a scale that brings the best distance near 1, and returns the bounds on it.
    ///
    /// The scale is at least 2^-680, so a distance in range is below 2^1013, and less than any that
    /// overflows.
    #[cold]
    fn rescale(&mut self) -> DistanceBounds {
        let offset = difference(&self.best.point, &self.query.point);
        // The exponent fields of a power of two and of its inverse add up to twice the bias.
        let inverse_exponent = (2 * EXPONENT_BIAS).saturating_sub(greatest_exponent(offset));
        let exponent = inverse_exponent.max(EXPONENT_BIAS - 680);
        self.scale = f64::from_bits(exponent << MANTISSA_BITS);

        let square = self.square(offset);
        if square < 1e200 {
            DistanceBounds::around(square)
        } else {
            DistanceBounds::UNKNOWN
        }
    }

    /// Whether the radius of the ball may be as great as `length`, whose sign does not matter.
    #[inline(always)]
    fn is_within_radius(&self, length: f64) -> bool {
        (length * self.scale).powi(2) <= self.bounds.high
    }

    /// Whether `node` may hold a point as near as the best.
    #[inline(always)]
    fn reaches(&self, node: &Node<D>) -> bool {
        let [low, high] = &node.bounds;
        let p = self.query.point;
        // Along each axis, minus the distance from the box, or zero within it.
        let gaps = std::array::from_fn(|k| lesser(lesser(p[k] - low[k], high[k] - p[k]), 0.0));
        self.square(gaps) <= self.bounds.high
    }

    /// The scaled square of a vector.
    #[inline(always)]
    fn square(&self, vector: [f64; D]) -> f64 {
        let scaled = vector.map(|x| x * self.scale);
        dot(&scaled, &scaled)
    }
}

/// The exponent field of the greatest coordinate.
fn greatest_exponent<const D: usize>(vector: [f64; D]) -> u64 {
    let exponent = |x: &f64| x.abs().to_bits() >> MANTISSA_BITS;
    vector.iter().map(exponent).max().unwrap_or(0)
}

/// `f64::min` without its care for NaN.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
