//! A hierarchy of bounding boxes over runs of sites in curve order. Four boxes are measured at
//! once, one to a lane.

use std::array::from_fn;

use geom_predicates::Point3;
use geom_predicates::exact::{Number, dot};
use geom_predicates::lanes::{Four, Lanes};
use site_order::bounding_box;

use crate::bits;
use crate::sphere::SphereBounds;

/// The sites in a leaf.
pub(crate) const LEAF_SITES: usize = 16;

/// The boxes of four nodes that have one parent, one array for each coordinate.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Siblings {
    low: [[f64; 4]; 3],
    high: [[f64; 4]; 3],
}

impl Siblings {
    /// From at most four boxes. A node that does not exist gets a box that is inside out, and so is
    /// infinitely far from everything.
    fn new(boxes: &[[Point3; 2]]) -> Self {
        let mut siblings = Self {
            low: [[f64::INFINITY; 4]; 3],
            high: [[f64::NEG_INFINITY; 4]; 3],
        };
        for (lane, [low, high]) in boxes.iter().enumerate() {
            for axis in 0..3 {
                siblings.low[axis][lane] = low[axis];
                siblings.high[axis][lane] = high[axis];
            }
        }
        siblings
    }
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
            number: site / LEAF_SITES as u32,
        }
    }

    #[inline(always)]
    pub(crate) fn parent(self) -> Self {
        Self {
            height: self.height + 1,
            number: self.number / 4,
        }
    }

    /// A bit for each other child of this node's parent.
    #[inline(always)]
    pub(crate) fn siblings(self) -> u32 {
        bits::ALL_FOUR ^ (1 << (self.number % 4))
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
    leaves: Vec<[FourPoints; LEAF_SITES / 4]>,
    site_count: usize,
}

impl Boxes {
    pub(crate) fn new(sites: &[Point3]) -> Self {
        let leaf_box = |run: &[Point3]| bounding_box(run.iter().copied());
        let parent_box = |four: &[[Point3; 2]]| bounding_box(four.iter().flatten().copied());
        let mut boxes: Vec<_> = sites.chunks(LEAF_SITES).map(leaf_box).collect();
        let mut levels = Vec::new();
        while boxes.len() > 1 {
            levels.push(boxes.chunks(4).map(Siblings::new).collect());
            boxes = boxes.chunks(4).map(parent_box).collect();
        }

        let leaf = |first: usize| from_fn(|i| FourPoints::starting_at(sites, first + 4 * i));
        let leaves = (0..sites.len()).step_by(LEAF_SITES).map(leaf).collect();
        Self {
            levels,
            leaves,
            site_count: sites.len(),
        }
    }

    /// The height of the root.
    pub(crate) fn height(&self) -> u32 {
        self.levels.len() as u32
    }

    /// Whether `node` has any sites.
    #[inline(always)]
    pub(crate) fn has(&self, node: Node) -> bool {
        let first_leaf = u64::from(node.number) << (2 * node.height);
        first_leaf < self.leaves.len() as u64
    }

    /// The [`distance`] from `p` to each child of `node`.
    #[inline(always)]
    pub(crate) fn distances<L: Lanes>(&self, lanes: L, node: Node, p: Point3) -> Four<L> {
        let Siblings { low, high } = &self.levels[node.height as usize - 1][node.number as usize];
        let mut gaps = [Four::all(lanes, 0.0); 3];
        for k in 0..3 {
            let x = Four::all(lanes, p[k]);
            let below = Four::new(lanes, low[k]).sub(&x);
            let above = x.sub(&Four::new(lanes, high[k]));
            gaps[k] = below.max(above).max(gaps[k]);
        }
        dot(&gaps, &gaps)
    }

    /// A bit for each site of `leaf` that is not certainly outside `sphere`.
    #[inline(always)]
    pub(crate) fn sites_met<L: Lanes>(&self, lanes: L, leaf: Node, sphere: &SphereBounds) -> u32 {
        let outer = Four::all(lanes, sphere.outer);
        let mut met = 0;
        for (i, four) in self.leaves[leaf.number as usize].iter().enumerate() {
            let outside = four.distances(lanes, sphere.centre).exceeds(outer);
            met |= (outside ^ bits::ALL_FOUR) << (4 * i);
        }

        // The last leaf may not be full.
        let count = (self.site_count - leaf.number as usize * LEAF_SITES).min(LEAF_SITES);
        met & bits::below(count)
    }
}

/// Four points, one array for each coordinate.
#[derive(Clone, Copy, Default)]
struct FourPoints([[f64; 4]; 3]);

impl FourPoints {
    /// The four sites from `first` on. Zeros stand in for any past the end.
    fn starting_at(sites: &[Point3], first: usize) -> Self {
        let point = |lane: usize| sites.get(first + lane).unwrap_or(&[0.0; 3]);
        Self(from_fn(|axis| from_fn(|lane| point(lane)[axis])))
    }

    /// The squared distance of each from `p`.
    #[inline(always)]
    fn distances<L: Lanes>(&self, lanes: L, p: Point3) -> Four<L> {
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

/// How far `x` is outside the interval from `low` to `high`.
#[inline(always)]
fn gap(low: f64, high: f64, x: f64) -> f64 {
    let greater = |a: f64, b: f64| if a > b { a } else { b };
    greater(greater(low - x, x - high), 0.0)
}
