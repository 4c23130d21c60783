//! A hierarchy of bounding boxes over runs of sites in curve order. Four boxes are measured at once, one to a lane.

use std::array::from_fn;
use std::ops::Range;

use geom_predicates::Point3;
use site_order::bounding_box;

/// The sites in a leaf.
pub(crate) const LEAF: usize = 8;

/// The boxes of four nodes that have one parent, one array for each coordinate.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Siblings {
    low: [[f64; 4]; 3],
    high: [[f64; 4]; 3],
}

/// A box of the hierarchy. The leaves have height 0, and node i has the children 4i to 4i + 3, one level down.
#[derive(Clone, Copy, Default)]
pub(crate) struct Node {
    pub(crate) height: u32,
    pub(crate) number: u32,
}

impl Node {
    pub(crate) fn leaf_of(site: u32) -> Self {
        Self { height: 0, number: site / LEAF as u32 }
    }

    #[inline(always)]
    pub(crate) fn parent(self) -> Self {
        Self { height: self.height + 1, number: self.number / 4 }
    }

    #[inline(always)]
    pub(crate) fn child(self, which: u32) -> Self {
        Self { height: self.height - 1, number: 4 * self.number + which }
    }
}

pub(crate) struct Boxes {
    /// For each height below the root's, the children of each node above.
    levels: Vec<Vec<Siblings>>,
    sites: usize,
}

impl Boxes {
    pub(crate) fn new(sites: &[Point3]) -> Self {
        let mut boxes: Vec<_> = sites.chunks(LEAF).map(|run| bounding_box(run.iter().copied())).collect();
        let mut levels = Vec::new();
        while boxes.len() > 1 {
            let siblings = |four: &[[Point3; 2]]| {
                // A node that does not exist has a box that is inside out, and infinitely far from everything.
                let bound = |side: usize, none: f64| {
                    from_fn(|k| from_fn(|i| four.get(i).map_or(none, |it| it[side][k])))
                };
                Siblings { low: bound(0, f64::INFINITY), high: bound(1, f64::NEG_INFINITY) }
            };
            levels.push(boxes.chunks(4).map(siblings).collect());
            boxes = boxes.chunks(4).map(|four| bounding_box(four.iter().flatten().copied())).collect();
        }
        Self { levels, sites: sites.len() }
    }

    /// The height of the root.
    pub(crate) fn height(&self) -> u32 {
        self.levels.len() as u32
    }

    /// Whether `node` has any sites.
    #[inline(always)]
    pub(crate) fn has(&self, node: Node) -> bool {
        (u64::from(node.number) << (2 * node.height)) * (LEAF as u64) < self.sites as u64
    }

    /// The sites of a leaf.
    #[inline(always)]
    pub(crate) fn sites(&self, leaf: Node) -> Range<u32> {
        let start = leaf.number as usize * LEAF;
        start as u32..(start + LEAF).min(self.sites) as u32
    }

    /// The [`distance`] from `p` to each child of `node`.
    #[inline(always)]
    pub(crate) fn distances(&self, node: Node, p: Point3) -> [f64; 4] {
        let Siblings { low, high } = &self.levels[node.height as usize - 1][node.number as usize];
        let mut sums = [0.0; 4];
        for k in 0..3 {
            for (i, sum) in sums.iter_mut().enumerate() {
                let gap = gap(low[k][i], high[k][i], p[k]);
                *sum += gap * gap;
            }
        }
        sums
    }
}

/// The squared distance from `p` to a box, after five roundings.
#[inline(always)]
pub(crate) fn distance([low, high]: &[Point3; 2], p: Point3) -> f64 {
    let square = |k: usize| gap(low[k], high[k], p[k]).powi(2);
    square(0) + square(1) + square(2)
}

#[inline(always)]
fn gap(low: f64, high: f64, x: f64) -> f64 {
    let greater = |a: f64, b: f64| if a > b { a } else { b };
    greater(greater(low - x, x - high), 0.0)
}
