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
const LEAF_POINTS: usize = 8;

/// A point, with the number that the graph knows it by.
#[derive(Clone, Copy)]
pub(crate) struct NumberedPoint<const D: usize> {
    pub(crate) point: [f64; D],
    pub(crate) number: u32,
}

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
    /// In the order of the leaves.
    pub(crate) points: Vec<NumberedPoint<D>>,
    pub(crate) nodes: Vec<Node<D>>,
    pub(crate) root: u32,
    pub(crate) work: u64,
    random: Pcg64Mcg,
}

/// Points that are next to each other in the tree.
struct Subtree {
    points: Range<u32>,
    /// Their node, if they were joined from halves. Otherwise they are to be a leaf, which is not
    /// made as long as it may still be merged with its neighbour.
    node: Option<u32>,
}

/// A point's key, in the high half of a word, and its position before the sort, in the low half.
/// This is the form that [`radix_sort`] takes.
type Keyed = u64;

#[inline]
fn key_of(item: Keyed) -> u32 {
    (item >> 32) as u32
}

#[inline]
fn position_of(item: Keyed) -> usize {
    item as u32 as usize
}

impl<const D: usize> Quadtree<D> {
    /// The tree of distinct, finite `points`, of which there are some.
    pub(crate) fn new(points: Vec<NumberedPoint<D>>) -> Self {
        let all = 0..points.len() as u32;
        let mut tree = Self {
            points,
            nodes: Vec::new(),
            root: 0,
            work: 0,
            random: Pcg64Mcg::new(0x5eed),
        };
        tree.root = tree.node(Subtree {
            points: all,
            node: None,
        });
        // Nodes are added as this goes, and a leaf that is too full is replaced by its own tree.
        let mut at = 0;
        while let Some(node) = tree.nodes.get(at) {
            if node.halves.is_none() && node.points.len() > LEAF_POINTS {
                tree.nodes[at] = tree.divide(node.clone());
            }
            at += 1;
        }
        tree
    }

    /// Sorts the points of `leaf`, and returns the root of their tree.
    fn divide(&mut self, leaf: Node<D>) -> Node<D> {
        let keyed = self.sort(&leaf);

        // The usual stack for a Cartesian tree. It holds the subtrees that still lack their upper
        // neighbour, each with the highest bit in which their keys differ from that neighbour's.
        let mut waiting: Vec<(Subtree, u32)> = Vec::new();
        let mut start = leaf.points.start;
        for cell in keyed.chunk_by(|&a, &b| key_of(a) == key_of(b)) {
            let end = start + cell.len() as u32;
            let parting_bit = match keyed.get((end - leaf.points.start) as usize) {
                Some(&next) => (key_of(next) ^ key_of(cell[0])).ilog2(),
                // After the last cell, all that waits is joined.
                None => u32::MAX,
            };

            // Subtrees that part at a lower bit are complete. Bit i is of the axis i mod D.
            let mut subtree = Subtree {
                points: start..end,
                node: None,
            };
            while let Some((lower, bit)) = waiting.pop_if(|(_, bit)| *bit < parting_bit) {
                subtree = self.join(lower, subtree, bit % D as u32);
            }
            waiting.push((subtree, parting_bit));
            start = end;
        }
        self.nodes.pop().expect("the last join made the root")
    }

    /// Sorts the points of `leaf` by their cells in a randomly shifted grid, and returns the keys.
    fn sort(&mut self, leaf: &Node<D>) -> Vec<Keyed> {
        let grid = ShiftedGrid::new(leaf.bounds, &mut self.random);
        let points = &mut self.points[leaf.points.start as usize..leaf.points.end as usize];
        let with_key = |(position, p): (u64, &NumberedPoint<D>)| {
            u64::from(grid.key(&p.point)) << 32 | position
        };
        let mut keyed: Vec<Keyed> = (0..).zip(&*points).map(with_key).collect();

        let passes = radix_sort(
            &mut keyed,
            &mut Vec::new(),
            ShiftedGrid::<D>::BITS * D as u32,
        );
        self.work += u64::from(passes + 2) * keyed.len() as u64;

        let sorted: Vec<_> = keyed
            .iter()
            .map(|&item| points[position_of(item)])
            .collect();
        points.copy_from_slice(&sorted);
        keyed
    }

