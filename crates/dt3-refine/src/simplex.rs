//! Rounded measures of one triangle or tetrahedron. They guide the shape of the mesh, and decide
//! nothing of its validity.

use geom_predicates::Point3;
use geom_predicates::vector::{along, area_vector, cross, difference, dot, square_distance};

/// The pairs of corners of a tetrahedron. The edges at i and 5 - i are opposite.
pub(crate) const EDGES: [[usize; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];

/// The square of the length of the shortest edge.
#[inline]
pub(crate) fn shortest_square_edge<const N: usize>(corners: [Point3; N]) -> f64 {
    square_edge_range(corners)[0]
}

/// The square of the length of the longest edge.
#[inline]
pub(crate) fn longest_square_edge<const N: usize>(corners: [Point3; N]) -> f64 {
    square_edge_range(corners)[1]
}

/// The squares of the lengths of the shortest and of the longest edge.
#[inline]
pub(crate) fn square_edge_range<const N: usize>(corners: [Point3; N]) -> [f64; 2] {
    let mut shortest = f64::INFINITY;
    let mut longest = 0.0;
    for i in 0..N {
        for k in 0..i {
            let square = square_distance(corners[i], corners[k]);
            shortest = lesser(shortest, square);
            longest = greater(longest, square);
        }
    }
    [shortest, longest]
}

/// The centre of the circle through the corners of a triangle.
#[inline]
pub(crate) fn circle_centre([a, b, c]: [Point3; 3]) -> Point3 {
    // With the edges u and v from a, and n = u × v, it is a + (|u|² v - |v|² u) × n / (2 |n|²).
    let [u, v] = [b, c].map(|corner| difference(&corner, &a));
    let normal = cross(&u, &v);
    let chord = along(v.map(|x| x * dot(&u, &u)), u, -dot(&v, &v));
    along(a, cross(&chord, &normal), 0.5 / dot(&normal, &normal))
}

/// The centre of the sphere through the corners of a positive tetrahedron.
#[inline]
pub(crate) fn sphere_centre([a, b, c, d]: [Point3; 4]) -> Point3 {
    // With the edges u, v and w from a, the centre is
    //     a + (|u|² v × w + |v|² w × u + |w|² u × v) / (2 u · v × w).
    let [u, v, w] = [b, c, d].map(|corner| difference(&corner, &a));
    let mut sum = cross(&v, &w).map(|x| x * dot(&u, &u));
    sum = along(sum, cross(&w, &u), dot(&v, &v));
    sum = along(sum, cross(&u, &v), dot(&w, &w));

    // Rounding may take the determinant of a very flat cell to zero or below. With a floor under
    // the determinant, the centre of such a cell is far off but still finite.
    let floor = f64::EPSILON * dot(&u, &u) * (dot(&v, &v) + dot(&w, &w)).sqrt();
    let determinant = dot(&u, &cross(&v, &w)).max(floor);
    along(a, sum, 0.5 / determinant)
}

/// The sine of the least angle of a triangle.
#[inline]
pub(crate) fn least_sine(corners @ [a, b, c]: [Point3; 3]) -> f64 {
    let ab = square_distance(a, b);
    let bc = square_distance(b, c);
    let ca = square_distance(c, a);
    let normal = area_vector(corners);

    // The sine at a corner is twice the area over the product of the two sides that meet there.
    let greatest_product = (ab * bc).max(bc * ca).max(ca * ab);
    (dot(&normal, &normal) / greatest_product).sqrt()
}

/// Six times the signed volume of a tetrahedron.
#[inline]
pub(crate) fn volume([a, b, c, d]: [Point3; 4]) -> f64 {
    dot(&area_vector([a, b, c]), &difference(&d, &a))
}

/// The least sine of a tetrahedron's dihedral angles, so that 170° is as bad as 10°. It is negative
/// if the cell is inverted.
///
/// It is -1 if the square of an edge is over `limit`.
#[inline]
pub(crate) fn quality([a, b, c, d]: [Point3; 4], limit: f64) -> f64 {
    let square = |v: Point3| dot(&v, &v);
    let ab = difference(&b, &a);
    let ac = difference(&c, &a);
    let ad = difference(&d, &a);
    let bc = difference(&c, &b);
    let bd = difference(&d, &b);
    let cd = difference(&d, &c);
    let abc_normal = cross(&ab, &ac);

    // The squares of twice the areas of the facets opposite a, b, c and d.
    let p = square(cross(&bc, &bd));
    let q = square(cross(&ac, &ad));
    let r = square(cross(&ab, &ad));
    let s = square(abc_normal);

    // The squares of the lengths of the edges.
    let ab2 = square(ab);
    let ac2 = square(ac);
    let ad2 = square(ad);
    let bc2 = square(bc);
    let bd2 = square(bd);
    let cd2 = square(cd);
    let longest = greater(
        greater(greater(ab2, ac2), greater(ad2, bc2)),
        greater(bd2, cd2),
    );

    // In a cell of volume V, the sine at an edge of length l is 6 V l / (2 A 2 B), where A and B
    // are the areas of the two facets that have the edge. Multiplying above and below by the areas
    // of the other two facets gives all six edges the same divisor, so only the numerators need to
    // be compared.
    let least_numerator = lesser(
        lesser(
            lesser(ab2 * (p * q), ac2 * (p * r)),
            lesser(ad2 * (p * s), bc2 * (q * r)),
        ),
        lesser(bd2 * (q * s), cd2 * (r * s)),
    );
    let six_volumes = dot(&abc_normal, &ad);
    let sine = six_volumes * (least_numerator / (p * q) / (r * s)).sqrt();
    if longest > limit || !sine.is_finite() {
        -1.0
    } else {
        sine
    }
}

/// For each of the [`EDGES`] of a positive tetrahedron, whether its dihedral angle is over 90°.
#[inline]
pub(crate) fn obtuse_edges([a, b, c, d]: [Point3; 4]) -> [bool; 6] {
    let normals = [
        area_vector([b, c, d]),
        area_vector([a, d, c]),
        area_vector([d, a, b]),
        area_vector([c, b, a]),
    ];
    std::array::from_fn(|edge| {
        // The two facets at an edge are those opposite the ends of the opposite edge.
        let [first, second] = EDGES[5 - edge];
        dot(&normals[first], &normals[second]) > 0.0
    })
}

#[inline]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// `a` if it is less than `b`. Unlike `f64::min`, this is one instruction.
#[inline]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
