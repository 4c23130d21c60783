//! The brute-force judge. It uses big integers, and none of the product's arithmetic.

use std::collections::{BTreeMap, BTreeSet};

use cdt_edit::{Editable, Point2, VertexKey};
use test_kit::oracle;

/// The bits of the corners, sorted, so that equal triangles compare equal.
pub(crate) type Triangle = [[u64; 2]; 3];

pub(crate) fn triangle(corners: [Point2; 3]) -> Triangle {
    // Adding zero turns -0.0 into 0.0.
    let mut bits = corners.map(|corner| corner.map(|x| (x + 0.0).to_bits()));
    bits.sort_unstable();
    bits
}

pub(crate) fn triangles(mesh: &Editable) -> BTreeSet<Triangle> {
    mesh.faces()
        .map(|face| triangle(mesh.triangle(face).unwrap()))
        .collect()
}

/// 1 if `p` is left of the line from `a` to `b`, -1 if it is right of it, and 0 if it is on it.
pub(crate) fn side([a, b]: [Point2; 2], p: Point2) -> i32 {
    let is_small_quarter = |x: &f64| x.abs() < 1e3 && (x * 4.0).fract() == 0.0;
    if [a, b, p].as_flattened().iter().all(is_small_quarter) {
        // Floats are exact for small multiples of a quarter, and a hundred times as fast.
        let left = (b[0] - a[0]) * (p[1] - a[1]);
        let right = (b[1] - a[1]) * (p[0] - a[0]);
        return left.partial_cmp(&right).unwrap() as i32;
    }
    oracle::orientation(&[a, b, p])
}

pub(crate) fn is_on([a, b]: [Point2; 2], p: Point2) -> bool {
    let is_in_box = (0..2).all(|k| a[k].min(b[k]) <= p[k] && p[k] <= a[k].max(b[k]));
    is_in_box && side([a, b], p) == 0
}

/// Whether two segments cross inside both.
pub(crate) fn cross(s: [Point2; 2], t: [Point2; 2]) -> bool {
    side(s, t[0]) * side(s, t[1]) < 0 && side(t, s[0]) * side(t, s[1]) < 0
}

/// Compares the triangles with those found by trying every triple of vertices against every other
/// vertex.
pub(crate) fn by_definition(mesh: &Editable) {
    let points: Vec<_> = mesh
        .vertices()
        .map(|vertex| mesh.point(vertex).unwrap())
        .collect();
    let cells = oracle::delaunay::<2, 3>(&points);
    let corners = cells.iter().map(|cell| cell.map(|i| points[i as usize]));
    let expected: BTreeSet<_> = corners.map(triangle).collect();
    assert_eq!(triangles(mesh), expected);
}

/// A directed edge.
type Edge = [VertexKey; 2];

/// Checks that the triangles are counterclockwise and fill the hull, that the pieces of the
/// constraints are edges, and that every other edge has empty circles.
///
/// Only the constrained Delaunay triangulation has all these properties.
pub(crate) fn check(mesh: &Editable) {
    let apexes = checked_apexes(mesh);
    let edges: BTreeSet<_> = mesh.edges().flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    let pieces = pieces(mesh);
    assert!(pieces.is_subset(&edges));

    if apexes.is_empty() {
        check_collinear(mesh, &edges);
    } else {
        check_hull_is_filled(mesh, &apexes);
        check_circles_are_empty(mesh, &apexes, &pieces);
    }
}

/// The apex to the left of each edge. Checks that the triangles are counterclockwise, and that no
/// two lie on the same side of an edge.
fn checked_apexes(mesh: &Editable) -> BTreeMap<Edge, VertexKey> {
    let at = |vertex| mesh.point(vertex).unwrap();
    let mut apexes = BTreeMap::new();
    for face in mesh.faces() {
        let [a, b, c] = mesh.corners(face).unwrap();
        assert_eq!(side([at(a), at(b)], at(c)), 1);
        for (ends, apex) in [([a, b], c), ([b, c], a), ([c, a], b)] {
            assert_eq!(apexes.insert(ends, apex), None);
        }
    }
    apexes
}

/// The pieces of all constraints, in both directions.
fn pieces(mesh: &Editable) -> BTreeSet<Edge> {
    let mut pieces = BTreeSet::new();
    for constraint in mesh.constraints() {
        let chain: Vec<_> = mesh.chain(constraint).collect();
        for &[a, b] in chain.array_windows() {
            pieces.extend([[a, b], [b, a]]);
        }
    }
    pieces
}

/// Without triangles, the hull lists all vertices in their order along one line.
fn check_collinear(mesh: &Editable, edges: &BTreeSet<Edge>) {
    let at = |vertex| mesh.point(vertex).unwrap();
    let hull = mesh.hull();
    assert_eq!(hull.len(), mesh.vertex_count());
    for &[a, b, c] in hull.array_windows() {
        assert!(is_on([at(a), at(c)], at(b)));
    }
    assert_eq!(edges.len(), 2 * hull.len().saturating_sub(1));
}

/// The counts obey Euler's formula, and each edge with only one triangle is on the convex hull.
fn check_hull_is_filled(mesh: &Editable, apexes: &BTreeMap<Edge, VertexKey>) {
    let at = |vertex| mesh.point(vertex).unwrap();
    let hull = mesh.hull();
    let rim: BTreeSet<_> = (0..hull.len())
        .map(|i| [hull[i], hull[(i + 1) % hull.len()]])
        .collect();
    let face_count = mesh.faces().count();
    assert_eq!(face_count + rim.len() + 2, 2 * mesh.vertex_count());

    for &[a, b] in apexes.keys() {
        if !apexes.contains_key(&[b, a]) {
            assert!(rim.contains(&[a, b]));
            assert!(mesh.vertices().all(|v| side([at(a), at(b)], at(v)) >= 0));
        }
    }
}

/// At each inner edge that is not constrained, one apex is outside the other triangle's circle.
fn check_circles_are_empty(
    mesh: &Editable,
    apexes: &BTreeMap<Edge, VertexKey>,
    pieces: &BTreeSet<Edge>,
) {
    let at = |vertex| mesh.point(vertex).unwrap();
    for (&[a, b], &c) in apexes {
        if let Some(&d) = apexes.get(&[b, a])
            && a < b
            && !pieces.contains(&[a, b])
        {
            assert_eq!(oracle::in_sphere(&[a, b, c, d].map(at), true), -1);
        }
    }
}
