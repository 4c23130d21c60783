//! Some triangulation of the hull, in O(n log n) time.
//!
//! The sites are taken from left to right. The hull of those so far is kept as a lower and an upper
//! chain, and each new site makes a triangle with every edge of a chain that it sees.

use geom_predicates::{Point2, orient2d};

/// The triangles over the distinct `sites` among `points`.
pub(super) fn triangles(points: &[Point2], mut sites: Vec<u32>) -> Vec<[u32; 3]> {
    let at = |site: u32| points[site as usize];
    sites.sort_unstable_by(|&a, &b| at(a).partial_cmp(&at(b)).expect("the points are finite"));

    let mut triangles = Vec::with_capacity(2 * sites.len());
    let mut lower = Vec::new();
    let mut upper = Vec::new();
    for p in sites {
        while let [.., a, b] = lower[..]
            && orient2d([a, b, p].map(at)).is_negative()
        {
            triangles.push([b, a, p]);
            lower.pop();
        }
        lower.push(p);

        while let [.., a, b] = upper[..]
            && orient2d([a, b, p].map(at)).is_positive()
        {
            triangles.push([a, b, p]);
            upper.pop();
        }
        upper.push(p);
    }
    triangles
}
