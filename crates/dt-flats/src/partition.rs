//! A partition tree over the sites of one flat, for flats whose own triangulation is too large to
//! hold.
//!
//! It is a k-d tree, in O(m) memory for m sites. A query passes over each node that is wholly
//! behind the facet, or outside the best sphere so far. It starts from the last answer and goes to
//! the nearest box first, so it mostly opens those that the final sphere cuts. That sphere is
//! empty: it only touches the curve or the surface that the sites lie on. At a distance s from an
//! ordinary point of contact the two are s² apart, so boxes of width w are cut only within √w of
//! it. Of evenly spread sites that is O(√m), in any dimension.
//!
//! That is an estimate, and the proved bound is O(m). Contact along a circle, as on a cylinder,
//! cuts m^(3/4) boxes, and sites that are all on one sphere leave none out.

use geom_predicates::Span;
use site_order::{Half, halve};

/// The most sites in a leaf.
const LEAF: usize = 4;

/// What a search asks of its query.
pub(crate) trait Query<const D: usize> {
    /// Whether no site in the box `bounds` can be better than the best so far.
    fn rules_out(&mut self, bounds: &[[f64; D]; 2]) -> bool;
    /// Whether `site` is on the facet's own hyperplane.
    fn is_level(&self, site: u32) -> bool;
    /// How late the box should be searched.
    fn remoteness(&self, bounds: &[[f64; D]; 2]) -> f64;
    fn offer(&mut self, site: u32);
}

pub(crate) struct Partition<const D: usize> {
    sites: Vec<u32>,
    boxes: Vec<[[f64; D]; 2]>,
    /// For each node whose sites span less than its parent's, sites that span them. Otherwise
    /// empty.
    spans: Vec<Vec<u32>>,
}

impl<const D: usize> Partition<D> {
    /// The tree over these `sites` of `points`.
    pub(crate) fn new(points: &[[f64; D]], mut sites: Vec<u32>) -> Self {
        let boxes = halve(&mut sites, LEAF, |&site| points[site as usize]);
        let mut tree = Self {
            spans: vec![Vec::new(); boxes.len()],
            sites,
            boxes,
        };
        tree.find_span(points, Half::root(tree.sites.len()));
        tree
    }

    /// Sites that span those of `node`. The depth of this recursion is logarithmic.
    fn find_span(&mut self, points: &[[f64; D]], node: Half) -> Vec<u32> {
        let independent = |sites: &[u32]| {
            let mut span = Span::default();
            Vec::from_iter(
                sites
                    .iter()
                    .copied()
                    .filter(|&site| span.include(points[site as usize])),
            )
        };
        let Some(children) = node.children(LEAF) else {
            return independent(&self.sites[node.items]);
        };
        let spans = children.clone().map(|child| self.find_span(points, child));
        let whole = independent(&spans.concat());
        for (child, span) in children.into_iter().zip(spans) {
            if span.len() < whole.len() && child.items.len() > LEAF {
                self.spans[child.number] = span;
            }
        }
        whole
    }

    /// Offers `query` every site that it cannot rule out, and returns the number of boxes tested.
    pub(crate) fn search(&self, query: &mut impl Query<D>) -> u64 {
        let mut tests = 0;
        let mut nodes = vec![Half::root(self.sites.len())];
        while let Some(node) = nodes.pop() {
            tests += 1;
            // No box can show that a line of sites lies in the facet's hyperplane, but two of those
            // sites can.
            let span = &self.spans[node.number];
            if query.rules_out(&self.boxes[node.number])
                || (!span.is_empty() && span.iter().all(|&site| query.is_level(site)))
            {
                continue;
            }
            match node.children(LEAF) {
                Some([first, second]) => {
                    let remoteness = |child: &Half| query.remoteness(&self.boxes[child.number]);
                    nodes.extend(if remoteness(&first) < remoteness(&second) {
                        [second, first]
                    } else {
                        [first, second]
                    });
                }
                None => {
                    for &site in self.sites[node.items].iter() {
                        query.offer(site);
                    }
                }
            }
        }
        tests
    }
}
