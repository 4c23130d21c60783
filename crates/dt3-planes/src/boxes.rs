//! A hierarchy of bounding boxes over runs of sites in curve order. Four boxes are measured at
//! once, one to a lane.

use std::array::from_fn;

use geom_predicates::Point3;
use geom_predicates::exact::{Number, dot};
use geom_predicates::lanes::{Four, Lanes};
use site_order::bounding_box;

use crate::sphere::Shell;

/// The sites in a leaf.
pub(crate) const LEAF: usize = 16;

/// The boxes of four nodes that have one parent, one array for each coordinate.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Siblings {
    low: [[f64; 4]; 3],
    high: [[f64; 4]; 3],
}

/// A box of the hierarchy. The leaves have height 0, and node i has the children 4i to 4i + 3, one
/// level down.
#[derive(Clone, Copy, Default)]
pub(crate) struct Node {
    pub(crate) height: u32,
    pub(crate) number: u32,
}

impl Node {
    pub(crate) fn leaf_of(site: u32) -> Self {
        Self {
            height: 0,
            number: site / LEAF as u32,
        }
    }

    #[inline(always)]
    pub(crate) fn parent(self) -> Self {
        Self {
            height: self.height + 1,
            number: self.number / 4,
        }
    }

    #[inline(always)]
    pub(crate) fn child(self, which: u32) -> Self {
        Self {
            height: self.height - 1,
            number: 4 * self.number + which,
        }
    }
}

pub(crate) struct Boxes {
    /// For each height below the root's, the children of each node above.
    levels: Vec<Vec<Siblings>>,
    /// The sites of each leaf.
    leaves: Vec<[Quartet; LEAF / 4]>,
    sites: usize,
}

impl Boxes {
    pub(crate) fn new(sites: &[Point3]) -> Self {
        let mut boxes: Vec<_> = sites
            .chunks(LEAF)
            .map(|run| bounding_box(run.iter().copied()))
            .collect();
        let mut levels = Vec::new();
        while boxes.len() > 1 {
            let siblings = |four: &[[Point3; 2]]| {
                // A node that does not exist has a box that is inside out, and infinitely far from
                // everything.
                let bound = |side: usize, none: f64| {
                    from_fn(|k| from_fn(|i| four.get(i).map_or(none, |it| it[side][k])))
                };
                Siblings {
                    low: bound(0, f64::INFINITY),
                    high: bound(1, f64::NEG_INFINITY),
                }
            };
            levels.push(boxes.chunks(4).map(siblings).collect());
            boxes = boxes
                .chunks(4)
                .map(|four| bounding_box(four.iter().flatten().copied()))
                .collect();
        }
        let quartet = |first: usize| {
            Quartet(from_fn(|k| {
                from_fn(|i| sites.get(first + i).map_or(0.0, |site| site[k]))
            }))
        };
        let leaves = (0..sites.len())
            .step_by(LEAF)
            .map(|first| from_fn(|i| quartet(first + 4 * i)))
            .collect();
        Self {
            levels,
            leaves,
            sites: sites.len(),
        }
    }

    /// The height of the root.
    pub(crate) fn height(&self) -> u32 {
        self.levels.len() as u32
    }

    /// Whether `node` has any sites.
    #[inline(always)]
    pub(crate) fn has(&self, node: Node) -> bool {
        (u64::from(node.number) << (2 * node.height)) < self.leaves.len() as u64
    }

    /// The [`distance`] from `p` to each child of `node`.
    #[inline(always)]
    pub(crate) fn distances<L: Lanes>(&self, lanes: L, node: Node, p: Point3) -> Four<L> {
        let Siblings { low, high } = &self.levels[node.height as usize - 1][node.number as usize];
        let mut gaps = [Four::all(lanes, 0.0); 3];
        for k in 0..3 {
            let x = Four::all(lanes, p[k]);
            gaps[k] = Four::new(lanes, low[k])
                .sub(&x)
                .max(x.sub(&Four::new(lanes, high[k])))
                .max(gaps[k]);
        }
        dot(&gaps, &gaps)
    }

    /// A bit for each site of `leaf` that is not certainly outside `shell`.
    #[inline(always)]
    pub(crate) fn sites_met<L: Lanes>(&self, lanes: L, leaf: Node, shell: &Shell) -> u32 {
        let outer = Four::all(lanes, shell.outer);
        let mut met = 0;
        for (i, quartet) in self.leaves[leaf.number as usize].iter().enumerate() {
            met |= (quartet.distances(lanes, shell.centre).exceeds(outer) ^ 15) << (4 * i);
        }
        let count = (self.sites - leaf.number as usize * LEAF).min(LEAF);
        met & ((1 << count) - 1)
    }
}

/// Four points, one array for each coordinate.
#[derive(Clone, Copy, Default)]
pub(crate) struct Quartet(pub(crate) [[f64; 4]; 3]);

impl Quartet {
    /// The squared distance of each from `p`.
    #[inline(always)]
    pub(crate) fn distances<L: Lanes>(&self, lanes: L, p: Point3) -> Four<L> {
        let mut offsets = [Four::all(lanes, 0.0); 3];
        for k in 0..3 {
            offsets[k] = Four::new(lanes, self.0[k]).sub(&Four::all(lanes, p[k]));
        }
        dot(&offsets, &offsets)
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
