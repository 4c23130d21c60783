//! Vertices, edges and cells against brute force in big integers.

use std::collections::BTreeSet;

use dt2d::voronoi::{End, Voronoi};
use num_bigint::BigInt;
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, oracle};

use crate::Point;

/// The indices of the points that are not duplicates.
fn firsts(points: &[Point]) -> Vec<usize> {
    (0..points.len())
        .filter(|&i| !points[..i].contains(&points[i]))
        .collect()
}

/// The sites on each empty circle that has three or more.
fn empty_circles(points: &[Point]) -> BTreeSet<Vec<usize>> {
    let on_circle = |[a, b, c]: [Point; 3]| {
        firsts(points)
            .into_iter()
            .filter(|&i| oracle::in_sphere(&[a, b, c, points[i]], false) == 0)
            .collect()
    };
    oracle::delaunay::<2, 3>(points)
        .iter()
        .map(|cell| on_circle(cell.map(|i| points[i as usize])))
        .collect()
}

#[test]
fn vertices_and_edges_are_those_of_the_empty_circles() {
    let mut crowded = 0;
    let mut lines = 0;
    for seed in 0..280 {
        let exponent = EXPONENTS[seed as usize % 7];
        let points = scaled(&samples::degenerate::<2>(seed, 12), exponent);
        let diagram = Voronoi::new(&points).unwrap();
        let circles = empty_circles(&points);

        // A vertex names the first three sites of its circle.
        let circle_of = |sites: &[u32; 3]| {
            let first_three = sites.map(|i| i as usize);
            circles.iter().find(|all| all[..3] == first_three).unwrap()
        };
        let found: Vec<_> = diagram.vertex_sites().iter().map(circle_of).collect();
        let distinct: BTreeSet<_> = found.iter().copied().cloned().collect();
        assert_eq!(distinct, circles, "{points:?}");
        assert_eq!(found.len(), circles.len(), "{points:?}");

        let mut degrees = vec![0; found.len()];
        for edge in diagram.edges() {
            for end in edge.ends {
                let End::Vertex(vertex) = end else { continue };
                let circle = found[vertex as usize];
                for site in edge.sites {
                    assert!(circle.contains(&(site as usize)), "{points:?}");
                }
                degrees[vertex as usize] += 1;
            }
            lines += usize::from(matches!(edge.ends, [End::Ideal(_), End::Ideal(_)]));
        }
        for (&degree, circle) in degrees.iter().zip(&found) {
            assert_eq!(degree, circle.len(), "{points:?}");
        }
        crowded += degrees.iter().filter(|&&degree| degree > 3).count();

        let by_euler = (firsts(&points).len() + found.len()).saturating_sub(1);
        assert_eq!(diagram.edges().count(), by_euler);
    }
    assert!(crowded > 50, "{crowded}");
    assert!(lines > 20, "{lines}");
}

/// The direction from the first of an edge's `ends` to the second.
fn direction(vertices: &[Point], ends: [End; 2]) -> Point {
    match ends {
        [End::Vertex(from), End::Vertex(to)] => {
            let [p, q] = [from, to].map(|vertex| vertices[vertex as usize]);
            [q[0] - p[0], q[1] - p[1]]
        }
        [End::Ideal(back), _] => back.map(|x| -x),
        [_, End::Ideal(forth)] => forth,
    }
}

#[test]
fn a_cell_is_a_chain_with_its_site_on_the_left() {
    for seed in 0..200 {
        let points = samples::lattice::<2>(&mut Random::new(seed), 20, 3);
        let diagram = Voronoi::new(&points).unwrap();
        let mut halves = 0;
        for site in 0..20 {
            let cell: Vec<_> = diagram.cell(site).collect();
            let a = points[site as usize];
            assert_eq!(cell.is_empty(), points[..site as usize].contains(&a));
            for pair in cell.windows(2) {
                assert_eq!(pair[0].ends[1], pair[1].ends[0], "{points:?}");
            }

            // Each edge runs a quarter turn to the left of the way from its site to the other.
            for edge in &cell {
                assert_eq!(edge.sites[0], site, "{points:?}");
                let along = direction(diagram.vertices(), edge.ends);
                let b = points[edge.sites[1] as usize];
                let angle = along[1].atan2(along[0]) - (b[1] - a[1]).atan2(b[0] - a[0]);
                assert!(angle.sin() > 0.0, "{points:?}");
                assert!(angle.cos().abs() < 1e-9, "{points:?}");
            }
            halves += cell.len();
        }
        assert_eq!(halves, 2 * diagram.edges().count());
    }
}

/// Whether `vertex` is off the circumcentre of `abc` by less than 2^-40 of the radius.
fn is_accurate_centre([a, b, c]: [Point; 3], vertex: Point) -> bool {
    // The vectors from a to b, to c and to the vertex.
    let rows = oracle::integers(&[a, b, c, vertex]);
    let [e, f, v] = [1, 2, 3].map(|i| [0, 1].map(|k| &rows[i][k] - &rows[0][k]));
    let square = |u: &[BigInt; 2]| u[0].pow(2) + u[1].pow(2);

    // The vector from a to the centre is `exact` / `scale`.
    let scale = 2 * (&e[0] * &f[1] - &e[1] * &f[0]);
    let exact = [
        square(&e) * &f[1] - square(&f) * &e[1],
        square(&f) * &e[0] - square(&e) * &f[0],
    ];
    let error = [0, 1].map(|k| &v[k] * &scale - &exact[k]);
    square(&error) << 80 < square(&exact)
}

#[test]
fn vertices_are_accurate_for_slivers_at_every_scale() {
    for seed in 0..210 {
        let random = &mut Random::new(seed);
        let line: Vec<_> = (0..6)
            .map(|_| random.unit())
            .map(|t| [0.1 * t, 0.3 * t])
            .collect();
        let shape = [
            line,
            samples::circle(random, 6),
            samples::uniform(random, 6),
        ];
        let exponent = EXPONENTS[seed as usize % 7].clamp(-900, 900);
        let points = scaled(&shape[seed as usize % 3], exponent);

        let diagram = Voronoi::new(&points).unwrap();
        for (&vertex, sites) in diagram.vertices().iter().zip(diagram.vertex_sites()) {
            let corners = sites.map(|i| points[i as usize]);
            assert!(
                is_accurate_centre(corners, vertex),
                "{vertex:?} of {points:?}"
            );
        }
    }
}
