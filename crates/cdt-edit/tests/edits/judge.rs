//! The brute-force judge. It uses big integers, and none of the product's arithmetic.

use std::collections::{BTreeMap, BTreeSet};

use cdt_edit::{Editable, Point2};
use test_kit::oracle;

/// The bits of the corners, from the least on.
pub(crate) type Triangle = [[u64; 2]; 3];

pub(crate) fn triangle(corners: [Point2; 3]) -> Triangle {
    let mut bits = corners.map(|corner| corner.map(|x| (x + 0.0).to_bits()));
    bits.sort_unstable();
    bits
}

pub(crate) fn triangles(mesh: &Editable) -> BTreeSet<Triangle> {
    mesh.faces()
        .map(|face| triangle(mesh.triangle(face).unwrap()))
        .collect()
}

pub(crate) fn side([a, b]: [Point2; 2], p: Point2) -> i32 {
    let is_small = [a, b, p]
        .as_flattened()
        .iter()
        .all(|x| x.abs() < 1e3 && (x * 4.0).fract() == 0.0);
    if is_small {
        // Nothing is rounded, and this is a hundred times as fast.
        return ((b[0] - a[0]) * (p[1] - a[1]))
            .partial_cmp(&((b[1] - a[1]) * (p[0] - a[0])))
            .unwrap() as i32;
    }
    oracle::orientation(&[a, b, p])
}

pub(crate) fn is_on([a, b]: [Point2; 2], p: Point2) -> bool {
    (0..2).all(|k| a[k].min(b[k]) <= p[k] && p[k] <= a[k].max(b[k])) && side([a, b], p) == 0
}

/// Whether two segments cross inside both.
pub(crate) fn cross(s: [Point2; 2], t: [Point2; 2]) -> bool {
    side(s, t[0]) * side(s, t[1]) < 0 && side(t, s[0]) * side(t, s[1]) < 0
}

/// Every triple of vertices is tried against every other vertex.
pub(crate) fn by_definition(mesh: &Editable) {
    let points: Vec<_> = mesh
        .vertices()
        .map(|vertex| mesh.point(vertex).unwrap())
        .collect();
    let cells = oracle::delaunay::<2, 3>(&points);
    assert_eq!(
        triangles(mesh),
        cells
            .iter()
            .map(|cell| triangle(cell.map(|i| points[i as usize])))
            .collect()
    );
}

/// The triangles are positive and fill the hull, the pieces are edges, and every other edge has
/// empty circles.
///
/// Only the constrained Delaunay triangulation is all that.
pub(crate) fn check(mesh: &Editable) {
    let at = |vertex| mesh.point(vertex).unwrap();
    let mut apexes = BTreeMap::new();
    for [a, b, c] in mesh.faces().map(|face| mesh.corners(face).unwrap()) {
        assert_eq!(side([at(a), at(b)], at(c)), 1);
        for (ends, apex) in [([a, b], c), ([b, c], a), ([c, a], b)] {
            assert_eq!(apexes.insert(ends, apex), None);
        }
    }
    let edges: BTreeSet<_> = mesh.edges().flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    let mut pieces = BTreeSet::new();
    for constraint in mesh.constraints() {
        for pair in Vec::from_iter(mesh.chain(constraint)).windows(2) {
            pieces.extend([[pair[0], pair[1]], [pair[1], pair[0]]]);
        }
    }
    assert!(pieces.is_subset(&edges));

    let hull = mesh.hull();
    if apexes.is_empty() {
        assert_eq!(hull.len(), mesh.vertex_count());
        assert!(
            hull.windows(3)
                .all(|run| is_on([at(run[0]), at(run[2])], at(run[1])))
        );
        return assert_eq!(edges.len(), 2 * hull.len().saturating_sub(1));
    }
    let rim: BTreeSet<_> = (0..hull.len())
        .map(|i| [hull[i], hull[(i + 1) % hull.len()]])
        .collect();
    assert_eq!(
        mesh.faces().count() + rim.len() + 2,
        2 * mesh.vertex_count()
    );
    for (&[a, b], &c) in &apexes {
        match apexes.get(&[b, a]) {
            Some(&d) if a < b && !pieces.contains(&[a, b]) => {
                assert_eq!(oracle::in_sphere(&[a, b, c, d].map(at), true), -1);
            }
            Some(_) => {}
            None => {
                assert!(
                    rim.contains(&[a, b])
                        && mesh.vertices().all(|v| side([at(a), at(b)], at(v)) >= 0)
                )
            }
        }
    }
}
