//! The boundary of a mesh of tetrahedra.

use geom_predicates::vector::sorted;

/// The facets that only one of the positive `cells` has, facing outward.
pub fn rim(cells: &[[u32; 4]]) -> Vec<[u32; 3]> {
    let mut facets: Vec<_> = cells.iter().copied().flat_map(facets).collect();
    facets.sort_unstable_by_key(|&facet| sorted(facet));
    let mut rim = Vec::new();
    for copies in facets.chunk_by(|&a, &b| sorted(a) == sorted(b)) {
        if let &[facet] = copies {
            rim.push(facet);
        }
    }
    rim
}

/// The facet opposite each corner of a positive cell, facing outward.
pub fn facets([a, b, c, d]: [u32; 4]) -> [[u32; 3]; 4] {
    [[b, c, d], [a, d, c], [d, a, b], [c, b, a]]
}
