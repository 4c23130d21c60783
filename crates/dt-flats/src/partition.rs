//! A partition tree over the sites of one flat, for flats whose own triangulation is too large to
//! hold.
//!
//! It is a k-d tree, in O(m) memory for m sites. A query skips each node that is wholly behind the
//! facet, or outside the best sphere so far. It starts from the last answer and goes to the nearest
//! box first, so it mostly opens only the boxes that the final sphere cuts.
//!
//! The final sphere is empty, so it only touches the curve or the surface that the sites lie on. At
//! a distance s from an ordinary point of contact, the two are s² apart. So boxes of width w are
//! cut only within √w of that point. For evenly spread sites those are O(√m) boxes, in any
//! dimension.
//!
//! That is an estimate, and the proved bound is O(m). Contact along a circle, as on a cylinder,
//! cuts m^(3/4) boxes, and sites that are all on one sphere leave none out.

use geom_predicates::Span;
use site_order::{Half, halve};

/// The most sites in a leaf.
const LEAF: usize = 4;

/// What a search asks of its query.
pub(crate) trait PartitionQuery<const D: usize> {
    /// Whether no site in the box `bounds` can be better than the best so far.
    fn rules_out(&mut self, bounds: &[[f64; D]; 2]) -> bool;
    /// Whether `site` is on the facet's own hyperplane.
    fn is_on_hyperplane(&self, site: u32) -> bool;
    /// Of two boxes, the one for which this is less is searched first.
    fn remoteness(&self, bounds: &[[f64; D]; 2]) -> f64;
    /// Considers a site that could not be ruled out.
    fn offer(&mut self, site: u32);
}

pub(crate) struct Partition<const D: usize> {
    /// The sites, with those of each node together.
    sites: Vec<u32>,
    /// The box of each node, by its number.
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

    /// Independent sites that span those of `node`. Also fills in `spans` below that node. The
    /// depth of this recursion is logarithmic.
    fn find_span(&mut self, points: &[[f64; D]], node: Half) -> Vec<u32> {
        let Some(children) = node.children(LEAF) else {
            return independent(points, &self.sites[node.items]);
        };
        let spans = children.clone().map(|child| self.find_span(points, child));
        let whole = independent(points, &spans.concat());
        for (child, span) in children.into_iter().zip(spans) {
            if span.len() < whole.len() && child.items.len() > LEAF {
                self.spans[child.number] = span;
            }
        }
        whole
    }

    /// Offers `query` every site that it cannot rule out, and returns the number of boxes tested.
    pub(crate) fn search(&self, query: &mut impl PartitionQuery<D>) -> u64 {
        let mut tests = 0;
        let mut nodes = vec![Half::root(self.sites.len())];
        while let Some(node) = nodes.pop() {
            tests += 1;
            if query.rules_out(&self.boxes[node.number]) {
                continue;
            }
            // No box can show that a line of sites lies in the facet's hyperplane, but two of those
            // sites can.
            let span = &self.spans[node.number];
            if !span.is_empty() && span.iter().all(|&site| query.is_on_hyperplane(site)) {
                continue;
            }

            match node.children(LEAF) {
                Some([first, second]) => {
                    let remoteness = |child: &Half| query.remoteness(&self.boxes[child.number]);
                    // The nearer child goes on top of the stack.
                    if remoteness(&first) < remoteness(&second) {
                        nodes.extend([second, first]);
                    } else {
                        nodes.extend([first, second]);
                    }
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

/// Those of `sites` that are off the span of the ones before them.
fn independent<const D: usize>(points: &[[f64; D]], sites: &[u32]) -> Vec<u32> {
    let mut span = Span::default();
    let mut basis = Vec::new();
    for &site in sites {
        if span.include(points[site as usize]) {
            basis.push(site);
        }
    }
    basis
}