    /// The subtree of two neighbours that part along `axis`. If they fit in one leaf, they are
    /// merged.
    fn join(&mut self, lower: Subtree, upper: Subtree, axis: u32) -> Subtree {
        let points = lower.points.start..upper.points.end;
        if points.len() <= LEAF_POINTS {
            return Subtree { points, node: None };
        }

        let nodes = [self.node(lower), self.node(upper)];
        let [lower_box, upper_box] = nodes.map(|half| self.nodes[half as usize].bounds);
        let facing = [lower_box[1][axis as usize], upper_box[0][axis as usize]];
        let node = self.push(Node {
            bounds: bounding_box(lower_box.into_iter().chain(upper_box)),
            points: points.clone(),
            halves: Some(Halves {
                axis,
                nodes,
                facing,
            }),
        });
        Subtree {
            points,
            node: Some(node),
        }
    }

    /// The node of a subtree, which is a new leaf if it had none.
    fn node(&mut self, Subtree { points, node }: Subtree) -> u32 {
        if let Some(node) = node {
            return node;
        }
        let bounds = bounding_box(self.points_in(&points).iter().map(|p| p.point));
        self.push(Node {
            bounds,
            points,
            halves: None,
        })
    }

    fn push(&mut self, node: Node<D>) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    #[inline]
    pub(crate) fn points_in(&self, range: &Range<u32>) -> &[NumberedPoint<D>] {
        &self.points[range.start as usize..range.end as usize]
    }
}

/// A cubic grid of twice the size of a box, which lies in it at a random place.
struct ShiftedGrid<const D: usize> {
    low: [f64; D],
    /// A factor for all coordinates: 1, or 1/2 if their differences would overflow.
    shrink: f64,
    /// The longest side of the shrunk box.
    side: f64,
    /// In units of `side`, from 0 to 1.
    shift: [f64; D],
}

impl<const D: usize> ShiftedGrid<D> {
    /// The bits of each coordinate in a key.
    const BITS: u32 = 32 / D as u32;

    fn new([low, high]: [[f64; D]; 2], random: &mut Pcg64Mcg) -> Self {
        let is_finite = (0..D).all(|k| (high[k] - low[k]).is_finite());
        let shrink = if is_finite { 1.0 } else { 0.5 };
        let side = (0..D)
            .map(|k| high[k] * shrink - low[k] * shrink)
            .fold(0.0, f64::max);
        // A shift has 24 bits, so that adding it to 1 cannot round up to 2.
        let shift = std::array::from_fn(|_| f64::from(random.next_u32() >> 8) / f64::from(1 << 24));
        Self {
            low,
            shrink,
            side,
            shift,
        }
    }

    /// The Morton code of the cell that holds `p`: the bits of its coordinates, interleaved.
    #[inline]
    fn key(&self, p: &[f64; D]) -> u32 {
        let cells_per_side = f64::from(1 << (Self::BITS - 1));
        let mut key = 0;
        for (k, &x) in p.iter().enumerate() {
            let offset = x * self.shrink - self.low[k] * self.shrink;
            let cell = (offset / self.side + self.shift[k]) * cells_per_side;
            key += Self::spread(cell as u32) << k;
        }
        key
    }

    /// Moves bit i of `coordinate` to bit D i.
    #[inline(always)]
    fn spread(coordinate: u32) -> u32 {
        let bit = |i: u32| (coordinate >> i) & 1;
        (0..Self::BITS).map(|i| bit(i) << (D as u32 * i)).sum()
    }
}
