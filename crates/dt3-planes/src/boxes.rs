//! A hierarchy of bounding boxes over runs of sites in curve order.

use geom_predicates::Point3;

/// The sites in a leaf.
const LEAF: usize = 8;

/// Node 1 is the root, and node i has the children 2i and 2i + 1.
pub(crate) struct Boxes {
    nodes: Vec<[Point3; 2]>,
    sites: usize,
}

impl Boxes {
    pub(crate) fn new(sites: &[Point3]) -> Self {
        let leaves = sites.len().div_ceil(LEAF).next_power_of_two();
        let mut nodes = vec![site_order::bounding_box([].into_iter()); 2 * leaves];
        for (node, run) in nodes[leaves..].iter_mut().zip(sites.chunks(LEAF)) {
            *node = site_order::bounding_box(run.iter().copied());
        }
        for node in (1..leaves).rev() {
            let ([low, high], [other_low, other_high]) = (nodes[2 * node], nodes[2 * node + 1]);
            nodes[node] = [
                std::array::from_fn(|k| low[k].min(other_low[k])),
                std::array::from_fn(|k| high[k].max(other_high[k])),
            ];
        }
        Self { nodes, sites: sites.len() }
    }

    /// The leaf that holds `site`.
    pub(crate) fn leaf_of(&self, site: u32) -> usize {
        self.nodes.len() / 2 + site as usize / LEAF
    }

    /// The sites of `node`, if it is a leaf.
    #[inline(always)]
    pub(crate) fn sites(&self, node: usize) -> Option<std::ops::Range<u32>> {
        let start = node.checked_sub(self.nodes.len() / 2)? * LEAF;
        Some(start as u32..(start + LEAF).min(self.sites) as u32)
    }

    /// The squared distance from `p` to the box of `node`.
    #[inline(always)]
    pub(crate) fn distance(&self, node: usize, p: Point3) -> f64 {
        distance(&self.nodes[node], p)
    }
}

/// The squared distance from `p` to a box, after five roundings.
#[inline(always)]
pub(crate) fn distance([low, high]: &[Point3; 2], p: Point3) -> f64 {
    let greater = |a: f64, b: f64| if a > b { a } else { b };
    let gap = |k: usize| greater(greater(low[k] - p[k], p[k] - high[k]), 0.0);
    gap(0) * gap(0) + gap(1) * gap(1) + gap(2) * gap(2)
}
