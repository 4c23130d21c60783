//! A compressed quadtree, built in linear time from a radix sort on a grid.
//!
//! Each node is halved along one axis, so D levels make one of a true quadtree. Points sorted by
//! their interleaved coordinate bits are the leaves in order, and two neighbours part at the
//! highest bit in which their keys differ: the tree is the Cartesian tree of those bits.
//!
//! A crowded cell of the grid gets a grid of its own. Each resolves as many bits as an index has,
//! so under a spread that is polynomial in n they nest to a constant depth. Rounding never reverses
//! two coordinates, so halves never overlap.

use std::ops::Range;

use rand_pcg::{Pcg64Mcg, rand_core::Rng};
use site_order::{bounding_box, radix_sort};

/// The most points in a leaf.
const LEAF: usize = 8;

#[derive(Clone)]
pub(crate) struct Node<const D: usize> {
    /// The least and the greatest of each coordinate of its points.
    pub(crate) bounds: [[f64; D]; 2],
    pub(crate) points: Range<u32>,
    pub(crate) halves: Option<Halves>,
}

/// The lower and the upper half of a node.
#[derive(Clone, Copy)]
pub(crate) struct Halves {
    pub(crate) axis: u32,
    pub(crate) nodes: [u32; 2],
    /// Along the axis, the greatest coordinate of the lower half and the least of the upper.
    pub(crate) facing: [f64; 2],
}

pub(crate) struct Quadtree<const D: usize> {
    /// In the order of the leaves, each with its number.
    pub(crate) points: Vec<([f64; D], u32)>,
    pub(crate) nodes: Vec<Node<D>>,
    pub(crate) root: u32,
    pub(crate) work: u64,
    random: Pcg64Mcg,
}

/// Points that are next to each other in the tree, and their node if they have more than a leaf
/// holds.
type Part = (Range<u32>, Option<u32>);

impl<const D: usize> Quadtree<D> {
    /// The bits of each coordinate in a key.
    const BITS: u32 = 32 / D as u32;

    /// The tree of distinct, finite `points`, of which there are some.
    pub(crate) fn new(points: Vec<([f64; D], u32)>) -> Self {
        let all = 0..points.len() as u32;
        let mut tree = Self {
            points,
            nodes: Vec::new(),
            root: 0,
            work: 0,
            random: Pcg64Mcg::new(0x5eed),
        };
        tree.root = tree.node((all, None));
        // Nodes are added as this goes, and a leaf that is too full is replaced by its own tree.
        let mut at = 0;
        while let Some(node) = tree.nodes.get(at) {
            if node.halves.is_none() && node.points.len() > LEAF {
                tree.nodes[at] = tree.divide(node.clone());
            }
            at += 1;
        }
        tree
    }

    /// Sorts the points of `leaf`, and returns the root of their tree.
    fn divide(&mut self, leaf: Node<D>) -> Node<D> {
        let keyed = self.sort(&leaf);
        let mut waiting: Vec<(Part, u32)> = Vec::new();
        let mut start = leaf.points.start;
        for cell in keyed.chunk_by(|a, b| a >> 32 == b >> 32) {
            let end = start + cell.len() as u32;
            let next = keyed.get((end - leaf.points.start) as usize);
            let mut part = (start..end, None);
            let parting = next.map_or(u32::MAX, |next| (next ^ cell[0]).ilog2() - 32);
            while let Some((lower, bit)) = waiting.pop_if(|(_, bit)| *bit < parting) {
                part = self.join(lower, part, bit % D as u32);
            }
            waiting.push((part, parting));
            start = end;
        }
        self.nodes.pop().expect("the last join made the root")
    }

    /// Sorts the points of `leaf` by their cells in a randomly shifted grid, and returns the keys.
    fn sort(&mut self, leaf: &Node<D>) -> Vec<u64> {
        let [low, high] = leaf.bounds;
        // Halves keep the differences finite.
        let shrink = if (0..D).all(|k| (high[k] - low[k]).is_finite()) {
            1.0
        } else {
            0.5
        };
        let side = (0..D)
            .map(|k| high[k] * shrink - low[k] * shrink)
            .fold(0.0, f64::max);
        let shift: [f64; D] =
            std::array::from_fn(|_| f64::from(self.random.next_u32() >> 8) / f64::from(1 << 24));
        let points = &mut self.points[leaf.points.start as usize..leaf.points.end as usize];
        let key = |p: &[f64; D]| {
            let place = |k: usize| (p[k] * shrink - low[k] * shrink) / side + shift[k];
            (0..D)
                .map(|k| Self::spread((place(k) * f64::from(1 << (Self::BITS - 1))) as u32) << k)
                .sum::<u32>()
        };
        let mut keyed: Vec<u64> = (0..)
            .zip(&*points)
            .map(|(at, (p, _))| u64::from(key(p)) << 32 | at)
            .collect();
        let passes = radix_sort(&mut keyed, &mut Vec::new(), Self::BITS * D as u32);
        self.work += u64::from(passes + 2) * keyed.len() as u64;
        let sorted: Vec<_> = keyed
            .iter()
            .map(|&item| points[item as u32 as usize])
            .collect();
        points.copy_from_slice(&sorted);
        keyed
    }

    /// Moves bit i of `coordinate` to bit D i.
    #[inline(always)]
    fn spread(coordinate: u32) -> u32 {
        (0..Self::BITS)
            .map(|i| (coordinate >> i & 1) << (D as u32 * i))
            .sum()
    }

    fn join(&mut self, lower: Part, upper: Part, axis: u32) -> Part {
        let points = lower.0.start..upper.0.end;
        if points.len() <= LEAF {
            return (points, None);
        }
        let nodes = [self.node(lower), self.node(upper)];
        let [lower, upper] = nodes.map(|half| self.nodes[half as usize].bounds);
        let halves = Some(Halves {
            axis,
            nodes,
            facing: [lower[1][axis as usize], upper[0][axis as usize]],
        });
        let bounds = bounding_box(lower.into_iter().chain(upper));
        self.nodes.push(Node {
            bounds,
            points: points.clone(),
            halves,
        });
        (points, Some(self.nodes.len() as u32 - 1))
    }

    /// The node of a part, which is a new leaf if it had none.
    fn node(&mut self, (points, node): Part) -> u32 {
        node.unwrap_or_else(|| {
            let bounds = bounding_box(self.points_in(&points).iter().map(|&(p, _)| p));
            self.nodes.push(Node {
                bounds,
                points,
                halves: None,
            });
            self.nodes.len() as u32 - 1
        })
    }

    #[inline]
    pub(crate) fn points_in(&self, range: &Range<u32>) -> &[([f64; D], u32)] {
        &self.points[range.start as usize..range.end as usize]
    }
}
