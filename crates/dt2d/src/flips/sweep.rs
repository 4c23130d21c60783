//! Some triangulation of the hull, in O(n log n) time: each point in turn is joined to all that it
//! sees.

use geom_predicates::{Point2, Sign, orient2d};

/// The triangles over the distinct `sites` among `points`.
pub(super) fn triangles(points: &[Point2], mut sites: Vec<u32>) -> Vec<[u32; 3]> {
    let at = |site: u32| points[site as usize];
    sites.sort_unstable_by(|&a, &b| at(a).partial_cmp(&at(b)).expect("the points are finite"));
    let mut triangles = Vec::with_capacity(2 * sites.len());
    let mut lower = Vec::new();
    let mut upper = Vec::new();
    for p in sites {
        for (chain, outside) in [(&mut lower, Sign::Negative), (&mut upper, Sign::Positive)] {
            while let [.., a, b] = chain[..]
                && orient2d([a, b, p].map(at)) == outside
            {
                triangles.push(if outside.is_positive() {
                    [a, b, p]
                } else {
                    [b, a, p]
                });
                chain.pop();
            }
            chain.push(p);
        }
    }
    triangles
}
